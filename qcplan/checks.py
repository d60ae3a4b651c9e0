"""Checks of single input values, with messages that name the option."""

import math
from collections.abc import Iterable
from numbers import Real

from qcplan.errors import InputError
from qcplan.words import suggestion

# Products and ratios of two such numbers still fit in a float.
_SMALLEST, _LARGEST = 1e-150, 1e150
# The plain types come first, since the abstract one is slow to test.
_NUMBERS = (float, int, Real)


def real(value: object, option: str) -> float:
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        raise InputError(f"{option} must be a number, not {value!r:.60}.")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def positive(value: object, option: str) -> float:
    number = real(value, option)
    if not 0 < number < math.inf:
        raise InputError(f"{option} is {number:g}. Give a finite number above 0.")
    if not _SMALLEST <= number <= _LARGEST:
        raise InputError(
            f"{option} is {number:g}. Give a number from {_SMALLEST:g} to {_LARGEST:g}."
        )
    return number


def time(value: object, option: str) -> float:
    return 0.0 if real(value, option) == 0 else positive(value, option)


def probability(value: object, option: str) -> float:
    number = real(value, option)
    if not _SMALLEST < number < 1:
        raise InputError(f"{option} is {100 * number:g}%. Give a value above 0% and below 100%.")
    return number


def whole(value: object, option: str, least: int, most: int) -> int:
    number = real(value, option)
    if not (least <= number <= most and number.is_integer()):
        raise InputError(
            f"{option} is {number:.15g}. Give a whole number from {least:,} to {most:,}."
        )
    return int(number)


def choice(value: object, noun: str, choices: Iterable[str]) -> str:
    """The one of `choices` that `value` spells, in any letter case."""
    names = list(choices)
    for name in names:
        if name.casefold() == str(value).strip().casefold():
            return name
    raise InputError(f"There is no {noun} '{value!s:.60}'. {suggestion(str(value), names)}")

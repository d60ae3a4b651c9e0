"""Checks of single input values, with messages that name the input."""

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, TypeVar

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.wording.words import suggestion

T = TypeVar("T")
# Products and ratios of two such numbers still fit in a float.
_SMALLEST, _LARGEST = 1e-150, 1e150
# The plain types come first, since the abstract one is slow to test.
_NUMBERS = (float, int, Real)


def real(value: object, subject: str) -> float:
    if isinstance(value, bool) or not isinstance(value, _NUMBERS):
        raise InputError(f"{subject} must be a number, not {value!r:.60}.")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def positive(value: object, subject: str) -> float:
    number = real(value, subject)
    if not 0 < number < math.inf:
        raise InputError(f"{subject} is {number:g}. Give a finite number above 0.")
    if not _SMALLEST <= number <= _LARGEST:
        raise InputError(
            f"{subject} is {number:g}. Give a number from {_SMALLEST:g} to {_LARGEST:g}."
        )
    return number


def time(value: object, subject: str) -> float:
    return 0.0 if real(value, subject) == 0 else positive(value, subject)


def probability(value: object, subject: str) -> float:
    number = real(value, subject)
    if not _SMALLEST < number < 1:
        raise InputError(f"{subject} is {100 * number:g}%. Give a value above 0% and below 100%.")
    return number


def whole(value: object, subject: str, least: int, most: int) -> int:
    number = real(value, subject)
    if not (least <= number <= most and number.is_integer()):
        raise InputError(
            f"{subject} is {number:.15g}. Give a whole number from {least:,} to {most:,}."
        )
    return int(number)


def pair(value: object, subject: str, each: Callable[[object, str], float]) -> tuple[float, float]:
    ends = [each(end, subject) for end in several(value)]
    if len(ends) != 2 or not ends[0] <= ends[1]:
        raise InputError(f"{subject} takes two numbers, the lower first, as in 1.2 3.")
    return ends[0], ends[1]


def instance(value: T, kind: type, subject: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{subject} must be a {kind.__name__}, not {value!r:.60}.")
    return value


def several(values: Any) -> list[Any]:
    """Return the values as a list. A single value becomes a list of one."""
    is_one = isinstance(values, str | bytes) or getattr(values, "ndim", None) == 0
    return list(values) if isinstance(values, Iterable) and not is_one else [values]


def choice(value: object, noun: str, choices: Iterable[str]) -> str:
    """Return the one of `choices` that `value` spells, in any letter case."""
    names = list(choices)
    for name in names:
        if name.casefold() == str(value).strip().casefold():
            return name
    raise InputError(f"There is no {noun} '{value!s:.60}'. {suggestion(str(value), names)}")


def label(text: object, subject: str) -> str:
    if not isinstance(text, str) or len(text) > limits.LABEL_LENGTH:
        raise InputError(f"{subject} must be text of {limits.LABEL_LENGTH} characters at most.")
    # Bytes that are no text in this locale cannot be printed or saved as they are.
    return text.encode("utf-8", "backslashreplace").decode()


def remark(text: object, subject: str) -> str:
    """Check a reason or a note, which may be longer than a label."""
    if not isinstance(text, str) or len(text) > limits.REMARK_LENGTH:
        raise InputError(f"{subject} must be text of {limits.REMARK_LENGTH:,} characters at most.")
    return " ".join(text.encode("utf-8", "backslashreplace").decode().split())

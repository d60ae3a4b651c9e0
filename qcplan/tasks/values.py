"""How each type of value is read from text, and written back."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from qcplan.guards import checks
from qcplan.guards.errors import InputError


def parse_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        hint = " Use a point for decimals, and no comma." if "," in text else " Give digits alone."
        raise InputError(f"'{text:.40}' is not a number.{hint}") from None
    if not math.isfinite(value):
        raise InputError(f"'{text:.40}' is not a finite number. Give an ordinary one.")
    return value


def parse_whole(text: str) -> int:
    value = parse_number(text)
    if not value.is_integer():
        raise InputError(f"'{text:.40}' is not a whole number. Give one such as 3.")
    return int(value)


def _share(text: str) -> tuple[float, bool]:
    """Return the fraction, and whether the text had a % or ppm to say how to read it."""
    match = re.fullmatch(r"(.*?)\s*(%|ppm)", text.strip(), re.IGNORECASE | re.DOTALL)
    if not match:
        return parse_number(text), False
    # In decimal, so that 0.65% is the float nearest to 0.0065.
    return float(Decimal(repr(parse_number(match[1]))).scaleb(-2 if match[2] == "%" else -6)), True


def parse_chance(text: str) -> float:
    value, marked = _share(text)
    if not marked and 1 <= value < 100:
        raise InputError(f"{value:g} is not below 1. Write {value:g}% or {value / 100:g}.")
    if not 0 < value < 1:
        raise InputError(f"{text:.40} is out of range. Give a value above 0% and below 100%.")
    return value


def parse_defective(text: str) -> float:
    value, marked = _share(text)
    if not marked:
        readings = f"{value:g}% or {100 * value:g}%"
        if not 0 < value <= 1:
            readings = f"{value:g}% or {value:g}ppm"
        raise InputError(f"{value:g} could mean {readings}. Write the one you mean, with % or ppm.")
    if not 0 <= value <= 1:
        raise InputError(f"{text:.40} is out of range. Give a share from 0% to 100%.")
    return value


class PerHundred(float):
    """An AQL that was typed with no %. It has a clear meaning only when defects are counted."""

    text: str


def parse_aql(text: str) -> float:
    value, marked = _share(text)
    if marked and value > 1:
        raise InputError(
            f"{text:.40} is out of range for a share. An AQL in defects per hundred units has no "
            f"sign: write {typed(round(100 * value, 9))}, with `count='defects'`."
        )
    if marked:
        return parse_defective(text)
    aql = PerHundred(_share(f"{text}%")[0])
    aql.text = typed(value)
    return aql


def parse_rate(text: str) -> float:
    """Read a share as `parse_defective` does, but allow more than one defect to a unit."""
    value, marked = _share(text)
    return value if marked and value > 1 else parse_defective(text)


def parse_failure_rate_text(text: str) -> str:
    """Check a failure rate, and keep it as it was typed."""
    from qcplan.planning.requirements.failure_rate import parse_failure_rate

    parse_failure_rate(text)
    return " ".join(text.split())


def _named(text: str, example: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise InputError(f"'{text:.40}' is not NAME=VALUE. Write it like {example}.")
    return name.strip(), value


def parse_class_aql(text: str) -> tuple[str, float]:
    name, value = _named(text, "major=2.5%")
    return name, parse_aql(value)


def parse_class_count(text: str) -> tuple[str, int]:
    name, value = _named(text, "major=2")
    return name, parse_whole(value)


def parse_flag(text: str) -> bool | None:
    """Read yes or no. No is returned as None, like any other input that is not given."""
    return checks.choice(text, "answer", ("yes", "on", "no")) != "no" or None


def parse_parameter(text: str) -> tuple[str, float]:
    name, value = _named(text, "shape=2")
    return name.casefold(), parse_number(value)


def parse_stage(text: str) -> tuple[int, int | None, int]:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 3:
        raise InputError(f"'{text:.40}' is not N,ACCEPT,REJECT. Write it like 50,1,4 or 20,-,2.")
    accept = None if parts[1] == "-" else parse_whole(parts[1])
    return parse_whole(parts[0]), accept, parse_whole(parts[2])


def typed(value: Any) -> str:
    """Write a value as a user would type it, without losing a digit."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def typed_share(value: float) -> str:
    if isinstance(value, PerHundred):
        return value.text
    return f"{Decimal(repr(value)).scaleb(2).normalize():f}%"


class ValueType(NamedTuple):
    metavar: str
    parse: Callable[[str], Any]
    show: Callable[[Any], str] = typed


TEXT = ValueType("TEXT", str)
FILE = ValueType("FILE", str)
NUMBER = ValueType("X", parse_number)
WHOLE = ValueType("N", parse_whole)
CHANCE = ValueType("P", parse_chance, typed_share)
DEFECTIVE = ValueType("P", parse_defective, typed_share)
AQL = ValueType("P", parse_aql, typed_share)
RATE = ValueType("P", parse_rate, typed_share)
FAILURE_RATE = ValueType("R", parse_failure_rate_text)
CLASS_AQL = ValueType("NAME=AQL", parse_class_aql, lambda p: f"{p[0]}={typed_share(p[1])}")
CLASS_COUNT = ValueType("NAME=K", parse_class_count, lambda pair: f"{pair[0]}={pair[1]}")
FLAG = ValueType("", parse_flag)
PARAMETER = ValueType("NAME=VALUE", parse_parameter, lambda pair: f"{pair[0]}={typed(pair[1])}")
STAGE = ValueType("N,ACCEPT,REJECT", parse_stage)

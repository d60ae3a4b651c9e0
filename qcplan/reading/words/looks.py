"""What a cell looks like: a number, a clock reading, a date, a status, a gap, a comment."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.words.vocabulary import DIRECTION_MARKS, WORDS, Status, status_of

ARABIC_DECIMAL = "\u066b"
NEUTRAL_SEPARATORS = " '\u00a0\u2009\u202f\u2019\u066c"
"""These marks only ever separate thousands."""
LONGEST_VALUE = 80
UNCALCULATED = "#FORMULA!"
"""This text stands in the place of a formula that has no result."""
_ERROR_VALUE = re.compile(r"#(?:[A-Z/0]{3,8}[!?]|N/A|NV)")
_FULL_WIDTH = str.maketrans("\uff0e\uff0c\uff0b\uff0d\uff1c\uff1e", ".,+-<>")
_COMMENT = re.compile(r"//|#(?!\d|$)")
_DECORATED = re.compile(
    r"(?P<before>[<>]=?|[\u2264\u2265])?\s*(?P<sign>[-+\u2212])?"
    rf"(?P<digits>[.,{ARABIC_DECIMAL}]?\d(?:[\d.,{ARABIC_DECIMAL}{NEUTRAL_SEPARATORS}]*\d)?\.?"
    r"(?:[eE][-+]?\d+)?)"
    r"\s*(?P<early>\+)?\s*(?P<unit>[^\W\d_]+\.?)?\s*(?P<late>\+)?"
)
MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
DATE = re.compile(
    r"(?P<day>\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(?:\d{4}|\d\d)"
    r"|\d\d?[- ][^\W\d]{3,9}[- ]\d{2,4}"
    rf"|(?:\d\d)?(?:{MONTHS})[a-z]{{0,6}}(?:\.? \d\d?,)?[- ]?\d\d(?:\d\d)?)"
    r"(?:,?[ T](?P<time>\d.*))?",
    re.IGNORECASE,
)
CLOCK = re.compile(
    r"(?:(?P<days>\d+) days?,? )?(?P<hours>\d+):(?P<minutes>[0-5]\d)"
    r"(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?\s*(?P<plus>\+)?"
)


class StoredNumber(str):
    """A number that arrived as a number, so that its point is surely a decimal point."""

    __slots__ = ()


class Numeral(NamedTuple):
    """A number as it was written, apart from what was written around it."""

    digits: str
    negative: bool
    status: Status
    """The status that the marks in 500+, >500 or <500 give."""
    unit: str | None


def numeral_of(cell: str) -> Numeral | None:
    """Return the parts of a cell such as "> 500" or "120 h+", or None if it is no number."""
    if len(cell) > LONGEST_VALUE:
        return None
    if not cell.isascii():
        cell = cell.strip(DIRECTION_MARKS).translate(_FULL_WIDTH)
    match = _DECORATED.fullmatch(cell.removeprefix("'"))
    if match is None:
        return None
    before, sign, digits, early, suffix, late = match.groups("")
    unit = canonical_unit(suffix) if suffix else None
    above = bool(early or late) or before.startswith((">", "\u2265"))
    below = before.startswith(("<", "\u2264"))
    if (suffix and not unit) or (above and below):
        return None
    status = Status.SURVIVED if above else Status.FAILED_BEFORE if below else Status.UNSTATED
    return Numeral(digits, sign not in ("", "+"), status, unit)


def is_number(cell: str) -> bool:
    return numeral_of(cell) is not None and not is_date(cell)


def is_status(cell: str) -> bool:
    return status_of(cell) is not Status.UNSTATED


def is_value(cell: str) -> bool:
    return is_number(cell) or is_status(cell)


def is_date(cell: str) -> bool:
    return DATE.fullmatch(cell) is not None


def resembles_number(cell: str) -> bool:
    """Say whether a cell is a number, a mistyped number or a date. None can be a heading."""
    start = cell[:LONGEST_VALUE]
    digits = sum(map(str.isdecimal, start))
    mostly_digits = digits > 0 and digits >= sum(map(str.isalpha, start))
    return mostly_digits or is_number(cell) or cell.casefold().lstrip("-") in ("inf", "infinity")


def is_missing(cell: str) -> bool:
    return not cell or cell.casefold() in WORDS.missing


def is_error_value(cell: str) -> bool:
    """Say whether a cell is a spreadsheet's error, such as #DIV/0! or #REF!."""
    return _ERROR_VALUE.fullmatch(cell) is not None


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None and _ERROR_VALUE.match(text) is None


def is_comment_row(row: list[str]) -> bool:
    return is_comment(next(filter(None, row), "")) or "".join(row) == "#"


def is_rule(row: Iterable[str]) -> bool:
    """Return true for a row that is drawn with dashes."""
    return all(not cell or (len(cell) > 2 and not cell.strip("-=_:+ ")) for cell in row)


def whole_number(cell: str) -> int | None:
    """Return the value of "4", "4.0", "4,00" or R's "1e+05", or None for anything else."""
    if re.fullmatch(r"\d(?:\.\d{1,9})?[eE]\+0\d", cell) and float(cell).is_integer():
        return int(float(cell))
    match = re.fullmatch(r"(\d{1,18})(?:[.,]0{0,2})?", cell)
    return int(match[1]) if match else None

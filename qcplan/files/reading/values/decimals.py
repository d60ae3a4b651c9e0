"""Whether 1,204 is about one or about a thousand."""

import re
from collections.abc import Iterator
from itertools import chain

from qcplan.files.reading.hints import AmbiguousData, Interpretation
from qcplan.files.reading.layout.grid import StoredNumber
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.cells import (
    ARABIC_DECIMAL,
    CELLS_AT_ONCE,
    NEUTRAL_SEPARATORS,
    is_date,
    numeral_of,
    shapes_of,
)
from qcplan.files.reading.words.messages import Notes, quoted

_MARK = re.compile("[.,]")


class Notation:
    """How numbers are written with one of the two decimal marks."""

    def __init__(self, decimal: str) -> None:
        thousands = "," if decimal == "." else "."
        self.decimal = decimal
        self.name = "point" if decimal == "." else "comma"
        grouped = rf"(?!0)\d{{1,3}}(?:[{thousands}{NEUTRAL_SEPARATORS}]\d{{3}})+"
        in_lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
        point = f"[{decimal}{ARABIC_DECIMAL}]"
        self.pattern = re.compile(
            rf"(?:(?:\d+|{grouped}{in_lakhs})(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d{{1,4}})?"
        )
        self.plain = str.maketrans(decimal + ARABIC_DECIMAL, "..", thousands + NEUTRAL_SEPARATORS)

    def value(self, digits: str) -> float | None:
        return float(digits.translate(self.plain)) if self.pattern.fullmatch(digits) else None


POINT, COMMA = Notation("."), Notation(",")


def decimal_doubt(doubt: str) -> AmbiguousData:
    marks = ("point", "comma")
    readings = [
        Interpretation(f"a {mark} starts the decimals", {"decimal": mark}) for mark in marks
    ]
    return AmbiguousData(doubt, readings)


def find_notation(
    table: DataTable, columns: list[Column], decimal: str | None, notes: Notes
) -> Notation:
    """The first number that can be read only one way decides; any other must then agree."""
    if decimal is not None:
        return POINT if decimal == "." else COMMA
    doubtful: tuple[Column, str, str] | None = None
    for column, cell, digits in _marked_numbers(columns):
        as_point, as_comma = POINT.pattern.fullmatch(digits), COMMA.pattern.fullmatch(digits)
        if bool(as_point) != bool(as_comma):
            return POINT if as_point else COMMA
        if as_point and doubtful is None:
            doubtful = (column, cell, digits)
    if doubtful is None:
        return POINT
    column, cell, digits = doubtful
    place = table.place_of(column, cell)
    # Beside 902, the number 1.204 is more likely 1204 than it is a five-hundredth of that.
    cells = chain.from_iterable(column.cells for column in columns)
    beside_hundreds = any(map(re.compile(r"[1-9]\d\d\+?").fullmatch, cells))
    if "," in digits:
        settled = table.delimiter == "," and beside_hundreds
    else:
        settled = table.delimiter != ";" and not beside_hundreds
    if not settled:
        whole, fraction = _MARK.sub("", digits), _MARK.sub(".", digits)
        raise decimal_doubt(f"{quoted(digits)} on {place} could be {whole} or {fraction}.")
    if "," in digits or table.delimiter not in (",", None):
        notes.add(
            f"Read {quoted(digits)} on {place} with a decimal point, as {POINT.value(digits):g}. "
            "If the file has decimal commas, give `decimal='comma'`."
        )
    return POINT


def _marked_numbers(columns: list[Column]) -> Iterator[tuple[Column, str, str]]:
    """The first number of each shape that has a point or a comma."""
    for column in columns:
        for start in range(0, len(column.cells), CELLS_AT_ONCE):
            chunk = column.cells[start : start + CELLS_AT_ONCE]
            typed = [cell for cell in chunk if type(cell) is not StoredNumber]
            examples = dict(zip(reversed(shapes_of(typed)), reversed(typed), strict=True))
            for cell in dict.fromkeys(filter(set(examples.values()).__contains__, typed)):
                numeral = None if is_date(cell) else numeral_of(cell)
                if numeral and _MARK.search(numeral.digits):
                    yield column, cell, numeral.digits

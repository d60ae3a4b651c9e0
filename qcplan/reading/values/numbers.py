"""Numbers as they are written: whether 1,204 is about one or about a thousand."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words import looks
from qcplan.reading.words.messages import quoted, some
from qcplan.reading.words.vocabulary import Status
from qcplan.wording.translation import gettext as _

CELLS_AT_ONCE = 20_000
_MOST_UNITS = 1e18
_MARK = re.compile("[.,]")
_TO_NINES = str.maketrans("12345678", "9" * 8)
_WITH_UNIT = re.compile(r"(.*\d\.?) ?((?:[^\W\d]|[%°])[^\s+]{0,9})")
_EITHER_MARK = [suppose(f"a {one} starts the decimals", decimal=one) for one in ("point", "comma")]


class Notation:
    """How numbers are written with one of the two decimal marks."""

    def __init__(self, name: str, decimal: str, thousands: str) -> None:
        self.name, thousands = name, thousands + looks.NEUTRAL_SEPARATORS
        grouped = rf"(?!0)\d{{1,3}}(?:[{thousands}]\d{{3}})+"
        in_lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
        point = f"[{decimal}{looks.ARABIC_DECIMAL}]"
        self.pattern = re.compile(
            rf"(?:(?:\d+|{grouped}{in_lakhs})(?:{point}\d*)?|{point}\d+)(?:[eE][-+]?\d{{1,4}})?"
        )
        self.plain = str.maketrans(decimal + looks.ARABIC_DECIMAL, "..", thousands)

    def value(self, cell: str, digits: str) -> float | None:
        """Return the value of the digits, or None if they are not written in this notation."""
        own = POINT if isinstance(cell, looks.StoredNumber) else self
        return float(digits.translate(own.plain)) if own.pattern.fullmatch(digits) else None


POINT, COMMA = Notation("point", ".", ","), Notation("comma", ",", ".")
_POSSIBLE = {".": [POINT], ",": [COMMA], None: [POINT, COMMA]}


def find_notation(table: DataTable, columns: list[Column]) -> Notation:
    """Return the notation of the first number that can be read in only one way."""
    possible, doubtful = _POSSIBLE[table.hints.decimal], None
    for column, cell, digits in _marked_numbers(columns if len(possible) > 1 else []):
        fitting = [notation for notation in possible if notation.pattern.fullmatch(digits)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting and doubtful is None:
            doubtful = (digits, f"{quoted(digits)} on {table.place_of(column, cell)}")
    if doubtful is None:
        return possible[0]
    digits, cited = doubtful
    # Beside 902, the number 1.204 is more likely 1204 than it is a five-hundredth of that.
    is_hundreds = re.compile(r"[1-9]\d\d\+?").fullmatch
    beside_hundreds = any(any(map(is_hundreds, column.cells)) for column in columns)
    if "," in digits:
        settled = table.delimiter == "," and beside_hundreds
    else:
        settled = table.delimiter != ";" and not beside_hundreds
    if not settled:
        whole, fraction = _MARK.sub("", digits), _MARK.sub(".", digits)
        raise AmbiguousData(f"{cited} could be {whole} or {fraction}.", _EITHER_MARK)
    if "," in digits or table.delimiter not in (",", None):
        table.notes.add(
            _(
                "Read {cell} with a decimal point, as {number}. If the file has decimal commas, "
                "give `decimal='comma'`."
            ).format(cell=cited, number=f"{POINT.value(digits, digits):g}")
        )
    return POINT


def shapes_of(cells: list[str]) -> list[str]:
    """Return the cells with every digit but 0 turned to 9: a million numbers have few shapes to
    parse.
    """
    shapes = "\0".join(cells).translate(_TO_NINES).split("\0")
    return shapes if len(shapes) == len(cells) else cells


def _marked_numbers(columns: list[Column]) -> Iterator[tuple[Column, str, str]]:
    """Return the first number of each shape that has a point or a comma."""
    for column in columns:
        for start in range(0, len(column.cells), CELLS_AT_ONCE):
            chunk = column.cells[start : start + CELLS_AT_ONCE]
            typed = [cell for cell in chunk if type(cell) is not looks.StoredNumber]
            examples = dict(zip(reversed(shapes_of(typed)), reversed(typed), strict=True))
            for cell in dict.fromkeys(filter(set(examples.values()).__contains__, typed)):
                numeral = None if looks.is_date(cell) else looks.numeral_of(cell)
                if numeral and _MARK.search(numeral.digits):
                    yield column, cell, numeral.digits


def read_counts(table: DataTable, column: Column) -> Array:
    """Return the count in each row, with NaN where a cell has none."""
    values = {cell: _count(table, column, cell) for cell in column.distinct}
    return np.fromiter(map(values.__getitem__, column.cells), dtype=float, count=len(table))


def _count(table: DataTable, column: Column, cell: str) -> float:
    if (plain := looks.whole_number(cell)) is not None or looks.is_missing(cell):
        return np.nan if plain is None else plain
    values = (notation.value(cell, cell) for notation in _POSSIBLE[table.hints.decimal])
    counts = {one for one in values if one is not None and one.is_integer() and one < _MOST_UNITS}
    if not counts:
        raise InputError(
            f"The count {table.cited(column, cell)} is not a whole number of units. Correct it, "
            "or give `count_column` another column or 'none'."
        )
    # A point parts thousands only in files with a ; between their columns.
    is_unusual = "." in cell and POINT.value(cell, cell) not in counts and table.delimiter != ";"
    if len(counts) > 1 or (is_unusual and not table.hints.decimal):
        doubt = f"The count {table.cited(column, cell)} could have decimals or thousands."
        raise AmbiguousData(doubt, _EITHER_MARK)
    return counts.pop()


def without_units(column: Column) -> tuple[Column, dict[str, str]]:
    """Return the column with "12.5 mm" as 12.5, and a cell for each unit that it had."""
    cells, units = [], {}
    for cell in column.cells:
        match = None if len(cell) > looks.LONGEST_VALUE else _WITH_UNIT.fullmatch(cell)
        if match and not re.fullmatch(r"[eE]-?\d+|[A-Za-z]\d.*", match[2]):
            units[match[2]] = cell
            cell = type(cell)(match[1])
        cells.append(cell)
    return replace(column, cells=cells), units


def read_quantities(table: DataTable, column: Column, noun: str) -> tuple[Array, str | None]:
    """Return numbers of either sign, and the one unit that is written beside them."""
    bare, units = without_units(column)
    notation = find_notation(table, [bare])
    values = np.empty(len(table))
    for row, cell in enumerate(bare.cells):
        numeral = looks.numeral_of(cell)
        value = numeral and notation.value(cell, numeral.digits)
        if not numeral or value is None or numeral.status != Status.UNSTATED or np.isinf(value):
            what = f"{quoted(column.cells[row])}, which is not a plain number" if cell else "empty"
            raise InputError(
                f"The {noun} on {table.place(row)} is {what}. Give each unit's {noun}."
            )
        values[row] = -value if numeral.negative else value
    examples = some(map(quoted, units.values()))
    if len(units) > 1:
        raise InputError(
            f"There are several units in {column.label}: {examples}. Convert them to one."
        )
    if units and not set(bare.cells).isdisjoint(column.cells):
        raise InputError(
            f"Only some cells of {column.label} have a word after the number, such as "
            f"{examples}. Write them all in one way."
        )
    return values, next(iter(units), None)

"""A column of measurements or stresses: numbers of either sign, in any one unit."""

import re

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.grid import StoredNumber
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.decimals import POINT, find_notation
from qcplan.files.reading.words.cells import LONGEST_VALUE, numeral_of
from qcplan.files.reading.words.messages import Notes, quoted, some
from qcplan.numerics.arrays import Array

_WITH_UNIT = re.compile(r"(.*\d\.?) ?((?:[^\W\d]|[%°])[^\s+]{0,9})")


def without_units(column: Column) -> tuple[Column, dict[str, str]]:
    """The column with "12.5 mm" as 12.5, and a cell for each unit that it had."""
    cells, units = [], {}
    for cell in column.cells:
        match = None if len(cell) > LONGEST_VALUE else _WITH_UNIT.fullmatch(cell)
        if match and not re.fullmatch(r"[eE]-?\d+|[A-Za-z]\d.*", match[2]):
            units[match[2]] = cell
            cell = type(cell)(match[1])
        cells.append(cell)
    return Column(column.number, column.name, cells), units


def read_quantities(
    table: DataTable, column: Column, noun: str, hints: Hints, notes: Notes
) -> tuple[Array, str | None]:
    """Every row's value, and the unit that is written beside them."""
    bare, units = without_units(column)
    notation = find_notation(table, [bare], hints.decimal, notes)
    values = np.empty(len(table))
    for row, cell in enumerate(bare.cells):
        numeral = numeral_of(cell)
        value = numeral and (POINT if isinstance(cell, StoredNumber) else notation).value(
            numeral.digits
        )
        if not numeral or value is None or numeral.above or numeral.below or np.isinf(value):
            what = f"{quoted(column.cells[row])}, which is not a plain number" if cell else "empty"
            raise InputError(
                f"The {noun} on {table.place(row)} is {what}. Give each unit's {noun}."
            )
        values[row] = -value if numeral.negative else value
    if len(units) > 1:
        cells = some(map(quoted, units.values()))
        raise InputError(
            f"There are several units in {column.label}: {cells}. Convert them to one."
        )
    unit = next(iter(units), None)
    if unit and sum(a == b for a, b in zip(bare.cells, column.cells, strict=True)):
        raise InputError(
            f"Only some cells of {column.label} have a word after the number, such as "
            f"{quoted(units[unit])}. Write them all in one way."
        )
    return values, unit

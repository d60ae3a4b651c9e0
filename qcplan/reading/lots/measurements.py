"""One measurement of each unit, for a variables plan."""

from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.units import bracketed, unit_in_header
from qcplan.numerics.arrays import Array
from qcplan.reading.columns.serials import serial_columns
from qcplan.reading.columns.unused import check_split_numbers, name_unused
from qcplan.reading.hints import Hints
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.lots.repeats import check_characteristics
from qcplan.reading.lots.units import (
    check_numbering,
    require_serials,
    rows_by_unit,
    serial_doubt,
)
from qcplan.reading.opening import opened
from qcplan.reading.values.numbers import read_quantities, without_units
from qcplan.reading.words.looks import is_number, is_status
from qcplan.reading.words.messages import quoted, runs, shortened, some
from qcplan.reading.words.vocabulary import WORDS
from qcplan.wording.words import number


def read_measurements(source: object, **options: Any) -> Measurements:
    """Takes the sources and options of `read_lifetimes`, with `value_column` and `lot`."""
    if isinstance(source, Measurements):
        return source
    with opened(source, Hints(judging=True, measuring=True, **options)) as table:
        return measurements_of(table)[0]


def measurements_of(table: DataTable) -> tuple[Measurements, Array]:
    """The measurements, and the row of the table that each came from."""
    for role, search in (("value", _value_columns), ("serial", serial_columns)):
        if table.lacks(role):
            table.give(role, search(table))
    check_split_numbers(table)
    _check_other_columns(table)
    (column,) = table.all("value")
    values, unit = read_quantities(table, column, "measurement")
    named = next(iter(bracketed(column.name)), None) or unit_in_header(column.name)
    if unit and named and named not in (unit, unit_in_header(unit)):
        raise InputError(f"The cells of {column.label} are in {quoted(unit)}. Correct one of them.")
    name_unused(table)
    lines = [*table.lines, *(row.line for row in table.notes.rows)]
    gaps = np.setdiff1d(np.arange(table.lines[0], table.lines[-1]), lines)
    if gaps.size and len(table.columns) == 1:
        table.notes.add(f"There is no measurement on {table.notes.noun} {runs(gaps)}.")
    serials, rows = None, np.arange(len(table))
    check_numbering(table, rows)
    check_characteristics(table, rows, np.ones(len(rows)))
    if serial := table["serial"]:
        require_serials(table, rows)
        units = rows_by_unit(serials := serial.labels(rows), table.notes)
        for same in units:
            if np.ptp(values[same]):
                readings = some(number(value, 12) for value in values[same])
                raise serial_doubt(serials[same[0]], f"was measured as {readings}")
        serials = serial.labels(rows := np.array([same[0] for same in units]))
    unit = shortened(unit or named or "") or None
    return Measurements(values[rows], serials=serials, unit=unit, **table.record()), rows


def _value_columns(table: DataTable) -> list[Column]:
    if columns := [c for c in table.spare if len(table.spare) == 1 or _could_be_measured(c)]:
        return columns
    found = some(column.label for column in table.columns)
    raise InputError(f"Found no measurements in {found}. Name their column with `value_column`.")


def _could_be_measured(column: Column) -> bool:
    is_limit = column.says(WORDS.limit) and len(column.distinct) == 1
    if is_limit or column.serial_rank or column.topic in ("count", "number"):
        return False
    bare = without_units(column)[0]
    is_label = column.topic == "other" and not column.says(WORDS.stress) and bare.whole_numbers
    numbers_rows = bare.is_index and (not column.name or bare.cells[0] in ("0", "1"))
    return any(map(is_number, bare.sample)) and not (numbers_rows or is_label)


def _check_other_columns(table: DataTable) -> None:
    for column in table.columns:
        counts = column.role == "count" or (column.topic == "count" and table.lacks("count"))
        if counts and column.role != "value" and set(column.sample) - {"1"}:
            raise InputError(
                f"Give each measured unit its own row. If {column.label} does not count units, "
                "give `count_column='none'`."
            )
        is_unit = column.name.casefold() in ("", "uom", "units", "unit of measure")
        words = {cell for cell in column.distinct if cell.isalpha() and not is_status(cell)}
        if is_unit and column.number > 1 and len(words) > 1:
            raise InputError(f"There are several units in {column.label}. Convert them to one.")

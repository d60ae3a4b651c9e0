"""One measurement of each unit, for a variables plan."""

from typing import Any

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.assembly import origin
from qcplan.files.reading.columns.roles import Roles, only_one
from qcplan.files.reading.columns.serials import find_serials
from qcplan.files.reading.columns.unused import check_split_numbers, name_unused
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import Column
from qcplan.files.reading.lots.units import require_serials, rows_by_unit, serial_doubt
from qcplan.files.reading.opening import Opened, opened
from qcplan.files.reading.values.quantities import read_quantities, without_units
from qcplan.files.reading.words.cells import is_number
from qcplan.files.reading.words.headings import STRESSES, Topic, says, serial_rank
from qcplan.files.reading.words.messages import quoted, runs, shortened, some
from qcplan.files.reading.words.vocabulary import is_status_word, word_set
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.units import bracketed, unit_in_header
from qcplan.words import number

_LIMITS = word_set("lsl usl limit limits spec specification nominal target tolerance")


def read_measurements(source: object, **options: Any) -> Measurements:
    """Takes the sources and options of `read_lifetimes`, with `value_column` and `lot`."""
    if isinstance(source, Measurements):
        return source
    hints = Hints(judging=True, measuring=True, **options)
    with opened(source, hints) as data:
        return measurements_of(data, hints)[0]


def measurements_of(data: Opened, hints: Hints) -> tuple[Measurements, list[int]]:
    """The measurements, and the row of the table that each came from."""
    roles, notes, table = data.roles, data.notes, data.roles.table
    column = _value_column(roles)
    roles.give("value", column)
    find_serials(roles, hints)
    check_split_numbers(table, roles)
    _check_other_columns(roles)
    values, unit = read_quantities(table, column, "measurement", hints, notes)
    named = next(iter(bracketed(column.name)), None) or unit_in_header(column.name)
    if unit and named and named not in (unit, unit_in_header(unit)):
        raise InputError(f"The cells of {column.label} are in {quoted(unit)}. Correct one of them.")
    name_unused(roles, hints, notes)
    gaps = set(range(table.lines[0], table.lines[-1])) - {
        *table.lines,
        *(row.line for row in notes.rows),
    }
    if gaps and len(table.columns) == 1:
        notes.add(f"There is no measurement on {table.noun} {runs(sorted(gaps))}.")
    serials, rows = None, list(range(len(table)))
    if serial := roles["serial"]:
        serials = serial.labels(np.array(rows))
        require_serials(serials, list(map(table.place, rows)))
        units = rows_by_unit(serials, notes)
        for same in units:
            if np.ptp(values[same]):
                readings = some(number(value, 12) for value in values[same])
                raise serial_doubt(serials[same[0]], f"was measured as {readings}")
        rows = [same[0] for same in units]
    measurements = Measurements(
        values[rows],
        serials=serials and tuple(serials[row] for row in rows),
        lot=data.lot,
        unit=shortened(unit or named or "") or None,
        origin=origin(roles),
        file=data.file,
        warnings=notes.warnings(),
    )
    return measurements, rows


def _value_column(roles: Roles) -> Column:
    columns = roles.spare
    if len(columns) > 1:
        columns = [column for column in columns if _could_be_measured(column)]
    if column := roles["value"] or only_one("value", columns, "measurements"):
        return column
    found = some(column.label for column in roles.table.columns)
    raise InputError(f"Found no measurements in {found}. Name their column with `value_column`.")


def _could_be_measured(column: Column) -> bool:
    if (
        serial_rank(column.name)
        or column.topic in (Topic.COUNT, Topic.NUMBER)
        or (says(column.name, _LIMITS) and len(column.distinct) == 1)
    ):
        return False
    bare = without_units(column)[0]
    is_label = column.topic is Topic.OTHER and not says(column.name, STRESSES)
    numbers_rows = bare.is_index and (not column.name or bare.cells[0] in ("0", "1"))
    return any(map(is_number, bare.sample)) and not (
        numbers_rows or (is_label and bare.whole_numbers)
    )


def _check_other_columns(roles: Roles) -> None:
    for column in roles.table.columns:
        counts = column is roles["count"] or (column.topic is Topic.COUNT and roles.lacks("count"))
        if counts and column is not roles["value"] and set(column.sample) - {"1"}:
            raise InputError(
                f"Give each measured unit its own row. If {column.label} does not count units, "
                "give `count_column='none'`."
            )
        is_unit = column.name.casefold() in ("", "uom", "units", "unit of measure")
        words = {cell for cell in column.distinct if cell.isalpha() and not is_status_word(cell)}
        if is_unit and column.number > 1 and len(words) > 1:
            raise InputError(f"There are several units in {column.label}. Convert them to one.")

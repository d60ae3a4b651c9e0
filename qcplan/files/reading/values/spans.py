"""The span of time in which each row's units failed."""

from dataclasses import dataclass

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import DataTable
from qcplan.files.reading.values.decimals import find_notation
from qcplan.files.reading.values.status import FAILED, SURVIVED, UNSTATED
from qcplan.files.reading.values.times import Times, has_bare_numbers, read_times
from qcplan.files.reading.words.messages import Notes
from qcplan.files.reading.words.units import canonical_unit
from qcplan.numerics.arrays import Array


@dataclass(frozen=True)
class Spans:
    """What the times say, before any status column is looked at."""

    start: Array
    """NaN where a row has no time."""
    end: Array
    """Equal to `start` for a single time, and infinite for an open interval."""
    status: Array
    """What a plus sign, a < or an open interval says; otherwise UNSTATED."""
    unit: str | None = None


def read_spans(table: DataTable, roles: Roles, hints: Hints, notes: Notes) -> Spans:
    columns = [column for column in (roles.time, roles.start, roles.end) if column]
    if not hints.timed:
        return Spans(np.ones(len(table)), np.ones(len(table)), np.full(len(table), UNSTATED))
    notation = find_notation(table, columns, hints.decimal, notes)
    read = [
        read_times(table, column, notation, open_ended=column is roles.end) for column in columns
    ]
    unit = _one_unit(table, roles, read)
    if unit and not roles.unit and any(map(has_bare_numbers, columns, read)):
        notes.add(f"Only some times name their unit. All of them were read as {unit}.")
    if len(read) == 2:
        return _intervals(table, read[0], read[1], unit)
    (times,) = read
    status = np.select([times.above, times.below], [SURVIVED, FAILED], UNSTATED).astype(np.int8)
    return Spans(np.where(times.below, 0.0, times.values), times.values, status, unit)


def _intervals(table: DataTable, starts: Times, ends: Times, unit: str | None) -> Spans:
    no_time = np.isnan(starts.values) & ~np.isfinite(ends.values)
    start = np.where(no_time, np.nan, np.nan_to_num(starts.values))
    end = np.where(np.isnan(ends.values), np.inf, ends.values)
    for wrong, problem in (
        (end < start, "ends before it starts. Correct it"),
        (starts.below | ends.below, "has a '<'. Write its start and its end as numbers"),
        (starts.above & (end < np.inf), "starts with a survivor's time but has an end. Correct it"),
    ):
        if wrong.any():
            raise InputError(f"The interval on {table.place(int(wrong.argmax()))} {problem}.")
    survived = ~no_time & (ends.above | (end == np.inf))
    return Spans(start, end, np.where(survived, SURVIVED, UNSTATED), unit)


def _one_unit(table: DataTable, roles: Roles, read: list[Times]) -> str | None:
    units: dict[str, str] = {}
    for times in read:
        units = times.units | units
    if roles.unit:
        for cell in roles.unit.distinct:
            if (unit := canonical_unit(cell)) and unit not in units:
                units[unit] = table.place_of(roles.unit, cell)
    if len(units) > 1:
        (first, here), (second, there), *_ = units.items()
        raise InputError(
            f"The times mix {first} ({here}) and {second} ({there}). Convert them to one unit."
        )
    return next(iter(units), None)

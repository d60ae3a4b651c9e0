"""The span of time in which each row's units failed."""

from dataclasses import dataclass, replace

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import DataTable
from qcplan.files.reading.values.dates import read_dates
from qcplan.files.reading.values.decimals import find_notation
from qcplan.files.reading.values.times import Times, has_bare_numbers, read_times
from qcplan.files.reading.words.headings import says
from qcplan.files.reading.words.messages import Notes
from qcplan.files.reading.words.vocabulary import FAILED_BEFORE, SURVIVED, UNSTATED
from qcplan.lifetimes.units import canonical_unit, other_unit, unit_in_title
from qcplan.numerics.arrays import Array

# Days since 1970 are exact to about a microsecond. What is finer than this is rounding.
_DAY_DECIMALS = 9


@dataclass(frozen=True)
class Spans:
    """What the times say, before any status column is looked at."""

    start: Array
    """NaN where a row has no time."""
    end: Array
    """Equal to `start` for a single time, and infinite for an open interval."""
    status: Array
    """What a plus sign or a < says; otherwise UNSTATED."""
    unit: str | None = None
    entry: Array | None = None


def read_spans(table: DataTable, roles: Roles, hints: Hints, notes: Notes) -> Spans:
    if not hints.timed:
        return Spans(np.ones(len(table)), np.ones(len(table)), np.full(len(table), UNSTATED))
    columns = roles.all("time", "start", "end", "entry")
    if any(column.is_dates or says(column.name, {"date"}) for column in roles.all("start", "end")):
        return _between_dates(table, roles, hints, notes)
    notation = find_notation(table, columns, hints.decimal, notes)
    read = [
        read_times(table, c, notation, hints, notes, open_ended=c is roles["end"]) for c in columns
    ]
    unit = _one_unit(table, roles, read) or other_unit(columns[0].name)
    if hints.judging and not unit:
        unit = next(filter(None, map(unit_in_title, table.remarks)), None)
    if unit and not roles["unit"] and any(map(has_bare_numbers, columns, read)):
        notes.add(f"Only some times name their unit. All of them were read as {unit}.")
    entry = read.pop().values if roles["entry"] else None
    if entry is not None and np.isnan(entry).any():
        notes.add(f"Read the units that have nothing in {columns[-1].label} as observed from new.")
        entry = np.nan_to_num(entry)
    if len(read) == 2:
        return replace(_intervals(table, *read), unit=unit, entry=entry)
    (times,) = read
    status = np.select([times.above, times.below], [SURVIVED, FAILED_BEFORE], UNSTATED)
    return Spans(times.values, times.values, status.astype(np.int8), unit, entry)


def _intervals(table: DataTable, starts: Times, ends: Times) -> Spans:
    no_time = np.isnan(starts.values) & ~np.isfinite(ends.values)
    start = np.where(no_time, np.nan, np.nan_to_num(starts.values))
    end = np.where(np.isnan(ends.values), np.inf, ends.values)
    for wrong, problem in (
        (end < start, "ends before it starts. Correct it"),
        (starts.below | ends.below, "has a '<'. Write its start and its end as numbers"),
        (starts.above & (end < np.inf), "starts with a survivor's time but has an end. Correct it"),
    ):
        table.refuse(wrong, f"The interval on {{}} {problem}.")
    return Spans(start, end, np.where(ends.above | starts.above, SURVIVED, UNSTATED))


def _between_dates(table: DataTable, roles: Roles, hints: Hints, notes: Notes) -> Spans:
    columns = roles.all("start", "end", "entry")
    start, end, *entry = read_dates(table, columns, hints.date_order)
    table.refuse(
        np.isnan(start) != np.isnan(end),
        "There is only one date on {}. For a unit that still runs, give the date on which it was "
        "last seen working, and the status 'survived'.",
    )
    table.refuse(end < start, "The life on {} ends before it starts. Correct its dates.")
    notes.add(f"Read each life as the days from {columns[0].label} to {columns[1].label}.")
    life, *ages = (np.round(day - start, _DAY_DECIMALS) for day in (end, *entry))
    entered = np.nan_to_num(ages[0]).clip(0) if ages else None
    return Spans(life, life, np.full(len(table), UNSTATED), "days", entered)


def _one_unit(table: DataTable, roles: Roles, read: list[Times]) -> str | None:
    units: dict[str, str] = {}
    for times in read:
        units = times.units | units
    for column in roles.all("unit"):
        for cell in column.distinct:
            if (unit := canonical_unit(cell)) and unit not in units:
                units[unit] = table.place_of(column, cell)
    if len(units) > 1:
        (first, here), (second, there), *_ = units.items()
        raise InputError(
            f"The times mix {first} ({here}) and {second} ({there}). Convert them to one unit."
        )
    return next(iter(units), None)

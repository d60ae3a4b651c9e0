"""The span of time in which each row's units failed."""

from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import (
    canonical_unit,
    other_unit,
    unit_in_header,
    unit_in_title,
    unit_name,
)
from qcplan.numerics.arrays import Array
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.values.dates import read_dates
from qcplan.reading.values.numbers import find_notation
from qcplan.reading.values.times import Times, read_times
from qcplan.reading.words.vocabulary import Status
from qcplan.wording.translation import gettext as _

# Days since 1970 are exact to about a microsecond. What is finer than this is rounding.
_DAY_DECIMALS = 9


class Spans(NamedTuple):
    """What the times say, before any status column is looked at."""

    start: Array
    """The start of each span. It is NaN where a row has no time."""
    end: Array
    """The end of each span. It equals `start` for a single time, and is infinite if open."""
    status: Array
    """The status that a + or a < beside the time gives."""
    unit: str | None = None
    entry: Array | None = None


def read_spans(table: DataTable) -> Spans:
    columns = table.all("time", "start", "end", "entry")
    if any(column.is_dates or column.says({"date"}) for column in table.all("start", "end")):
        return _between_dates(table, columns)
    notation = find_notation(table, columns)
    read = {column: read_times(table, column, notation) for column in columns}
    unit, entry = _one_unit(table, read), None
    if column := table["entry"]:
        if np.isnan(entry := read.pop(column).values).any():
            table.notes.add(
                _("Read the units that have nothing in {column} as observed from new.").format(
                    column=column.label
                )
            )
        entry = np.nan_to_num(entry)
    first, *last = read.values()
    spans = _intervals(table, first, *last) if last else (first.values, first.values, first.status)
    return Spans(*spans, unit, entry)


def _intervals(table: DataTable, starts: Times, ends: Times) -> tuple[Array, Array, Array]:
    no_time = np.isnan(starts.values) & ~np.isfinite(ends.values)
    start = np.where(no_time, np.nan, np.nan_to_num(starts.values))
    end = np.where(np.isnan(ends.values), np.inf, ends.values)
    status, ran_on = np.maximum(starts.status, ends.status), starts.status == Status.SURVIVED
    for wrong, problem in (
        (end < start, "ends before it starts. Correct it"),
        (status == Status.FAILED_BEFORE, "has a '<'. Write its start and its end as numbers"),
        (ran_on & (end < np.inf), "starts with a survivor's time but has an end. Correct it"),
    ):
        table.refuse(wrong, f"The interval on {{}} {problem}.")
    return start, end, status


def dates_note(unit: str, columns: list[Column]) -> str:
    """Say that each life is the time between the dates of the first two columns."""
    said = _("Read each life as the {unit} from {start} to {end}.")
    return said.format(unit=unit_name(unit), start=columns[0].label, end=columns[1].label)


def _between_dates(table: DataTable, columns: list[Column]) -> Spans:
    start, end, *entry = read_dates(table, columns)
    table.refuse(
        np.isnan(start) != np.isnan(end),
        "There is only one date on {}. For a unit that still runs, give the date on which it was "
        "last seen working, and the status 'survived'.",
    )
    table.refuse(end < start, "The life on {} ends before it starts. Correct its dates.")
    table.notes.add(dates_note("days", columns))
    life, *ages = (np.round(day - start, _DAY_DECIMALS) for day in (end, *entry))
    entered = np.nan_to_num(ages[0]).clip(0) if ages else None
    return Spans(life, life, np.full(len(table), Status.UNSTATED), "days", entered)


def _one_unit(table: DataTable, read: dict[Column, Times]) -> str | None:
    """Return the unit that the headings, the cells or a column of units name, or else a title."""
    units: dict[str, str] = {}
    for times in read.values():
        units = times.units | units
    for column in table.all("unit"):
        for cell in column.distinct:
            if (unit := canonical_unit(cell)) and unit not in units:
                units[unit] = table.place_of(column, cell)
    if len(units) > 1:
        (first, here), (second, there), *_rest = units.items()
        raise InputError(
            f"The times mix {first} ({here}) and {second} ({there}). Convert them to one unit."
        )
    unit = next(iter(units), None) or other_unit(next(iter(read)).name)
    in_cells = [one for one in read if read[one].units and not unit_in_header(one.name)]
    bare = (cell[-1:].isdecimal() and ":" not in cell for one in in_cells for cell in one.cells)
    if not table["unit"] and any(bare):
        table.notes.add(
            _("Only some times name their unit. All of them were read as {unit}.").format(unit=unit)
        )
    titles = table.remarks if table.hints.judging else []
    return unit or next(filter(None, map(unit_in_title, titles)), None)

"""A table's columns put together as a sample."""

import re

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import ROLES, Roles, find_last_roles, find_named_roles
from qcplan.files.reading.columns.serials import find_serials
from qcplan.files.reading.columns.time_columns import find_times
from qcplan.files.reading.columns.unused import check_split_numbers, check_unused
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.outcomes import Outcomes, read_outcomes
from qcplan.files.reading.values.quantities import read_quantities
from qcplan.files.reading.values.spans import Spans, read_spans
from qcplan.files.reading.words.headings import says
from qcplan.files.reading.words.messages import Notes, shortened, some
from qcplan.files.reading.words.vocabulary import FAILED_BEFORE, SURVIVED, UNSTATED, code_of
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.words import listed

_NOT_CELSIUS = re.compile(r"(?i)kelvin|fahrenheit|(?:°|deg\w* ?|(?:temp\w*?|\bt)\W*)[kf]\b")


def assign_roles(roles: Roles, hints: Hints, notes: Notes) -> None:
    find_named_roles(roles, hints)
    if hints.timed:
        find_times(roles, hints, notes)
    find_last_roles(roles, hints)
    find_serials(roles, hints)
    check_split_numbers(roles.table, roles)
    if not roles["status"] and (not hints.timed or hints.failed_value is not None):
        raise InputError(
            f"Cannot tell whether the status is in {some(c.label for c in roles.table.columns)}. "
            "Name the column that says which units failed with `status_column`."
        )


def sample_of(roles: Roles, hints: Hints, notes: Notes) -> tuple[Sample, Array]:
    """The sample, and the row of the table that each of its rows came from."""
    table = roles.table
    spans = read_spans(table, roles, hints, notes)
    if (spans.status == SURVIVED).any() or (spans.end == np.inf).any():
        roles.settled.add("status")  # The times carry it, so no other column need.
    check_unused(roles, hints, notes)
    rows, status, counts, start, end = _kept(
        table, read_outcomes(roles, spans, hints, notes), hints, notes
    )
    survived, entry = status == SURVIVED, _entry_ages(roles, spans, hints)
    start = np.where(survived & (end < np.inf), end, np.where(status == FAILED_BEFORE, 0.0, start))
    if entry is not None:
        entry = entry[rows]  # A unit was still working when it came under observation.
        start = np.maximum(start, entry)
    if not survived.any() and any(says(c.name, {"return", "returned"}) for c in roles.of):
        notes.add(
            "Every unit here was returned. Add those still in service as survivors, or the "
            "lives will come out far too short."
        )
    stress, group, serial = roles["stress"], roles["group"], roles["serial"]
    sample = Sample(
        start=start,
        end=np.where(survived, np.inf, end),
        counts=counts,
        groups=_groups(table, group, rows) if group else None,
        unit=spans.unit,
        origin=origin(roles),
        entry=entry,
        stress=_stresses(table, stress, rows, hints, notes) if stress else None,
        serials=serial.labels(rows) if serial and hints.judging else None,
    )
    return sample, rows


def _entry_ages(roles: Roles, spans: Spans, hints: Hints) -> Array | None:
    column = roles["entry"]
    if column is None or spans.entry is None or not spans.entry.any():
        return None
    if hints.judging:
        raise AmbiguousData(
            f"By {column.label}, some units had run before the test began. A lot is judged from "
            "new units, and the time that each ran in the test.",
            [Interpretation("that column holds no ages", {"entry_column": "none"})],
        )
    roles.table.refuse(
        spans.entry > np.where(spans.end < np.inf, spans.end, spans.start),
        f"The entry age on {{}} is later than its time. Correct it, or if {column.label} holds no "
        "entry ages, give `entry_column='none'`.",
    )
    return spans.entry


def _stresses(table: DataTable, column: Column, rows: Array, hints: Hints, notes: Notes) -> Array:
    kept = table.without(np.setdiff1d(np.arange(len(table)), rows).tolist())
    cells = kept.columns[table.columns.index(column)]
    levels, unit = read_quantities(kept, cells, "stress", hints, notes)
    if _NOT_CELSIUS.search(f"{column.name} {unit}".replace("_", " ")):
        raise InputError(f"Convert the temperatures in {column.label} to degrees Celsius.")
    return np.asarray(levels[np.unique(rows, return_inverse=True)[1]])


def _kept(table: DataTable, outcomes: Outcomes, hints: Hints, notes: Notes) -> Outcomes:
    rows, status, counts, start, _ = outcomes
    no_time, no_units = np.isnan(start), counts == 0
    needed = ~no_units & (~no_time | (hints.judging & (status != SURVIVED)))
    for wrong, message in (
        (no_time & (status > SURVIVED), "The failure on {} has no time. Give the time it failed."),
        (
            status == UNSTATED,
            "There is no status on {}. Fill it in. If only failures or only survivors are "
            "marked, give `failed_value` the code of a failure, or 'blank'.",
        ),
        (np.isnan(counts), "There is no count on {}. Fill it in, with 1 for a single unit."),
    ):
        if (wrong := needed & wrong).any():
            raise InputError(message.format(table.place(rows[wrong.argmax()])))
    if not needed.any():
        raise InputError("No row has both a time and a unit. Check `time_column` and the counts.")
    for index in np.flatnonzero(~needed).tolist():
        notes.left_out(
            table.lines[rows[index]], "its count is 0" if no_units[index] else "it has no time"
        )
    return outcomes if needed.all() else Outcomes(*(values[needed] for values in outcomes))


def _groups(table: DataTable, column: Column, rows: Array) -> tuple[str, ...]:
    """Each row's group, spelt as it first was: "A" and "a" are one tester."""
    spellings: dict[str, str] = {}
    names = {cell: spellings.setdefault(code_of(cell), shortened(cell)) for cell in column.distinct}
    if len(set(spellings.values())) < len(spellings):  # Long names that begin alike.
        order = {code: number for number, code in enumerate(spellings, 1)}
        names = {cell: f"{name} ({order[code_of(cell)]})" for cell, name in names.items()}
    cells = [column.cells[row] for row in rows.tolist()]
    if "" in cells:
        place = table.place(rows[cells.index("")])
        raise InputError(f"There is nothing in {column.label} on {place}. Fill in every row.")
    return tuple(map(names.__getitem__, cells))


def origin(roles: Roles) -> str:
    """The columns that gave the values. Serials and lots only label them."""
    if len(roles.table.columns) == 1 and not roles.table.columns[0].name:
        return ""
    used = [role for role in (*ROLES, "unit") if role not in ("serial", "lot")]
    return listed(column.title for column in roles.all(*used))

"""A table's times, statuses, counts and groups put together as a sample."""

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles, assign_roles
from qcplan.files.reading.columns.suspicions import check_spare_columns, check_split_numbers
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.counts import read_counts, read_tallies
from qcplan.files.reading.values.spans import Spans, read_spans
from qcplan.files.reading.values.status import FAILED, SURVIVED, UNSTATED, read_status
from qcplan.files.reading.words.messages import Notes, shortened, some
from qcplan.files.reading.words.vocabulary import code_of
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.words import listed


def sample_of(table: DataTable, hints: Hints, notes: Notes) -> Sample:
    roles = assign_roles(table, hints)
    check_split_numbers(table, roles)
    _require_status(table, roles, hints)
    spans = read_spans(table, roles, hints, notes)
    if (spans.status == SURVIVED).any():
        roles.declined.add("status")  # The times carry it, so no other column need.
    check_spare_columns(table, roles, hints, notes)
    rows, status, counts = _units_of_rows(table, roles, spans, hints, notes)
    keep = _rows_to_keep(table, spans, rows, status, counts, hints, notes)
    rows, failed, counts = rows[keep], status[keep] == FAILED, counts[keep]
    start, end = spans.start[rows], spans.end[rows]
    return Sample(
        start=np.where(failed | (end == np.inf), start, end),
        end=np.where(failed, end, np.inf),
        counts=counts,
        groups=_groups(table, roles.group, rows) if roles.group else None,
        unit=spans.unit,
        origin=_origin(table, roles),
        warnings=notes.warnings(),
    )


def _require_status(table: DataTable, roles: Roles, hints: Hints) -> None:
    if not roles.statuses and (not hints.timed or hints.failed_value is not None):
        raise InputError(
            f"Cannot tell whether the status is in {some(c.label for c in table.columns)}. "
            "Name the column that says which units failed with `status_column`."
        )


def _units_of_rows(
    table: DataTable, roles: Roles, spans: Spans, hints: Hints, notes: Notes
) -> tuple[Array, Array, Array]:
    """The row, status and count of each set of like units. A row of tallies makes two."""
    rows = np.arange(len(table))
    if tallies := read_tallies(table, roles, hints):
        failures, survivors = tallies
        _refuse(
            table,
            rows,
            (spans.status == SURVIVED) & (failures > 0),
            "The failures on {} have a survivor's time. Count them in a 'Survivors' column.",
        )
        counts = np.column_stack([failures, survivors]).ravel()
        wanted = np.column_stack([(failures > 0) | (survivors == 0), survivors > 0]).ravel()
        status = np.tile([FAILED, SURVIVED], len(table))
        return rows.repeat(2)[wanted], status[wanted], counts[wanted]
    counts = read_counts(table, roles.count, hints.decimal) if roles.count else np.ones(len(rows))
    if not roles.statuses:
        if hints.test_time and "status" not in roles.declined:
            _refuse(
                table,
                rows,
                (spans.status == UNSTATED) & np.isclose(spans.end, hints.test_time, 1e-3, 0),
                "The time on {} is the test time, and nothing says whether that unit failed. "
                "Add a result column of failed and survived, or a + after survivors' times.",
            )
        return rows, np.where(spans.status == UNSTATED, FAILED, spans.status), counts
    status = read_status(table, roles.statuses, hints, notes)
    _refuse(
        table,
        rows,
        (status != UNSTATED) & (spans.status != UNSTATED) & (status != spans.status),
        "The time and the status on {} disagree on whether the unit failed. Correct one of them.",
    )
    return rows, np.maximum(status, spans.status), counts


def _rows_to_keep(
    table: DataTable,
    spans: Spans,
    rows: Array,
    status: Array,
    counts: Array,
    hints: Hints,
    notes: Notes,
) -> Array:
    no_time, no_units = np.isnan(spans.start[rows]), counts == 0
    needed = ~no_units & (~no_time | (hints.judging & (status != SURVIVED)))
    for wrong, message in (
        (no_time & (status == FAILED), "The failure on {} has no time. Give the time it failed."),
        (
            status == UNSTATED,
            "There is no status on {}. Fill it in. If only failures or only survivors are "
            "marked, give `failed_value` the code of a failure, or 'blank'.",
        ),
        (np.isnan(counts), "There is no count on {}. Fill it in, with 1 for a single unit."),
    ):
        _refuse(table, rows, needed & wrong, message)
    if not needed.any():
        raise InputError("No row has both a time and a unit. Check `time_column` and the counts.")
    for index in np.flatnonzero(~needed).tolist():
        reason = "its count is 0" if no_units[index] else "it has no time"
        notes.left_out(table.noun, table.lines[rows[index]], reason)
    return np.asarray(needed)


def _refuse(table: DataTable, rows: Array, wrong: Array, message: str) -> None:
    if wrong.any():
        raise InputError(message.format(table.place(rows[wrong.argmax()])))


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


def _origin(table: DataTable, roles: Roles) -> str:
    if len(table.columns) == 1 and not table.columns[0].name:
        return ""
    return listed(column.title for column in roles.taken)

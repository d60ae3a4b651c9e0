"""How a file is read: each column's role, the rows as understood, and the rows left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.assembly import sample_of
from qcplan.reading.columns.roles import give_chosen_roles
from qcplan.reading.columns.time_columns import NoTimes
from qcplan.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.lots.measurements import measurements_of
from qcplan.reading.opening import opened
from qcplan.reading.words.messages import LeftOut, shortened

_ROWS_SHOWN = 10
_CELLS_SHOWN = 3
CleanRow = dict[str, str | float | None]
CleanColumns = dict[str, Sequence[Any]]


@dataclass(frozen=True)
class ColumnRole:
    number: int
    """From 1. Any `*_column` keyword takes it."""
    name: str
    role: str
    """The keyword that gives a column a role is that role followed by `_column`."""
    cells: tuple[str, ...]
    """The first few, as the file has them."""


@dataclass(frozen=True)
class FileReading:
    summary: str
    header_row: int | None
    columns: tuple[ColumnRole, ...]
    first_rows: tuple[CleanRow, ...]
    """The start of `rows`, each with the `line` that it came from."""
    units: int
    failures: int | None
    survivors: int | None
    unit: str | None
    lot: str | None
    left_out: tuple[LeftOut, ...]
    warnings: tuple[str, ...]
    _clean: CleanColumns = field(repr=False)

    @property
    def rows(self) -> list[CleanRow]:
        """The clean table. Written as CSV, it reads back the same."""
        return list(_rows(self._clean))


@dataclass(frozen=True)
class FileReview:
    """What a person needs to check a reading and correct it, whether or not it succeeded."""

    columns: tuple[ColumnRole, ...]
    reading: FileReading | None = None
    problem: str | None = None
    choices: tuple[Interpretation, ...] = ()
    """The readings that would settle the problem, each with its keywords."""


def explain_file(source: object, **options: Any) -> FileReading:
    """Read as `read_lifetimes` does, or as measurements with `value_column`, and say how.

    A file with statuses and no times is read as the results of a pass/fail inspection.
    """
    hints = Hints(**options)
    if hints.value_column is not None:
        hints = replace(hints, judging=True, measuring=True)
    with opened(source, hints) as table:
        if hints.measuring:
            measured, rows = measurements_of(table)
            totals = (len(rows), None, None, measured.unit)
            values = {_headed("value", measured.unit): measured.values.tolist()}
            return _reading(table, measured.summary, rows, values, totals)
        try:
            sample, rows = sample_of(table)
        except NoTimes:
            if not table["status"]:
                raise
            table.hints = replace(hints, timed=False)
            table.give("unused", table.columns)
            give_chosen_roles(table)
            table.notes.add("Found no times, so the rows were read as passes and failures.")
            sample, rows = sample_of(table)
        counted = (sample.units, sample.failures, sample.survivors, sample.unit)
        return _reading(table, sample.summary, rows, _clean(sample, table.hints.timed), counted)


def review_file(source: object, **options: Any) -> FileReview:
    """As `explain_file`, with a refusal as part of the result. It may read the source twice."""
    try:
        reading = explain_file(source, **options)
    except InputError as error:
        choices = error.readings if isinstance(error, AmbiguousData) else ()
        return FileReview(list_columns(source, options), None, str(error), choices)
    return FileReview(reading.columns, reading)


def list_columns(source: object, options: Mapping[str, Any]) -> tuple[ColumnRole, ...]:
    """The columns alone, for a file that cannot be read until some are given their roles."""
    layout = ("sheet", "header_row", "decimal", "encoding", "failed_value")
    try:
        hints = Hints(**{name: options[name] for name in layout if name in options})
        with opened(source, hints) as table:
            table.give("unused", table.columns)
            return tuple(map(_column_role, table.columns))
    except InputError:
        return ()


def _reading(
    table: DataTable,
    summary: str,
    rows: Array,
    clean: CleanColumns,
    totals: tuple[int, int | None, int | None, str | None],
) -> FileReading:
    labels = {role: one.labels(rows) for role in ("serial", "lot") if (one := table[role])}
    clean = {**labels, **clean}
    first = tuple(islice(_rows({"line": table.lines[rows].tolist(), **clean}), _ROWS_SHOWN))
    head = (summary, table.header_line, tuple(map(_column_role, table.columns)), first)
    left_out = tuple(sorted(table.notes.rows))
    return FileReading(*head, *totals, table.lot, left_out, table.notes.warnings(), clean)


def _column_role(column: Column) -> ColumnRole:
    role = "time" if column.role == "unit" else column.role
    cells = tuple(map(shortened, column.cells[:_CELLS_SHOWN]))
    return ColumnRole(column.number, column.name, role, cells)


def _clean(sample: Sample, timed: bool) -> CleanColumns:
    failed, clean = sample.end < np.inf, {}
    if sample.entry is not None:
        clean["entry"] = sample.entry.tolist()
    if (failed & (sample.start < sample.end)).any():
        clean[_headed("lower", sample.unit)] = sample.start.tolist()
        clean[_headed("upper", sample.unit)] = np.where(failed, sample.end, np.array(None)).tolist()
    elif timed:
        clean[_headed("time", sample.unit)] = sample.start.tolist()
    clean["status"] = np.where(failed, "failed", "survived" if timed else "passed").tolist()
    clean["count"] = sample.counts.astype(int).tolist()
    if sample.stress is not None:
        clean["stress"] = sample.stress.tolist()
    return clean if sample.groups is None else {**clean, "group": sample.groups}


def _headed(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _rows(clean: CleanColumns) -> Iterator[CleanRow]:
    return (dict(zip(clean, row, strict=True)) for row in zip(*clean.values(), strict=True))

"""How a file is read: each column's role, the rows as understood, and the rows left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles, chosen_roles
from qcplan.files.reading.columns.time_columns import NoTimes
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.lots.measurements import measurements_of
from qcplan.files.reading.opening import Opened, opened
from qcplan.files.reading.readers import lifetimes_of
from qcplan.files.reading.words.messages import LeftOut, shortened
from qcplan.lifetimes.sample import Sample

_ROWS_SHOWN = 10
_CELLS_SHOWN = 3
CleanRow = dict[str, str | float | None]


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
    _clean: dict[str, Sequence[Any]] = field(repr=False)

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
    with opened(source, hints) as data:
        if hints.measuring:
            measured, kept = measurements_of(data, hints)
            clean: dict[str, Sequence[Any]] = {
                _headed("value", measured.unit): measured.values.tolist()
            }
            totals = (len(kept), None, None, measured.unit)
            return _reading(data, measured.summary, kept, clean, totals)
        try:
            sample, rows = lifetimes_of(data, hints)
        except NoTimes:
            if not data.roles["status"]:
                raise
            hints = replace(hints, timed=False)
            data = data._replace(roles=chosen_roles(data.roles.table, hints))
            data.notes.add("Found no times, so the rows were read as passes and failures.")
            sample, rows = lifetimes_of(data, hints)
        counted = (sample.units, sample.failures, sample.survivors, sample.unit)
        return _reading(data, sample.summary, rows.tolist(), _clean(sample, hints.timed), counted)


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
        with opened(source, hints) as data:
            return _columns(Roles(data.roles.table))
    except InputError:
        return ()


def _reading(
    data: Opened,
    summary: str,
    rows: list[int],
    clean: dict[str, Sequence[Any]],
    totals: tuple[int, int | None, int | None, str | None],
) -> FileReading:
    roles, table, notes = data.roles, data.roles.table, data.notes
    labels = {
        role: column.labels(np.array(rows)) for role in ("serial", "lot") if (column := roles[role])
    }
    clean = {**labels, **clean}
    first = tuple(islice(_rows({"line": table.lines[rows].tolist(), **clean}), _ROWS_SHOWN))
    left_out = tuple(sorted(notes.rows))
    head = (summary, table.header_line, _columns(roles), first)
    return FileReading(*head, *totals, data.lot, left_out, notes.warnings(), clean)


def _columns(roles: Roles) -> tuple[ColumnRole, ...]:
    return tuple(
        ColumnRole(
            column.number,
            column.name,
            # A column of units is part of the times.
            roles.of.get(column, "unused").replace("unit", "time"),
            tuple(map(shortened, column.cells[:_CELLS_SHOWN])),
        )
        for column in roles.table.columns
    )


def _clean(sample: Sample, timed: bool) -> dict[str, Sequence[Any]]:
    failed, clean = sample.end < np.inf, {}
    if sample.entry is not None:
        clean["entry"] = sample.entry.tolist()
    if (failed & (sample.start < sample.end)).any():
        clean[_headed("lower", sample.unit)] = sample.start.tolist()
        clean[_headed("upper", sample.unit)] = [
            end if end < np.inf else None for end in sample.end.tolist()
        ]
    elif timed:
        clean[_headed("time", sample.unit)] = sample.start.tolist()
    clean["status"] = np.where(failed, "failed", "survived" if timed else "passed").tolist()
    clean["count"] = sample.counts.astype(int).tolist()
    if sample.stress is not None:
        clean["stress"] = sample.stress.tolist()
    return clean if sample.groups is None else {**clean, "group": sample.groups}


def _headed(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _rows(clean: dict[str, Sequence[Any]]) -> Iterator[CleanRow]:
    return (dict(zip(clean, row, strict=True)) for row in zip(*clean.values(), strict=True))

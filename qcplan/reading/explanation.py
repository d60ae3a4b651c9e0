"""How a file is read: each column's role, the rows as understood, and the rows left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.advice import read_or_advise
from qcplan.reading.assembly import sample_of
from qcplan.reading.columns.time_columns import NoTimes
from qcplan.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.reading.layout.table import ROLES, Column, DataTable
from qcplan.reading.opening import opened
from qcplan.reading.sources.content import rereadable
from qcplan.reading.words.messages import LeftOut, shortened

_ROWS_SHOWN = 10
_CELLS_SHOWN = 3
# The reader of results tells more roles apart than the keywords do (see results/columns/roles.py).
# Each is shown as the nearest role that a keyword can give.
_SHOWN_ROLES = dict.fromkeys(("unit", "read point", "failure time"), "time")
_SHOWN_ROLES |= dict.fromkeys(("failures", "passes", "excess", "class", "characteristic"), "status")
_SHOWN_ROLES |= {"deviation": "value"}
CleanRow = dict[str, str | float | None]
CleanColumns = dict[str, Sequence[Any]]


@dataclass(frozen=True)
class ColumnRole:
    number: int
    """The number of the column, from 1. Any `*_column` keyword takes it."""
    name: str
    role: str
    """It is "unused", or a role that its keyword gives, as `time_column` gives "time"."""
    cells: tuple[str, ...]
    """The first few cells, as the file has them."""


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
    """Read a file, and say how it was read: each column's role, and every row left out.

    Parameters
    ----------
    source : path, open file, bytes, rows, dictionary of columns or data frame
        The data. They are read as lifetimes. They are read as passes and failures if they have no
        times or `passed_value` is given, and as measurements if `value_column` is given.
    **options
        The keywords of `read_lifetimes` and `read_results`. With `plan`, the file is read as the
        results for that plan.

    Returns
    -------
    FileReading
        It has a `summary`, the `columns` with their roles, the rows `left_out`, the `warnings`,
        and the clean table as `rows`.

    Examples
    --------
    >>> import qcplan
    >>> reading = qcplan.explain_file({"Hours": [310, 500], "Result": ["failed", "survived"]})
    >>> [column.role for column in reading.columns]
    ['time', 'status']
    >>> reading.failures, reading.survivors
    (1, 1)
    """
    plan, (source, size) = options.pop("plan", None), rereadable(source)
    return read_or_advise(partial(_explained, source, plan), options, size)


def _explained(source: object, plan: Any, options: Mapping[str, Any]) -> FileReading:
    hints = Hints(**options)
    if plan is not None or hints.value_column is not None or hints.passed_value is not None:
        return _explained_results(source, plan, hints)
    try:
        with opened(source, hints) as table:
            sample, rows = sample_of(table)
            counted = (sample.units, sample.failures, sample.survivors, sample.unit)
            return _reading(table, sample.summary, rows, _clean(sample, timed=True), counted)
    except NoTimes as no_times:
        try:
            return _explained_results(source, None, hints)
        except InputError as error:
            raise (
                error if isinstance(error, AmbiguousData) or table["status"] else no_times
            ) from None


def _explained_results(source: object, plan: Any, hints: Hints) -> FileReading:
    # The reader of results loads the plans, which a fit has no need of.
    from qcplan.reading.results.needs import Need, Wanted, needs_of
    from qcplan.reading.results.reader import read_source

    wanted = Wanted.PASSES if hints.value_column is None else Wanted.MEASUREMENTS
    needs = {"": Need(wanted)} if plan is None else needs_of(plan)
    found, (table, *_), kept = read_source(source, needs, replace(hints, judging=True), plan)
    clean: CleanColumns = {}
    totals: tuple[int, int | None, int | None, str | None]
    totals = (getattr(found, "units", len(table)), getattr(found, "failures", None), None, None)
    if isinstance(found, Sample):
        clean = _clean(found, timed=needs[""].is_timed)
        totals = (found.units, found.failures, found.survivors, found.unit)
    elif isinstance(found, Measurements):
        clean = {_headed("value", found.unit): found.values.tolist()}
        totals = (len(found.values), None, None, found.unit)
    rows = np.array(kept if clean else [], dtype=int)
    reading = _reading(table, found.summary or "", rows, clean if kept else {}, totals)
    is_guessed = plan is None and wanted is Wanted.PASSES
    guess = ["Found no times, so the rows were read as passes and failures."] * is_guessed
    return replace(reading, warnings=(*guess, *found.warnings))


def review_file(source: object, **options: Any) -> FileReview:
    """Do what `explain_file` does, but return a refusal as part of the result."""
    try:
        source = rereadable(source)[0]
        reading = explain_file(source, **options)
    except InputError as error:
        choices = error.readings if isinstance(error, AmbiguousData) else ()
        return FileReview(list_columns(source, options), None, str(error), choices)
    return FileReview(reading.columns, reading)


def list_columns(source: object, options: Mapping[str, Any]) -> tuple[ColumnRole, ...]:
    """Return only the columns, for a file that cannot be read until some have their roles."""
    layout = ("sheet", "header_row", "decimal", "encoding", "failed_value")
    try:
        hints = Hints(**{name: options[name] for name in layout if name in options})
        if options.get("plan") is not None:
            from qcplan.reading.results.reader import found_tables

            return tuple(map(_column_role, found_tables(source, options["plan"], hints)[0].columns))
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
    role = column.role if column.role in ROLES else _SHOWN_ROLES.get(column.role, "unused")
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

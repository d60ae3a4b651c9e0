"""A table's columns put together as a sample."""

import re
from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.columns.roles import find_roles
from qcplan.reading.columns.unused import check_repairs, check_unused
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.values.numbers import read_quantities
from qcplan.reading.values.outcomes import read_outcomes
from qcplan.reading.values.spans import Spans, read_spans
from qcplan.reading.values.tallies import Outcomes
from qcplan.reading.words.messages import shortened
from qcplan.reading.words.vocabulary import Status, code_of
from qcplan.wording.names import name_key
from qcplan.wording.words import counted

_NO_LOT = "(no lot)"
_NOT_CELSIUS = re.compile(r"(?i)kelvin|fahrenheit|(?:°|deg\w* ?|(?:temp\w*?|\bt)\W*)[kf]\b")


def sample_of(table: DataTable) -> tuple[Sample, Array]:
    """Return the sample, and the row of the table that each of its rows came from."""
    find_roles(table)
    spans = read_spans(table)
    if (spans.status == Status.SURVIVED).any() or (spans.end == np.inf).any():
        table.settled.add("status")  # The times carry it, so no other column need.
    check_repairs(table, spans.start)
    check_unused(table)
    sample, rows = assembled(table, spans, read_outcomes(table, spans))
    _add_cautions(table, sample)
    groups = _groups(table, group, rows) if (group := table["group"]) else None
    return replace(sample, groups=groups, lots=_past_lots(table, rows), **table.record()), rows


def assembled(table: DataTable, spans: Spans, outcomes: Outcomes) -> tuple[Sample, Array]:
    """Return the bare lives of these outcomes, and the row of the table that each came from."""
    rows, status, counts, start, end = outcomes
    survived, entry = status == Status.SURVIVED, _entry_ages(table, spans, rows)
    start = np.select([survived & (end < np.inf), status == Status.FAILED_BEFORE], [end, 0], start)
    sample = Sample(
        # A unit was still working when it came under observation.
        start=start if entry is None else np.maximum(start, entry),
        end=np.where(survived, np.inf, end),
        counts=counts,
        unit=spans.unit,
        entry=entry,
        stress=read_stresses(table, stress, rows) if (stress := table["stress"]) else None,
    )
    return sample, rows


def _add_cautions(table: DataTable, sample: Sample) -> None:
    used = [column for column in table.columns if column.role != "unused"]
    if not sample.survivors and any(column.says({"return", "returned"}) for column in used):
        table.notes.add(
            "Every unit here was returned. Add those still in service as survivors, or the "
            "lives will come out far too short."
        )
    for one in table.all("serial") if sample.entry is None else []:
        if one.serial_rank > 1 and len(set(one.sample)) < len(one.sample):
            table.notes.add(f"Some serials in {one.label} come again. Each row was read as a unit.")


def _past_lots(table: DataTable, rows: Array) -> tuple[str, ...] | None:
    """Return each row's lot, if there are several. A lot and a sublot together name one lot."""
    columns = []
    for column in table.all("lot"):
        cells, spellings = column.labels(rows), dict[str, str]()
        names = {c: spellings.setdefault(name_key(c), c) for c in dict.fromkeys(cells) if c}
        if len(spellings) < 2:
            continue
        columns.append([names.get(cell, _NO_LOT) for cell in cells])
        if unnamed := cells.count(""):
            table.notes.add(
                f"There is no lot in {column.label} on {counted(unnamed, 'row')}, so those were "
                "pooled as one more lot. If they are from different lots, a plan's risk may be "
                "far higher than it states. Fill in every row."
            )
    return tuple(map(" / ".join, zip(*columns, strict=True))) or None


def _entry_ages(table: DataTable, spans: Spans, rows: Array) -> Array | None:
    column = table["entry"]
    if column is None or spans.entry is None or not spans.entry.any():
        return None
    table.refuse(
        spans.entry > np.where(spans.end < np.inf, spans.end, spans.start),
        f"The entry age on {{}} is later than its time. Correct it, or if {column.label} holds no "
        "entry ages, give `entry_column='none'`.",
    )
    return spans.entry.take(rows)


def read_stresses(table: DataTable, column: Column, rows: Array) -> Array:
    kept = table.without(np.setdiff1d(np.arange(len(table)), rows).tolist())
    levels, unit = read_quantities(kept, kept.all("stress")[0], "stress")
    if _NOT_CELSIUS.search(f"{column.name} {unit}".replace("_", " ")):
        raise InputError(f"Convert the temperatures in {column.label} to degrees Celsius.")
    return levels.take(np.unique(rows, return_inverse=True)[1])


def _groups(table: DataTable, column: Column, rows: Array) -> tuple[str, ...]:
    """Return each row's group, spelt as it first was: "A" and "a" are one tester."""
    spellings: dict[str, str] = {}
    names = {cell: spellings.setdefault(code_of(cell), shortened(cell)) for cell in column.distinct}
    if len(set(spellings.values())) < len(spellings):  # Long names that begin alike.
        order = {code: number for number, code in enumerate(spellings, 1)}
        names = {cell: f"{name} ({order[code_of(cell)]})" for cell, name in names.items()}
    cells = [column.cells[row] for row in rows.tolist()]
    empty = np.array([not cell for cell in cells])
    table.refuse(empty, f"There is nothing in {column.label} on {{}}. Fill in every row.", rows)
    return tuple(map(names.__getitem__, cells))

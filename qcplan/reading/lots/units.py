"""Units, not rows: the rows that share a serial number are read-outs of one unit."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.columns.serials import NO_SERIALS, could_name_units
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import DataTable
from qcplan.reading.lots.remarks import check_remarks
from qcplan.reading.lots.repeats import check_characteristics
from qcplan.reading.words.messages import Notes, quoted, some
from qcplan.reading.words.vocabulary import WORDS, label_key
from qcplan.wording.words import counted, number


def rows_by_unit(
    serials: Sequence[str], notes: Notes, groups: Sequence[str] = ()
) -> list[list[int]]:
    """Each unit's rows, in the order in which the units first come."""
    units: dict[object, list[int]] = {}
    for row, serial in enumerate(serials):
        key = (label_key(serial), groups and groups[row]) if serial else row
        units.setdefault(key, []).append(row)
    if repeated := [serials[rows[0]] for rows in units.values() if len(rows) > 1]:
        notes.add(
            f"The {len(serials):,} rows are of {counted(len(units), 'unit')}: each serial was "
            f"counted once, though {some(map(quoted, repeated))} came again. {NO_SERIALS.advice}"
        )
    return list(units.values())


def serial_doubt(serial: str, problem: str) -> AmbiguousData:
    return AmbiguousData(f"The unit {quoted(serial)} {problem}. Correct its rows.", [NO_SERIALS])


def require_serials(table: DataTable, rows: Array) -> None:
    """A row without a serial, among rows with one, could be another read-out of their units."""
    serials = column.labels(rows) if (column := table["serial"]) else ()
    if any(serials) and not all(serials):
        doubt = f"There is no serial on {table.place(rows[serials.index('')])}. Fill in every row."
        raise AmbiguousData(doubt, [NO_SERIALS])


def check_rows(table: DataTable, sample: Sample, rows: Array, failed: Array) -> None:
    """Each of the sample's rows that has not `failed` must be proof of units of its own."""
    check_numbering(table, rows[~failed & (sample.counts == 1)])
    check_characteristics(table, rows[~failed], sample.counts[~failed])
    check_remarks(table, rows, failed)
    time = table["time"]
    is_pooled = (
        time
        and time.says(WORDS.pooled)
        and not time.says({"each"})
        and table.hints.time_column is None
    )
    if time and is_pooled and (sample.counts > 1).any():
        raise AmbiguousData(
            f"The time in {time.label} may be that of all the units of its row together. If so, "
            "give the time of one unit.",
            [time.as_role("time", "is the time of each unit")],
        )


def check_numbering(table: DataTable, rows: Array) -> None:
    """Among numbered units, a row such as "Overall", "Master" or a bare mean may be none."""
    column = table["serial"] or table.columns[0]
    if table.hints.serial_column is None and (table["serial"] or column.role == "unused"):
        numbered = set(filter(re.compile(r"\d").search, column.distinct))
        if 2 * len(numbered) > len(table) and (table["serial"] or could_name_units(column)):
            for row in (row for row in rows.tolist() if column.cells[row] not in numbered):
                raise AmbiguousData(
                    f"The row with {quoted(column.cells[row])} in {column.label}, on "
                    f"{table.place(row)}, is not numbered like the units. Delete it if it is none.",
                    [column.as_role("serial", "names a unit in every row"), NO_SERIALS],
                )


def check_single(sample: Sample, serial: str, rows: list[int]) -> None:
    if len(rows) > 1 and (sample.counts[rows] > 1).any():
        raise serial_doubt(serial, "comes again, but a row of it counts several units")


def merged(
    sample: Sample, test_time: float | None, notes: Notes, *, positions: bool = False
) -> Sample:
    """One row for each unit. `positions` says that each stage or tester numbers its own units."""
    if sample.serials is None:
        return sample
    units = rows_by_unit(sample.serials, notes, (positions and sample.groups) or ())
    first = [rows[0] for rows in units]
    if len(units) == len(sample.serials):
        return sample
    readouts = set(sample.start[sample.end == np.inf].tolist())
    spans = [_span(sample, sample.serials[rows[0]], rows, readouts, test_time) for rows in units]
    start, end = np.transpose(spans)
    return replace(
        sample,
        start=start,
        end=end,
        counts=sample.counts[first],
        groups=sample.groups and tuple(sample.groups[row] for row in first),
        serials=tuple(sample.serials[row] for row in first),
        entry=None if sample.entry is None else sample.entry[first],
        stress=None if sample.stress is None else sample.stress[first],
    )


def _span(
    sample: Sample, serial: str, rows: list[int], readouts: set[float], test_time: float | None
) -> tuple[float, float]:
    check_single(sample, serial, rows)
    if sample.groups and len(groups := {sample.groups[row] for row in rows}) > 1:
        raise serial_doubt(serial, f"is in both {some(map(quoted, sorted(groups)))}")
    spans = [(float(sample.start[row]), float(sample.end[row])) for row in rows]
    working = max((start for start, end in spans if end == np.inf), default=-np.inf)
    failures = [(start, end) for start, end in spans if end < np.inf]
    if not failures:
        return working, np.inf
    end, start = min((end, start) for start, end in failures)
    if working >= end:
        when = f" at {number(end, 12)}" if test_time else ""
        later = f" at {number(working, 12)}" if test_time else ""
        raise serial_doubt(serial, f"failed{when}, but also passed{later}")
    # A unit that has failed is still failed at the next read-out. It cannot fail anew.
    if again := [b for a, b in failures if a >= end and b > end and b not in readouts]:
        problem = f"failed at {number(end, 12)}, and again at {number(min(again), 12)}"
        raise serial_doubt(serial, problem)
    # Seen at read-outs, a failure after the test time may have come at any time since the last.
    if start == end > (test_time or np.inf) and (working >= 0 or end in readouts):
        start = 0.0
    return max(start, working), end

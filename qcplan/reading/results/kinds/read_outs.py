"""A unit on a life test may be read out several times. It counts once."""

from dataclasses import replace

import numpy as np

from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.results.columns.identity import NO_SERIALS, serial_doubt, shared_label_doubt
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.words.messages import quoted, some
from qcplan.reading.words.vocabulary import WORDS
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import number


def merged(sample: Sample, rows_by_unit: list[list[int]], test_time: float | None) -> Sample:
    """Return the sample with one row for each unit."""
    if sample.serials is None or len(rows_by_unit) == len(sample.serials):
        return sample
    first = [rows[0] for rows in rows_by_unit]
    read_outs = set(sample.start[sample.end == np.inf].tolist())
    spans = [
        _span(sample, sample.serials[rows[0]], rows, read_outs, test_time) for rows in rows_by_unit
    ]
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


def _check_one_unit(sample: Sample, serial: str, rows: list[int]) -> None:
    if len(rows) > 1 and (sample.counts[rows] > 1).any():
        raise serial_doubt(serial, "comes again, but a row of it counts several units")


def _span(
    sample: Sample, serial: str, rows: list[int], read_outs: set[float], test_time: float | None
) -> tuple[float, float]:
    _check_one_unit(sample, serial, rows)
    if sample.groups and len(groups := {sample.groups[row] for row in rows}) > 1:
        raise serial_doubt(serial, f"is in both {some(map(quoted, sorted(groups)))}")
    spans = [(float(sample.start[row]), float(sample.end[row])) for row in rows]
    last_seen_working = max((start for start, end in spans if end == np.inf), default=-np.inf)
    failures = [(start, end) for start, end in spans if end < np.inf]
    if not failures:
        return last_seen_working, np.inf
    end, start = min((end, start) for start, end in failures)
    if last_seen_working >= end:
        when = f" at {number(end, 12)}" if test_time else ""
        later = f" at {number(last_seen_working, 12)}" if test_time else ""
        raise serial_doubt(serial, f"failed{when}, but also passed{later}")
    # A unit that has failed is still failed at the next read-out. It cannot fail anew.
    if again := [b for a, b in failures if a >= end and b > end and b not in read_outs]:
        problem = f"failed at {number(end, 12)}, and again at {number(min(again), 12)}"
        raise serial_doubt(serial, problem)
    # A failure that was found at a read-out after the test time may have come before that time.
    # All that is known is that it came after the unit was last seen working.
    if start == end > (test_time or np.inf) and (last_seen_working >= 0 or end in read_outs):
        start = 0.0
    return max(start, last_seen_working), end


def check_unnamed_units(table: ResultsTable, sample: Sample, rows: Array) -> None:
    """Look for the signs that units with no serial were read more than once."""
    serial, test_time = table["serial"], table.need.test_time
    is_unnamed = serial is None or (
        serial.is_index and not terms_of(serial.name) & {"serial", "unit"}
    )
    if test_time and is_unnamed and table.hints.serial_column is None:
        _check_labels(table, sample, rows, test_time)
        _check_survivor_counts(table, sample, test_time)


def _check_labels(table: ResultsTable, sample: Sample, rows: Array, test_time: float) -> None:
    """Under any heading, a label that passes at one time and again at another may be one unit."""
    passed = sample.start >= test_time
    times, kept = sample.start[passed].tolist(), rows[passed].tolist()
    for column in table.all("description", "portion"):
        is_measured = column.is_numeric and (column.says(WORDS.stress) or not column.whole_numbers)
        if is_measured or column.is_calendar:
            continue
        labels = [name_key(column.cells[row]) for row in kept]
        pairs = set(zip(labels, times, strict=True))
        # Read-outs leave few different times, or many labels that each come only a few times.
        # A few rigs, whose units all stopped at different times, show neither sign.
        has_few_times = 2 * len(set(times)) <= len(times)
        has_many_labels = 2 * len(set(labels)) >= len(labels)
        labels_repeat = all(labels) and len(set(labels)) < len(labels)
        is_once_at_each_time = len(pairs) == len(labels)
        if (has_few_times or has_many_labels) and labels_repeat and is_once_at_each_time:
            raise shared_label_doubt(column)


def _check_survivor_counts(table: ResultsTable, sample: Sample, test_time: float) -> None:
    """Survivors at two times may be the same units, if their numbers fit that reading."""
    failed = sample.end < np.inf
    passed = ~failed & (sample.start >= test_time)
    times, at = np.unique(sample.start[passed], return_inverse=True)
    survivors = np.bincount(at, sample.counts[passed])
    failures = np.bincount(
        times.searchsorted(sample.end[failed]), sample.counts[failed], len(times)
    )
    # The same units cannot grow in number, nor lose more than failed in between.
    drop = -np.diff(survivors)
    if len(times) < 2 or survivors[0] < 2 or ((drop < 0) | (drop > failures[1 : len(times)])).any():
        return
    groups = np.array(sample.groups)[passed] if sample.groups else np.zeros(len(at))
    if len(set(zip(groups, at, strict=True))) == len(set(groups)):
        return  # Each stage or tester was read once.
    doubt = _(
        "The survivors at {later} may be those at {earlier}, read again. If so, keep only "
        "each unit's last row, or add serial numbers."
    ).format(later=number(times[1], 12), earlier=number(times[0], 12))
    if (sample.counts[passed] > 1).any():
        raise AmbiguousData(doubt, [NO_SERIALS])
    table.notes.add(joined((_("Each row was counted as a unit."), doubt)))

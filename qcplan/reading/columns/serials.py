"""Which column names the units, and the signs that a unit without a name was read twice."""

import re

import numpy as np

from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words.vocabulary import WORDS, label_key
from qcplan.wording.words import number

NO_SERIALS = suppose("each row is another unit", serial_column="none")


def serial_columns(table: DataTable) -> list[Column]:
    """In results, a column that may name one unit twice is never passed over."""
    # Where rows count several units, "Sample" names the sample.
    counted = table["count"] or any(c.is_tally and not c.is_flag for c in table.all("status"))
    ranks = {column: _rank(column, bool(counted)) for column in table.spare if column.sample}
    best = [column for column in ranks if ranks[column] == max(ranks.values()) > 0]
    if not table.hints.judging:
        return best[:1]
    if not best or (best[0].is_index and ranks[best[0]] == 1):
        for column in table.spare:
            if column not in best and could_name_units(column) and _repeats(column):
                raise _doubt(column, may_be_lot=table.lacks("lot"))
    return best if any(map(_repeats, best)) else best[:1]


def _rank(column: Column, counted: bool) -> float:
    rank = column.serial_rank
    if rank == 1 and (counted or not any(re.search(r"\d", cell) for cell in column.sample)):
        return int(not counted and 2 * len(column.distinct) > len(column.cells))
    # Row numbers tell least: a unit that is read twice has two of them.
    return rank + 0.5 if rank == 1 and not column.is_index else rank


def could_name_units(column: Column) -> bool:
    if column.is_calendar or not column.sample:
        return False
    if column.topic == "number" or column.name == "#" or (column.number == 1 and not column.name):
        return True
    if column.topic != "unknown" or column.says(WORDS.place | WORDS.remark | WORDS.product):
        return False
    if column.is_numeric:
        return column.number == 1 and bool(column.whole_numbers)
    return all(re.search(r"\d", cell) for cell in column.sample)


def _repeats(column: Column) -> bool:
    return len(set(map(label_key, column.distinct))) < len(column.cells)


def _doubt(column: Column, may_be_lot: bool) -> AmbiguousData:
    as_lot = [suppose("it names the lot", lot_column=column.number, serial_column="none")]
    return AmbiguousData(
        f"Some rows share a value in {column.label}, and may be one unit.",
        [column.as_role("serial", "names the units"), *(as_lot if may_be_lot else []), NO_SERIALS],
    )


def check_labels(table: DataTable, sample: Sample, rows: Array, test_time: float) -> None:
    """Under any heading, a label that passes at one time and again at another may be one unit."""
    passed = sample.start >= test_time
    times, kept = sample.start[passed].tolist(), rows[passed].tolist()
    for column in table.spare:
        is_measured = column.is_numeric and (column.says(WORDS.stress) or not column.whole_numbers)
        if is_measured or column.is_calendar:
            continue
        labels = [label_key(column.cells[row]) for row in kept]
        # A few rigs, whose units all stopped at different times, are no sign of read-outs.
        is_regular = 2 * len(set(times)) <= len(times) or 2 * len(set(labels)) >= len(labels)
        pairs = set(zip(labels, times, strict=True))
        if is_regular and all(labels) and len(set(labels)) < len(pairs) == len(labels):
            raise _doubt(column, may_be_lot=False)


def check_numbers(table: DataTable, sample: Sample, test_time: float) -> None:
    """If the survivors at one time are just those that the next time tells of, they may be them."""
    failed = sample.end < np.inf
    passed = ~failed & (sample.start >= test_time)
    times, at = np.unique(sample.start[passed], return_inverse=True)
    left = np.bincount(at, sample.counts[passed])
    lost = np.bincount(times.searchsorted(sample.end[failed]), sample.counts[failed], len(times))
    fewer = -np.diff(left)
    if len(times) < 2 or left[0] < 2 or ((fewer < 0) | (fewer > lost[1 : len(times)])).any():
        return
    groups = np.array(sample.groups)[passed] if sample.groups else np.zeros(len(at))
    if len(set(zip(groups, at, strict=True))) == len(set(groups)):
        return  # Each stage or tester was read once.
    doubt = (
        f"The survivors at {number(times[1], 12)} may be those at {number(times[0], 12)}, read "
        "again. If so, keep only each unit's last row, or add serial numbers."
    )
    if (sample.counts[passed] > 1).any():
        raise AmbiguousData(doubt, [NO_SERIALS])
    table.notes.add(f"Each row was counted as a unit. {doubt}")

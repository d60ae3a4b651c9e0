"""Which column names the units."""

import re

from qcplan.files.reading.columns.roles import Roles, as_role, only_one
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.table import Column
from qcplan.files.reading.words.headings import (
    PLACES,
    REMARKS,
    STRESSES,
    Topic,
    is_tally,
    says,
    serial_rank,
)
from qcplan.files.reading.words.vocabulary import label_key, word_set
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array

_OF_THE_PRODUCT = word_set(
    "firmware version revision rev drawing spec project customer material po order size weight"
)


def find_serials(roles: Roles, hints: Hints) -> None:
    """In results, a column that may name one unit twice is never passed over."""
    if not roles.lacks("serial"):
        return
    # Where rows count several units, "Sample" names the sample.
    counted = roles["count"] or any(is_tally(c.name) and not c.is_flag for c in roles.all("status"))
    ranks = {column: _serial_rank(column, bool(counted)) for column in roles.spare if column.sample}
    best = [column for column in ranks if ranks[column] == max(ranks.values()) > 0]
    if not hints.judging:
        return roles.give("serial", *best[:1])
    repeating = [column for column in best if _repeats(column)]
    roles.give("serial", only_one("serial", best if repeating else best[:1], "serial numbers"))
    if not best or (best[0].is_index and ranks[best[0]] == 1):
        for column in filter(_could_name_units, roles.spare):
            if _repeats(column):
                raise _serial_doubt(column, not roles.lacks("lot"))


def check_read_outs(roles: Roles, sample: Sample, rows: Array, test_time: float) -> None:
    """Under any heading, a label that passes at one time and again at another may be one unit."""
    passed = sample.start >= test_time
    times, kept = sample.start[passed].tolist(), rows[passed].tolist()
    for column in roles.spare:
        is_measured = column.is_numeric and (
            says(column.name, STRESSES) or not column.whole_numbers
        )
        if is_measured or column.is_calendar:
            continue
        labels = [label_key(column.cells[row]) for row in kept]
        # A few rigs, whose units all stopped at different times, are no sign of read-outs.
        is_regular = 2 * len(set(times)) <= len(times) or 2 * len(set(labels)) >= len(labels)
        pairs = set(zip(labels, times, strict=True))
        if is_regular and all(labels) and len(set(labels)) < len(pairs) == len(labels):
            raise _serial_doubt(column, has_lot=True)


def _serial_rank(column: Column, counted: bool) -> float:
    rank = serial_rank(column.name)
    if rank == 1 and (counted or not any(re.search(r"\d", cell) for cell in column.sample)):
        return int(not counted and 2 * len(column.distinct) > len(column.cells))
    # Row numbers tell least: a unit that is read twice has two of them.
    return rank + 0.5 if rank == 1 and not column.is_index else rank


def _could_name_units(column: Column) -> bool:
    if (
        column.topic is Topic.NUMBER
        or column.name == "#"
        or (column.number == 1 and not column.name)
    ):
        return bool(column.sample) and not column.is_calendar
    if (
        column.topic is not Topic.UNKNOWN
        or says(column.name, PLACES | REMARKS | _OF_THE_PRODUCT)
        or column.is_calendar
    ):
        return False
    if column.is_numeric:
        return column.number == 1 and column.whole_numbers is not None
    return bool(column.sample) and all(re.search(r"\d", cell) for cell in column.sample)


def _repeats(column: Column) -> bool:
    return len(set(map(label_key, column.distinct))) < len(column.cells)


def _serial_doubt(column: Column, has_lot: bool) -> AmbiguousData:
    readings = [as_role("serial", column, "names the units")]
    if not has_lot:
        keywords: dict[str, str | int] = {"lot_column": column.number, "serial_column": "none"}
        readings.append(Interpretation("it names the lot", keywords))
    readings.append(Interpretation("each row is another unit", {"serial_column": "none"}))
    return AmbiguousData(
        f"Some rows share a value in {column.label}, and may be one unit.", readings
    )

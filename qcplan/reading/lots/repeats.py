"""Rows without serials that may tell of the same units or the same time, and must not be added."""

import re

import numpy as np

from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words.looks import MONTHS
from qcplan.reading.words.messages import quoted, some
from qcplan.reading.words.vocabulary import WORDS, says

_OWN_ROWS = suppose("each row has its own", serial_column="none")


def may_repeat(table: DataTable) -> bool:
    serial = table["serial"]
    is_unnamed = serial is None or (serial.is_index and serial.serial_rank == 1)
    return is_unnamed and table.hints.serial_column is None


def check_characteristics(table: DataTable, rows: Array, counts: Array) -> None:
    """A row for each check may count the same units again. `rows` are those with survivors."""
    counted = bool((counts > 1).any())
    for column in table.spare if may_repeat(table) else []:
        labels = list(dict.fromkeys(column.cells[row] for row in rows.tolist()))
        if len(labels) < 2 or not (counted or (len(labels) < len(rows) and not column.is_numeric)):
            continue
        is_named = column.says(WORDS.check) and set(column.words) <= WORDS.of_a_check
        are_checks = 2 * sum(says(label, WORDS.checks) for label in labels) >= len(labels)
        # Under any other heading, the sign is a list of words, each with the same number tested.
        are_words = all(re.fullmatch(r"\D{2,}", label) for label in labels)
        is_even = counted and (count := table["count"]) and len(count.distinct) == 1
        is_list = are_words and is_even and not column.says(WORDS.portion)
        is_remark = column.says(WORDS.remark) and not (counted and all(labels))
        if (is_named and not column.is_calendar) or ((are_checks or is_list) and not is_remark):
            raise AmbiguousData(
                f"The rows for {some(map(quoted, labels))} in {column.label} may count the same "
                "units. If so, give one row for all checks, with the units tested and those "
                "that failed any.",
                [_OWN_ROWS],
            )


def check_running_totals(table: DataTable, column: Column, rows: Array, amounts: Array) -> None:
    """The `amounts` that `column` gave for these rows are about to be added up."""
    values = np.bincount(rows, amounts, len(table))
    if not may_repeat(table) or not np.ptp(values):
        return
    periods = [one for one in table.spare if len(one.distinct) > 1 and _is_period(one)]
    labels = [one for one in table.spare if one not in periods and _is_label(one)]
    if any(len(one.distinct) == len(table) for one in labels):
        return
    # Each rig may keep its own total, and the newest row may come first.
    keys = [np.zeros(len(table)), *(np.array(one.cells) for one in labels)]
    in_order = any(
        c.is_index or (c.cells[0][:4].isdecimal() and c.cells[0] < c.cells[-1]) for c in periods
    )
    rises = any(_rises(way * values, key) for key in keys for way in ([1] if in_order else [1, -1]))
    is_log = column.says({"total"}) or (table["failures"] and len(table) > 2)
    if column.says(WORDS.running) or (rises and (periods or (is_log and len(table.columns) == 2))):
        raise AmbiguousData(
            f"The numbers in {column.label} may be running totals, which must not be added up. "
            "If so, keep only the latest, with all the failures so far.",
            [_OWN_ROWS],
        )


def _is_period(column: Column) -> bool:
    is_dated = (
        column.is_calendar or column.says(WORDS.period) or says(column.cells[0], WORDS.period)
    )
    return is_dated or re.match(rf"(?i)(?:{MONTHS})", column.cells[0]) is not None


def _is_label(column: Column) -> bool:
    is_text = not column.is_numeric and not column.says(WORDS.remark - {"name"})
    is_person = column.says({"operator", "inspector", "by", "initials"})
    return (is_text or column.says(WORDS.portion | WORDS.thing)) and not is_person


def _rises(values: Array, keys: Array) -> bool:
    order = np.argsort(keys, kind="stable")
    steps = np.diff(values[order])[keys[order][1:] == keys[order][:-1]]
    return bool(steps.any() and (steps >= 0).all())

"""Columns that count a row's failures and survivors, instead of flagging them."""

from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import DataTable
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.spans import Spans
from qcplan.reading.words.vocabulary import WORDS, Status
from qcplan.wording.translation import gettext as _


class Outcomes(NamedTuple):
    """What became of each set of like units."""

    rows: Array
    """The rows of the table. A row that counts failures and survivors comes twice."""
    status: Array
    counts: Array
    start: Array
    end: Array

    def where(self, wanted: Array) -> "Outcomes":
        return self if wanted.all() else Outcomes(*(values[wanted] for values in self))


def read_tallies(table: DataTable) -> tuple[Array, Array] | None:
    """Return the failures and survivors of each row, or None if the statuses are not numbers of
    units.
    """
    hints, count, statuses = table.hints, table["count"], table.all("status")
    failed = [c for c in statuses if c.whole_numbers and c.yes_means_failed is True]
    survived = [c for c in statuses if c.whole_numbers and c.yes_means_failed is False]
    columns = failed + survived
    if hints.failed_value is not None or max(len(failed), len(survived)) != 1:
        return None
    counting, named_so = not all(c.is_flag for c in columns), any(c.is_tally for c in columns)
    if count is None and not (counting and (named_so or len(columns) == 2)):
        return None
    if count and not (count.says(WORDS.totals) or named_so):
        return None
    first = columns[0]
    if others := [one.number for one in statuses if one not in columns]:
        doubt = f"Cannot tell whether {first.label} counts units or gives their status."
        keywords = {"status_column": others[0], "count_column": first.number}
        as_count = suppose("it counts all the units of its row", **keywords)
        as_status = first.as_role("status", "alone says how many failed")
        raise AmbiguousData(doubt, [as_count, as_status])
    tally = np.nan_to_num(read_counts(table, first))
    if len(columns) == 2:
        return tally, np.nan_to_num(read_counts(table, columns[1]))
    if count is None and failed:
        table.notes.add(
            f"Only failures are counted, in {first.label}. If other units were still working, add "
            "a 'Survivors' column, or the lives will come out too short."
        )
        return tally, np.zeros(len(table))
    is_total = count and (count.says(WORDS.totals) or "count" in table.settled)
    # Units that are at risk, unlike those inspected, are seen again in the next row.
    if count is None or not is_total or count.says({"risk"}):
        raise InputError(
            f"The numbers in {first.label} do not say when each other unit left the test. "
            "Give a 'Failures' and a 'Survivors' column, or a time, status and count in each row."
        )
    rest = read_counts(table, count) - tally
    fewer = f"On {{}}, {count.label} has fewer units than {first.label}. Correct one of them."
    table.refuse(~(rest >= 0), fewer)
    return (tally, rest) if failed else (rest, tally)


def tallied(
    table: DataTable, spans: Spans, failures: Array, survivors: Array, failure: Status
) -> Outcomes:
    """Turn counts into outcomes. `failure` says if the failures came at their time, or before."""
    hints, notes, count, totals = table.hints, table.notes, table["count"], failures + survivors
    table.refuse(
        ((spans.status == Status.SURVIVED) | (spans.end == np.inf)) & (failures > 0),
        "The failures on {} have a survivor's time. Count them in a 'Survivors' column.",
    )
    start, status = spans.start.repeat(2), np.tile([failure, Status.SURVIVED], len(table))
    # By time, so that it makes no difference how the units are spread over rows.
    times, at = np.unique(spans.end, return_inverse=True)
    failed, left = np.bincount(at, failures), np.bincount(at, survivors)
    several = len(times) > 1 and not np.isnan(times).any()
    stresses = table.all("stress") + [
        column for column in table.unused if column.says(WORDS.stress)
    ]
    apart = not hints.judging and any(len(column.distinct) > 1 for column in stresses)
    may_repeat = several and not apart and left[:-1].all() and hints.count_column is None
    # With no units but those that fail or are taken off, each inspection is of the same units.
    leave = all(
        c.yes_means_failed or c.says(WORDS.taken_off)
        for c in table.all("status", "failures", "passes")
    )
    same_units = leave and not count
    if may_repeat and (left[:-1] == (failed + left)[1:]).all():
        notes.add(
            _(
                "Each row's survivors are the units of the next, so they were counted once. If "
                "every row has its own units, name their `count_column`, or give it 'none'."
            )
        )
        survivors, same_units = np.where(spans.end == times[-1], survivors, 0), True
    elif may_repeat and np.ptp(failed + left) == 0 and (np.diff(failed) >= 0).all():
        raise AmbiguousData(
            "Every row has the same number of units, which may be the same units read again. If "
            "so, give each span of time a row, with its start, its end and its new failures.",
            [suppose("each row has its own", count_column=count.number if count else "none")],
        )
    may_be_found = may_repeat and table["time"] and not hints.judging
    if failure == Status.FAILED_BEFORE and several and same_units:
        if apart:
            raise InputError(
                "Each stress has its own inspections. Give each row a start and an end column: "
                "the inspection before, and the one that found its failures."
            )
        notes.add(_("Read the rows as inspections of the same units, each with its new failures."))
        start[::2], status[::2] = np.append(0, times)[at], Status.FAILED_BETWEEN
    elif failure == Status.FAILED and may_be_found and not same_units:
        notes.add(
            "Read each failure as coming at its row's time. If it was only found then, head its "
            "column 'Found failed'."
        )
    counts = np.column_stack([failures, survivors]).ravel()
    whole = Outcomes(np.arange(len(table)).repeat(2), status, counts, start, spans.end.repeat(2))
    return whole.where(np.column_stack([(failures > 0) | (totals == 0), survivors > 0]).ravel())

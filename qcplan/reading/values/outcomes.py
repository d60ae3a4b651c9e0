"""Times, statuses and counts together: what became of each set of like units."""

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.layout.table import DataTable
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.spans import Spans
from qcplan.reading.values.status import disagree, read_status
from qcplan.reading.values.tallies import Outcomes, read_tallies, tallied
from qcplan.reading.words.vocabulary import WORDS, Status
from qcplan.wording.translation import gettext as _


def read_outcomes(table: DataTable, spans: Spans) -> Outcomes:
    tallies = read_tallies(table)
    # What an inspection finds failed did not fail at that moment.
    findings = WORDS.inspection | WORDS.findings if tallies else WORDS.inspection
    inspected = any(column.says(findings) for column in table.all("time", "status"))
    of_a_total = tallies and table["count"] and len(table.all("status")) == 1
    failure = Status.FAILED
    if table["time"] and (inspected or of_a_total):
        failure = Status.FAILED_BEFORE
        table.notes.add("Read each time as an inspection: a failure came at some time before it.")
    if tallies:
        return complete(table, tallied(table, spans, *tallies, failure))
    return complete(
        table, flagged(table, spans, read_status(table) if table["status"] else None, failure)
    )


def flagged(table: DataTable, spans: Spans, stated: Array | None, failure: Status) -> Outcomes:
    """Give each row one status: from a status column, or from how its times are written."""
    start, end, count = spans.start, spans.end, table["count"]
    marked = np.where(end == np.inf, Status.SURVIVED, spans.status)
    by_times = np.where(marked == Status.UNSTATED, Status.FAILED, marked)
    status = by_times if stated is None else stated
    # Some programs write a unit that was found failed with a start alone.
    lone = (status == Status.FAILED_BEFORE) & (end == np.inf) & (spans.status == Status.UNSTATED)
    end = np.where(lone, start, end)
    marked = np.where(lone | np.isnan(start), Status.UNSTATED, marked)
    table.refuse(
        disagree(status, marked),
        "The time and the status on {} disagree on whether the unit failed. Correct one of them.",
    )
    if table.hints.failed_value is not None and any(c.says({"lower"}) for c in table.all("start")):
        table.refuse(
            (status == Status.SURVIVED) & (start < end) & (end < np.inf),
            "The unit on {} failed between two times, but `failed_value` makes it a survivor.",
        )
    status = np.maximum(status, marked)
    status[status == Status.FAILED] = failure
    table.refuse(
        (status == Status.FAILED_BETWEEN) & (start == end) & (start > 0) & bool(table["time"]),
        "The unit on {} failed between two times, but has only one. Give each interval a start "
        "and an end column.",
    )
    table.refuse(
        (status == Status.FAILED_BEFORE) & (start > 0) & (start < end),
        "The unit on {} failed before its first inspection, but its interval starts after 0. "
        "Correct one of them.",
    )
    counts = read_counts(table, count) if count else np.ones(len(table))
    return Outcomes(np.arange(len(table)), status, counts, start, end)


def complete(table: DataTable, outcomes: Outcomes) -> Outcomes:
    """Leave out the rows that have no time or no unit. A lot's possible failures must stay."""
    rows, status, counts, start, _end = outcomes
    no_time, no_units = np.isnan(start), counts == 0
    needed = ~no_units & (~no_time | (table.hints.judging & (status != Status.SURVIVED)))
    failed = status >= Status.FAILED
    for wrong, message in (
        (failed & no_time, "The failure on {} has no time. Give the time it failed."),
        (
            status == Status.UNSTATED,
            "There is no status on {}. Fill it in. If only failures or only survivors are "
            "marked, give `failed_value` the code of a failure, or 'blank'.",
        ),
        (np.isnan(counts), "There is no count on {}. Fill it in, with 1 for a single unit."),
    ):
        table.refuse(needed & wrong, message, rows)
    if not needed.any():
        raise InputError("No row has both a time and a unit. Check `time_column` and the counts.")
    for at in np.flatnonzero(~needed).tolist():
        reason = _("its count is 0") if no_units[at] else _("it has no time")
        table.notes.left_out(table.lines[rows[at]], reason)
    return outcomes.where(needed)

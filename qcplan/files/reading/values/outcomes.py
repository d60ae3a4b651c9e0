"""Times, statuses and counts together: what became of each set of like units."""

from typing import NamedTuple

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.values.counts import read_counts, read_tallies
from qcplan.files.reading.values.spans import Spans
from qcplan.files.reading.values.status import read_status
from qcplan.files.reading.words.headings import (
    FINDINGS,
    INSPECTION,
    STRESSES,
    says,
    yes_means_failed,
)
from qcplan.files.reading.words.messages import Notes
from qcplan.files.reading.words.vocabulary import (
    FAILED,
    FAILED_BEFORE,
    FAILED_BETWEEN,
    SURVIVED,
    UNSTATED,
    WITHDRAWN,
    word_set,
)
from qcplan.numerics.arrays import Array

# A time that was copied from the test sheet has about this many figures.
_SAME_TIME = 1e-3
_TAKEN_OFF = WITHDRAWN | word_set("suspended suspensions censored")


class Outcomes(NamedTuple):
    rows: Array
    """In the table. A row that counts failures and survivors comes twice."""
    status: Array
    counts: Array
    start: Array
    end: Array


def read_outcomes(roles: Roles, spans: Spans, hints: Hints, notes: Notes) -> Outcomes:
    table, time, count = roles.table, roles["time"], roles["count"]
    tallies = read_tallies(roles, hints)
    # What an inspection finds failed did not fail at that moment.
    findings = INSPECTION | FINDINGS if tallies else INSPECTION
    inspected = time and any(says(c.name, findings) for c in roles.all("time", "status"))
    inspected = inspected or (time and tallies and count and len(roles.all("status")) == 1)
    failure = FAILED_BEFORE if inspected else FAILED
    if inspected:
        notes.add("Read each time as an inspection: a failure came at some time before it.")
    if tallies:
        return _tallied(roles, spans, *tallies, failure, hints, notes)
    marked = np.where((spans.end == np.inf), SURVIVED, spans.status)
    status = read_status(roles, hints, notes) if roles["status"] else None
    if status is None:
        if hints.test_time and roles.lacks("status"):
            table.refuse(
                (marked == UNSTATED) & np.isclose(spans.end, hints.test_time, _SAME_TIME, 0),
                "The time on {} is the test time, and nothing says whether that unit failed. "
                "Add a result column of failed and survived, or a + after survivors' times.",
            )
        status = np.where(marked == UNSTATED, FAILED, marked)
    # Some programs write a unit that was found failed with a start alone.
    lone = (status == FAILED_BEFORE) & (spans.end == np.inf) & (spans.status == UNSTATED)
    end, marked = np.where(lone, spans.start, spans.end), np.where(lone, UNSTATED, marked)
    stated = (status != UNSTATED) & (marked != UNSTATED) & ~np.isnan(spans.start)
    table.refuse(
        stated & ((status == SURVIVED) != (marked == SURVIVED)),
        "The time and the status on {} disagree on whether the unit failed. Correct one of them.",
    )
    status = np.maximum(status, np.where(np.isnan(spans.start), UNSTATED, marked))
    status[status == FAILED] = failure
    table.refuse(
        (status == FAILED_BETWEEN) & (spans.start == end) & (spans.start > 0) & bool(time),
        "The unit on {} failed between two times, but has only one. Give each interval a start "
        "and an end column.",
    )
    table.refuse(
        (status == FAILED_BEFORE) & (spans.start > 0) & (spans.start < end),
        "The unit on {} failed before its first inspection, but its interval starts after 0. "
        "Correct one of them.",
    )
    counts = read_counts(table, count, hints.decimal) if count else np.ones(len(table))
    return Outcomes(np.arange(len(table)), status, counts, spans.start, end)


def _tallied(
    roles: Roles,
    spans: Spans,
    failures: Array,
    survivors: Array,
    failure: int,
    hints: Hints,
    notes: Notes,
) -> Outcomes:
    table, totals = roles.table, failures + survivors
    table.refuse(
        ((spans.status == SURVIVED) | (spans.end == np.inf)) & (failures > 0),
        "The failures on {} have a survivor's time. Count them in a 'Survivors' column.",
    )
    start, status = spans.start.repeat(2), np.tile([failure, SURVIVED], len(table))
    # By time, so that it makes no difference how the units are spread over rows.
    times, at = np.unique(spans.end, return_inverse=True)
    failed, left = np.bincount(at, failures), np.bincount(at, survivors)
    several = len(times) > 1 and not np.isnan(times).any()
    stresses = [*roles.all("stress"), *(c for c in roles.spare if says(c.name, STRESSES))]
    apart = not hints.judging and any(len(column.distinct) > 1 for column in stresses)
    may_repeat = several and not apart and left[:-1].all() and hints.count_column is None
    # With no units but those that fail or are taken off, each inspection is of the same units.
    same_units = not roles["count"] and all(
        yes_means_failed(c.name) or says(c.name, _TAKEN_OFF) for c in roles.all("status")
    )
    if may_repeat and (left[:-1] == (failed + left)[1:]).all():
        notes.add(
            "Each row's survivors are the units of the next, so they were counted once. "
            "If every row has its own units, name their `count_column`, or give it 'none'."
        )
        survivors, same_units = np.where(spans.end == times[-1], survivors, 0), True
    elif may_repeat and np.ptp(failed + left) == 0 and (np.diff(failed) >= 0).all():
        count: str | int = column.number if (column := roles["count"]) else "none"
        raise AmbiguousData(
            "Every row has the same number of units, which may be the same units read again. If "
            "so, give each span of time a row, with its start, its end and its new failures.",
            [Interpretation("each row has its own", {"count_column": count})],
        )
    if failure == FAILED_BEFORE and several and same_units:
        if apart:
            raise InputError(
                "Each stress has its own inspections. Give each row a start and an end column: "
                "the inspection before, and the one that found its failures."
            )
        notes.add("Read the rows as inspections of the same units, each with its new failures.")
        start[::2], status[::2] = np.append(0, times)[at], FAILED_BETWEEN
    elif failure == FAILED and roles["time"] and may_repeat and not (same_units or hints.judging):
        notes.add(
            "Read each failure as coming at its row's time. If it was only found then, head its "
            "column 'Found failed'."
        )
    counts = np.column_stack([failures, survivors]).ravel()
    wanted = np.column_stack([(failures > 0) | (totals == 0), survivors > 0]).ravel()
    whole = Outcomes(np.arange(len(table)).repeat(2), status, counts, start, spans.end.repeat(2))
    return Outcomes(*(values[wanted] for values in whole))

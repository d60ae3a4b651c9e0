"""Columns that count a row's failures and survivors, instead of flagging them."""

import re
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.spans import Spans
from qcplan.reading.words.looks import whole_number
from qcplan.reading.words.vocabulary import WORDS, Status, status_of
from qcplan.wording.words import listed


class Outcomes(NamedTuple):
    """What became of each set of like units."""

    rows: Array
    """In the table. A row that counts failures and survivors comes twice."""
    status: Array
    counts: Array
    start: Array
    end: Array

    def where(self, wanted: Array) -> "Outcomes":
        return self if wanted.all() else Outcomes(*(values[wanted] for values in self))


def read_tallies(table: DataTable) -> tuple[Array, Array] | None:
    """The failures and survivors of each row; None if the statuses are not numbers of units."""
    hints, count, statuses = table.hints, table["count"], table.all("status")
    failed = [c for c in statuses if c.whole_numbers and c.yes_means_failed is True]
    survived = [c for c in statuses if c.whole_numbers and c.yes_means_failed is False]
    # Beside the number tested, further numbers of failures are checked against the first.
    of_tested = count is not None and not hints.timed
    failed = failed[:1] if of_tested else failed
    columns = failed + survived
    if hints.failed_value is not None or max(len(failed), len(survived)) != 1:
        return None
    counting, named_so = not all(c.is_flag for c in columns), any(c.is_tally for c in columns)
    if count is None and not (counting and (named_so or len(columns) == 2)):
        return None
    if count and not (count.says(WORDS.totals) or named_so or (counting and not hints.timed)):
        if of_tested and failed and count.number < failed[0].number:
            _check_flag(failed[0], count)
        return None
    first = columns[0]
    if not of_tested and (others := [one.number for one in statuses if one not in columns]):
        doubt = f"Cannot tell whether {first.label} counts units or gives their status."
        keywords = {"status_column": others[0], "count_column": first.number}
        as_count = suppose("it counts all the units of its row", **keywords)
        as_status = first.as_role("status", "alone says how many failed")
        raise AmbiguousData(doubt, [as_count, as_status])
    if spare := [column for column in statuses if column not in columns]:
        table.give("unused", spare)
        table.notes.add(f"Took no failures from {listed(column.label for column in spare)}.")
    tally = read_tally(table, first)
    if len(columns) == 2:
        return _checked(table, tally, read_tally(table, columns[1]))
    if count is None and failed and hints.timed:
        return tally, np.zeros(len(table))
    if count is None and not hints.timed:
        raise InputError(
            f"The numbers in {first.label} do not say how many units were tested. "
            "Add a 'Tested' column, or name it with `count_column`."
        )
    is_total = count and (count.says(WORDS.totals) or "count" in table.settled)
    # Units that are at risk, unlike those inspected, are seen again in the next row.
    if count is None or (hints.timed and (hints.judging or not is_total or count.says({"risk"}))):
        raise InputError(
            f"The numbers in {first.label} do not say when each other unit left the test. "
            "Give a 'Failures' and a 'Survivors' column, or a time, status and count in each row."
        )
    rest = read_counts(table, count) - tally
    fewer = f"On {{}}, {count.label} has fewer units than {first.label}. Correct one of them."
    table.refuse(~(rest >= 0), fewer)
    return _checked(table, tally, rest) if failed else _checked(table, rest, tally)


def _check_flag(flag: Column, count: Column) -> None:
    """Under "Qty, Defective", the largest row is unlikely to have failed whole."""
    most = max(count.distinct, key=lambda cell: whole_number(cell) or 0)
    if most != "1" and (most, "1") in zip(count.cells, flag.cells, strict=True):
        raise AmbiguousData(
            f"A 1 in {flag.label} may be one unit, or all {most} of its row. If it is one, "
            f"rename {count.label} to 'Tested'.",
            [suppose("it is all", status_column=flag.number, failed_value=1)],
        )


def _checked(table: DataTable, failures: Array, survivors: Array) -> tuple[Array, Array]:
    """In results, every other number and verdict of a row must agree with its tallies."""
    first, is_open = table.all("status")[0], table.hints.status_column is None
    for column in table.all("count", "unused") if table.hints.judging else []:
        if column.role == "count" or (column.words == ["total"] and table.lacks("count")):
            _check_sum(table, column, failures + survivors)
        elif is_open and (wrong := _disagreeing(table, column, failures, survivors)).any():
            raise AmbiguousData(
                f"On {table.place(int(wrong.argmax()))}, {column.label} disagrees with "
                f"{first.label}, or tells of other units. Count every failure in one column.",
                [first.as_role("status", "accounts for all")],
            )
    return failures, survivors


def _check_sum(table: DataTable, column: Column, units: Array) -> None:
    if column.whole_numbers and not column.says({"risk"}):
        total = read_counts(table, column)
        # It may be that of the whole test, whose rows may be read-outs of the same units.
        right = [units.sum(), units.max()] if table.hints.timed else [units.sum()]
        names = listed(one.label for one in table.all("status"))
        table.refuse(
            (total != units) & ~np.isin(total, right) & ~np.isnan(total),
            f"On {{}}, {names} do not add up to {column.label}. Account for every unit. If that "
            "is not the number tested, give `count_column='none'`.",
        )


def _disagreeing(table: DataTable, column: Column, failures: Array, survivors: Array) -> Array:
    """The rows in which a percentage, a verdict or another count tells of more failures."""
    used = table.all("status")
    if "%" in column.name and column.yes_means_failed:
        percent = np.array([int("0" + re.split(r"\D", cell[:3])[0]) for cell in column.cells])
        return np.asarray((percent - 1) * (failures + survivors) > 100 * failures)
    if column.is_share or column.is_planned or column.topic in ("time", "mode"):
        return np.zeros(len(table), bool)
    if column.topic == "status" and not (column.is_numeric or column.is_calendar):
        said = np.array(list(map(status_of, column.cells)))
        is_possible = np.where(said == Status.SURVIVED, survivors, failures) > 0
        return np.asarray(
            (~is_possible | (said == Status.UNSTATED)) & (np.array(column.cells) != "")
        )
    if not (column.whole_numbers and column.says(WORDS.set_aside)):
        return np.zeros(len(table), bool)
    lost = read_counts(table, column)
    if table["count"] and not all(one.yes_means_failed for one in used):
        return np.asarray(lost > failures)  # Those that did not pass include them.
    is_alike = column.yes_means_failed and not any(c.says(WORDS.kinds) for c in [column, *used])
    return np.asarray((lost > 0) & ((lost != failures) | (not is_alike)))


def read_tally(table: DataTable, column: Column) -> Array:
    counts = read_counts(table, column)
    if table.hints.judging and column.yes_means_failed is not False:
        table.refuse(
            np.isnan(counts), f"There is no number in {column.label} on {{}}. Write 0 for none."
        )
    return np.nan_to_num(counts)


def tallied(
    table: DataTable, spans: Spans, failures: Array, survivors: Array, failure: Status
) -> Outcomes:
    """`failure` says whether the failures came at their row's time, or before it."""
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
    stresses = table.all("stress") + [column for column in table.spare if column.says(WORDS.stress)]
    apart = not hints.judging and any(len(column.distinct) > 1 for column in stresses)
    may_repeat = several and not apart and left[:-1].all() and hints.count_column is None
    # With no units but those that fail or are taken off, each inspection is of the same units.
    leave = all(c.yes_means_failed or c.says(WORDS.taken_off) for c in table.all("status"))
    same_units = leave and not count
    if may_repeat and (left[:-1] == (failed + left)[1:]).all():
        notes.add(
            "Each row's survivors are the units of the next, so they were counted once. "
            "If every row has its own units, name their `count_column`, or give it 'none'."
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
        notes.add("Read the rows as inspections of the same units, each with its new failures.")
        start[::2], status[::2] = np.append(0, times)[at], Status.FAILED_BETWEEN
    elif failure == Status.FAILED and may_be_found and not same_units:
        notes.add(
            "Read each failure as coming at its row's time. If it was only found then, head its "
            "column 'Found failed'."
        )
    counts = np.column_stack([failures, survivors]).ravel()
    whole = Outcomes(np.arange(len(table)).repeat(2), status, counts, start, spans.end.repeat(2))
    return whole.where(np.column_stack([(failures > 0) | (totals == 0), survivors > 0]).ravel())

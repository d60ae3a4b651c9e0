"""Build the results of a life test: when each unit failed, or how long it has lasted."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.reading.assembly import assembled
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.checks import (
    SILENT,
    UNTESTED,
    judged_readings,
    read_marks,
    read_tally,
)
from qcplan.reading.results.columns.readings import readings_of
from qcplan.reading.results.kinds.read_outs import check_unnamed_units, merged
from qcplan.reading.results.kinds.times import give_stress_role, spans_of
from qcplan.reading.results.layout.blocks import read_points_in
from qcplan.reading.results.table import Read, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.outcomes import complete, flagged
from qcplan.reading.values.spans import Spans
from qcplan.reading.values.tallies import tallied
from qcplan.reading.words.vocabulary import WORDS, Status
from qcplan.wording.translation import gettext as _

# A time that was copied from the test sheet has about this many figures.
_SAME_TIME = 1e-3


def lives_of(table: ResultsTable) -> Read:
    sample, rows = rows_of_lives(table)
    failed = np.isin(np.arange(len(table)), rows[sample.end < np.inf])
    passing = rows[(sample.end == np.inf) & (sample.counts == 1)]
    if len(set(identity.check_names(table))) > 1 and not table["serial"]:
        passing = np.unique(rows[sample.end == np.inf])
    keys = identity.unit_keys(table, passing)
    check_unnamed_units(table, sample, rows)
    remarks.check_remarks(table, failed)
    facts.check_facts(table, failed, sample.failures, None)
    if not table["serial"]:
        return Read(sample, rows.tolist())
    # A row of counts gives two rows of the sample, which are not one unit.
    own: list[Hashable] = [keys[row] for row in rows.tolist()]
    own = list(range(len(rows))) if len(set(rows.tolist())) < len(rows) else own
    units = identity.rows_by_unit(own)
    identity.note_repeats(table.notes, sample.serials or (), units)
    return Read(merged(sample, units, table.need.test_time), [rows[same[0]] for same in units])


def rows_of_lives(table: ResultsTable) -> tuple[Sample, Array]:
    """Return the table's lives before any rows are merged, and the row that each came from."""
    give_stress_role(table)
    status: Array | None
    if table["read point"]:
        spans, status = _read_points(table)
    else:
        spans, has_failed = spans_of(table)
        status = _statuses(table, spans, has_failed)
    time, failure = table["time"], Status.FAILED
    tallies = _tallies(table)
    findings = WORDS.inspection | WORDS.findings if tallies else WORDS.inspection
    is_found = any(one.says(findings) for one in table.all("time", "status", "failures"))
    if time and (is_found or (tallies and table["count"] and not table["passes"])):
        failure = Status.FAILED_BEFORE
        table.notes.add(
            _("Read each time as an inspection: a failure came at some time before it.")
        )
    outcomes = (
        tallied(table, spans, *tallies, failure)
        if tallies
        else flagged(table, spans, status, failure)
    )
    sample, rows = assembled(table, spans, complete(table, outcomes))
    _check_pooled_time(table, sample)
    table.take("count")
    groups = identity.groups_of(table)
    serials = identity.serials_of(table)
    return replace(
        sample,
        groups=(groups and tuple(groups[row] for row in rows.tolist())) or None,
        serials=tuple(serials[row] for row in rows.tolist()) if table["serial"] else None,
    ), rows


def _statuses(table: ResultsTable, spans: Spans, has_failed: Array) -> Array | None:
    """Return the worst that any check says of each row, or None if only the times tell."""
    flags = [one for one in table.all("failures", "passes") if not _is_tally(table, one)]
    table.give("status", flags)
    found = [read_marks(table, column) for column in table.take("status")]
    found += [each.found for each in judged_readings(table, [], [*found, has_failed])]
    if table["failure time"]:
        found.append(np.where(has_failed, Status.FAILED, SILENT if found else Status.SURVIVED))
    if not found:
        if table.need.test_time and not table.all("failures", "passes") and table.lacks("status"):
            is_bare = (spans.status == Status.UNSTATED) & (spans.start == spans.end)
            table.refuse(
                is_bare & np.isclose(spans.end, table.need.test_time, _SAME_TIME, 0),
                "The time on {} is the test time, and nothing says whether that unit failed. "
                "Add a result column of failed and survived, or a + after survivors' times.",
            )
        return None
    worst = np.max(found, axis=0)
    is_open = (worst == SILENT) | (
        (worst == Status.SURVIVED) & (np.array(found) == UNTESTED).any(axis=0)
    )
    if (time := table["time"]) and any(fact.key == time.name for fact in table.facts):
        # The time is that of the whole test, so a failure came at some time before it.
        worst = np.where((worst == Status.FAILED) & ~has_failed, Status.FAILED_BEFORE, worst)
    return np.where(is_open, Status.UNSTATED, worst)


def _is_tally(table: ResultsTable, column: Column) -> bool:
    """Say whether a column counts units. If it has only 0 and 1, it may flag single units."""
    count = table["count"]
    if count and terms_of(count.name) & {"tested", "size"}:
        return True
    tallies = table.all("failures", "passes")
    return not all(one.is_flag for one in tallies) or (
        column.is_tally and not table["serial"] and len(tallies) > 1
    )


def _tallies(table: ResultsTable) -> tuple[Array, Array] | None:
    """Return the failures and the survivors of each row, if the rows count them."""
    failures, passes, count = table.take("failures"), table.take("passes"), table["count"]
    if not failures and not passes:
        return None
    for column in failures[1:] + passes[1:] + table.all("status"):
        raise table.unaccounted(column)
    failed, lasted = (read_tally(table, one[0]) if one else None for one in (failures, passes))
    if failed is not None:
        table.refuse(
            np.isnan(failed),
            f"There is no number in {failures[0].label} on {{}}. Write 0 for none.",
        )
    tested = read_counts(table, count) if count else None
    if failed is not None and lasted is not None:
        units = failed + (lasted := np.nan_to_num(lasted))
        if count and tested is not None and not count.says({"risk"}):
            table.refuse(
                (tested != units)
                & ~np.isin(tested, [units.sum(), units.max()])
                & ~np.isnan(tested),
                (
                    f"On {{}}, {failures[0].label} and {passes[0].label} do not add up to "
                    f"{count.label}. Account for every unit. If that is not the number tested, "
                    "give `count_column='none'`."
                ),
            )
        return failed, lasted
    known = failed if lasted is None else lasted
    assert known is not None
    if count is None or tested is None:
        if lasted is None and not table["serial"]:
            return known, np.zeros(len(table))
        raise InputError(
            f"The numbers in {(failures or passes)[0].label} do not say how many units were on "
            "test. Give a 'Failures' and a 'Survivors' column, or a time and a result for each "
            "unit."
        )
    table.refuse(
        ~(tested >= known),
        f"On {{}}, {count.label} has fewer units than are counted beside it. Correct it.",
    )
    return (known, tested - known) if lasted is None else (tested - known, known)


def _read_points(table: ResultsTable) -> tuple[Spans, Array]:
    """Each unit lasted until its last pass, and failed between that and its first failure."""
    columns = table.take("read point")
    points = read_points_in(["", *(column.name for column in columns)])
    if len({unit for _, unit in points.values()}) > 1:
        raise InputError("The headings of the read points mix units of time. Convert them to one.")
    times = [
        float(re.sub(r"[.,](?=\d{3}$)", "", time).replace(",", ".")) for time, _ in points.values()
    ]
    order = np.argsort(times, kind="stable")
    at, found = (
        np.array(times)[order, None],
        np.array([_at_a_read_point(table, columns[n]) for n in order]),
    )
    end = np.where(found > 0, at, np.inf).min(axis=0)
    # Several checks may be read at one time. The unit lasted until then only if all passed.
    is_open = np.array([(found[at[:, 0] == time] < 0).any(axis=0) for time in at[:, 0]])
    start = np.where((found == 0) & (at < end) & ~is_open, at, 0).max(axis=0)
    table.refuse(
        ((found == 0) & (at > end)).any(axis=0) & (len(set(times)) == len(times)),
        "The unit on {} failed, but passed later. Correct its row.",
    )
    skipped = np.flatnonzero((is_open & (at < start)).any(axis=0) & (end == np.inf)).tolist()
    if skipped:
        table.notes.add(
            _("A read point is blank on {place}, before one that passed.").format(
                place=table.places(skipped)
            )
        )
    status = np.where(end < np.inf, Status.FAILED_BETWEEN, Status.SURVIVED)
    for column in table.take("status"):
        remarks.note_blank_verdicts(table, column)
        is_late = (read_marks(table, column) > 0) & (end == np.inf)
        table.refuse(
            is_late, f"On {{}}, {column.label} says failed, but no read point does. Correct it."
        )
    judged_readings(table, [], [end < np.inf])
    return Spans(start, end, np.full(len(table), Status.UNSTATED), points[1][1]), status


def _at_a_read_point(table: ResultsTable, column: Column) -> Array:
    if not column.is_numeric or column.is_flag:
        return read_marks(table, column)
    column.role = "value"
    found = readings_of(table, column).outside()
    column.role = "read point"
    if found is None:
        raise InputError(
            f"The file gives no limits for the readings in {column.label}. Add 'Lower limit' and "
            "'Upper limit' columns, or write pass or fail at each read point."
        )
    return found


def _check_pooled_time(table: ResultsTable, sample: Sample) -> None:
    time = table["time"]
    if time and table.hints.time_column is None and (sample.counts > 1).any():
        is_pooled = time.says(WORDS.pooled) or terms_of(time.name) & {"total", "cumulative"}
        if is_pooled and not time.says({"each"}):
            raise AmbiguousData(
                f"The time in {time.label} may be that of all the units of its row together. If "
                "so, give the time of one unit.",
                [time.as_role("time", "is the time of each unit")],
            )

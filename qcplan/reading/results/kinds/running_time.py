"""Build the total time and the failures of an MTBF test, in which a unit may fail many times."""

import math

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.numerics.arrays import Array
from qcplan.reading.assembly import read_stresses
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.checks import (
    SILENT,
    UNTESTED,
    judged_readings,
    read_marks,
    read_tally,
)
from qcplan.reading.results.kinds.times import give_stress_role, spans_of
from qcplan.reading.results.kinds.totals import check_running_totals
from qcplan.reading.results.table import Read, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.spans import Spans
from qcplan.reading.words.vocabulary import WORDS, Status
from qcplan.wording.translation import gettext as _


def running_time_of(table: ResultsTable) -> Read:
    give_stress_role(table)
    spans, has_failed = spans_of(table)
    table.refuse(np.isnan(spans.start), "There is no time on {}. Fill it in.")
    vague = "The time on {} is known only to an interval. Give the time that each unit ran."
    table.refuse((spans.start < spans.end) & (spans.end < np.inf), vague)
    counts, times, every_row = _counts(table), spans.start, np.arange(len(table))
    time = table.all("time", "start")[0]
    if _is_pooled(time) and table.hints.count_column is None:
        times = times / counts
    fewest, most, doubt = _failures(table, spans, has_failed, counts)
    for column in table.take("share"):
        if not terms_of(column.name) & {"fail", "defect"} and set(column.sample) - {"100", "100%"}:
            raise table.unaccounted(column)
    check_running_totals(table, time, every_row, times * counts)
    serials = identity.serials_of(table)
    units = identity.rows_by_unit(identity.unit_keys(table, np.flatnonzero(counts == 1)))
    identity.note_repeats(table.notes, serials, units)
    remarks.check_remarks(table, most > 0)
    facts.check_facts(table, most > 0, most.sum(), None)
    is_cumulative = time.says(WORDS.cumulative) or "cumulative" in terms_of(time.name)
    is_running = any(c.says(WORDS.cumulative) for c in table.all("failures"))
    least_time, most_time, least, greatest = [], [], 0, 0
    for rows in units:
        if len(rows) > 1 and (counts[rows] > 1).any():
            raise identity.serial_doubt(
                serials[rows[0]], "comes again, but a row of it counts several units"
            )
        # Times that rise may be read-outs, which must not be added. Runs between stamps add up.
        are_runs = time.role == "start" and len({time.cells[row] for row in rows}) == len(rows)
        is_rising = (np.diff(times[rows]) > 0).all() or (np.diff(times[rows]) < 0).all()
        least_time.append(counts[rows[0]] * (times[rows].sum() if are_runs else times[rows].max()))
        is_sure = is_cumulative or (is_rising and not most[rows].any())
        most_time.append(least_time[-1] if is_sure else float(counts[rows] @ times[rows]))
        are_events = (
            not table["failures"] and len(set(times[rows][most[rows] > 0])) == most[rows].sum()
        )
        least += int(fewest[rows].sum() if are_events or are_runs else fewest[rows].max())
        greatest += int(most[rows].max() if is_running else most[rows].sum())
        if len(rows) > 1 and (most_time[-1] != least_time[-1] or most[rows].any()):
            doubt = doubt or identity.serial_doubt(
                serials[rows[0]],
                "has several rows, whose times and failures may or may not include the earlier "
                "ones. Give it one row, with its total time and its number of failures",
            )
    stress = read_stresses(table, table.all("stress")[0], every_row) if table["stress"] else None

    def totals(time_run: list[float], failures: int) -> UnitTimes:
        failed = tuple(serials[rows[0]] for rows in units if serials[rows[0]] and most[rows].any())
        size = int(sum(counts[rows[0]] for rows in units))
        return UnitTimes(
            math.fsum(time_run),
            failures,
            size,
            failed_serials=failed,
            unit=spans.unit,
            stress=stress,
        )

    cautious = totals(least_time, greatest)
    if doubt and (most_time, least) != (least_time, greatest):
        table.require_same_verdict(cautious, [totals(most_time, least)], doubt)
        table.notes.add(
            _(
                "The rows can be read in two ways, which give the same verdict. The reading with "
                "less time and more failures was used."
            )
        )
    return Read(cautious, [rows[0] for rows in units])


def _is_pooled(time: Column) -> bool:
    """Say whether a row's time is the sum over its units, as under "Total hours"."""
    is_sum = time.says(WORDS.pooled) or "total" in terms_of(time.name)
    return is_sum and not time.says({"per", "each"})


def _counts(table: ResultsTable) -> Array:
    columns = table.take("count")
    for column in columns[1:]:
        raise table.unaccounted(column)
    counts = read_counts(table, columns[0]) if columns else np.ones(len(table))
    table.refuse(~(counts > 0), "There is no unit on {}. Fill it in.")
    time = table.all("time", "start")[0]
    is_clear = _is_pooled(time) or time.says({"per", "each"}) or not table["failures"]
    if (counts > 1).any() and table.hints.count_column is None and not is_clear:
        raise AmbiguousData(
            (
                f"Cannot tell whether the time in {time.label} is of each of a row's units, or "
                "of all."
            ),
            [
                columns[0].as_role("count", "counts units that each ran that long"),
                suppose("it is of all", count_column="none"),
            ],
        )
    return counts


def _failures(
    table: ResultsTable, spans: Spans, has_failed: Array, counts: Array
) -> tuple[Array, Array, AmbiguousData | None]:
    """Return the fewest and the most failures of each row. Two counts may be of the same ones."""
    columns, tallies = table.take("failures"), []
    own = [c for c in columns if "cumulative" not in terms_of(c.name)] or columns
    for column in own:
        tallies.append(read_tally(table, column))
        table.refuse(
            np.isnan(tallies[-1]),
            f"There is no number in {column.label} on {{}}. Write 0 for none.",
        )
        facts.check_totals(table, column, tallies[-1])
    marks = [read_marks(table, column) for column in table.take("status", "passes")]
    marks += [each.found for each in judged_readings(table, [], [*marks, *tallies])]
    marks += [has_failed] if table["failure time"] else []
    is_marked = (spans.status == Status.SURVIVED) | (spans.end == np.inf)
    if not tallies and not marks:
        if not is_marked.any() and table.lacks("status"):
            raise InputError(
                "Nothing says how many failures there were. Add a 'Failures' column, or name it "
                "with `status_column`."
            )
        marks = [~is_marked]
    if not tallies:
        found = np.array(marks, dtype=int)
        is_open = (found <= 0).all(axis=0) & (
            (found == UNTESTED).any(axis=0) | (found == SILENT).all(axis=0)
        )
        table.refuse(is_open & ~is_marked, "There is no status on {}. Fill it in.")
    flagged = counts * (np.max(marks, axis=0) > 0) if marks else np.zeros(len(table))
    fewest = np.max([flagged, *tallies], axis=0)
    most = np.maximum(sum(tallies, np.zeros(len(table))), flagged)
    if (fewest == most).all():
        return fewest, most, None
    return (
        fewest,
        most,
        AmbiguousData(
            (
                f"Cannot tell whether {own[0].label} includes {own[-1].label}, and the verdict "
                "depends on that. Count every failure once, in one column."
            ),
            [
                table.adding(
                    f"{a.label} counts all the failures",
                    ignore_column=",".join(table.choice_of(b) for b in own if b is not a),
                )
                for a in own
            ],
        ),
    )

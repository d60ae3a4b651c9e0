"""The time run and the failures of each unit, for an MTBF plan."""

import math
from typing import Any

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.assembly import assign_roles, origin, sample_of
from qcplan.files.reading.columns.roles import Roles, only_one
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import Column
from qcplan.files.reading.lots.units import require_serials, rows_by_unit, serial_doubt
from qcplan.files.reading.opening import opened
from qcplan.files.reading.values.counts import read_tally
from qcplan.files.reading.words.headings import Topic, is_tally, says, yes_means_failed
from qcplan.files.reading.words.vocabulary import FAILURE_WORDS, word_set, words_in
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.numerics.arrays import Array

_REPAIRS = word_set("repairs breakdowns outages faults replacements")
_CUMULATIVE = word_set("cumulative cum total accumulated meter odometer age far")


def read_unit_hours(source: object, **options: Any) -> UnitTimes:
    """Each row has a time, and a status or a number of failures. Options as `read_lifetimes`."""
    hints = Hints(judging=True, **options)
    with opened(source, hints) as data:
        roles, notes, table = data.roles, data.notes, data.roles.table
        if tally := _failure_counts(roles, hints):
            roles.give("failures", tally)
            roles.settled.add("status")
        assign_roles(roles, hints, notes)
        sample, rows = sample_of(roles, hints, notes)
        if not (tally or roles["status"] or "status" in roles.settled):
            raise InputError(
                "Nothing says how many failures there were. Add a 'Failures' column, or name it "
                "with `status_column`."
            )
        if (vague := (sample.start < sample.end) & (sample.end < np.inf)).any():
            raise InputError(
                f"The time on {table.place(rows[vague.argmax()])} is known only to an interval. "
                "Give the time that each unit ran, in one column."
            )
        if tally and (sample.counts > 1).any():
            raise InputError(
                "Cannot tell whether a row's time and failures are of each of its units, or of "
                "all. If they are of all, give `count_column='none'`."
            )
        failures = (
            read_tally(table, tally, hints)[rows]
            if tally
            else sample.counts * (sample.end < np.inf)
        )
        if tally and (lost := np.setdiff1d(np.arange(len(table)), rows)).size:
            raise InputError(f"There is no time or no unit on {table.place(lost[0])}. Fill it in.")
        serials = sample.serials or ("",) * len(rows)
        single = np.flatnonzero(sample.counts == 1)
        require_serials(
            [serials[row] for row in single], [table.place(rows[row]) for row in single]
        )
        units = rows_by_unit(serials, notes)
        for same in units:
            if len(same) > 1 and (sample.counts[same] > 1).any():
                raise serial_doubt(
                    serials[same[0]], "comes again, but a row of it counts several units"
                )
        totals = [
            _total(roles, serials[same[0]], sample.start[same], failures[same]) for same in units
        ]
        counts = [int(sample.counts[same[0]]) for same in units]
        if tally:
            roles.give("status", tally)
        return UnitTimes(
            math.fsum(time * count for (time, _), count in zip(totals, counts, strict=True)),
            sum(failed for _, failed in totals),
            sum(counts),
            failed_serials=tuple(
                serials[same[0]]
                for same, (_, failed) in zip(units, totals, strict=True)
                if failed and serials[same[0]]
            ),
            lot=data.lot,
            unit=sample.unit,
            origin=origin(roles),
            file=data.file,
            warnings=notes.warnings(),
        )


def _failure_counts(roles: Roles, hints: Hints) -> Column | None:
    """The column with each unit's number of failures, if a status does not say it."""
    if hints.failed_value is not None:
        return None
    columns = roles.all("status") if "status" in roles.settled else roles.spare
    return only_one(
        "status",
        [column for column in columns if _counts_failures(column, "status" in roles.settled)],
        "numbers of failures",
    )


def _counts_failures(column: Column, chosen: bool) -> bool:
    if not column.is_numeric or column.topic in (Topic.TIME, Topic.MODE):
        return False
    name = " ".join(word for word in words_in(column.name) if word not in _CUMULATIVE | {"so"})
    is_number_of = says(name, FAILURE_WORDS) and is_tally(name) and yes_means_failed(name)
    if says(name, _REPAIRS) or is_number_of:
        return True
    return not column.is_flag and (
        yes_means_failed(name) is True or (chosen and column.topic is Topic.UNKNOWN)
    )


def _total(roles: Roles, serial: str, times: Array, failures: Array) -> tuple[float, int]:
    """A unit's read-outs are never added up: that could count its time twice."""
    tally, time = roles["failures"], roles["time"]
    if len(times) == 1 or not failures.any():
        return float(times.max()), int(failures[0])
    if time and says(time.name, _CUMULATIVE):
        if not tally and len(set(times[failures > 0])) == failures.sum():
            return float(times.max()), int(failures.sum())
        if tally and (says(tally.name, _CUMULATIVE) or failures.sum() == failures.max()):
            return float(times.max()), int(failures.max())
    raise serial_doubt(
        serial,
        "has several rows, whose times and failures may or may not include the earlier ones. "
        "Give it one row, with its total time and its number of failures",
    )

"""The time run and the failures of each unit, for an MTBF plan."""

import math
from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.numerics.arrays import Array
from qcplan.reading.assembly import sample_of
from qcplan.reading.hints import Hints
from qcplan.reading.layout.table import Column, DataTable, only_one
from qcplan.reading.lots.repeats import check_running_totals
from qcplan.reading.lots.units import (
    check_rows,
    check_single,
    require_serials,
    rows_by_unit,
    serial_doubt,
)
from qcplan.reading.opening import opened
from qcplan.reading.values.tallies import read_tally
from qcplan.reading.words.headings import Heading
from qcplan.reading.words.vocabulary import WORDS


def read_unit_hours(source: object, **options: Any) -> UnitTimes:
    """Each row has a time, and a status or a number of failures. Options as `read_lifetimes`."""
    with opened(source, Hints(judging=True, **options)) as table:
        columns = table.spare if table.lacks("status") else table.all("status")
        tallies = [column for column in columns if _counts_failures(column)]
        if tallies and table.hints.failed_value is None:
            table.give("failures", only_one("status", tallies))
            table.settled.add("status")
        sample, rows = sample_of(table)
        failures = _failures(table, sample, rows)
        check_rows(table, sample, rows, failures > 0)
        check_running_totals(table, table.all("time", "start")[0], rows, sample.start)
        require_serials(table, rows[sample.counts == 1])
        serials = sample.serials or ("",) * len(rows)
        times, units, total_failures, failed_serials = [], 0, 0, []
        for same in rows_by_unit(serials, table.notes):
            serial, count = serials[same[0]], int(sample.counts[same[0]])
            check_single(sample, serial, same)
            failed = _unit_failures(table, serial, sample.start[same], failures[same])
            # A unit's read-outs are never added up: that could count its time twice.
            times.append(count * sample.start[same].max())
            units, total_failures = units + count, total_failures + failed
            if failed and serial:
                failed_serials.append(serial)
        table.give("status", table.all("failures"))
        facts = {"failed_serials": tuple(failed_serials), "unit": sample.unit, **table.record()}
        return UnitTimes(math.fsum(times), total_failures, units, **facts)


def _counts_failures(column: Column) -> bool:
    if not column.is_numeric or column.is_share or column.topic in ("time", "mode"):
        return False
    name = Heading(" ".join(word for word in column.words if word not in WORDS.cumulative | {"so"}))
    is_number_of = name.says(WORDS.failure) and name.is_tally and name.yes_means_failed
    if name.says(WORDS.repairs) or is_number_of:
        return True
    is_chosen = column.role == "status" and column.topic == "unknown"
    return not column.is_flag and (name.yes_means_failed or is_chosen)


def _failures(table: DataTable, sample: Sample, rows: Array) -> Array:
    """Of each row of the sample."""
    if table.lacks("status"):
        raise InputError(
            "Nothing says how many failures there were. Add a 'Failures' column, or name it "
            "with `status_column`."
        )
    failed = sample.end < np.inf
    vague = "The time on {} is known only to an interval. Give the time that each unit ran."
    table.refuse(failed & (sample.start < sample.end), vague, rows)
    if not (tally := table["failures"]):
        return np.where(failed, sample.counts, 0)
    if (sample.counts > 1).any():
        raise InputError(
            "Cannot tell whether a row's time and failures are of each of its units, or of "
            "all. If they are of all, give `count_column='none'`."
        )
    lost = ~np.isin(np.arange(len(table)), rows)
    table.refuse(lost, "There is no time or no unit on {}. Fill it in.")
    return read_tally(table, tally).take(rows)


def _unit_failures(table: DataTable, serial: str, times: Array, failures: Array) -> int:
    tally, time = table["failures"], table["time"]
    if len(times) == 1 or not failures.any():
        return int(failures[0])
    if time and time.says(WORDS.cumulative):
        if not tally and len(set(times[failures > 0])) == failures.sum():
            return int(failures.sum())
        if tally and (tally.says(WORDS.cumulative) or failures.sum() == failures.max()):
            return int(failures.max())
    raise serial_doubt(
        serial,
        "has several rows, whose times and failures may or may not include the earlier ones. "
        "Give it one row, with its total time and its number of failures",
    )

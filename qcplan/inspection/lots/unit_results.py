"""The result of each single unit, as far as the entries tell the units apart."""

from collections.abc import Iterator
from dataclasses import dataclass

from qcplan.inspection.lots.progress import Progress
from qcplan.inspection.lots.records import UnitReading
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.planning.counting import tally
from qcplan.planning.decision import Rows
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.plan import Plan


@dataclass(frozen=True)
class UnitResult:
    name: str
    """Its serial, or else its number on the sheet. It is empty for a row of several units."""
    failed: bool
    value: float | None = None
    """Its measurement, or the time at which it had failed or was last seen working."""
    count: int = 1
    defect: str = ""


def unit_results(progress: Progress, first: int) -> Iterator[UnitResult]:
    """Yield the valid results of a characteristic. `first` is the sheet's number for its unit 1."""
    plan = progress.planned.plan
    listed = set[UnitResult]()
    for sample in progress.samples:
        rows = sample.totals.data if sample.totals else None
        units = [*row_results(plan, rows, first + sample.offset)]
        yield from (unit for unit in units if unit not in listed)
        if isinstance(rows, DefectCounts):  # Each sample names the failed units of its whole file.
            listed.update(units)
        for reading in sorted(sample.readings, key=lambda each: each.unit):
            yield reading_result(plan, reading, first)


def reading_result(plan: Plan, reading: UnitReading, first: int) -> UnitResult:
    failed = plan.limits.is_outside(reading.value) if plan.limits else reading.failures
    defect = ", ".join(filter(None, (reading.defect_class, reading.defect)))
    return UnitResult(str(first + reading.unit - 1), bool(failed), reading.value, defect=defect)


def row_results(plan: Plan, rows: Rows | None, first: int) -> Iterator[UnitResult]:
    serials = getattr(rows, "serials", None)
    if isinstance(rows, Measurements):
        for at, value in enumerate(rows.values.tolist()):
            is_outside = bool(plan.limits and plan.limits.is_outside(value))
            yield UnitResult((serials and serials[at]) or str(first + at), is_outside, value)
    elif isinstance(rows, Sample):
        is_by_unit = rows.counts.max() == 1
        for at, failed in enumerate(tally.outcomes(plan.test_time, rows)[0].tolist()):
            name = (serials and serials[at]) or (str(first + at) if is_by_unit else "")
            time = float((rows.end if failed else rows.start)[at]) if plan.test_time else None
            yield UnitResult(name, failed, time, int(rows.counts[at]))
    elif isinstance(rows, UnitTimes | DefectCounts):
        yield from (UnitResult(serial, True) for serial in rows.failed_serials)

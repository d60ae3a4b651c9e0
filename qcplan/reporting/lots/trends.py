"""What many lots show together: where they fail, and how their measurements move."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from qcplan.inspection.lots.records import GivenVerdict, InspectionRecord, LotCheck
from qcplan.inspection.products.plan import LotPlan
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.planning.plan import Plan
from qcplan.storage.log.contents import LotLog
from qcplan.storage.log.inspection import stored_plan
from qcplan.storage.log.loading import key_of

FirstTry = tuple[InspectionRecord, LotCheck, GivenVerdict]


def series_name(log: LotLog) -> str:
    """Return the product and the supplier of a log that holds one series."""
    last = log.inspections[-1] if log.inspections else log.lots[-1]
    product = last.product or "Unnamed product"
    return f"{product}, from {last.supplier}" if last.supplier else product


def first_tries(log: LotLog) -> list[FirstTry]:
    """Return the decided checks of first submissions, oldest first."""
    wanted = {each.number for each in log.inspections}
    every = (found for lot in log.whole_lots for found in lot.first_tries())
    decided = (each for each in every if each[2].verdict != CONTINUE and each[0].number in wanted)
    return sorted(decided, key=lambda each: each[0].number)


@dataclass
class FailureCount:
    """How one characteristic, or one of its classes, has fared in one series."""

    name: str
    lots: int = 0
    rejected: int = 0
    with_failures: int = 0
    defects: Counter[str] = field(default_factory=Counter)


def commonest_failures(log: LotLog) -> list[FailureCount]:
    """Count lots, and never units, whose samples differ from lot to lot. The worst come first."""
    found: dict[tuple[str, str], FailureCount] = {}
    named: dict[str, Counter[str]] = {}
    for record, check, given in first_tries(log):
        for count in given.counts:
            name = ", ".join(filter(None, (check.name, count.defect_class)))
            key = check.key, key_of(count.defect_class)
            own = found.setdefault(key, FailureCount(name or f"Plan {record.plan_id}"))
            own.lots += 1
            own.rejected += count.verdict == REJECT
            own.with_failures += bool(count.failures)
        for name, units in given.defects:
            named.setdefault(check.key, Counter())[name.casefold()] += units
    ranked = sorted(found.items(), key=lambda each: (-each[1].rejected, -each[1].with_failures))
    # A defect's name is not tied to a class, so it goes with its characteristic's worst class.
    return [
        replace(each, defects=named.pop(key[0], Counter()))
        for key, each in ranked
        if each.rejected or each.with_failures
    ]


class TrendPoint(NamedTuple):
    number: int
    lot: str
    mean: float
    sd: float | None
    is_rejected: bool
    plan: Plan


@dataclass(frozen=True)
class Trend:
    """One measurement, lot by lot, in one series."""

    name: str
    points: list[TrendPoint]


def trends(log: LotLog) -> Iterator[Trend]:
    found: dict[tuple[str, str | None], Trend] = {}
    plan_files = {row.number: row.plan_file for row in log.lots}
    for record, check, given in first_tries(log):
        if measured := given.findings.measured:
            plan = stored_plan(
                plan_files[record.valid_entries[-1].number]
                if record.is_single_check
                else log.plan_files[key_of(record.product), record.revision]
            )
            own = plan.characteristic(check.name).plan if isinstance(plan, LotPlan) else plan
            name = check.name or f"Plan {record.plan_id}"
            trend = found.setdefault((check.key, own.requirement.unit), Trend(name, []))
            numbers = (measured.mean, measured.sd, given.verdict == REJECT)
            trend.points.append(TrendPoint(record.number, record.lot, *numbers, own))
    return iter(found.values())

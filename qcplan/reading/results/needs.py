"""What a plan needs from a file of results, and what it knows that helps to read one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.planning.decision import Results, Rows
from qcplan.planning.plan import Plan


class Wanted(Enum):
    PASSES = auto()
    """Each unit passes or fails."""
    DEFECTS = auto()
    """Defects are counted, or defective units are counted in several classes."""
    MEASUREMENTS = auto()
    LIVES = auto()
    RUNNING_TIME = auto()


def _unknown_verdict(rows: Rows) -> None:
    """Without a plan there is no verdict, so every doubt has to be settled."""


@dataclass(frozen=True)
class Need:
    wanted: Wanted
    unit: str | None = None
    lower: float | None = None
    upper: float | None = None
    lot_size: int | None = None
    test_time: float | None = None
    stress_law: str | None = None
    """The law of a plan that has a test stress."""
    grouped_by: str | None = None
    is_ordered: bool = False
    """Whether the order of the units decides their stage, so that none after a gap can count."""
    counts_defects: bool = False
    takes_counts: bool = False
    """Whether a plan that measures is also judged by the units that a gauge passes or fails."""
    classes: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """The size of each sample, by the name of each class of defect."""
    verdict: Callable[[Rows], str | None] = _unknown_verdict
    """The plan's verdict on some results, which shows whether a doubt matters."""

    @property
    def is_timed(self) -> bool:
        return self.wanted in (Wanted.LIVES, Wanted.RUNNING_TIME)


def needs_of(plan: Plan | LotPlan) -> dict[str, Need]:
    """Return the need of each characteristic. A single check has one, whose name is empty."""
    if isinstance(plan, LotPlan):
        return {each.name: need_of(each.plan) for each in plan.characteristics}
    return {"": need_of(checks.instance(plan, Plan, "`plan`"))}


def need_of(plan: Plan) -> Need:
    asked: Any = plan.requirement
    parts: Mapping[str, Plan] = getattr(plan, "plans", None) or {}
    counts_defects = getattr(asked, "counts_defects", False)
    wanted = {Measurements: Wanted.MEASUREMENTS, UnitTimes: Wanted.RUNNING_TIME}.get(plan.rows_type)
    if parts or counts_defects:
        wanted = Wanted.DEFECTS
    has_stages = any(part.grouped_by for part in parts.values())
    return Need(
        wanted or (Wanted.PASSES if plan.test_time is None else Wanted.LIVES),
        unit=asked.unit,
        lot_size=asked.lot_size,
        lower=plan.limits.lower if plan.limits else None,
        upper=plan.limits.upper if plan.limits else None,
        test_time=plan.test_time if wanted is None else None,
        stress_law=None if asked.test_stress is None else asked.law,
        grouped_by="stage" if has_stages else plan.grouped_by,
        is_ordered=len(plan.stages) > 1 and (not plan.grouped_by or wanted is Wanted.MEASUREMENTS),
        counts_defects=counts_defects,
        takes_counts=wanted is Wanted.MEASUREMENTS and "failures" in plan.judged_by,
        classes={name: tuple(stage.n for stage in part.stages) for name, part in parts.items()},
        verdict=partial(_verdict, plan),
    )


def _verdict(plan: Plan, rows: Rows) -> str | None:
    try:
        return plan.decide(Results(data=rows)).verdict
    except InputError:
        return None

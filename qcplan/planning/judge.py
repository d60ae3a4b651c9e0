"""The verdict on a lot."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qcplan import notebook
from qcplan.errors import InputError
from qcplan.lifetimes.sample import Sample, SourceFile
from qcplan.lifetimes.units import same_unit
from qcplan.plain import NOT_IN_JSON
from qcplan.planning.decision import FailedUnit, Results
from qcplan.planning.plan import Plan
from qcplan.planning.requirements.life import complement


@dataclass(frozen=True)
class Judgement:
    verdict: str
    """`accept`, `reject` or `continue`."""
    reason: str
    failures: int
    tested: int
    confidence: float
    life_lower_bound: float | None
    """On the plan's basis. Only a finished single or group test gives the two bounds."""
    p_upper_bound: float | None
    data: str | None
    """What was read, if the results came as rows."""
    warnings: tuple[str, ...]
    plan: Plan = field(repr=False, metadata=NOT_IN_JSON)
    figures: Mapping[str, Any] = field(repr=False, metadata=NOT_IN_JSON)
    failed_units: tuple[FailedUnit, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    results_file: SourceFile | None = field(default=None, repr=False, metadata=NOT_IN_JSON)


def judge(
    plan: Plan,
    results: Any,
    *,
    tested: int | None = None,
    elapsed: float | None = None,
) -> Judgement:
    """`results` are a data frame, rows from `read_results`, or failures: by stage, or by tester.

    With counts, `tested` is the units tested in all, if not the plan's, and `elapsed` is how
    long the last stage has run, if it is not over.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"`plan` must be a Plan, as `design` gives, not {plan!r:.60}.")
    if isinstance(results, Sample) or hasattr(results, "columns"):
        results = notebook.results_from(results, plan)
        return judgement(plan, Results(data=results, tested=tested, elapsed=elapsed))
    counts = tuple(np.atleast_1d(np.array(results, dtype=object)).tolist())
    return judgement(plan, Results(failures=counts, tested=tested, elapsed=elapsed))


def judgement(plan: Plan, results: Results) -> Judgement:
    for name, value in vars(results).items():
        if value is not None and name not in plan.judged_by:
            raise InputError(f"This plan is not judged by `{name}`. Leave it out.")
    rows = results.data
    about_unit = _unit_cautions(plan, rows.unit) if rows and plan.test_time else ()
    decision = plan.decide(results)
    if rows and rows.lot:
        plan = plan.labelled(lot=rows.lot)
    return Judgement(
        decision.verdict,
        decision.reason,
        decision.failures,
        decision.tested,
        complement(plan.requirement.consumer_risk),
        decision.life_lower_bound,
        decision.p_upper_bound,
        rows.summary if rows else None,
        (*(rows.warnings if rows else ()), *about_unit, *decision.warnings, *plan.warnings),
        plan,
        decision.figures,
        decision.failed_units,
        rows.file if rows else None,
    )


def _unit_cautions(plan: Plan, unit: str | None) -> tuple[str, ...]:
    planned = plan.requirement.unit
    if unit is None:
        return ()
    if planned is None:
        return (f"The results are in {unit}. The plan names no unit, and is taken to be too.",)
    if not same_unit(unit, planned):
        raise InputError(
            f"The results are in {unit}, but the plan is in {planned}. "
            "Convert the times, or design the plan with the right `unit`."
        )
    return ()

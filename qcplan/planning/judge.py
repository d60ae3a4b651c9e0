"""The verdict on a lot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample, SourceFile
from qcplan.lifetimes.stress_laws import stress_law
from qcplan.lifetimes.units import same_unit
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import FailedUnit, Results, Rows
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.findings import VerdictFindings
from qcplan.planning.plan import Plan
from qcplan.planning.requirements.life import complement
from qcplan.values import notebook
from qcplan.values.plain import NOT_IN_JSON
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import listed

# A measured stress may miss the plan's by this share: about 2 °C in a hot oven.
_STRESS_TOLERANCE = 0.005
_EXAMPLES = {"failures": "K", "defects": "NAME=K", "total_time": "T", "mean": "M", "sd": "S"}


@dataclass(frozen=True, repr=False)
class Judgement(notebook.Shown):
    verdict: str
    """`accept`, `reject` or `continue`."""
    reason: str
    failures: int
    tested: int
    confidence: float
    life_lower_bound: float | None
    """The least life that the results show. Only a finished single or group test gives it."""
    p_upper_bound: float | None
    data: str | None
    """What was read, if the results came as rows."""
    warnings: tuple[str, ...]
    plan: Plan = field(repr=False, metadata=NOT_IN_JSON)
    findings: VerdictFindings = field(repr=False, metadata=NOT_IN_JSON)
    failed_units: tuple[FailedUnit, ...] = field(default=(), repr=False, metadata=NOT_IN_JSON)
    rows: Rows | None = field(default=None, repr=False, compare=False, metadata=NOT_IN_JSON)

    @property
    def figures(self) -> Mapping[str, Any]:
        """The findings under their names in JSON, as released templates read them."""
        return self.findings.as_json()

    @property
    def results_file(self) -> SourceFile | None:
        return self.rows.file if self.rows else None

    def __repr__(self) -> str:
        return f"<Judgement {self.verdict}, failures={self.failures}, tested={self.tested}>"


def judge(
    plan: Plan,
    results: Any = None,
    *,
    tested: int | None = None,
    elapsed: float | None = None,
    total_time: float | None = None,
    mean: float | None = None,
    sd: float | None = None,
) -> Judgement:
    """Judge a lot by its results.

    Parameters
    ----------
    plan : Plan
        The plan by which the lot was inspected.
    results : int, list, dict, data frame or the result of `read_results`
        The number of failures, or a list with one number for each stage or tester. A plan that
        measures takes the measurements, and a plan with classes a count for each class's name.
    tested : int, optional
        With counts, the number of units tested in all, if it is not the plan's sample.
    elapsed : float, optional
        With counts, how long the last stage has run, if it is not over.
    total_time : float, optional
        For an MTBF plan, the time run so far, summed over all units.
    mean, sd : float, optional
        For a variables plan, the sample's mean and standard deviation, in place of `results`.

    Returns
    -------
    Judgement
        Its `verdict` is "accept", "reject" or "continue", and its `reason` says why. It also has
        `failures`, `tested`, `warnings`, and the bounds that the results show.

    Examples
    --------
    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.10), n=52, c=2)
    >>> qcplan.judge(plan, 2).verdict, qcplan.judge(plan, 3).verdict
    ('accept', 'reject')
    >>> qcplan.judge(plan, 0, tested=30).verdict
    'continue'
    """
    checks.instance(plan, Plan, "`plan`")
    given: dict[str, Any] = {"total_time": total_time, "mean": mean, "sd": sd}
    return judgement(
        plan, replace(results_from(plan, results), tested=tested, elapsed=elapsed, **given)
    )


def results_from(plan: Plan, results: Any) -> Results:
    """Return the `Results` that rows, a table or plain numbers from Python stand for."""
    if isinstance(results, Rows) or hasattr(results, "columns"):
        return Results(data=_as_rows(results, plan))
    return Results() if results is None else Results(**plan.results_of(results))


def _as_rows(data: Any, plan: Plan) -> Any:
    """A table is read as a file would be, and rows that share a serial are one unit."""
    has_serials = isinstance(data, Sample) and data.serials and not data.file
    if has_serials or hasattr(data, "columns"):
        return import_module("qcplan").read_results(data, plan)
    return data


def check_given(plan: Plan, given: Sequence[str]) -> None:
    """Refuse fields of `Results` that are not what this plan is judged by."""
    typed = [name for name in plan.judged_by if name not in ("data", "tested", "elapsed")]
    needed, takes_file = (
        listed(f"`{name}={_EXAMPLES.get(name, 'VALUE')}`" for name in typed),
        "data" in plan.judged_by,
    )
    for name in given:
        if name not in plan.judged_by:
            raise InputError(f"This plan is not judged by `{name}`. It takes {needed}.")
    if any(name in typed for name in given) == ("data" in given):
        raise InputError(
            f"Give the results in one way: {needed}, or `data=FILE`."
            if takes_file
            else f"Give the results with {needed}."
        )


def judgement(plan: Plan, results: Results) -> Judgement:
    given = [name for name, value in vars(results).items() if value is not None]
    check_given(plan, given)
    if (rows := results.data) and not plan.is_judged_by(rows):
        raise InputError("These `data` are for another kind of plan. Use `read_results`.")
    if rows and len(given) > 1:
        raise InputError(f"A file of results has its own units and times. Drop `{given[1]}`.")
    has_unit = plan.test_time or plan.requirement.unit or plan.limits
    about_unit = _unit_cautions(plan, rows.unit) if rows and has_unit else ()
    _check_stress(plan, getattr(rows, "stress", None))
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
        decision.findings,
        decision.failed_units or _units_with_defects(rows),
        rows,
    )


def _units_with_defects(rows: Rows | None) -> tuple[FailedUnit, ...]:
    serials = rows.failed_serials if isinstance(rows, DefectCounts) else ()
    return tuple(FailedUnit(serial, 1, None) for serial in serials)


def _unit_cautions(plan: Plan, unit: str | None) -> tuple[str, ...]:
    planned = plan.requirement.unit
    if unit is None:
        return ()
    if planned is None:
        caution = _("The results are in {unit}. The plan names no unit, so {unit} is assumed.")
        return (caution.format(unit=unit),)
    if not same_unit(unit, planned):
        raise InputError(
            f"The results are in {unit}, but the plan is in {planned}. "
            "Convert them, or design the plan with the right `unit`."
        )
    return ()


def _check_stress(plan: Plan, stresses: Array | None) -> None:
    asked = plan.requirement
    if stresses is None or asked.test_stress is None:
        return
    law = stress_law(asked.law)
    for stress in (float(stresses.min()), float(stresses.max())):
        law.checked(stress, "A stress in `stress_column`")
        if abs(stress - asked.test_stress) > _STRESS_TOLERANCE * (asked.test_stress - law.lowest):
            raise InputError(
                f"Units ran at a stress of {law.text(stress)}, but the plan is for "
                f"{law.text(asked.test_stress)}. Design a plan with that `test_stress`. If the "
                "column holds another stress, give `stress_column` the right one, or 'none'."
            )

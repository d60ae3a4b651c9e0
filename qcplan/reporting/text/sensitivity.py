"""Describe the consumer's risk when an assumption fails, and the cost of allowing for that."""

from collections.abc import Sequence
from typing import NamedTuple

from qcplan.planning.plan import Plan
from qcplan.planning.sensitivity import DETECTION, SIGMA_FACTOR, SKEW, worst_of
from qcplan.reporting.text.table import Table
from qcplan.wording.words import capitalized, counted, grouped, number, percent, rounded

# A risk that is less than this many times the stated one is not worth a row.
_NOTABLE = 1.02


class FailedAssumption(NamedTuple):
    case: str
    """A clause, such as "the inspection misses 10% of the bad units"."""
    risk: float
    is_upper_bound: bool
    remedy: str
    """A clause in plain words, which a signed page can show."""
    option: str = ""
    """The input that applies the remedy."""

    @property
    def risk_text(self) -> str:
        return (
            f"up to {percent(self.risk, 2, up=True)}"
            if self.is_upper_bound
            else percent(self.risk, 2)
        )


def failed_assumptions(plans: Sequence[Plan]) -> list[FailedAssumption]:
    """Return the cases that raise the risk of any of these plans, the gravest first."""
    found = worst_of(plan.sensitivity for plan in plans)
    cases = {
        "skew": (
            f"the measurements have a long tail toward a limit (skewness {SKEW})",
            "count the units outside the limits, or design for that skew",
            f"`skew={SKEW}`",
        ),
        "sigma": (
            f"the standard deviation is {percent(SIGMA_FACTOR - 1)} above the one given",
            "design without a known standard deviation",
        ),
        "detection": (
            f"the inspection misses {percent(1 - DETECTION)} of the bad units",
            "design for the share that is found",
            f"`detection={percent(DETECTION)}`",
        ),
        "any_distribution": _wrong_distribution_and_remedy(plans, found.any_distribution),
        "second_submission": (
            "a rejected lot is submitted once more, unchanged",
            "have a rejected lot sorted or reworked first",
        ),
    }
    is_worst_of_several = len(plans) > 1 or any(len(plan.oc_curve.curves) > 1 for plan in plans)
    rows = [
        FailedAssumption(case, risk, is_worst_of_several or name == "any_distribution", *remedy)
        for name, (case, *remedy) in cases.items()
        if (risk := getattr(found, name)) is not None and risk > (found.stated or 0) * _NOTABLE
    ]
    return sorted(rows, key=lambda row: -row.risk)


def _wrong_distribution_and_remedy(plans: Sequence[Plan], risk: float | None) -> tuple[str, ...]:
    case = "the lives do not follow the assumed distribution"
    if any(plan.life and plan.life.fraction_failed is None for plan in plans):
        return case, "specify a median or a B-life, and test for the whole of it"
    if risk == 1:
        return case, "test for the whole specified life"
    return f"{case}, as when a share of the units is weak", "test more units, for less time"


def table(plans: Sequence[Plan]) -> Table | None:
    rows = [
        [capitalized(each.case), each.risk_text, capitalized(each.remedy)]
        for each in failed_assumptions(plans)
    ]
    headers = ["What is really so", "Consumer's risk", "Remedy"]
    return Table("If an assumption fails", headers, rows, labels=3) if rows else None


def gravest(plan: Plan) -> str:
    """Describe in one sentence the failed assumption with the highest risk, if there is one."""
    for each in failed_assumptions([plan])[:1]:
        option = f" ({each.option})" if each.option else ""
        return f"If {each.case}, the consumer's risk is {each.risk_text}: {each.remedy}{option}."
    return ""


def allowance(*plans: Plan) -> str:
    """Say what skew or missed units the risks allow for, and what that costs.

    Several plans are those of one requirement, for different sizes of lot.
    """
    if not plans:
        return ""
    asked = plans[0].requirement
    if asked.detection:
        allowed_for = (
            f"an inspection that finds only {percent(asked.detection, 8)} of the bad units"
        )
    elif asked.skew:
        allowed_for = f"a skewness of up to {number(asked.skew, 8)}"
    else:
        return ""
    costliest = max(plans, key=_extra_units)
    where = f" in a lot of {costliest.requirement.lot_size:,}" if len(plans) > 1 else ""
    return f"The risks allow for {allowed_for}. {_cost(costliest, where)}".strip()


def _extra_units(plan: Plan) -> int:
    return plan.size.units - (plan.without_allowance or plan.size).units


def _cost(plan: Plan, where: str) -> str:
    if (ideal := plan.without_allowance) is None:
        return ""
    if (extra := _extra_units(plan)) > 0:
        return f"That costs {counted(extra, 'unit')}{where}: {ideal.units:,} would do without it."
    if ideal.time and (plan.size.time or 0) > ideal.time:
        time = plan.with_unit(grouped(rounded(ideal.time, 4, up=True)))
        return f"That costs test time: {time} would do without it."
    return "The sample is no larger for that."

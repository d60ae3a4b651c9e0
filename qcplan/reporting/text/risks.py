"""The risks of a plan that counts failures, in plain words."""

import math

from qcplan.lifetimes.stress_laws import stress_law
from qcplan.planning.kinds.counted import CountedPlan
from qcplan.planning.plan import Plan
from qcplan.reporting.text.table import distribution_text
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import chance_text, number, percent, rounded

_NOTABLE_RANGE = 0.01


def stress_text(plan: Plan, stress: float | None) -> str:
    """Return text such as " at 190 °C", to follow a time."""
    if stress is None:
        return ""
    law = stress_law(plan.requirement.law)
    return f" at {law.text(stress)}" if law.stress_unit else f" at a stress of {law.text(stress)}"


def life_text(plan: Plan, life: str) -> str:
    return plan.with_unit(life) + stress_text(plan, plan.requirement.use_stress)


def lot_of(plan: CountedPlan, life: float | None, p: float | None) -> str:
    """Describe a lot, as "a lot whose median life is 1000 hours" or "a lot that is 5%
    defective".
    """
    if plan.life and life and (share := plan.life.reliability):
        return f"a lot in which {percent(share, 10)} last {life_text(plan, number(life, 8))}"
    if plan.life and life:
        return f"a lot whose {plan.life.name} is {life_text(plan, number(life, 8))}"
    return f"a lot that is {percent(p, 6)} defective"


def risks(plan: CountedPlan) -> list[str]:
    asked, consumer = plan.requirement, plan.consumer
    is_worst = plan.oc_curve.is_band and asked.shape_risk != "average"
    sentences = [
        f"Consumer's risk: {lot_of(plan, asked.life, asked.rql)} is accepted "
        f"{chance_text(consumer.risk, is_bound=is_worst)} of the time "
        f"(limit {percent(consumer.limit, 6)})."
    ]
    if producer := plan.producer:
        is_most = is_worst or asked.detection is not None
        sentences.append(
            f"Producer's risk: {lot_of(plan, asked.good_life, asked.aql)} is rejected "
            f"{chance_text(producer.risk, is_bound=is_most)} of the time "
            f"(limit {percent(producer.limit, 6)})."
        )
    else:
        sentences.append(_needed_to_pass(plan))
    if asked.is_given:
        sentences.append(_demonstrated(plan))
    return [*filter(None, (*sentences, _like_the_past(plan)))]


def shown_by_any_pass(plan: CountedPlan) -> str:
    """Say what a pass of a life test shows with no distribution, unless the risks say so."""
    if not plan.test_time or (plan.curve is None and plan.requirement.is_given):
        return ""
    limit = plan.consumer.limit
    if (failing := plan.oc_curve.fraction_for(limit)) is None:
        return ""
    return (
        f"Whatever the distribution, a pass shows with {percent(1 - limit, 6)} confidence that at "
        f"least {surviving(failing)} of the lot survives {tested_time(plan)}."
    )


def surviving(failing: float) -> str:
    """Write the least share that survives, with enough digits to show the share that fails."""
    digits = -math.floor(math.log10(failing)) if failing else 0
    return percent(1 - failing, max(digits, 2), up=False)


def tested_time(plan: Plan) -> str:
    """Write the test time with its conditions, as in "500 hours at 125 °C"."""
    asked = plan.requirement
    is_faster = asked.acceleration_range or asked.acceleration not in (None, 1)
    if is_faster and asked.test_stress is None:
        return _("{time} under the accelerated conditions").format(time=plan.duration)
    return plan.duration + stress_text(plan, asked.test_stress)


def _like_the_past(plan: CountedPlan) -> str:
    if (passing := plan.history_acceptance) is None:
        return ""
    sentence = f"A lot like the past lifetimes passes {percent(passing, 2)} of the time"
    ends = plan.evidence.lot_acceptance if plan.evidence else None
    if not ends or ends[1] - ends[0] < _NOTABLE_RANGE:
        return f"{sentence}."
    worst, best = ("under 1%" if end < _NOTABLE_RANGE else percent(end, 2) for end in ends)
    return f"{sentence} on average: {worst} for the worst past lot, and {best} for the best."


def proof(plan: CountedPlan, life: float | None, p: float | None) -> str:
    """Put into words a lower bound on life or, without one, an upper bound on the share failing."""
    if plan.life and life:
        return (
            f"the lot's {plan.life.name} is at least {life_text(plan, rounded(life, 4, up=False))}"
        )
    if p is None or plan.curve:
        return ""
    most = f"at most {percent(p, up=True)}"
    if plan.life:
        return f"{most} of the lot fails within {life_text(plan, number(plan.life.value, 8))}"
    return f"{most} is defective"


def _demonstrated(plan: CountedPlan) -> str:
    source, limit = plan.oc_curve, plan.consumer.limit
    ratio = source.ratio_for(limit, "consumer") if source.by_ratio else None
    shown = proof(plan, ratio and ratio * (plan.requirement.life or 0), source.fraction_for(limit))
    return shown and f"A pass shows, with {percent(1 - limit, 6)} confidence, that {shown}."


def _needed_to_pass(plan: CountedPlan) -> str:
    opening = f"To pass {percent(1 - plan.requirement.producer_risk, 6)} of the time, a lot"
    most = percent(plan.good_p, up=False)
    if plan.good_p == 0 and plan.life is None:
        return f"{opening} must hold no defective unit at all."
    if plan.life is None:
        return f"{opening} must be at most {most} defective."
    if plan.curve is None:
        return f"{opening} must have at most {most} of its units fail the test."
    if (ratio := plan.good_life_ratio) is None or ratio > 1_000_000:
        return f"{opening} needs over a million times the specified life: good lots will fail."
    life = plan.with_unit(rounded(ratio * plan.life.value, 4, up=True))
    need = f"a {plan.life.name} of {life}"
    if share := plan.life.reliability:
        need = f"{percent(share, 10)} of its units to last {life}"
    return f"{opening} needs {need}, {rounded(ratio, 3, up=True)} times that specified."


def model(plan: CountedPlan) -> str:
    if plan.distribution is None:
        return ""
    asked, faster = plan.requirement, ""
    if asked.acceleration != 1 and not asked.acceleration_range:
        digits = 8 if asked.test_stress is None else 4
        faster = f" Time on test counts {number(asked.acceleration, digits)}-fold."
    averaged = ", averaged over shapes" if plan.requirement.shape_risk == "average" else ""
    return (
        f"A lot at the specified life is {distribution_text(plan.distribution)}: "
        f"{percent(plan.consumer.p)} of its units fail the test{averaged}.{faster}"
    )


def rectifying(plan: CountedPlan) -> str:
    if (aoql := plan.oc_curve.aoql) is None:
        return ""
    return (
        f"If rejected lots of {plan.requirement.lot_size:,} are inspected in full, outgoing lots "
        f"average at most {percent(aoql, up=True)} defective (AOQL)."
    )

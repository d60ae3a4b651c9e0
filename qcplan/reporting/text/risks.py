"""The risks of a plan that counts failures, in plain words."""

from qcplan.planning.kinds.counted import CountedPlan
from qcplan.reporting.text.table import distribution_text
from qcplan.words import number, percent, rounded


def lot_of(plan: CountedPlan, life: float | None, p: float | None) -> str:
    """Such as "a lot whose median life is 1000 hours" or "a lot that is 5% defective"."""
    if plan.life and life and (share := plan.life.reliability):
        return f"a lot in which {percent(share, 10)} last {plan.with_unit(number(life, 8))}"
    if plan.life and life:
        return f"a lot whose {plan.life.name} is {plan.with_unit(number(life, 8))}"
    return f"a lot that is {percent(p, 6)} defective"


def risks(plan: CountedPlan) -> list[str]:
    asked, consumer = plan.requirement, plan.consumer
    most = "at most " if asked.shape_risk == "worst" else ""
    sentences = [
        f"Consumer's risk: {lot_of(plan, asked.life, asked.rql)} is accepted {most}"
        f"{percent(consumer.risk)} of the time (limit {percent(consumer.limit, 6)})."
    ]
    if producer := plan.producer:
        sentences.append(
            f"Producer's risk: {lot_of(plan, asked.good_life, asked.aql)} is rejected {most}"
            f"{percent(producer.risk)} of the time (limit {percent(producer.limit, 6)})."
        )
    else:
        sentences.append(_needed_to_pass(plan))
    return sentences


def _needed_to_pass(plan: CountedPlan) -> str:
    opening = f"To pass {percent(1 - plan.requirement.producer_risk, 6)} of the time, a lot"
    if plan.good_p == 0 and plan.life is None:
        return f"{opening} must hold no defective unit at all."
    if plan.life is None:
        return f"{opening} must be at most {percent(plan.good_p)} defective."
    if (ratio := plan.good_life_ratio) is None or ratio > 1_000_000:
        return f"{opening} needs over a million times the specified life: good lots will fail."
    life = plan.with_unit(rounded(ratio * plan.life.value, 4, up=True))
    need = f"a {plan.life.name} of {life}"
    if share := plan.life.reliability:
        need = f"{percent(share, 10)} of its units to last {life}"
    return f"{opening} needs {need}, {number(ratio, 3)} times that specified."


def model(plan: CountedPlan) -> str:
    if plan.distribution is None:
        return ""
    speed = plan.requirement.acceleration or 1
    faster = f" Time on test counts {number(speed, 8)}-fold." if speed != 1 else ""
    averaged = ", averaged over shapes" if plan.requirement.shape_risk == "average" else ""
    return (
        f"A lot at the specified life is {distribution_text(plan.distribution)}: "
        f"{percent(plan.consumer.p)} of its units fail the test{averaged}.{faster}"
    )


def rectifying(plan: CountedPlan) -> str:
    if (aoql := plan.characteristic.aoql) is None:
        return ""
    return (
        f"If rejected lots of {plan.requirement.lot_size:,} are inspected in full, outgoing lots "
        f"average at most {percent(aoql)} defective (AOQL)."
    )

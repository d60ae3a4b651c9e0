"""A plan in plain words: what to do, and what it risks."""

from qcplan.planning.evidence import Doubt, Scenario
from qcplan.planning.plan import Plan
from qcplan.planning.time_text import duration_text
from qcplan.reporting.text.table import distribution_text
from qcplan.words import counted, listed, number, percent, rounded


def _at_most(plan: Plan, most: int) -> str:
    if plan.test_time is None:
        return (
            f"at most {most:,} {'is' if most == 1 else 'are'} defective"
            if most
            else "none is defective"
        )
    return f"at most {most:,} {'fails' if most == 1 else 'fail'}" if most else "none fails"


def _reaching(plan: Plan, count: int) -> str:
    if plan.test_time is None:
        return f"as soon as {count:,} {'is' if count == 1 else 'are'} defective"
    return f"as soon as {count:,} {'has' if count == 1 else 'have'} failed"


def rule(plan: Plan) -> list[str]:
    """The whole decision rule, a sentence at a time."""
    verb = "Inspect" if plan.test_time is None else "Test"
    long = f" for {duration_text(plan)}" if plan.test_time else ""
    first, last, size = plan.stages[0], plan.stages[-1], plan.requirement.group_size
    if plan.kind == "sequential":
        each = f", each{long}" if long else ""
        return [
            f"{verb} units one at a time{each}, and {len(plan.stages):,} units at most.",
            "After each unit, look up the failures so far in the table: accept, reject or go on.",
        ]
    testers = f" ({counted(plan.groups or 0, 'tester')} of {size:,})" if size else ""
    opening = f"{verb} {counted(plan.n, 'unit')}{testers}{long}."
    where = (
        (" in each tester", " in one tester") if plan.requirement.group_rule == "each" else ("", "")
    )
    sentences = [
        opening,
        f"Accept the lot if {_at_most(plan, first.accept or 0)}{where[0]}.",
        f"Reject it {_reaching(plan, first.reject)}{where[1]}.",
    ]
    if plan.kind == "double":
        sentences.append(
            f"Otherwise {verb.lower()} {last.n:,} more{long}, and accept if "
            f"{_at_most(plan, last.accept or 0)} in both samples together; if more do, reject."
        )
    return sentences


def with_unit(plan: Plan, time: str) -> str:
    return f"{time} {plan.requirement.unit}"


def lot_of(plan: Plan, life: float | None, p: float | None) -> str:
    """Such as "a lot whose median life is 1000 hours" or "a lot that is 5% defective"."""
    if plan.life and life and (share := plan.life.reliability):
        return f"a lot in which {percent(share, 10)} last {with_unit(plan, number(life, 8))}"
    if plan.life and life:
        return f"a lot whose {plan.life.name} is {with_unit(plan, number(life, 8))}"
    return f"a lot that is {percent(p, 6)} defective"


def risks(plan: Plan) -> list[str]:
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


def _needed_to_pass(plan: Plan) -> str:
    opening = f"To pass {percent(1 - plan.requirement.producer_risk, 6)} of the time, a lot"
    if plan.good_p == 0 and plan.life is None:
        return f"{opening} must hold no defective unit at all."
    if plan.life is None:
        return f"{opening} must be at most {percent(plan.good_p)} defective."
    if (ratio := plan.good_life_ratio) is None or ratio > 1e6:
        return f"{opening} needs over a million times the specified life: good lots will fail."
    life = with_unit(plan, rounded(ratio * plan.life.value, 4, up=True))
    need = f"a {plan.life.name} of {life}"
    if share := plan.life.reliability:
        need = f"{percent(share, 10)} of its units to last {life}"
    return f"{opening} needs {need}, {number(ratio, 3)} times that specified."


def effort(plan: Plan) -> str:
    """What a staged plan takes on average, and what its stages cost in time."""
    if plan.kind not in ("double", "sequential"):
        return ""
    good = f"{plan.producer.asn:,.1f} units of a good lot, and " if plan.producer else ""
    text = f"On average it tests {good}{plan.consumer.asn:,.1f} of a lot at the limit."
    if plan.test_time is None:
        return text
    if plan.kind == "double":
        return f"{text} A second sample takes another {duration_text(plan)}."
    return (
        f"{text} Each unit adds up to {duration_text(plan)} of test time. Units may run side by "
        "side if they are numbered first, and judged in that order."
    )


def savings(plan: Plan) -> str:
    if not plan.savings:
        return ""
    options = listed(
        f"`kind='{s.kind}'` ({s.asn:,.0f}, at most {s.most_units:,})" for s in plan.savings
    )
    slower = " Later stages add test time." if plan.test_time else ""
    return f"With the same risks, good lots take fewer units on average by {options}.{slower}"


def values_text(scenario: Scenario, names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} {number(scenario.params[name], 3)}" for name in names)


def doubt(plan: Plan) -> list[str]:
    """What the doubt about the shape cost, and what the risks are at its ends."""
    if (found := plan.doubt) is None:
        return []
    names = listed(found.parameters)
    span = "range" if plan.requirement.shape_range else "80% interval"
    how = {
        "average": f"The risks are averaged over the doubt about the {names}.",
        "worst": f"The risks hold for every {names} in its {span}.",
        "ignore": f"The risks take the fitted {names} as exact.",
    }
    ends = listed(
        f"{_risk_pair(end)} at {values_text(end, found.parameters)}" for end in found.ends
    )
    cost = "" if found.shape_risk == "ignore" else _cost(plan, found)
    at_ends = f"At the ends of the {span}, the consumer's risk is {ends}."
    return [" ".join(filter(None, (how[found.shape_risk], cost, at_ends))), _way_out(plan, found)]


def _risk_pair(scenario: Scenario) -> str:
    producer = scenario.producer_risk
    aside = "" if producer is None else f" (producer's {percent(producer, 2)})"
    return f"{percent(scenario.consumer_risk)}{aside}"


def _is_costly(plan: Plan, found: Doubt) -> bool:
    if found.units_if_known is None or found.test_time_if_known is None:
        return False
    return (
        found.units > found.units_if_known
        or (plan.test_time or 0) > 1.001 * found.test_time_if_known
    )


def _cost(plan: Plan, found: Doubt) -> str:
    known = listed(f"{name} were known to be {number(v)}" for name, v in found.estimate.items())
    if found.units_if_known is None or found.test_time_if_known is None:
        return ""
    if not _is_costly(plan, found):
        return "That doubt costs no units."
    if plan.requirement.test_time is None:
        time = with_unit(plan, rounded(found.test_time_if_known, 4, up=True))
        return f"That doubt costs test time: {time} would do if the {known}."
    extra = counted(found.units - found.units_if_known, "unit")
    most = "at most " if len(plan.stages) > 1 else ""
    return f"That doubt costs {extra}: {most}{found.units_if_known:,} would do if the {known}."


def _way_out(plan: Plan, found: Doubt) -> str:
    life = plan.life
    if life is None or not _is_costly(plan, found):
        return ""
    if life.fraction_failed is None:
        return "A test to exactly a median or a B-life would not depend on the shape."
    time = with_unit(plan, number(life.value / (plan.requirement.acceleration or 1), 8))
    return (
        f"A test of exactly the {life.name}, {time}, has the same consumer's risk for every "
        "shape and family."
    )


def rivals(plan: Plan) -> str:
    if not plan.evidence or not plan.evidence.rivals:
        return ""
    each = listed(f"{_risk_pair(rival)} under {rival.name}" for rival in plan.evidence.rivals)
    return f"Other families fit about as well. This plan's consumer's risk is {each}."


def model(plan: Plan) -> str:
    if plan.distribution is None:
        return ""
    speed = plan.requirement.acceleration or 1
    faster = f" Time on test counts {number(speed, 8)}-fold." if speed != 1 else ""
    averaged = ", averaged over shapes" if plan.requirement.shape_risk == "average" else ""
    return (
        f"A lot at the specified life is {distribution_text(plan.distribution)}: "
        f"{percent(plan.consumer.p)} of its units fail the test{averaged}.{faster}"
    )


def rectifying(plan: Plan) -> str:
    if (aoql := plan._characteristic.aoql) is None:
        return ""
    return (
        f"If rejected lots of {plan.requirement.lot_size:,} are inspected in full, outgoing lots "
        f"average at most {percent(aoql)} defective (AOQL)."
    )

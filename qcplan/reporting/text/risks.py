"""The risks of a plan that counts failures, in plain words."""

import math
from collections.abc import Callable

from qcplan.lifetimes.stress_laws import stress_law
from qcplan.planning.kinds.counted import CountedPlan
from qcplan.planning.plan import Plan, Risk
from qcplan.reporting.text.plan_tables import GREATEST_RATIO
from qcplan.reporting.text.table import distribution_text
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import estimate, number, percent, rounded

_NOTABLE_RANGE = 0.01


def at_stress(plan: Plan, value: str, stress: float | None) -> str:
    """Write a time or a rate with the stress that it is for, as in "500 hours at 190 °C"."""
    if stress is None:
        return value
    law = stress_law(plan.requirement.law)
    text = _("{value} at {stress}") if law.stress_unit else _("{value} at a stress of {stress}")
    return text.format(value=value, stress=law.text(stress))


def life_text(plan: Plan, life: str) -> str:
    return at_stress(plan, plan.with_unit(life), plan.requirement.use_stress)


def life_name(plan: Plan) -> str:
    """Name the life that was specified, as "median life" or "B10 life"."""
    assert plan.life is not None
    if share := plan.life.reliability:
        return _("{share}-survival life").format(share=percent(share, 10))
    names = {"mean": _("mean life"), "median": _("median life"), "scale": _("scale")}
    return names.get(plan.life.basis or "") or _("{basis} life").format(basis=plan.life.basis)


def stated(text: str, side: Risk, chance: Callable[[Risk], str], **values: str) -> str:
    """Fill a sentence's `risk` and `limit`, and the `values` that describe its lot."""
    return text.format(risk=chance(side), limit=percent(side.limit, 6), **values)


def _risk_sentences(plan: CountedPlan) -> tuple[str, str]:
    if plan.life and plan.life.reliability:
        return (
            _(
                "Consumer's risk: a lot in which {share} last {life} is accepted {risk} of the "
                "time (limit {limit})."
            ),
            _(
                "Producer's risk: a lot in which {share} last {life} is rejected {risk} of the "
                "time (limit {limit})."
            ),
        )
    if plan.life:
        return life_sentences()
    return (
        _(
            "Consumer's risk: a lot that is {share} defective is accepted {risk} of the time "
            "(limit {limit})."
        ),
        _(
            "Producer's risk: a lot that is {share} defective is rejected {risk} of the time "
            "(limit {limit})."
        ),
    )


def life_sentences() -> tuple[str, str]:
    """Return the sentences for the two risks of a named life, to be filled by `stated`."""
    return (
        _(
            "Consumer's risk: a lot whose {name} is {life} is accepted {risk} of the time (limit "
            "{limit})."
        ),
        _(
            "Producer's risk: a lot whose {name} is {life} is rejected {risk} of the time (limit "
            "{limit})."
        ),
    )


def _lot(plan: CountedPlan, life: float | None, p: float | None) -> dict[str, str]:
    if plan.life is None:
        return {"share": percent(p, 6)}
    share = percent(plan.life.reliability, 10)
    return {"name": life_name(plan), "life": life_text(plan, number(life, 8)), "share": share}


def risks(plan: CountedPlan, chance: Callable[[Risk], str]) -> list[str]:
    asked, consumer = plan.requirement, plan.consumer
    bad, good = _risk_sentences(plan)
    sentences = [stated(bad, consumer, chance, **_lot(plan, asked.life, asked.rql))]
    if producer := plan.producer:
        sentences.append(stated(good, producer, chance, **_lot(plan, asked.good_life, asked.aql)))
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
    return at_stress(plan, plan.duration, asked.test_stress)


def _like_the_past(plan: CountedPlan) -> str:
    if (passing := plan.history_acceptance) is None:
        return ""
    sentence = _("A lot like the past lifetimes passes {chance} of the time.")
    sentence = sentence.format(chance=percent(passing, 2))
    ends = plan.evidence.lot_acceptance if plan.evidence else None
    if not ends or ends[1] - ends[0] < _NOTABLE_RANGE:
        return sentence
    worst, best = (_("under 1%") if end < _NOTABLE_RANGE else percent(end, 2) for end in ends)
    spread = _("That is an average: it is {worst} for the worst past lot, and {best} for the best.")
    return joined([sentence, spread.format(worst=worst, best=best)])


def proof(plan: CountedPlan, life: float | None, p: float | None, confidence: float) -> str:
    """Put into words a lower bound on life or, without one, an upper bound on the share failing."""
    level = percent(confidence, 8)
    if plan.life and life:
        text = _("With {confidence} confidence, the lot's {name} is at least {life}.")
        least = life_text(plan, estimate(life, up=False))
        return text.format(confidence=level, name=life_name(plan), life=least)
    if p is None or plan.curve:
        return ""
    most = percent(p, up=True)
    if plan.life:
        text = _("With {confidence} confidence, at most {share} of the lot fails within {life}.")
        within = life_text(plan, number(plan.life.value, 8))
        return text.format(confidence=level, share=most, life=within)
    text = _("With {confidence} confidence, at most {share} is defective.")
    return text.format(confidence=level, share=most)


def _demonstrated(plan: CountedPlan) -> str:
    source, limit = plan.oc_curve, plan.consumer.limit
    ratio = source.ratio_for(limit, "consumer") if source.by_ratio else None
    life = ratio and ratio * (plan.requirement.life or 0)
    shown = proof(plan, life, source.fraction_for(limit), 1 - limit)
    return shown and joined([_("This is what a pass shows."), shown])


def _needed_to_pass(plan: CountedPlan) -> str:
    chance, most = percent(1 - plan.requirement.producer_risk, 6), percent(plan.good_p, up=False)
    if plan.good_p == 0 and plan.life is None:
        text = _("To pass {chance} of the time, a lot must hold no defective unit at all.")
    elif plan.life is None:
        text = _("To pass {chance} of the time, a lot must be at most {share} defective.")
    elif plan.curve is None:
        text = _(
            "To pass {chance} of the time, a lot must have at most {share} of its units fail the "
            "test."
        )
    elif (ratio := plan.good_life_ratio) is None or ratio > GREATEST_RATIO:
        text = _(
            "To pass {chance} of the time, a lot needs over 1,000 times the specified life: good "
            "lots will fail."
        )
    else:
        text = _(
            "To pass {chance} of the time, a lot needs a {name} of {life}, {ratio} times that "
            "specified."
        )
        if plan.life.reliability:
            text = _(
                "To pass {chance} of the time, a lot needs {share} of its units to last {life}, "
                "{ratio} times that specified."
            )
        return text.format(
            chance=chance,
            name=life_name(plan),
            share=percent(plan.life.reliability, 10),
            life=plan.with_unit(estimate(ratio * plan.life.value, up=True)),
            ratio=rounded(ratio, 3, up=True),
        )
    return text.format(chance=chance, share=most)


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

"""The risks of a whole lot, which no sampling table states."""

from collections.abc import Iterable

from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.planning.plan import Plan, Risk
from qcplan.reporting.products.rules import counts_defects
from qcplan.reporting.text.risks import life_name
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import number, percent


def part_name(name: str, part: str) -> str:
    """Name a characteristic, or one of its classes of defect."""
    return f"{name} ({part})" if part else name


def risk_text(plan: Plan, side: Risk | None) -> str:
    """Write a risk. One that is the worst of several cases is rounded up."""
    has_two_limits = plan.limits and not plan.stages and len(plan.limits.by_side) > 1
    is_bound = has_two_limits or plan.oc_curve.is_band
    return percent(side.risk if side else None, up=True if is_bound else None)


def lot_risks(plan: LotPlan) -> list[str]:
    """Return the producer's risk of the whole lot, and then what holds for the consumer."""
    risks, found = plan.producer_risks, []
    if risks:
        found.append(
            _(
                "A lot that is exactly at every AQL, or other good quality, is rejected {risk} of "
                "the time."
            ).format(risk=percent(plan.producer_risk))
        )
    if sum(risk > 0 for risk in risks) > 1:
        found.append(_("That takes the checks as independent."))
        bound = _("However they depend on each other, it is at most {risk}.")
        found += [bound.format(risk=percent(sum(risks), up=True))] if sum(risks) < 1 else []
    return [*found, *left_out(plan.characteristics), consumer_note()]


def left_out(characteristics: Iterable[PlannedCharacteristic]) -> list[str]:
    """Name the checks that add nothing to the producer's risk, though they can reject a lot."""
    names = [
        part_name(each.name, name)
        for each in characteristics
        for name, part in each.parts.items()
        if not part.producer or part.producer.p == 0
    ]
    text = _(
        "The risk to a good lot leaves out the checks with no AQL or good quality, though they can "
        "reject it too: {names}."
    )
    return [text.format(names="; ".join(names))] if names else []


def consumer_note() -> str:
    return _(
        "A lot that is bad in one characteristic passes no more often than that characteristic's "
        "own plan says."
    )


def qualities(plan: Plan) -> tuple[str, str]:
    """Return the bad lot and the good lot for which a plan without classes states its risks."""
    source, life = plan.oc_curve, plan.specified_life
    if life is not None:
        asked = plan.requirement
        good = getattr(asked, "good_mtbf", None) or asked.good_life
        name = life_name(plan) if plan.life else source.life_name
        bad, better = (joined((name, plan.with_unit(number(each, 10)))) for each in (life, good))
        if rate := getattr(asked, "failure_rate", None):
            bad = str(rate)
        return bad, better if good else "-"
    words = _("{share} defects per 100 units") if counts_defects(plan) else _("{share} defective")
    words = _("{share} outside") if plan.limits else words
    shares = (
        words.format(share=source.share(side.p)) if side else "-"
        for side in (plan.consumer, plan.producer)
    )
    return next(shares), next(shares)


def risk_table(plan: LotPlan) -> Table:
    """Return each characteristic's own risks."""
    rows = []
    for each in plan.characteristics:
        for name, part in each.parts.items():
            bad, good = qualities(part)
            passes, fails = (risk_text(part, side) for side in (part.consumer, part.producer))
            rows.append([part_name(each.name, name), bad, passes, good, fails])
    headers = [_("Characteristic"), _("A bad lot"), _("It passes"), _("A good lot"), _("It fails")]
    return Table(_("The risks of each characteristic"), headers, rows, labels=1)

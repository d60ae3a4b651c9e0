"""What a plan's risks assume."""

from qcplan.lifetimes.registry import title_of
from qcplan.lifetimes.stress_laws import ARRHENIUS, stress_law
from qcplan.planning.plan import Plan
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import listed, number, percent


def failures_found(plan: Plan) -> str:
    if share := plan.requirement.detection:
        text = _("The test finds at least {share} of the failures.")
        return text.format(share=percent(share, 8))
    return _("The test finds every failure.")


def of_counting(plan: Plan) -> list[str]:
    asked = plan.requirement
    drawing = {
        "binomial": _("Units are drawn at random and fail independently of each other."),
        "poisson": _(
            "Units are drawn at random, and their failures are counted as Poisson events."
        ),
        "hypergeometric": _(
            "Units are drawn at random from a lot of {size:,}, and none is put back."
        ),
    }[asked.model].format(size=asked.lot_size)
    found = [drawing, joined([failures_found(plan), _("It calls no good unit failed.")])]
    if plan.distribution:
        names = (asked.distribution or plan.distribution.name).split(",")
        lives = _(
            "Lives follow the {family} distribution, and a better or worse lot keeps the same "
            "shape."
        )
        found.append(lives.format(family=listed(map(title_of, names), "or")))
        if plan.doubt is None:
            found.append(_("The shape is taken as exact. If it is wrong, so are the risks."))
        elif plan.evidence and not asked.shape_range:
            found.append(_("The past lifetimes are of parts that fail in the same way as these."))
    if plan.life:
        found.append(of_wear(plan))
    if asked.lot_size and not asked.detection:
        found.append(
            _("AOQ and ATI assume that every failing unit found is replaced by a good one.")
        )
    return found


def factor_text(plan: Plan) -> str:
    asked = plan.requirement
    if asked.acceleration_range:
        low, high = (number(end, 8) for end in asked.acceleration_range)
        return _("{lower} to {upper}").format(lower=low, upper=high)
    return number(asked.acceleration, 10 if asked.test_stress is None else 4)


def of_wear(plan: Plan) -> str:
    asked, factor = plan.requirement, factor_text(plan)
    if factor == "1":
        return _("The test wears a unit as service does.")
    if asked.acceleration_range:
        text = _(
            "The test wears a unit {factor} times as fast as service does, and in the same way."
        )
        return text.format(factor=factor)
    if asked.test_stress is None:
        text = _(
            "The test wears a unit exactly {factor} times as fast as service does, and in the same "
            "way."
        )
        return text.format(factor=factor)
    law = stress_law(asked.law)
    slope = _("Its exponent is exactly {value}.")
    if law is ARRHENIUS:
        slope = _("Its activation energy is exactly {value} eV.")
    return joined(
        [
            _("Stress shortens life by the {law} law.").format(law=law.title),
            slope.format(value=number(asked.slope, 8)) if asked.slope else "",
            _("Units fail in the same way on test as in service: no statistics can show that."),
        ]
    )


def of_lives(plan: Plan) -> list[str]:
    """State what was assumed about the lives, in a plan that has no past lifetimes."""
    if plan.distribution is None or plan.evidence:
        return []
    asked = plan.requirement
    values = {name: number(value, 8) for name, value in (asked.params or {}).items() if value}
    if asked.shape_range and plan.doubt:
        low, high = (number(end, 8) for end in asked.shape_range)
        values.pop(name := plan.doubt.parameters[0], None)
        values = {name: _("{lower} to {upper}").format(lower=low, upper=high), **values}
    text = _("Assumed: {family} lives, with {values}.") if values else _("Assumed: {family} lives.")
    given = listed(joined([_("shape") if k == "shape" else k, v]) for k, v in values.items())
    return [
        joined(
            [
                text.format(family=title_of(plan.distribution.name), values=given),
                _("No past lifetimes check that, and if it is wrong, so are the risks."),
            ]
        )
    ]

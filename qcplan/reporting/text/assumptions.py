"""What a plan's risks assume."""

from qcplan.lifetimes.registry import title_of
from qcplan.lifetimes.stress_laws import stress_law
from qcplan.planning.plan import Plan
from qcplan.wording.words import listed, number, percent


def failures_found(plan: Plan) -> str:
    share = plan.requirement.detection
    return f"at least {percent(share, 8)} of the failures" if share else "every failure"


def of_counting(plan: Plan) -> list[str]:
    asked = plan.requirement
    counting = {
        "binomial": "Units are drawn at random and fail independently of each other.",
        "poisson": "Units are drawn at random, and their failures are counted as Poisson events.",
        "hypergeometric": f"Units are drawn at random, without replacement, from {asked.lot_size}.",
    }
    finds = f"The test finds {failures_found(plan)}, and calls no good unit failed."
    found = [counting[asked.model], finds]
    if plan.distribution:
        names = listed(
            map(title_of, (asked.distribution or plan.distribution.name).split(",")), "or"
        )
        found.append(
            f"Lives follow the {names} distribution, and a better or worse lot keeps the same "
            "shape."
        )
        if plan.doubt is None:
            found.append("The shape is taken as exact. If it is wrong, so are the risks.")
        elif plan.evidence and not asked.shape_range:
            found.append("The past lifetimes are of parts that fail in the same way as these.")
    if plan.life:
        found.append(of_wear(plan))
    if asked.lot_size and not asked.detection:
        found.append("AOQ and ATI assume that every failing unit found is replaced by a good one.")
    return found


def factor_text(plan: Plan) -> str:
    asked = plan.requirement
    if asked.acceleration_range:
        return " to ".join(number(end, 8) for end in asked.acceleration_range)
    return number(asked.acceleration, 10 if asked.test_stress is None else 4)


def of_wear(plan: Plan) -> str:
    asked, factor = plan.requirement, factor_text(plan)
    if factor == "1":
        return "The test wears a unit as service does."
    if asked.test_stress is None or asked.acceleration_range:
        exactly = "" if asked.acceleration_range else "exactly "
        return (
            f"The test wears a unit {exactly}{factor} times as fast as service does, and in the "
            "same way."
        )
    law, slope = stress_law(asked.law), ""
    if asked.slope:
        value = f"{number(asked.slope, 8)} {law.slope_unit}".rstrip()
        slope = f", with an {law.slope_name} of exactly {value}"
    return (
        f"Stress shortens life by the {law.title} law{slope}. Units fail in the same way on test "
        "as in service: no statistics can show that."
    )


def of_lives(plan: Plan) -> list[str]:
    """State what was assumed about the lives, in a plan that has no past lifetimes."""
    if plan.distribution is None or plan.evidence:
        return []
    asked = plan.requirement
    values = [f"{name} {number(value, 8)}" for name, value in (asked.params or {}).items() if value]
    if asked.shape_range and plan.doubt:
        low, high = (number(end, 8) for end in asked.shape_range)
        name = plan.doubt.parameters[0]
        values = [f"{name} {low} to {high}", *(v for v in values if v.split()[0] != name)]
    given = f", with {listed(values)}" if values else ""
    return [
        f"Assumed: {title_of(plan.distribution.name)} lives{given}. No past lifetimes check that, "
        "and if it is wrong, so are the risks."
    ]

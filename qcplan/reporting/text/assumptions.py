"""What a plan's risks assume."""

from qcplan.planning.plan import Plan
from qcplan.words import number


def of_counting(plan: Plan) -> list[str]:
    asked = plan.requirement
    counting = {
        "binomial": "Units are drawn at random and fail independently of each other.",
        "poisson": "Units are drawn at random, and their failures are counted as Poisson events.",
        "hypergeometric": f"Units are drawn at random, without replacement, from {asked.lot_size}.",
    }
    found = [counting[asked.model], "The test finds every failure, and calls no good unit failed."]
    if plan.distribution:
        found.append(
            f"Lives follow the {plan.distribution.name} distribution, and a better or worse lot "
            "keeps the same shape."
        )
        if plan.doubt is None:
            found.append("The shape is taken as exact. If it is wrong, so are the risks.")
        elif plan.evidence and not asked.shape_range:
            found.append("The past lifetimes are of parts that fail in the same way as these.")
        if asked.acceleration == 1:
            found.append("The test wears a unit as service does.")
        else:
            found.append(
                f"The test wears a unit exactly {number(asked.acceleration, 8)} times as fast as "
                "service does, and in the same way."
            )
    if asked.lot_size:
        found.append("AOQ and ATI assume that every failing unit found is replaced by a good one.")
    return found

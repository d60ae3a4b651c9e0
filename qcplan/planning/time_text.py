"""A plan's test time, as every instruction and verdict states it."""

from qcplan.planning.plan import Plan
from qcplan.words import number, rounded


def duration_text(plan: Plan) -> str:
    """Empty for a plan without a life test. A time that was solved for is rounded up."""
    if plan.test_time is None:
        return ""
    solved = plan.requirement.test_time is None
    time = rounded(plan.test_time, 4, up=True) if solved else number(plan.test_time, 12)
    return f"{time} {plan.requirement.unit}"

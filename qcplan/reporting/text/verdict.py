"""A verdict in plain words."""

from qcplan.planning.judge import Judgement
from qcplan.reporting.text.plan import with_unit
from qcplan.words import percent, rounded

HEADLINES = {
    "accept": "ACCEPT the lot.",
    "reject": "REJECT the lot.",
    "continue": "CONTINUE: the lot is not decided yet.",
}


def bound(result: Judgement) -> str:
    plan, opening = result._plan, f"With {percent(result.confidence, 8)} confidence,"
    if plan.life and result.life_lower_bound:
        life = with_unit(plan, rounded(result.life_lower_bound, 4, up=False))
        shown = f"{opening} the lot's {plan.life.name} is at least {life}."
    elif not plan.life and result.p_upper_bound is not None:
        shown = (
            f"{opening} at most {rounded(100 * result.p_upper_bound, 3, up=True)}% is defective."
        )
    else:
        return ""
    if result.verdict == "reject" and result.data is None:
        return f"{shown} That holds only if the test of all {result.tested:,} units was finished."
    return shown

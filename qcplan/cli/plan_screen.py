"""A plan on the terminal."""

from qcplan.cli import screen
from qcplan.cli.oc_plot import oc_plot
from qcplan.planning.plan import Plan
from qcplan.reporting.text import plan as words
from qcplan.reporting.text import plan_tables


def show_plan(plan: Plan) -> None:
    for sentence in words.rule(plan):
        screen.headline(sentence)
    screen.say(*words.risks(plan), words.effort(plan), words.savings(plan))
    if plan.kind == "sequential":
        screen.show(plan_tables.sequential(plan))
    if plan.alternatives:
        screen.show(plan_tables.alternatives(plan))
    screen.verbatim(["", *oc_plot(plan._characteristic)])
    read = f"Read {plan.evidence.data}. " if plan.evidence else ""
    screen.say(
        read + words.model(plan), *words.doubt(plan), words.rivals(plan), words.rectifying(plan)
    )
    screen.say(identity(plan))


def identity(plan: Plan) -> str:
    labels = [f"{name} {text}" for name, text in vars(plan.labels).items() if text]
    return ", ".join([f"Plan id {plan.id}", *labels])

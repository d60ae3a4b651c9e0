"""A plan on the terminal."""

from qcplan.cli import screen
from qcplan.cli.oc_plot import oc_plot
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for


def show_plan(plan: Plan) -> None:
    words = words_for(plan)
    for sentence in words.rule():
        screen.headline(sentence)
    screen.say(*words.risks(), words.effort(), *words.advice())
    if tables := words.tables():
        screen.show(*tables)
    screen.verbatim(["", *oc_plot(plan.characteristic)])
    screen.say(f"Read {plan.evidence.data}." if plan.evidence else "", *words.notes())
    screen.say(identity(plan))


def identity(plan: Plan) -> str:
    labels = [f"{name} {text}" for name, text in vars(plan.labels).items() if text]
    return ", ".join([f"Plan id {plan.id}", *labels])

"""A plan on the terminal."""

import sys
from typing import Any

from qcplan.cli import screen
from qcplan.cli.oc_plot import oc_plot
from qcplan.cli.outputs import Written
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text import sensitivity


def show_detail(plan: Plan) -> None:
    words = words_for(plan)
    if not sys.stdout.isatty():
        # A file or a pipe is read from the top.
        _show_rule(words)
        screen.verbatim([])
    if curve := plan.oc_curve.curves.get(""):
        screen.verbatim(oc_plot(curve))
    screen.say(f"Read {plan.evidence.data}." if plan.evidence else "", *words.notes())
    screen.show(*words.tables(), *words.rule_tables())
    screen.say(*words.advice(), words.effort(), identity(plan))
    screen.say(" ".join(words.source()), *words.risks())
    screen.say(sensitivity.allowance(plan), sensitivity.gravest(plan))


def show_rule_last(plan: Plan, written: Written, *notes: str) -> None:
    """Print the warnings and then the rule, so that the rule is on the screen at the end."""
    if plan.warnings or written.paths:
        screen.verbatim([])
    try:
        written.finish(plan.warnings)
    finally:
        screen.say(" ".join(notes))
        screen.verbatim([])
        _show_rule(words_for(plan))


def _show_rule(words: PlanWords[Any]) -> None:
    for sentence in words.rule():
        screen.headline(sentence)


def identity(plan: Plan) -> str:
    labels = [f"{name} {text}" for name, text in vars(plan.labels).items() if text]
    return ", ".join([f"Plan id {plan.id}", *labels])

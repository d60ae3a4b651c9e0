"""A plan on the terminal."""

import sys
from typing import Any

from qcplan.cli import screen
from qcplan.cli.oc_plot import oc_plot
from qcplan.cli.options import Options
from qcplan.cli.outputs import Written
from qcplan.inspection.products.plan import LotPlan
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text import sensitivity
from qcplan.wording.fields import as_typed
from qcplan.wording.shell import shell_command
from qcplan.wording.translation import joined


def show_answer(plan: Plan, written: Written, *, next_step: str = "") -> None:
    """Print the rule, the risks, the warnings and the next step."""
    words = words_for(plan)
    _show_rule(words)
    screen.show(*(tables := words.rule_tables()))
    read = f"Read {plan.evidence.data}." if plan.evidence else ""
    risks = [read, joined(words.source()), *words.risks()]
    risks += [words.main_assumption(), words.better_plan()]
    screen.say(*risks)
    if plan.warnings or written.paths:
        screen.verbatim([])
    written.finish(plan.warnings)
    screen.say(next_step)
    rows = (" ".join(row) for table in tables for row in table.rows)
    if not screen.fits([*words.rule(), *rows, *risks, *plan.warnings, *written.paths, next_step]):
        # The rule and the consumer's risk may have left the screen, and they matter most.
        screen.say(words.risks()[0])
        screen.verbatim([])
        _show_rule(words)


def next_step(options: Options) -> str:
    """Say what to do with a plan, given the files that were written."""
    if saved := options.get("save") or options.get("pdf"):
        return f"Next: when you have the results, run: {shell_command('qcplan', 'judge', saved)}"
    return "Next: add --pdf plan.pdf to get the inspector's sheet. --details shows more."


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
    screen.say(joined(words.source()), *words.risks())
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


def identity(plan: Plan | LotPlan) -> str:
    labels = [f"{name} {text}" for name, text in vars(plan.labels).items() if text]
    return as_typed(", ".join([f"Plan id {plan.id}", *labels]))

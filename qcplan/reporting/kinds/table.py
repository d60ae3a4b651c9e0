"""Where each kind of plan finds its words. Each module loads on first use."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text.table import Table

WORDS = {
    "single": "SingleWords",
    "double": "DoubleWords",
    "group": "GroupWords",
    "sequential": "SequentialWords",
    "mtbf": "MTBFWords",
    "mtbf_sequential": "SequentialMTBFWords",
    "variables": "VariablesWords",
    "aql": "AQLWords",
    "aql_classes": "ClassesWords",
}


def words_for(plan: Plan) -> PlanWords[Any]:
    module = import_module(f"qcplan.reporting.kinds.{plan.type_name}")
    words: PlanWords[Any] = getattr(module, WORDS[plan.type_name])(plan)
    return words


def view(plan: Plan) -> tuple[str, list[Table], Sequence[str]]:
    """What a plan shows of itself in Python: its instruction, with any table that it refers to."""
    words = words_for(plan)
    return " ".join(words.rule()), words.rule_tables(), plan.warnings

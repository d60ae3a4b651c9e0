"""Where each kind of plan finds its words. Each module loads on first use."""

from importlib import import_module
from typing import Any

from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.words import PlanWords

WORDS = {
    "single": "SingleWords",
    "double": "DoubleWords",
    "group": "GroupWords",
    "sequential": "SequentialWords",
    "mtbf": "MTBFWords",
    "mtbf_sequential": "SequentialMTBFWords",
    "variables": "VariablesWords",
    "aql": "AQLWords",
    "aql_limits": "LimitsWords",
    "aql_variables": "AQLVariablesWords",
    "aql_classes": "ClassesWords",
}


def words_for(plan: Plan) -> PlanWords[Any]:
    module = import_module(f"qcplan.reporting.kinds.{plan.type_name}")
    words: PlanWords[Any] = getattr(module, WORDS[plan.type_name])(plan)
    return words

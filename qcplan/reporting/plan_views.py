"""What plans, and the results that come of them, show of themselves in Python."""

from collections.abc import Sequence

from qcplan.planning.judge import Judgement
from qcplan.planning.oc import OC
from qcplan.planning.plan import Plan
from qcplan.planning.table import PlanTable
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.reporting.text import plan_tables
from qcplan.reporting.text.table import Table


def view(result: Plan | Judgement | OC | PlanTable) -> tuple[str, list[Table], Sequence[str]]:
    match result:
        case Plan():
            words = words_for(result)
            sentences, tables = words.rule(), words.rule_tables()
        case Judgement():
            words = words_for(result.plan)
            sentences = [HEADLINES[result.verdict], result.reason, words.bound(result)]
            tables = words.findings(result)
        case OC():
            sentences, tables = [plan_tables.oc_answer(result)], [plan_tables.oc(result)]
        case PlanTable():
            sentences = [plan_tables.grid_answer(result)]
            tables = plan_tables.grid(result, columns=10)
    return " ".join(filter(None, sentences)), tables, result.warnings

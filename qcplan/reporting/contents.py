"""What each kind of report holds."""

import math
from functools import partial
from typing import Any

from qcplan.errors import InputError
from qcplan.files.plan_file import plan_text
from qcplan.fitting.result import Fit
from qcplan.planning.judge import Judgement
from qcplan.planning.plan import Plan
from qcplan.planning.table import PlanTable
from qcplan.reporting.charts import lifetimes, plans
from qcplan.reporting.charts.canvas import Drawing, render
from qcplan.reporting.pages import Attachment, Page, data_url
from qcplan.reporting.plots import drawing_of
from qcplan.reporting.text import plan as words
from qcplan.reporting.text import plan_tables, sheet, verdict
from qcplan.reporting.text.fit import FitReport, answer


def page_for(result: object) -> Page:
    match result:
        case Plan():
            return Page("plan.html", _plan(result), _attached(result))
        case Judgement(_plan=plan):
            shown = {
                "judgement": result,
                "bound": verdict.bound(result),
                "warnings": result.warnings,
            }
            return Page("certificate.html", _summary(plan) | shown, _attached(plan))
        case Fit():
            return page_for(FitReport(result))
        case FitReport(fit=fit):
            chart = None
            if fit.sample.failures:
                chart = _chart(drawing_of(fit), 2.9)
            summary = [answer(fit), f"Read {fit.sample.summary}."]
            return _tables("Lifetime fit", summary, chart, result.tables, result.warnings)
        case PlanTable():
            tables = plan_tables.grid(result, columns=10)
            summary = [plan_tables.grid_answer(result)]
            return _tables("Table of sampling plans", summary, None, tables, result.warnings)
    raise InputError(f"A {type(result).__name__} has no report.")


def _attached(plan: Plan) -> list[Attachment]:
    return [Attachment("plan.json", plan_text(plan).encode(), "The plan file")]


def _tables(*parts: Any) -> Page:
    names = ("heading", "summary", "chart", "tables", "warnings")
    return Page("tables.html", dict(zip(names, parts, strict=True)))


def _chart(drawing: Drawing, height: float) -> str:
    return data_url(render(drawing, "svg", live_text=True, height=height), "image/svg+xml")


def _summary(plan: Plan) -> dict[str, Any]:
    return {
        "plan": plan,
        "rule": words.rule(plan),
        "risks": words.risks(plan),
        "requirement": sheet.requirement(plan),
        "assumptions": sheet.assumptions(plan),
        "warnings": plan.warnings,
    }


def _plan(plan: Plan) -> dict[str, Any]:
    asked, evidence = plan.requirement, plan.evidence
    notes = [words.model(plan), *words.doubt(plan), words.rivals(plan), words.effort(plan)]
    context = _summary(plan) | dict.fromkeys(("fit_chart", "stopping_chart", "stopping_blocks"))
    context |= {
        "steps": sheet.steps(plan),
        "record": sheet.record(plan),
        "notes": [*filter(None, (*notes, words.rectifying(plan)))],
        "oc_chart": _chart(
            partial(plans.draw_oc, source=plan._characteristic), 3 if asked.lot_size else 2.5
        ),
        "oc_table": plan_tables.oc(plan.oc(), asked.life, asked.unit),
        "fit_table": sheet.fit(plan),
    }
    if evidence and evidence.plot and plan.distribution:
        drawing = partial(
            lifetimes.draw_fit,
            plot=evidence.plot,
            family=plan.distribution.name,
            confidence=evidence.confidence,
            unit=None,
        )
        context["fit_chart"] = _chart(drawing, 2.3)
    if plan.kind == "sequential":
        context["stopping_chart"] = _chart(partial(plans.draw_sequential, plan=plan), 1.8)
        if len(rows := plan_tables.sequential(plan).rows) > 2 * sheet.RECORD_ROWS:
            height = math.ceil(len(rows) / (3 if len(rows) <= 60 else 6))
            context["stopping_blocks"] = [rows[i : i + height] for i in range(0, len(rows), height)]
    return context

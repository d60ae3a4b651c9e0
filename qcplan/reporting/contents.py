"""What each kind of report holds."""

from bisect import bisect
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from qcplan.fitting.result import Fit
from qcplan.guards.errors import InputError
from qcplan.inspection.products.inspection_plan import InspectionPlan
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.lifetimes.registry import title_of
from qcplan.planning.judge import Judgement
from qcplan.planning.plan import Plan
from qcplan.planning.table import PlanTable
from qcplan.reporting import certificates
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.lots import documents
from qcplan.reporting.lots.trends import series_name, trends
from qcplan.reporting.pages import Page, data_url
from qcplan.reporting.plots import drawing_of
from qcplan.reporting.products.lot_pages import attached_plan, certificate_page, sheet_page
from qcplan.reporting.text import doubt, lot_log, plan_tables, sensitivity
from qcplan.reporting.text.fit import FitReport, answer
from qcplan.reporting.text.record import side_by_side
from qcplan.storage.log.inspection import Inspection, InspectionSheet
from qcplan.storage.lot_log import LotLog
from qcplan.wording.translation import gettext as _

if TYPE_CHECKING:
    from qcplan.reporting.charts.canvas import Drawing

# The characters of small print that fit across a page, besides the gaps between blocks.
_DENSE_LINE = 105
_TREND_CHARTS = 30
_SHEET_WARNING_LETTERS = 400


def page_for(result: object) -> Page:
    match result:
        case Plan():
            return Page("plan.html", _plan(result), attached_plan(result))
        case Judgement(plan=plan):
            words = words_for(plan)
            drawing = words.results_chart(result)
            shown = {
                "judgement": result,
                "bound": words.bound(result),
                "findings": words.findings(result),
                "readings": words.readings(result),
                "results_chart": drawing and _chart(drawing, 1.9),
                "warnings": result.warnings,
                "failed_units": certificates.failed_units(result),
            }
            attached = [*attached_plan(plan), *certificates.attached_results(result)]
            mark = certificates.mark(result)
            return Page("certificate.html", _summary(plan) | shown, attached, mark)
        case InspectionPlan():
            from qcplan.reporting.products.inspection_plan import inspection_plan_page

            return inspection_plan_page(result)
        case LotPlan():
            return sheet_page(result)
        case LotVerdict():
            return certificate_page(result)
        case Inspection():
            return documents.report_page(result)
        case InspectionSheet(inspection=inspection):
            return documents.sheet_page(inspection)
        case LotLog():
            return _lot_log(result)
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


def _lot_log(log: LotLog) -> Page:
    from qcplan.reporting.charts.lot_log import draw_trend

    chart = _chart(drawing_of(log), 2.6) if log.inspections else None
    headline, tables, warnings = lot_log.view(log)
    every = [(series_name(series), trend) for series in log.series() for trend in trends(series)]
    charts = [
        (trend.name, _chart(partial(draw_trend, trend=trend, series=name), 2.2))
        for name, trend in every[:_TREND_CHARTS]
    ]
    more = [f"Only {_TREND_CHARTS} measurements get a chart. For others, ask for fewer lots."]
    page = _tables(
        "Lot log", [headline, *more * (len(every) > len(charts))], chart, tables, warnings
    )
    return Page(
        "lot_log.html", {**page.context, "trend_charts": charts, "chain_head": log.chain_head}
    )


def _tables(*parts: Any) -> Page:
    names = ("heading", "summary", "chart", "tables", "warnings")
    return Page("tables.html", dict(zip(names, parts, strict=True)))


def _chart(drawing: "Drawing", height: float) -> str:
    # matplotlib is slow to load, and a product's sheet has no chart.
    from qcplan.reporting.charts.canvas import render

    return data_url(render(drawing, "svg", live_text=True, height=height), "image/svg+xml")


def _summary(plan: Plan) -> dict[str, Any]:
    words = words_for(plan)
    once = _("A lot is judged once. Testing a rejected lot again raises the consumer's risk.")
    return {
        "plan": plan,
        "rule": words.rule(),
        "source": words.source(),
        "risks": words.risks(),
        "requirement": words.requirement(),
        "assumptions": [*words.assumptions(), once],
        "warnings": plan.warnings,
    }


def _first(warnings: tuple[str, ...]) -> tuple[str, ...]:
    """The gravest, as far as the work sheet has room."""
    return warnings[: bisect([*accumulate(map(len, warnings))], _SHEET_WARNING_LETTERS)]


def _plan(plan: Plan) -> dict[str, Any]:
    from qcplan.reporting.charts import lifetimes, plans

    asked, evidence, words = plan.requirement, plan.evidence, words_for(plan)
    context = _summary(plan) | dict.fromkeys(("fit_chart", "stopping_chart", "stopping_blocks"))
    context |= {
        "steps": [*words.steps(), _("Tick the verdict and sign.")],
        "record": words.record(),
        "sheet_heading": words.heading(),
        "totals": words.totals(),
        "notes": [*filter(None, (words.effort(), *words.notes(), sensitivity.allowance(plan)))],
        "sensitivity": sensitivity.table([plan]),
        "oc_chart": _chart(
            partial(plans.draw_oc, source=plan.oc_curve, plan=plan), 3 if asked.lot_size else 2.5
        ),
        "oc_table": words.oc_table(),
        "family_table": doubt.family_table(plan),
        "longer_tests": doubt.longer_tests(plan),
        "first_warnings": _first(plan.warnings),
        "fit_table": doubt.fit_table(plan),
        "stopping": words.long_rule(),
    }
    if evidence and evidence.plot and plan.distribution:
        drawing = partial(
            lifetimes.draw_fit,
            plot=evidence.plot,
            family=title_of(plan.distribution.name),
            confidence=evidence.confidence,
            unit=None,
        )
        context["fit_chart"] = _chart(drawing, 2.3)
    if words.has_chart:
        context["stopping_chart"] = _chart(words.draw, words.chart_height)
    if table := context["stopping"]:
        fitting = _DENSE_LINE // max(len(" ".join(row)) for row in table.rows)
        blocks = 3 if len(table.rows) <= 60 else min(max(fitting, 3), 6)
        context["stopping_blocks"] = side_by_side(table.rows, blocks)
    return context

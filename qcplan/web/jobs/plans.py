"""A plan in words, as a chart, and as a file."""

import io
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.plan import Labels, Plan
from qcplan.planning.requirements.aql import AQLRequirement, MeasuredAQLRequirement
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.text import sensitivity
from qcplan.reporting.text.doubt import units_against_time
from qcplan.reporting.text.table import Table
from qcplan.storage.lot_log import plan_in
from qcplan.storage.plan_file import parse_plan, plan_text
from qcplan.tasks.asking.questions import Question
from qcplan.tasks.asking.results import file_question, typed_questions
from qcplan.tasks.values import typed, typed_share
from qcplan.web import options
from qcplan.web.cache import token_of
from qcplan.web.forms import FormField, field_for

_CHART_INCHES = 3.4


@dataclass(frozen=True)
class PlanCard:
    """What a list shows of a plan."""

    token: str
    id: str
    labels: Labels
    rule: list[str]
    source: list[str]
    """The standard or the assumption that it rests on. It is shown wherever the rule is."""
    risks: list[str]
    warnings: tuple[str, ...]
    lot_size: int | None
    """The size of lot that the plan was made for, if it has one."""
    next_answers: dict[str, str]
    """The answers that design it again for another lot. Only plans from the tables have them."""


@dataclass(frozen=True)
class PlanView:
    card: PlanCard
    text: str
    """The plan file."""
    what_if: list[str]
    """What the risks allow for, and the failed assumption that would raise them most."""
    notes: list[str]
    assumptions: list[str]
    rule_tables: list[Table]
    tables: list[Table]
    oc_table: Table
    has_rule_chart: bool
    command: str | None
    result_fields: list[FormField]
    file_field: FormField | None


def card_of(plan: Plan, text: str) -> PlanCard:
    words = words_for(plan)
    return PlanCard(
        token_of(text),
        plan.id,
        plan.labels,
        words.rule(),
        words.source(),
        words.risks(),
        plan.warnings,
        plan.requirement.lot_size,
        table_answers(plan),
    )


def table_answers(plan: Plan) -> dict[str, str]:
    """Return the answers that give a plan from the AQL tables, but for lot size and inspection."""
    if not isinstance(asked := plan.requirement, AQLRequirement):
        return {}
    curves = plan.oc_curve.curves.items()
    aqls = (f"{name} {100 * (curve.good or 0):g}".strip() for name, curve in curves)
    more = {
        "kind": asked.sampling,
        "c": "0" if asked.c == 0 else "",
        "standard": asked.standard,
        "count": asked.count,
        "allow_reduced": "yes" if asked.allow_reduced else "",
        "skew": typed(asked.skew) if asked.skew else "",
        "detection": typed_share(asked.detection) if asked.detection else "",
    }
    answers = {"start": "aql", "aql": ", ".join(aqls), "level": asked.level}
    if isinstance(asked, MeasuredAQLRequirement):
        own = ("lower_limit", "upper_limit", "rql", "unit", "sigma")
        values = {name: getattr(asked, name) for name in own}
        answers |= {name: "none" if at is None else typed(at) for name, at in values.items()}
        answers |= {"start": "limits", "kind": more.pop("kind")}
        del more["count"]
    if asked.table:
        # The table itself must be uploaded again, since a plan holds only a part of it.
        checking = "measured" if plan.limits else "passes"
        answers |= {"start": "table", "which": "own", "checking": checking}
        more |= {"standard": "", "kind": "" if asked.table.is_for_variables else asked.sampling}
        if asked.aql is None and "" in plan.oc_curve.curves:
            answers["aql"] = "none"
    return answers | {options.PREFIX + name: text for name, text in more.items() if text}


def view_of(plan: Plan, text: str | None = None) -> PlanView:
    words, text = words_for(plan), text or plan_text(plan)
    tables = words.tables()
    if plan.longer_tests:
        trade = units_against_time(plan)
        tables = [trade, *(table for table in tables if table != trade)]
    read = f"Read {plan.evidence.data}." if plan.evidence else ""
    return PlanView(
        card_of(plan, text),
        text,
        [*filter(None, (sensitivity.allowance(plan), sensitivity.gravest(plan)))],
        [*filter(None, (read, words.effort(), *words.notes(), *words.advice()))],
        words.assumptions(),
        words.rule_tables(),
        tables,
        words.oc_table(),
        words.has_chart,
        plan.command,
        [_result_field(plan, question) for question in typed_questions(plan)],
        field_for(file_question()) if "data" in plan.judged_by else None,
    )


def _result_field(plan: Plan, question: Question[Any]) -> FormField:
    field = field_for(question)
    if question.key == "elapsed":
        # With the full time filled in, a read-out could pass a test that is not over.
        hint = f"In {plan.requirement.unit}. The whole test takes {plan.duration}."
        return replace(field, default="", hint=hint)
    return field


def uploaded_plan(file: SourceFile) -> PlanView:
    return view_of(parse_plan(file.content, file.name))


def chart(text: str, of_rule: bool) -> bytes:
    """Draw a PNG, since an SVG would need styles that the page's policy forbids."""
    from qcplan.reporting.charts.canvas import render
    from qcplan.reporting.charts.plans import draw_oc

    plan = plan_in(text)
    drawing = words_for(plan).draw if of_rule else partial(draw_oc, source=plan.oc_curve, plan=plan)
    return render(drawing, "png", height=_CHART_INCHES)


def report(
    result: Any, paper: str, as_page: bool, language: str = "en"
) -> tuple[bytes, tuple[str, ...]]:
    """Return the report on a verdict or a plan file, and warnings of what was not printed."""
    from qcplan.reporting.reports import write_html, write_pdf

    result, file = plan_in(result) if isinstance(result, str) else result, io.BytesIO()
    warnings = (write_html if as_page else write_pdf)(result, file, paper=paper, language=language)
    return file.getvalue(), warnings

"""The inspection plan of a product, which an engineer signs once."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PureWindowsPath

from qcplan.inspection.products.inspection_plan import InspectionPlan, SamplingRule
from qcplan.planning.plan import Plan
from qcplan.reporting.charts import plans as plan_charts
from qcplan.reporting.charts.canvas import Drawing, render
from qcplan.reporting.charts.products import draw_curves
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.pages import Attachment, Page, data_url
from qcplan.reporting.products import lot_sizes, rules
from qcplan.reporting.text import doubt, sensitivity
from qcplan.reporting.text.table import Table
from qcplan.storage.product_file import product_text
from qcplan.wording.words import listed

_CHART_INCHES = 1.85
_MOST_NAMED = 4


@dataclass(frozen=True)
class RuleSection:
    """The samples, risks and OC curves of the characteristics that share a sampling rule."""

    name: str
    characteristics: str
    summary: str
    sentences: list[str]
    figures: list[tuple[list[Table], str]]
    """Tables, each group with the chart that follows it."""
    assumptions: list[str]
    sensitivity: Table | None


def inspection_plan_page(plan: InspectionPlan) -> Page:
    product = plan.product
    context = {
        "plan": {
            "product": product.name,
            "revision": product.revision,
            "drawing": product.drawing,
            "id": plan.id,
        },
        "overview": lot_sizes.overview(plan),
        "risks": lot_sizes.lot_risk_summary(plan),
        "risk_table": lot_sizes.lot_risk_table(plan),
        "how_to_read": lot_sizes.HOW_TO_READ,
        "switches": any(len(each.plans) > 1 for rule in plan.rules for each in rule.ranges),
        "sections": [_section(plan, rule) for rule in plan.rules],
        "warnings": plan.warnings,
    }
    attached = [Attachment("product.toml", product_text(product).encode(), "The product file")]
    attached += (
        Attachment(PureWindowsPath(path).name, content, "A file that the product file names")
        for path, content in product.files.items()
    )
    return Page("inspection_plan.html", context, attached)


def _section(plan: InspectionPlan, rule: SamplingRule) -> RuleSection:
    example = plan.characteristics[rule.numbers[0] - 1]
    words = words_for(example.plan)
    plans = [example.plan]
    if rule.is_fixed:
        sentences = [*words.risks(), *words.source(), words.effort(), *words.notes()]
        sentences.append(sensitivity.allowance(example.plan))
        drawing = partial(plan_charts.draw_oc, source=example.plan.oc_curve, plan=example.plan)
        figures = [([*_evidence(example.plan)], _chart(drawing))]
    else:
        plans = [each.plan for each in rule.ranges if each.plan]
        sentences, tables = [sensitivity.allowance(*plans)], lot_sizes.size_tables(plan, rule)
        figures = [
            ([table], _chart(partial(draw_curves, curves=_curves(rule, name))))
            for table, name in zip(tables, example.parts, strict=True)
        ]
    return RuleSection(
        lot_sizes.rule_name(plan, rule),
        _names(plan, rule),
        lot_sizes.rule_summary(example, rule),
        [*filter(None, sentences)],
        figures,
        words.assumptions(),
        sensitivity.table(plans),
    )


def _names(plan: InspectionPlan, rule: SamplingRule) -> str:
    if len(rule.numbers) > _MOST_NAMED:
        return f"Characteristics {listed(map(str, rule.numbers))}"
    return "; ".join(f"{plan.characteristics[at - 1].name} (no. {at})" for at in rule.numbers)


def _evidence(plan: Plan) -> Iterator[Table]:
    if not plan.limits:
        yield from words_for(plan).rule_tables()
    yield from filter(None, (doubt.family_table(plan), doubt.fit_table(plan)))


def _curves(rule: SamplingRule, name: str) -> dict[str, Plan]:
    """Return each different plan that samples a lot. If none does, return one that takes all."""
    every = [each.plan for each in lot_sizes.class_ranges(rule, name) if each.plan]
    sampling = [plan for plan in every if rules.first_sample(plan) != plan.requirement.lot_size]
    return {"n {}, {}".format(*lot_sizes.plan_numbers(plan)): plan for plan in sampling or every}


def _chart(drawing: Drawing) -> str:
    return data_url(render(drawing, "svg", live_text=True, height=_CHART_INCHES), "image/svg+xml")

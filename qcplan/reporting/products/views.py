"""What a product's plans and verdicts show on the terminal and in a notebook."""

from collections.abc import Sequence

from qcplan.inspection.products.inspection_plan import InspectionPlan
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.reporting.products import certificate, lot_sizes, risks, rules, sheet
from qcplan.reporting.text.table import Table
from qcplan.wording.words import counted

LOT_RULE = "Accept the lot only if every characteristic passes."


def view(result: InspectionPlan | LotPlan | LotVerdict) -> tuple[str, list[Table], Sequence[str]]:
    """Return a result's headline, tables and warnings."""
    if isinstance(result, LotVerdict):
        return (
            f"{HEADLINES[result.verdict]} {result.reason}",
            verdict_tables(result),
            result.warnings,
        )
    if isinstance(result, LotPlan):
        sentences = [sheet.drawing_step(result), LOT_RULE, *risks.lot_risks(result)]
        return " ".join(sentences), [checks_table(result)], result.all_warnings
    sentences = [plan_heading(result), *lot_sizes.lot_risk_summary(result)]
    return " ".join(sentences), plan_tables(result), result.warnings


def plan_heading(plan: InspectionPlan) -> str:
    product = plan.product
    count = counted(len(plan.characteristics), "characteristic")
    return f"{product_name(product.name, product.revision)} has {count}."


def product_name(name: str, revision: str) -> str:
    return f"{name}, revision {revision}," if revision else name


def plan_tables(plan: InspectionPlan) -> list[Table]:
    by_size = (lot_sizes.size_tables(plan, rule) for rule in plan.rules if not rule.is_fixed)
    tables = [table for each in by_size for table in each]
    return [lot_sizes.overview(plan), *tables, lot_sizes.lot_risk_table(plan)]


def checks_table(plan: LotPlan) -> Table:
    rows = [
        [
            risks.part_name(each.name, row.defect_class),
            rules.specification(each),
            row.units,
            f"{row.inspection}. {row.rule}" if row.inspection else row.rule,
        ]
        for each in plan.characteristics
        for row in sheet.rule_rows(each, plan.places[each.name].start)
    ]
    headers = ["Characteristic", "Specification", "Sample", "Rule"]
    return Table(f"The checks for a lot of {plan.lot_size:,}", headers, rows, labels=4)


def verdict_tables(result: LotVerdict) -> list[Table]:
    rows = [[row.name, row.outcome, row.reason] for row in certificate.verdict_rows(result)]
    table = Table("By characteristic", ["Characteristic", "Result", "Reason"], rows, labels=3)
    return [table, *filter(None, [certificate.units_to_set_aside(result)])]

"""What a product's plans and verdicts show on the terminal and in a notebook."""

from collections.abc import Sequence
from dataclasses import replace

from qcplan.inspection.products.inspection_plan import InspectionPlan
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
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
    tables = [
        replace(table, title=f"Rule {lot_sizes.rule_name(plan, rule)}. {table.title}".strip())
        for rule in plan.rules
        if not rule.is_fixed
        for table in lot_sizes.size_tables(plan, rule)
    ]
    return [lot_sizes.overview(plan), *tables, lot_sizes.lot_risk_table(plan)]


def characteristic_heading(planned: PlannedCharacteristic) -> str:
    about = (planned.method, "destructive" if planned.destructive else "")
    how = f" ({', '.join(filter(None, about))})" if any(about) else ""
    return f"{planned.name}: {rules.specification(planned)}{how}"


def rule_lines(planned: PlannedCharacteristic, first: int) -> list[str]:
    """Return the sample and the rule of each class of defect, or of the one plan."""
    return [
        (f"{row.defect_class}: " if row.defect_class else "")
        + ". ".join(filter(None, (row.inspection, row.units, row.rule)))
        for row in sheet.rule_rows(planned, first)
    ]


def checks_table(plan: LotPlan) -> Table:
    rows = [
        [characteristic_heading(each), line]
        for each in plan.characteristics
        for line in rule_lines(each, plan.places[each.name].start)
    ]
    return Table(
        f"The checks for a lot of {plan.lot_size:,}", ["Characteristic", "Rule"], rows, labels=2
    )


def verdict_tables(result: LotVerdict) -> list[Table]:
    every = certificate.verdict_rows(result)
    rows = [[row.name, row.outcome, row.reason] for row in every if row.reason]
    table = Table("By characteristic", ["Characteristic", "Result", "Reason"], rows, labels=3)
    return [table, *filter(None, [certificate.units_to_set_aside(result)])]

"""A product's plans, verdicts and OC curves on the terminal."""

from dataclasses import replace

from qcplan.cli import screen
from qcplan.cli.outputs import Written
from qcplan.cli.plan_screen import identity
from qcplan.inspection.products.inspection_plan import InspectionPlan
from qcplan.inspection.products.oc import LotOC
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotVerdict
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.reporting.products import lot_sizes, risks, sheet, views
from qcplan.reporting.text import plan_tables
from qcplan.reporting.text.table import Table
from qcplan.tasks.products.requirement import with_keys
from qcplan.wording.fields import as_typed


def show_lot_plan(plan: LotPlan, written: Written) -> None:
    name = views.product_name(plan.product, plan.revision)
    screen.headline(as_typed(f"The plan of {name} for a lot of {plan.lot_size:,}"))
    screen.say(sheet.drawing_step(plan))
    for number, each in enumerate(plan.characteristics, 1):
        screen.verbatim([])
        screen.headline(as_typed(f"{number}. {views.characteristic_heading(each)}"))
        for line in views.rule_lines(each, plan.places[each.name].start):
            screen.item(as_typed(line))
        if not each.plan.limits and "" in each.parts:
            screen.show(*words_for(each.plan).rule_tables())
    screen.show(risks.risk_table(plan))
    screen.say(" ".join(risks.lot_risks(plan)), identity(plan))
    screen.verbatim([])
    screen.headline(views.LOT_RULE)
    written.finish(map(with_keys, plan.all_warnings))


def show_inspection_plan(plan: InspectionPlan, written: Written) -> None:
    screen.headline(as_typed(views.plan_heading(plan)))
    for number, each in enumerate(plan.characteristics, 1):
        rule = plan.rule_of(number)
        screen.verbatim([])
        screen.headline(as_typed(f"{number}. {views.characteristic_heading(each)}"))
        summary = as_typed(lot_sizes.rule_summary(each, rule))
        screen.item(f"Rule {lot_sizes.rule_name(plan, rule)}: " + summary)
    screen.show(lot_sizes.lot_risk_table(plan))
    screen.say(
        " ".join(lot_sizes.lot_risk_summary(plan)),
        f"Plan id {plan.id}",
        "`pdf` prints the samples for every lot size. `lot_size` gives the sheet for one lot.",
    )
    written.finish(map(with_keys, plan.warnings))


def show_lot_verdict(result: LotVerdict) -> None:
    screen.headline(HEADLINES[result.verdict])
    screen.say(result.reason)
    screen.show(*views.verdict_tables(result))
    screen.say_what_was_read(result.data)
    screen.say(identity(result.plan))


def show_lot_oc(plan: LotPlan, result: LotOC) -> None:
    screen.headline("A lot is accepted only if it passes every one of these.")
    tables: list[Table] = []
    for name, curve in result.curves.items():
        own = plan.characteristic(name).plan
        table = plan_tables.oc(curve, own.specified_life, own.requirement.unit)
        tables.append(replace(table, title=f"{name}: {table.title}"))
    screen.show(*tables)
    screen.say(" ".join(risks.lot_risks(plan)))

"""qcplan report"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    form_option,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
    request_options,
)
from qcplan.cli.plan_screen import show_detail, show_rule_last
from qcplan.cli.values import INPUT
from qcplan.inspection.products.plan import LotPlan
from qcplan.storage.plan_file import load_plan
from qcplan.tasks.labels import LabelInputs


@click.command("report", cls=Command)
@click.argument("plan", type=INPUT, metavar="PLAN")
@group("Files to write", pdf_option, html_option, form_option)
@request_options(LabelInputs)
@page_options
@json_option
def command(**options: Any) -> None:
    """Show a saved plan, and print it as a PDF or a web page.

    \b
    Example:
      qcplan report plan.json --lot 4711 --pdf sheet.pdf --paper letter
    """
    plan = load_plan(options["plan"]).labelled(**LabelInputs.of(options).labels())
    written = outputs.write(options, plan)
    if options["json"]:
        warnings = plan.all_warnings if isinstance(plan, LotPlan) else plan.warnings
        screen.emit({"id": plan.id, "files": written.paths}, [*warnings, *written.warnings])
        return written.finish(warnings)
    if isinstance(plan, LotPlan):
        from qcplan.cli.product_files.showing import show_lot_plan

        return show_lot_plan(plan, written)
    show_detail(plan)
    show_rule_last(plan, written)

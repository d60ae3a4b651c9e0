"""qcplan lots"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import csv_option, group, html_option, json_option, page_options, pdf_option
from qcplan.cli.values import INPUT
from qcplan.inspection.lots.switching import inspections_due
from qcplan.reporting.text import lot_log
from qcplan.storage.lot_log import read_log
from qcplan.tasks.kinds.switching import resume
from qcplan.values.plain import plain


@click.command("lots", cls=Command)
@click.argument("log", type=INPUT, metavar="LOG")
@group(
    "Which lots",
    click.option("--product", help="Only this product."),
    click.option("--supplier", help="Only this supplier."),
)
@group(
    "AQL switching",
    click.option("--resume", is_flag=True, help="Restart a discontinued product and supplier."),
)
@group("Files to write", csv_option, pdf_option, html_option)
@page_options
@json_option
def command(**options: Any) -> None:
    """List the verdicts that `judge --log` has recorded, by product and supplier.

    \b
    Example:
      qcplan lots lots.db --supplier Acme --pdf lots.pdf
    """
    if options["resume"]:
        resume(options["log"], options["product"], options["supplier"])
    log = read_log(options["log"], product=options["product"], supplier=options["supplier"])
    written = outputs.write(options, log)
    if options["json"]:
        screen.emit({**plain(log), "inspections_due": inspections_due(log)}, written.warnings)
    else:
        screen.headline(lot_log.answer(log))
        screen.show(*lot_log.report_tables(log))
    written.finish(())

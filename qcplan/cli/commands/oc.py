"""qcplan oc"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import Options, csv_option, group, json_option, plot_option, request_options
from qcplan.cli.values import INPUT
from qcplan.inspection.products.plan import LotPlan
from qcplan.reporting.text import plan_tables
from qcplan.storage.plan_file import load_plan
from qcplan.tasks.oc import OCRequest


@click.command("oc", cls=Command)
@click.argument("plan", type=INPUT, required=False, metavar="[PLAN.json]")
@request_options(OCRequest)
@group("Files to write", csv_option, plot_option)
@json_option
def command(**options: Any) -> None:
    """Show how often a plan accepts lots of each quality: its OC curve.

    \b
    Examples:
      qcplan oc plan.json --ratio 1 --ratio 2
      qcplan oc -n 52 -c 2 --lot-size 5000 --plot oc.png
      qcplan oc --stage 50,1,4 --stage 100,3,4 --p 5%
    """
    request, plan = OCRequest.of(options), options["plan"] and load_plan(options["plan"])
    if isinstance(plan, LotPlan):
        return _of_lot(request, plan, options)
    answer = request.answer(plan)
    result = answer.oc
    written = outputs.write(options, result)
    if options["json"]:
        document = {"points": result.points, "aoql": result.aoql, "data": answer.data}
        screen.emit(document, result.warnings)
    else:
        screen.headline(plan_tables.oc_answer(result))
        screen.say_what_was_read(answer.data)
        screen.show(plan_tables.oc(result, answer.life, answer.unit))
    written.finish(result.warnings)


def _of_lot(request: OCRequest, plan: LotPlan, options: Options) -> None:
    from qcplan.cli.product_files.showing import show_lot_oc

    result = request.of_lot(plan)
    written = outputs.write(options, result)
    if options["json"]:
        curves = [
            {"name": name, "points": curve.points, "aoql": curve.aoql}
            for name, curve in result.curves.items()
        ]
        screen.emit({"points": result.points, "characteristics": curves}, result.warnings)
    else:
        show_lot_oc(plan, result)
    written.finish(result.warnings)

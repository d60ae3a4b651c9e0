"""qcplan design"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    Options,
    form_option,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
    plot_option,
    request_options,
)
from qcplan.cli.plan_screen import next_step, show_answer, show_detail, show_rule_last
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.guards.errors import InputError
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.storage.plan_file import plan_text
from qcplan.tasks.design import DesignRequest
from qcplan.wording.words import listed


@click.command("design", cls=Command)
@click.argument("file", type=INPUT, required=False, metavar="[PRODUCT_FILE]")
@request_options(DesignRequest)
@group(
    "Files to write",
    click.option("--save", type=OUTPUT, help="Write the plan file, for judge, report and oc."),
    pdf_option,
    html_option,
    form_option,
    plot_option,
)
@page_options
@click.option(
    "--details",
    is_flag=True,
    help="Also show the OC curve, other plans, and how the risks were found.",
)
@json_option
def command(**options: Any) -> None:
    """Find the smallest plan: how many units to test, for how long, and when to accept.

    On a terminal it asks for whatever is missing. PRODUCT_FILE lists the characteristics of a
    product, in TOML or as a spreadsheet. It gives the inspection plan for all lot sizes, or with
    --lot-size the plan and sheet for one lot.

    \b
    Examples:
      qcplan design --dist weibull --shape 2 --life 1000 --test-time 500
      qcplan design --data bearings.csv --life 50 --test-time 25 -c 2
      qcplan design --aql 1% --rql 5% --kind double --pdf plan.pdf
      qcplan design --aql 1% --lot-size 1200 --level II
      qcplan design --mtbf 2000 -c 2 -n 10
      qcplan design --kind variables --lower-limit 10 --aql 1% --rql 5%
      qcplan design pump.toml --pdf inspection-plan.pdf
      qcplan design pump.toml --lot-size 150 --save plan.json --pdf sheet.pdf
    """
    request = DesignRequest.of(options)
    if options["file"] is not None:
        from qcplan.cli.product_files.designing import design_from_file

        return design_from_file(options["file"], request, options)
    if missing := request.missing():
        if not screen.can_ask(options):
            raise InputError(
                f"Missing {listed(missing)}.\nOn a terminal, `qcplan design` asks for them."
            )
        return _guided(request, options)
    plan = request.plan()
    written = outputs.write(options, plan)
    if options["json"]:
        screen.emit_text(plan_text(plan))
        return written.finish(plan.warnings)
    _show(plan, written, options, next_step(options))


def _show(plan: Plan, written: outputs.Written, options: Options, step: str = "") -> None:
    if not options["details"]:
        return show_answer(plan, written, next_step=step)
    show_detail(plan)
    show_rule_last(plan, written)


def _guided(typed: DesignRequest, options: Options) -> None:
    from qcplan.cli.prompts import Prompts, usual_log
    from qcplan.tasks.asking.design import design_interview

    prompts = Prompts()
    while True:
        interview = prompts.run(
            lambda: design_interview(typed, prompts, usual_log(), offers_product=True)
        )
        if interview.is_for_product:
            from qcplan.cli.product_files.designing import build_product_file

            return build_product_file(options)
        try:
            plan = interview.plan()
            break
        except InputError as error:
            screen.say(f"{error}", "Let us go through it again. Ctrl-C stops.")
    click.echo()
    _show(plan, outputs.Written(), options)
    files = prompts.files(options | {"data": interview.request.data})
    if files["pdf"] and not options["pdf"]:
        interview.asker = Prompts()
        interview.ask_labels()
    plan = interview.request.stamped(plan)
    screen.verbatim(["", "The same plan, without questions:", str(plan.command)])
    show_rule_last(plan, outputs.write(files, plan), *words_for(plan).source())

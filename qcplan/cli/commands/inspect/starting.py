"""qcplan inspect start"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import log_of, log_to_write
from qcplan.cli.options import (
    form_option,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
    request_options,
)
from qcplan.reporting.lots import words
from qcplan.reporting.lots.fields import start_json
from qcplan.reporting.products import views
from qcplan.storage.log.inspection import Inspection
from qcplan.tasks.lots.starting import StartRequest, commit_start, prepare_start
from qcplan.wording.fields import as_typed


@click.command("start", cls=Command)
@request_options(StartRequest)
@group("The record", log_to_write)
@group("Files to write", pdf_option, html_option, form_option)
@page_options
@json_option
def start(**options: Any) -> None:
    """Receive a lot: get the plan that is due, and the units to pull.

    On a terminal it asks for whatever is missing. --pdf writes the sheet for the bench.

    \b
    Example:
      qcplan inspect start --product "Bush 20" --supplier Acme --lot 4711 \\
        --lot-size 1200 --cartons 12 --pdf sheet.pdf --log lots.db
    """
    log, request = log_of(options), StartRequest.of(options)
    if screen.can_ask(options):
        from qcplan.cli.prompts import Prompts
        from qcplan.tasks.asking.lots import ask_start

        prompts = Prompts()
        if request.missing():
            draft = prompts.run(lambda: ask_start(log, request, prompts))
            screen.verbatim([])
        else:
            draft = ask_start(log, request, prompts)
    else:
        draft = prepare_start(log, request)
    inspection = commit_start(log, draft, by=options["by"])
    written = outputs.write(options, inspection, inspection.sheet)
    if options["json"]:
        screen.emit(start_json(inspection), [*inspection.warnings, *written.warnings])
    else:
        _show(inspection)
    written.finish(inspection.warnings)


def _show(inspection: Inspection) -> None:
    plan = inspection.plan
    screen.headline(words.heading(inspection) + ".")
    screen.say(*words.strictness_notes(inspection))
    for number, each in enumerate(plan.characteristics, 1):
        screen.verbatim([])
        screen.headline(as_typed(f"{number}. {views.characteristic_heading(each)}"))
        for line in views.rule_lines(each, plan.places[each.name].start):
            screen.item(as_typed(line))
    if inspection.units:
        screen.say(words.how_to_pull(inspection))
        for carton, units in words.units_to_pull(inspection):
            screen.item(" ".join([f"{carton}:", *units] if carton else units))
    screen.say(f"Record the results with `qcplan inspect record {inspection.number}`.")

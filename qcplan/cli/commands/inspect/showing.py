"""qcplan inspect show, and what the other steps print."""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import log_of, log_to_read
from qcplan.cli.options import (
    Options,
    form_option,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
)
from qcplan.cli.values import OUTPUT, WHOLE, Parsed
from qcplan.guards.errors import InputError
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.reporting.lots import words
from qcplan.reporting.lots.fields import inspection_json
from qcplan.storage.log.inspection import Inspection
from qcplan.storage.output import write_whole
from qcplan.tasks.lots.finding import read_inspection, results_file
from qcplan.tasks.values import parse_whole
from qcplan.wording.fields import as_typed


def _inspection_number(text: str) -> int:
    try:
        return parse_whole(text)
    except InputError as error:
        remedy = "Give the inspection's number, not the lot's name. `qcplan lots` lists both."
        raise InputError(f"{text!r} is not the number of an inspection. {remedy}") from error


number_argument = click.argument("number", type=Parsed("N", _inspection_number), metavar="NUMBER")


@click.command("show", cls=Command)
@number_argument
@group("The record", log_to_read)
@group(
    "Files to write",
    pdf_option,
    html_option,
    click.option("--sheet", is_flag=True, help="Print the blank sheet again, not the report."),
    form_option,
    click.option("--entry", type=WHOLE, help="The entry whose file --save writes."),
    click.option("--save", type=OUTPUT, help="Write the file that came with an entry."),
)
@page_options
@json_option
def show(**options: Any) -> None:
    """Show an inspection's record, and print its report.

    \b
    Example:
      qcplan inspect show 12 --pdf report-12.pdf --log lots.db
    """
    inspection = read_inspection(log := log_of(options), options["number"])
    if (options["entry"] is None) != (options["save"] is None):
        raise InputError("`entry` and `save` go together. Give both, or neither.")
    if options["sheet"] and not (options["pdf"] or options["html"]):
        raise InputError("`sheet` works only with `pdf` or `html`. Add one of them.")
    file = options["save"] and results_file(log, inspection.number, options["entry"])
    report = inspection.sheet if options["sheet"] else inspection
    written = outputs.write(options | {"save": None}, inspection, report)
    if file:
        write_whole(options["save"], file.content)
        written.paths.append(options["save"])
    answer(options, inspection, written, in_full=True)


def answer(
    options: Options,
    inspection: Inspection,
    written: outputs.Written | None = None,
    *,
    news: str = "",
    in_full: bool = False,
) -> None:
    """Print where an inspection stands. `news` says what the command has just done."""
    written = written or outputs.Written()
    if options["json"]:
        screen.emit(inspection_json(inspection), [*inspection.warnings, *written.warnings])
        return written.finish(inspection.warnings)
    is_over = inspection.closing or inspection.is_void
    steps = words.next_steps(inspection)
    screen.headline(steps.pop(0) if is_over else HEADLINES[inspection.verdict])
    screen.say(as_typed(f"{words.heading(inspection)}. {news}".strip()))
    tables = [words.results_table(inspection), words.units_to_set_aside(inspection)]
    if in_full:
        tables += [words.entries_table(inspection), words.corrections_table(inspection)]
    screen.show(*filter(None, tables))
    screen.say(as_typed(" ".join(steps)))
    written.finish(inspection.warnings)

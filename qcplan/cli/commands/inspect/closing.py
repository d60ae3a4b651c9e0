"""qcplan inspect close, and qcplan inspect void"""

from typing import Any

import click

from qcplan.cli import outputs
from qcplan.cli.command import Command
from qcplan.cli.commands.inspect.showing import answer, number_argument
from qcplan.cli.log_options import log_of, log_to_write
from qcplan.cli.options import group, html_option, json_option, page_options, pdf_option
from qcplan.cli.values import WHOLE
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import DISPOSITIONS
from qcplan.tasks.lots.closing import close_inspection, make_void
from qcplan.wording.words import listed

_CHOICES = listed(DISPOSITIONS, "or")


@click.command("close", cls=Command)
@number_argument
@group(
    "The decision",
    click.option("--disposition", metavar="D", help=f"What becomes of the lot: {_CHOICES}."),
    click.option("--why", default="", help="The reason. A concession needs one."),
    click.option("--accepted", type=WHOLE, help="The units that were kept after sorting."),
)
@group("The record", log_to_write)
@group("Files to write", pdf_option, html_option)
@page_options
@json_option
def close(**options: Any) -> None:
    """Say what becomes of a lot. Only an accepted lot can be released.

    \b
    Examples:
      qcplan inspect close 12 --disposition release --pdf report-12.pdf
      qcplan inspect close 13 --disposition sort --accepted 1140 --log lots.db
    """
    if options["disposition"] is None:
        raise InputError(f"Say what becomes of the lot, with `disposition`: {_CHOICES}.")
    own = {name: options[name] for name in ("number", "disposition", "why", "accepted", "by")}
    inspection = close_inspection(log_of(options), **own)
    answer(options, inspection, outputs.write(options, inspection))


@click.command("void", cls=Command)
@number_argument
@group(
    "What to take back",
    click.option("--entry", type=WHOLE, metavar="E", help="An entry that is wrong."),
    click.option("--closing", is_flag=True, help="The disposition alone."),
    click.option("--start", is_flag=True, help="A wrong start, while it has no results."),
    click.option("--why", default="", help="What was wrong."),
)
@group("The record", log_to_write)
@json_option
def void(**options: Any) -> None:
    """Take back a mistake. It stays visible, and counts for nothing. A closed lot is reopened.

    \b
    Example:
      qcplan inspect void 12 --entry 2 --why "Typed 11 for 1" --log lots.db
    """
    own = {name: options[name] for name in ("number", "entry", "closing", "start", "why", "by")}
    inspection = make_void(log_of(options), **own)
    news = "The correction is recorded."
    is_reopened = inspection.voids and inspection.voids[-1].reopens
    answer(options, inspection, news=news + " The inspection is open again." * bool(is_reopened))

"""qcplan lots"""

import os
from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import VARIABLE, by_option, log_of
from qcplan.cli.options import (
    Options,
    csv_option,
    group,
    html_option,
    json_option,
    page_options,
    pdf_option,
)
from qcplan.cli.values import INPUT, OUTPUT, WHOLE
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.switching import inspections_due
from qcplan.reporting.text import lot_log
from qcplan.storage.log_database import backup_log
from qcplan.storage.lot_log import read_log, verify_log
from qcplan.storage.output import check_distinct
from qcplan.tasks.kinds.switching import resume
from qcplan.values.plain import plain
from qcplan.wording.words import counted

_SEARCH = ("product", "supplier", "lot", "since", "until", "open")
_FILES = ("csv", "excel_csv", "pdf", "html")


@click.command("lots", cls=Command)
@click.argument("file", type=INPUT, metavar="LOG", required=False)
@group(
    "Which lots",
    click.option("--log", type=INPUT, help=f"In place of LOG. Default: the variable {VARIABLE}."),
    click.option("--product", help="Only this product."),
    click.option("--supplier", help="Only this supplier."),
    click.option("--lot", help="Only this lot."),
    click.option("--since", metavar="DAY", help="From this day on, such as 2026-03-01."),
    click.option("--until", metavar="DAY", help="Up to this day, and with it."),
    click.option("--open", is_flag=True, help="Only those that wait for results or a decision."),
)
@group(
    "Adding to the record",
    click.option("--resume", is_flag=True, help="Restart a discontinued product and supplier."),
    click.option("--void", type=WHOLE, help="Take back a row that `judge` added."),
    click.option("--why", default="", help="The reason for either."),
    by_option,
)
@group(
    "Looking after the log",
    click.option("--verify", is_flag=True, help="Exit 1 if a row was altered or removed."),
    click.option("--head", metavar="HASH", help="Also check the hash that a report printed."),
    click.option("--backup", type=OUTPUT, help="Copy the log, even while it is in use."),
)
@group("Files to write", csv_option, pdf_option, html_option)
@page_options
@json_option
def command(**options: Any) -> int:
    """List the lots in a lot log, and sum them up by product and supplier.

    \b
    Examples:
      qcplan lots lots.db --supplier Acme --since 2026-01-01 --pdf acme.pdf
      qcplan lots lots.db --open
      qcplan lots lots.db --verify --backup monday.db
    """
    if options["file"] and options["log"]:
        raise InputError("The lot log is named twice. Leave out `log`.")
    log = log_of({"log": options["file"] or options["log"] or os.environ.get(VARIABLE)})
    check_distinct({f"`{name}`": options[name] for name in _FILES if options[name]}, [log])
    if options["verify"] or options["head"] or options["backup"]:
        return _look_after(log, options)
    _add_to(log, options)
    found = read_log(log, **{name: options[name] for name in _SEARCH})
    written = outputs.write(options, found)
    if options["json"]:
        sums = {"summary": found.summary, "inspections_due": inspections_due(found)}
        screen.emit({**plain(found), **sums}, [*found.warnings, *written.warnings])
    elif not found.inspections and any(options[name] for name in _SEARCH):
        screen.headline("No lot in the log matches.")
    else:
        screen.headline(lot_log.answer(found))
        screen.show(*lot_log.report_tables(found))
    written.finish(found.warnings)
    return 0


def _add_to(log: str, options: Options) -> None:
    about = {"by": options["by"], "why": options["why"]}
    if options["resume"] and options["void"] is not None:
        raise InputError("Give `resume` and `void` in two commands.")
    if options["resume"]:
        resume(log, options["product"], options["supplier"], **about)
    elif options["void"] is not None:
        from qcplan.tasks.lots.closing import make_void
        from qcplan.tasks.lots.finding import read_inspection

        if not read_inspection(log, number := options["void"]).is_single_check:
            raise InputError(
                f"No. {number} is an inspection of a stored product. Take back one of its entries "
                "with `qcplan inspect void`."
            )
        make_void(log, number, **about)
        screen.inform(f"Row {number} is now void.")
    elif options["why"]:
        raise InputError("`why` works only with `void` or `resume`. Leave it out.")


def _look_after(log: str, options: Options) -> int:
    for name in (name for name in (*_SEARCH, *_FILES, "resume", "void", "why") if options[name]):
        raise InputError(f"`verify` and `backup` take the whole log. Leave out `{name}`.")
    found = verify_log(log, head=options["head"]) if options["verify"] or options["head"] else None
    if options["backup"]:
        backup_log(log, options["backup"])
    if options["json"]:
        screen.emit({**plain(found or {}), "backup": options["backup"]}, ())
    elif found and found.intact:
        screen.headline(f"The log is intact: {counted(found.rows, 'row')} and their hashes agree.")
        screen.verbatim(["", "The head of its chain:", found.head])
        screen.say(
            "The log has all that it had when that report was printed."
            if options["head"]
            else "Whoever can write the file can change its rows and rebuild the chain, and this "
            "check does not show that. Only a head that was printed before does: give it as "
            "`head`.",
        )
        if old := found.version_1_row_count:
            screen.say(
                f"The log has {counted(old, 'row')} from an earlier qcplan, which kept no hashes. "
                "A change to those before the upgrade cannot be seen."
            )
    elif found:
        screen.headline(f"The log was changed. {found.changes[0]}")
        more = len(found.changes) - 1
        screen.say(f"Changes after that one: {more:,}." * bool(more), "Restore it from a backup.")
    if options["backup"]:
        screen.inform(f"Wrote {options['backup']}")
    return int(found is not None and not found.intact)

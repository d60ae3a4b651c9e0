"""qcplan read"""

from pathlib import Path
from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import excel_csv_option, group, json_option, reader_options
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.guards.errors import InputError
from qcplan.reading.explanation import explain_file, list_columns
from qcplan.reporting.text import reading as text
from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.values.plain import plain

_OWN_FIELDS = ("lot", "value_column", "group_column", "passed_value")


@click.command("read", cls=Command)
@click.argument("data", type=INPUT, metavar="FILE")
@click.option("--csv", type=OUTPUT, help="Write the clean table, which reads back the same.")
@excel_csv_option
@click.option("--lot", metavar="TEXT", help="Read only this lot's rows.")
@click.option("--value-column", metavar="NAME", help="Read this column as measurements.")
@click.option("--group-column", metavar="NAME", help="The column of stages, or of testers.")
@click.option("--passed-value", metavar="TEXT", help="In results, the marks that mean passed.")
@group("Reading the file", reader_options)
@json_option
def command(**options: Any) -> None:
    """Show how a data file is read: each column's role, the first rows, and every row left out.

    \b
    Examples:
      qcplan read lifetimes.xlsx
      qcplan read lifetimes.xlsx --header-row 3 --csv clean.csv
    """
    keywords = {name: options[name] for name in (*READER_FIELDS, *_OWN_FIELDS)}
    try:
        reading = explain_file(options["data"], **keywords)
    except InputError:
        # The columns' numbers are what the remedy needs. A pipe cannot be read again.
        can_show = not options["json"] and Path(options["data"]).is_file()
        if can_show and (columns := list_columns(options["data"], options)):
            screen.show(text.columns(columns, with_roles=False))
        raise
    written = outputs.write(options, reading)
    if options["json"]:
        screen.emit(plain(reading), [*reading.warnings, *written.warnings])
    else:
        screen.headline(f"Read {reading.summary}.")
        screen.say(text.header(reading))
        screen.show(*text.tables(reading))
    written.finish(reading.warnings)

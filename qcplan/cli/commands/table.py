"""qcplan table"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.options import (
    csv_option,
    group,
    json_option,
    page_options,
    pdf_option,
    request_options,
)
from qcplan.reporting.text import plan_tables
from qcplan.tasks.table import TableRequest


@click.command("table", cls=Command)
@request_options(TableRequest)
@group("Files to write", csv_option, pdf_option)
@page_options
@json_option
def command(**options: Any) -> None:
    """Tabulate the smallest single plans for a distribution.

    \b
    Example:
      qcplan table --dist ge --shape 2.7 --basis scale --confidence 95% --max-c 3
    """
    request = TableRequest.of(options)
    result = request.table(source := request.source())
    written = outputs.write(options, result)
    if options["json"]:
        about = {"distribution": result.distribution, "data": source.summary}
        screen.emit({"rows": result.rows, **about}, result.warnings)
    else:
        screen.headline(plan_tables.grid_answer(result))
        screen.say_what_was_read(source.summary)
        screen.show(*plan_tables.grid(result, columns=6))
    written.finish(result.warnings)

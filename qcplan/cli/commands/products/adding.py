"""qcplan products add"""

from typing import Any

import click

from qcplan.cli import screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import log_of, log_to_write
from qcplan.cli.options import json_option
from qcplan.cli.values import INPUT
from qcplan.reporting.lots import revisions
from qcplan.reporting.lots.fields import revision_json
from qcplan.tasks.lots.revisions import add_product


@click.command("add", cls=Command)
@click.argument("file", type=INPUT, metavar="FILE")
@log_to_write
@json_option
def add(**options: Any) -> None:
    """Store a product's revision, with the files that it names. New lots are inspected by it.

    \b
    Example:
      qcplan products add pump.toml --log lots.db
    """
    revision = add_product(options["file"], log_of(options), by=options["by"])
    if options["json"]:
        screen.emit(revision_json(revision), revision.warnings)
    else:
        screen.headline(revisions.heading(revision))
        screen.show(*filter(None, [revisions.changes_table(revision)]))
    screen.warn(revision.warnings)

"""qcplan inspect"""

import click

from qcplan.cli.commands.inspect.closing import close, void
from qcplan.cli.commands.inspect.recording import record
from qcplan.cli.commands.inspect.showing import show
from qcplan.cli.commands.inspect.starting import start


@click.group("inspect", commands=[start, record, void, close, show])
def command() -> None:
    """Take a lot from receipt to disposition, and keep its record.

    \b
    Example:
      qcplan products add pump.toml --log lots.db
      qcplan inspect start --log lots.db
      qcplan inspect record 1 --data results.csv --log lots.db
      qcplan inspect close 1 --disposition release --log lots.db
      qcplan inspect show 1 --pdf report.pdf --log lots.db
    """

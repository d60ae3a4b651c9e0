"""qcplan products"""

import click

from qcplan.cli.commands.products.adding import add
from qcplan.cli.commands.products.showing import list_command, show


@click.group("products", commands=[add, list_command, show])
def command() -> None:
    """Store the revisions of products in a lot log, and read them back.

    \b
    Example:
      qcplan products add pump.toml --log lots.db
      qcplan products show "Coolant pump CP-40" --pdf plan.pdf --log lots.db
    """

"""The options of the commands that work on a lot log."""

import os

import click

from qcplan.cli.options import Decorator, Options, together
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.guards.errors import InputError

VARIABLE = "QCPLAN_LOG"
_HELP = f"The lot log. Default: the variable {VARIABLE}."


def _default() -> str | None:
    return os.environ.get(VARIABLE) or None


by_option = click.option("--by", metavar="NAME", help="Your name. Default: the login name.")
log_to_read: Decorator = click.option("--log", type=INPUT, default=_default, help=_HELP)
log_to_write = together(click.option("--log", type=OUTPUT, default=_default, help=_HELP), by_option)


def log_of(options: Options) -> str:
    if not (log := options["log"]):
        raise InputError(f"Name the lot log with `log=FILE`, or in the variable {VARIABLE}.")
    return str(log)

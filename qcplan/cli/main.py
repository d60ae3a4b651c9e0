"""The `qcplan` command. It imports a subcommand only to run it, so help is instant."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from qcplan.cli.console import prepared
from qcplan.guards.errors import InputError, MachineError
from qcplan.version import __version__
from qcplan.wording.fields import with_options
from qcplan.wording.words import printable, suggestion

COMMANDS = {
    "design": "Find the smallest plan: how many to test, and when to accept.",
    "judge": "Accept or reject a lot from its test results.",
    "products": "Store a product's revisions in a lot log.",
    "inspect": "Take a lot from receipt to disposition, and keep its record.",
    "lots": "Find, sum up, verify and back up the lots in a lot log.",
    "users": "Say who may sign in to the web page.",
    "serve": "Design plans and judge lots in a web browser.",
    "report": "Print a saved plan as a PDF or a web page.",
    "oc": "Show how often a plan accepts lots of each quality.",
    "table": "Tabulate sample sizes for a distribution.",
    "read": "Show how a data file is read, column by column.",
    "fit": "Fit a distribution to past lifetimes.",
    "describe": "Show a distribution's moments, B-lives and curves.",
    "system": "Rate parts in series, with spares.",
    "simulate": "Compare estimators on simulated samples.",
    "plugins": "List, create and check lifetime distributions.",
}

# Imports make many objects and no garbage. Scanning them, as they load and again as the process
# ends, would take longer than the design itself.
_OBJECTS_BETWEEN_SCANS = 50_000


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            if ctx.resilient_parsing:
                return None
            raise InputError(
                f"There is no command '{cmd_name:.60}'. {suggestion(cmd_name, COMMANDS)}"
            )
        command: click.Command = import_module(f"qcplan.cli.commands.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="qcplan", message="%(prog)s %(version)s")
def qcplan() -> None:
    """Acceptance sampling for life tests: test n units until time T, and accept the lot if
    at most c fail.

    \b
    Example:
      qcplan design --dist weibull --shape 2 --life 1000 --test-time 500
    Or run `qcplan design` alone, and it asks for what it needs.
    """


def run(arguments: Sequence[str]) -> int:
    """Run a command line, and give its exit code."""
    try:
        result = qcplan.main(arguments or ["--help"], "qcplan", standalone_mode=False)
        sys.stdout.flush()
        return int(result or 0)
    except click.UsageError as error:
        if type(error).__name__ == "NoArgsIsHelpError":
            click.echo(error.format_message())
            return 0
        path = error.ctx.command_path if error.ctx else "qcplan"
        return _complain(f"{' '.join(error.format_message().split())}\nSee `{path} --help`.", 2)
    except InputError as error:
        return _complain(str(error), 2)
    except click.Abort:
        return _complain("Stopped.", 130)
    except MachineError as error:
        return _complain(str(error), 1)
    except (OSError, MemoryError, ImportError) as error:
        return _complain(f"This machine failed the command: {error or 'out of memory'}.", 1)
    except Exception as error:
        if os.environ.get("QCPLAN_TRACEBACK"):
            raise
        return _complain(
            f"Unexpected {type(error).__name__}: {error}\nThis is a fault in qcplan or a plugin. "
            "Set QCPLAN_TRACEBACK=1 to see where.",
            1,
        )


def _complain(message: str, code: int) -> int:
    click.echo(f"Error: {printable(with_options(message))}", err=True)
    return code


def main() -> NoReturn:
    sys.stdout, sys.stderr = prepared(sys.stdout), prepared(sys.stderr)
    # It warns of a machine without fonts, for which qcplan brings its own.
    warnings.filterwarnings("ignore", "No fonts configured", module="weasyprint")
    gc.set_threshold(_OBJECTS_BETWEEN_SCANS)
    code = run(sys.argv[1:])
    gc.freeze()
    sys.exit(code)

"""What a command does when its data file cannot be read as it stands."""

from pathlib import Path

import click

from qcplan.cli import screen
from qcplan.guards.errors import InputError
from qcplan.wording.shell import shell_command


def settle_reading(error: InputError, context: click.Context) -> None:
    """Ask how the file is meant, and add the answer to the options. Else raise the error."""
    options = context.params
    # A pipe cannot be read a second time.
    if not (options.get("data") and Path(options["data"]).is_file()):
        raise error
    from qcplan.cli.prompts import Prompts
    from qcplan.reading import UnreadableData
    from qcplan.tasks.asking.questions import chosen_reading

    if screen.can_ask(options) and (keywords := chosen_reading(error, options, Prompts())):
        options.update(keywords)
        return
    if isinstance(error, UnreadableData) and context.command.name != "read":
        command = shell_command("qcplan", "read", options["data"])
        raise InputError(f"{error}\nTo see the file's columns, run `{command}`.") from None
    raise error

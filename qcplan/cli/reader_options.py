"""The options that say how to read a data file."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.tasks.reader_fields import READER_FIELDS
from qcplan.wording.fields import option


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, (metavar, text) in reversed(READER_FIELDS.items()):
        command = click.option(option(name), metavar=metavar, help=text)(command)
    return command

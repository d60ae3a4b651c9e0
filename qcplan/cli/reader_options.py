"""The options that say how to read a data file."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.fields import option
from qcplan.files.reader_fields import READER_FIELDS


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name, (metavar, text) in reversed(READER_FIELDS.items()):
        command = click.option(option(name), metavar=metavar, help=text)(command)
    return command

"""The one line that gives the same plan again."""

import os
import shlex
import subprocess
from decimal import Decimal
from typing import Any

import click

from qcplan.cli.options import PAGE_NAMES, Options
from qcplan.cli.values import CHANCE, DEFECTIVE, OUTPUT, PARAMETER

_ABOUT_OUTPUT = ("json", *PAGE_NAMES)


def command_line(command: click.Command, options: Options) -> str:
    """Leaves out where the results go, so that it is the same wherever they are written."""
    words = ["qcplan", str(command.name)]
    for param in command.params:
        value = options.get(param.name or "")
        if value is None or param.type is OUTPUT or param.name in _ABOUT_OUTPUT:
            continue
        for each in value if param.multiple else [value]:
            words += [
                param.opts[0],
                *(typed(part, param.type) for part in (each if param.nargs > 1 else [each])),
            ]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def typed(value: Any, kind: object = None) -> str:
    """A value as a user would type it, without losing a digit."""
    if kind is PARAMETER:
        return f"{value[0]}={typed(value[1])}"
    if kind is CHANCE or kind is DEFECTIVE:
        return f"{Decimal(repr(value)).scaleb(2).normalize():f}%"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

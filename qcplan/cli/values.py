"""How numbers and paths are typed on the command line."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.guards.errors import InputError
from qcplan.tasks import values


class Parsed(click.ParamType):  # type: ignore[type-arg]
    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value) if isinstance(value, str) else value
        except InputError as error:
            raise InputError(f"{param.opts[0] if param else self.name}: {error}") from None


NUMBER = Parsed("X", values.parse_number)
WHOLE = Parsed("N", values.parse_whole)
CHANCE = Parsed("P", values.parse_chance)
# Commands refuse to write an OUTPUT over an INPUT, so every path must be one or the other.
INPUT = Parsed("FILE", str)
OUTPUT = Parsed("FILE", str)

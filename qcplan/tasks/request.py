"""A request is a frozen dataclass whose fields say how each is typed and what it is for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Self

from qcplan.guards.errors import InputError
from qcplan.tasks.values import FLAG, ValueType
from qcplan.wording.fields import option
from qcplan.wording.shell import shell_command


@dataclass(frozen=True)
class Input:
    type: ValueType
    help: str
    metavar: str | None
    repeatable: bool
    pair: bool


def input_(
    type: ValueType,
    help: str,
    metavar: str | None = None,
    *,
    repeatable: bool = False,
    pair: bool = False,
) -> Any:
    """A field of a request. It is None, or an empty tuple, until it is given."""
    about = Input(type, help, metavar, repeatable, pair)
    return field(default=() if repeatable else None, metadata={"input": about})


@dataclass(frozen=True, kw_only=True)
class Request:
    title: ClassVar[str]
    """The heading of the inputs that this class adds."""

    @classmethod
    def inputs(cls) -> dict[str, Input]:
        return {each.name: each.metadata["input"] for each in fields(cls) if each.metadata}

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """From a front end's parsed values, of which it takes those that are its own."""
        return cls(**{name: values[name] for name in cls.inputs() if name in values})

    def values(self) -> dict[str, Any]:
        """What was given, by field."""
        every = {name: getattr(self, name) for name in self.inputs()}
        return {name: value for name, value in every.items() if value is not None and value != ()}

    def given(self, *names: str) -> list[str]:
        values = self.values()
        return [name for name in names if name in values]

    def refuse_idle(self, needed: str, *names: str) -> None:
        """An input that would be ignored is a misunderstanding, so it is an error."""
        for idle in self.given(*names):
            raise InputError(f"`{idle}` works only with {needed}. Add that, or drop `{idle}`.")

    def command_line(self, command: str) -> str:
        """The one line that asks for the same again."""
        words, inputs = ["qcplan", command], self.inputs()
        for name, value in self.values().items():
            if (about := inputs.get(name)) is None:
                words += [option(name), str(value)]
                continue
            if about.type is FLAG:
                words += [option(name)] if value else []
                continue
            for each in value if about.repeatable else [value]:
                words += [option(name), *map(about.type.show, each if about.pair else [each])]
        return shell_command(*words)

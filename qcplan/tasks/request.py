"""A request is a frozen dataclass whose fields say how each is typed and what it is for."""

from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import Any, ClassVar, Self

from qcplan.guards.errors import InputError
from qcplan.tasks.values import FLAG, ValueType
from qcplan.wording.fields import declare, option
from qcplan.wording.shell import shell_command


@dataclass(frozen=True)
class Input:
    """All that the command line, the page and a product file need to know about one input."""

    type: ValueType
    help: str
    metavar: str | None
    repeatable: bool
    pair: bool
    choices: tuple[str, ...] = ()
    default: str = ""
    label: str = ""


def input_(
    type: ValueType,
    help: str,
    metavar: str | None = None,
    *,
    repeatable: bool = False,
    pair: bool = False,
    choices: tuple[str, ...] = (),
    default: str = "",
    label: str = "",
) -> Any:
    """Declare a field of a request. It is None, or an empty tuple, until it is given.

    `help` serves the command line and the page alike, and so does not list the `choices`.
    `default` names the choice that applies if none is given. `label` is for the page, where the
    input's own name would not be clear.
    """
    about = Input(type, help, metavar, repeatable, pair, choices, default, label)
    return field(default=() if repeatable else None, metadata={"input": about})


@dataclass(frozen=True, kw_only=True)
class Request:
    title: ClassVar[str]
    """The heading of the inputs that this class adds."""

    def __init_subclass__(cls) -> None:
        declared = vars(cls).items()
        declare(*(name for name, each in declared if isinstance(each, Field) and each.metadata))

    @classmethod
    def input_named(cls, name: str) -> Input:
        return cls.inputs()[name]

    @classmethod
    def inputs(cls) -> dict[str, Input]:
        request: Any = cls
        return dict(_declared(request))

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Build the request from a front end's parsed values. Other values are left out."""
        return cls(**{name: values[name] for name in cls.inputs() if name in values})

    def values(self) -> dict[str, Any]:
        """Return the inputs that were given, by name."""
        own = vars(self)
        return {
            name: own[name] for name in self.inputs() if own[name] is not None and own[name] != ()
        }

    def given(self, *names: str) -> list[str]:
        values = self.values()
        return [name for name in names if name in values]

    def refuse_idle(self, needed: str, *names: str) -> None:
        """Refuse an input that would be ignored, since it shows a misunderstanding."""
        for idle in self.given(*names):
            raise InputError(f"`{idle}` works only with {needed}. Add that, or drop `{idle}`.")

    def command_line(self, command: str) -> str:
        """Return the command that makes the same request again."""
        words = ["qcplan", command]
        for name, value in self.values().items():
            about = self.input_named(name)
            if about.type is FLAG:
                words += [option(name)] if value else []
                continue
            for each in value if about.repeatable else [value]:
                words += [option(name), *map(about.type.show, each if about.pair else [each])]
        return shell_command(*words)


@cache
def _declared(request: Any) -> dict[str, Input]:
    return {each.name: each.metadata["input"] for each in fields(request) if each.metadata}

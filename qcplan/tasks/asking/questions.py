"""How a question is put, and the question for a data file that can be read in several ways."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from qcplan.guards import checks
from qcplan.guards.errors import InputError

T = TypeVar("T")
_NONE = ("", "none", "no", "n", "-")


class Choice(NamedTuple):
    name: str
    """A word that the user can type in place of the choice's number."""
    text: str


@dataclass(frozen=True)
class Question(Generic[T]):
    key: str
    """A name that is unique in the interview. It is the request's field, if there is one."""
    text: str
    hint: str
    help: str
    parse: Callable[[Any], T]
    _: KW_ONLY
    default: str | None = None
    example: str | None = None
    """A terminal uses the example if the answer is empty. A form does not fill it in."""
    choices: tuple[Choice, ...] = ()
    takes_file: bool = False
    """Whether `parse` also takes an uploaded file. Any text but "none" is then a path."""
    needs_review: bool = True
    """Whether the page shows how an uploaded file was read, before it is used."""


class Asker(Protocol):
    """A front end that asks questions.

    To go back, or to wait for an answer, it raises an exception and later runs the questions again.
    """

    def ask(self, question: Question[T]) -> T: ...

    def tell(self, text: str) -> None: ...


def optional(question: Question[T]) -> Question[T | None]:
    def parse(answer: Any) -> T | None:
        is_none = isinstance(answer, str) and answer.strip().casefold() in _NONE
        return None if is_none else question.parse(answer)

    skippable: Question[Any] = question
    return replace(skippable, parse=parse, default="none")


def choosing(
    key: str, text: str, help: str, choices: Sequence[Choice], default: str | None
) -> Question[str]:
    """Make a question whose answer is the name of one of the choices."""
    names = {str(number): each.name for number, each in enumerate(choices, start=1)}
    names |= {each.name: each.name for each in choices}

    def parse(answer: str) -> str:
        try:
            return names[checks.choice(answer.rstrip("."), "choice", names)]
        except InputError:
            raise InputError(f"Give a number from 1 to {len(choices)}.") from None

    first = next((number for number, name in names.items() if name == default), None)
    return Question(key, text, "", help, parse, default=first, choices=tuple(choices))


def chosen_reading(error: InputError, options: Mapping[str, Any], asker: Asker) -> dict[str, str]:
    """Ask which reading of a file is meant, and return its keywords.

    The result is empty if there is no choice to offer. `options` has every keyword that may be set,
    with its value so far.
    """
    from qcplan.reading import AmbiguousData

    if not isinstance(error, AmbiguousData):
        return {}
    readings: dict[str, dict[str, str]] = {}
    choices: list[Choice] = []
    for reading in error.readings:
        keywords = {name: str(value) for name, value in reading.keywords.items()}
        if keywords.keys() <= options.keys() and not keywords.items() <= options.items():
            choices.append(Choice(f"reading-{len(choices) + 1}", reading.advice))
            readings[choices[-1].name] = keywords
    if not choices:
        return {}
    asker.tell(error.doubt)
    name = next(iter(readings["reading-1"]))
    question = choosing(
        f"reading_{name}_{sum(value is not None for value in options.values())}",
        "Which is true?",
        "The file can be read in more than one way, and the results differ. Look at the file.",
        [*choices, Choice("0", "None of these: stop.")],
        None,
    )
    return readings.get(asker.ask(question), {})

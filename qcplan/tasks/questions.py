"""How a question is put, and the question for a data file that can be read in several ways."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

from qcplan import checks
from qcplan.errors import InputError
from qcplan.fields import in_words

T = TypeVar("T")


class Asker(Protocol):
    """A front end's way to put a question."""

    def ask(
        self, question: str, hint: str, default: str | None, parse: Callable[[str], T]
    ) -> T: ...

    def tell(self, text: str) -> None: ...


def chosen_reading(error: InputError, options: Mapping[str, Any], asker: Asker) -> dict[str, str]:
    """The keywords of the reading that a person picks; none if there is no choice to offer.

    `options` has every keyword that may be set, with its value so far.
    """
    from qcplan.files.reading import AmbiguousData

    if not isinstance(error, AmbiguousData):
        return {}
    choices: dict[str, dict[str, str]] = {"0": {}}
    lines = [error.doubt]
    for reading in error.readings:
        keywords = {name: str(value) for name, value in reading.keywords.items()}
        if keywords.keys() <= options.keys() and not keywords.items() <= options.items():
            lines.append(f"{len(choices)}. {reading.advice}")
            choices[str(len(choices))] = keywords
    if len(choices) == 1:
        return {}
    for line in lines:
        asker.tell(line)
    return asker.ask(
        f"Which is true of the {in_words(next(iter(choices['1'])))}?",
        "Type its number, or 0 to stop.",
        None,
        lambda text: choices[checks.choice(text, "choice", tuple(choices))],
    )

"""The mistakes in a product, which are all reported at once."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.wording.words import counted


@dataclass(frozen=True)
class Mistake:
    place: str
    """The characteristic's name, or its number if it has none. It is empty for the whole file."""
    text: str
    """The cause and the remedy."""
    missing_file: str | None = None
    """The path of a file that the characteristic names, if that file was not supplied."""

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text


class ProductError(InputError):
    """A product cannot be used as it is. `mistakes` lists every reason."""

    def __init__(self, subject: str, mistakes: Iterable[Mistake]) -> None:
        self.subject, self.mistakes = subject, tuple(dict.fromkeys(mistakes))
        heading = f"{subject} has {counted(len(self.mistakes), 'mistake')}."
        super().__init__("\n".join([heading, *(f"- {each}" for each in self.mistakes)]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.subject, self.mistakes)

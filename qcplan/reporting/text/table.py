"""A table of text, ready for the terminal or a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.registry import title_of
from qcplan.wording.words import number

if TYPE_CHECKING:
    from qcplan.planning.plan import SpecifiedLot


@dataclass(frozen=True)
class Table:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 0
    """How many of the first columns hold words. The rest hold numbers."""


def parameter_text(distribution: "Distribution | SpecifiedLot") -> str:
    """Return the parameters as text, such as "shape 2.103, scale 81.89"."""
    return ", ".join(f"{name} {number(value)}" for name, value in distribution.params.items())


def distribution_text(distribution: "Distribution | SpecifiedLot") -> str:
    values, title = parameter_text(distribution), title_of(distribution.name)
    return f"{title} ({values})" if values else title

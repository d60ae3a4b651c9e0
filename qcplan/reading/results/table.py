"""A table of results, with the text around it and the doubts that reading it has raised."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import REJECT, Rows
from qcplan.reading.hints import AmbiguousData, Interpretation, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.results.needs import Need
from qcplan.reading.results.words.terms import says_only
from qcplan.reading.words.messages import place_at, places_at, quoted, runs, shortened, some
from qcplan.wording.names import same_name


class Fact(NamedTuple):
    """Text outside the rows of units, such as "Sample size: 80". Prose has no `key`."""

    key: str
    value: str
    place: str
    is_title: bool = False
    """Whether it stands above the table."""
    column: int | None = None
    """The number of its column, if it is a cell of a summary row."""


class Read(NamedTuple):
    data: Rows | None
    """It is None if no unit has a whole result yet."""
    rows: list[int]
    """The row of the table that each of the results came from."""


class OpenProblem(NamedTuple):
    """A problem that stops the verdict unless the verdict is one of `harmless_to`."""

    error: InputError
    harmless_to: tuple[str, ...]
    warning: str


@dataclass(kw_only=True)
class ResultsTable(DataTable):
    need: Need
    noun: str
    """What `lines` counts: "line", "row" or, in a table that was turned, "column"."""
    sheet: str = ""
    facts: list[Fact] = field(default_factory=list)
    doubts: list[OpenProblem] = field(default_factory=list)
    hidden: frozenset[int] = frozenset()
    taken: set[str] = field(default_factory=set)
    """The roles whose columns were read. Any other column must only describe the units."""
    failed: Array = field(default_factory=lambda: np.zeros(0, bool))
    """Which rows had a failure, once the table was read."""
    is_part: bool = False
    """Whether it is one characteristic's share of a larger table, which checks the file's text."""
    characteristics: Mapping[str, Need] = field(default_factory=dict)

    def take(self, *roles: str) -> list[Column]:
        """Return the columns of these roles, which the caller now answers for."""
        self.taken.update(roles)
        return self.all(*roles)

    def put(self, column: Column, cells: list[str]) -> None:
        self.columns[self.columns.index(column)] = replace(column, cells=cells)

    @property
    def origin(self) -> str:
        """The headings that the results came from."""
        roles: tuple[str, ...] = (
            "read point",
            "time",
            "start",
            "end",
            "failure time",
            "value",
            "status",
            "failures",
        )
        roles += ("passes", "excess", "count", "stress", "group")
        used = self.all(*roles) or self.all("deviation", "class")
        names = [shortened(column.heading or column.name) for column in used if column.number]
        return some(filter(None, names)) if any(names) else ""

    def refuse_hidden(self, lines: list[int]) -> None:
        if lines:
            raise InputError(
                f"The sheet hides, filters out or strikes through row{'s' * (len(lines) > 1)} "
                f"{runs(lines)}. Restore the rows that belong to this lot, and delete the others. "
                "If a column tells the lots apart, `lot` picks one."
            )

    def require_same_verdict(
        self, data: Rows, others: list[Rows | None], doubt: InputError
    ) -> None:
        """Raise the doubt, unless every other way to read the table gives the same verdict."""
        verdict = self.need.verdict(data)
        if verdict is None or any(not one or self.need.verdict(one) != verdict for one in others):
            raise doubt

    def doubt(self, column: Column, problem: str, remedy: str) -> None:
        """Record a problem with a column that could only make the results worse."""
        error = AmbiguousData(f"{problem} {remedy}", [self.ignoring(column)])
        self.doubts.append(OpenProblem(error, (REJECT,), problem))

    def place(self, row: int) -> str:
        return place_at(self.noun, self.lines[row])

    def places(self, rows: list[int]) -> str:
        return places_at(self.noun, self.lines[rows].tolist())

    def stated(self, needed: set[str], allowed: set[str]) -> list[Fact]:
        """Return the facts whose key has one of the `needed` terms, and no other but `allowed`."""
        return [fact for fact in self.facts if says_only(fact.key, needed, allowed)]

    def choice_of(self, column: Column) -> str:
        """Return the text that chooses a column in an option: its heading, or else its number."""
        name = column.heading or column.name
        namesakes = sum(same_name(other.heading or other.name, name) for other in self.columns)
        is_plain = namesakes == 1 and name.isprintable() and 0 < len(name) < 40
        is_plain &= not set(name) & set(",=`'\"$") and not name.isdecimal()
        return name if is_plain else str(column.number)

    def adding(self, meaning: str, /, **items: str) -> Interpretation:
        """Return a reading that adds to options which hold lists, and keeps what they hold."""
        lists = {name: (*self.hints.listed(name), item) for name, item in items.items() if item}
        return suppose(meaning, **{name: ",".join(each) for name, each in lists.items()})

    def ignoring(self, *columns: Column) -> Interpretation:
        meaning = "they hold" if len(columns) > 1 else f"{columns[0].label} holds"
        chosen = ",".join(map(self.choice_of, columns))
        return self.adding(f"{meaning} no result", ignore_column=chosen)

    def unaccounted(self, column: Column, *readings: Interpretation) -> AmbiguousData:
        cells = ", ".join(quoted(cell) for cell in list(filter(None, column.distinct))[:4])
        doubt = f"Cannot tell whether {column.label} ({cells}) holds results."
        return AmbiguousData(doubt, [*readings, self.ignoring(column)])

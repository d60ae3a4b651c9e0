"""Named columns that hold nothing but rows of data, and all that is known of them so far."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, pairwise
from typing import Any, Self

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, Hints, Interpretation, suppose
from qcplan.reading.words.headings import Heading
from qcplan.reading.words.looks import CLOCK, is_date, is_missing, is_number, whole_number
from qcplan.reading.words.messages import Notes, place_at, quoted, shortened
from qcplan.reading.words.vocabulary import WORDS
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import listed

ROLES = {
    "value": "measurements",
    "entry": "entry ages",
    "time": "times",
    "start": "starts",
    "end": "ends",
    "status": "status",
    "count": "counts",
    "stress": "stresses",
    "group": "groups",
    "serial": "serial numbers",
    "lot": "lots",
}
"""What a column of each role holds. The keyword that gives a role is its name and "_column"."""
MOST_CODES = 4
"""A column with more different values than this is not a status in somebody's own codes."""
_SAMPLE_CELLS = 200


@dataclass(eq=False)
class Column(Heading):
    """A heading and its cells, with the properties that show what the column holds."""

    number: int
    cells: list[str]
    role: str = "unused"
    """One of `ROLES`, or "unit" for the units of the times. Results have further roles."""
    stated: dict[str, str] = field(default_factory=dict)
    """What the rows of limits, such as "Nominal", give for this column."""
    heading: str = ""
    """The heading in the file, if `name` is only the part of it that says what it holds."""

    @property
    def label(self) -> str:
        """The name of the column, as a message gives it."""
        if name := self.heading or self.name:
            return _("column {name}").format(name=quoted(name))
        return place_at("column", self.number)

    def as_role(self, role: str, meaning: str = "does") -> Interpretation:
        return Interpretation(f"{self.label} {meaning}", {f"{role}_column": self.number})

    def count_doubt(self) -> AmbiguousData:
        doubt = f"Cannot tell whether {self.label} counts the units of each row."
        return AmbiguousData(doubt, [self.as_role("count"), suppose("not", count_column="none")])

    def labels(self, rows: Array) -> tuple[str, ...]:
        """Return these rows' cells as serials or names, which are empty where they are missing."""
        names = {c: shortened(c, limits.LABEL_LENGTH) for c in self.distinct if not is_missing(c)}
        return tuple(names.get(self.cells[row], "") for row in rows.tolist())

    def could_precede(self, other: Column) -> bool:
        """Say whether each of its first numbers is from 0 to the other's in the same row."""
        for cell, later in zip(self.cells[:_SAMPLE_CELLS], other.cells, strict=False):
            with suppress(ValueError):
                if not 0 <= float(cell) <= float(later.rstrip("+")):
                    return False
        return True

    @cached_property
    def distinct(self) -> Counter[str]:
        """Each different cell, in the order of the file."""
        return Counter(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Some filled cells, taken from all over the column."""
        filled = self.cells if all(self.cells) else list(filter(None, self.cells))
        spread = filled[:: len(filled) // _SAMPLE_CELLS + 1]
        return [cell for cell in spread if not is_missing(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        finite = [cell for cell in self.sample if cell.casefold() not in WORDS.infinite]
        return 2 * sum(map(is_number, finite)) >= max(len(finite), 1)

    @cached_property
    def is_dates(self) -> bool:
        return 2 * sum(map(is_date, self.sample)) > len(self.sample)

    @cached_property
    def is_calendar(self) -> bool:
        """Whether it holds dates or clock readings."""
        dated = sum(is_date(cell) or bool(CLOCK.fullmatch(cell)) for cell in self.sample)
        return 2 * dated > len(self.sample)

    @property
    def is_amounts(self) -> bool:
        """Whether it holds numbers, or a program's spans of time, which are never clocks."""
        return self.is_numeric or (self.is_calendar and all(" day" in c for c in self.sample))

    @cached_property
    def whole_numbers(self) -> list[int]:
        """The sample as whole numbers; empty if it holds anything else."""
        numbers = [number for number in map(whole_number, self.sample) if number is not None]
        return numbers if len(numbers) == len(self.sample) else []

    @property
    def is_flag(self) -> bool:
        return max(self.whole_numbers, default=2) <= 1

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows."""
        steps = list(pairwise(map(whole_number, self.cells[:_SAMPLE_CELLS])))
        return bool(steps) and all(a is not None and b == a + 1 for a, b in steps)


@dataclass
class DataTable:
    columns: list[Column]
    lines: Array
    overlong: Array
    """The rows that have more fields than the header."""
    delimiter: str | None
    header_line: int | None
    remarks: list[str]
    """The titles, comments and footnotes, with a tab between a row's cells."""
    hints: Hints
    notes: Notes
    settled: set[str] = field(default_factory=set)
    """The roles that need no search: the user named their column, or said that there is none."""
    lot: str | None = None
    file: SourceFile | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def all(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.role == role]

    @property
    def unused(self) -> list[Column]:
        return self.all("unused")

    def lacks(self, role: str) -> bool:
        return role not in self.settled and not self[role]

    def give(self, role: str, columns: list[Column]) -> None:
        """Several columns may give the status or the lot. For other roles, the user chooses."""
        for column in columns if role in ("status", "lot", "unused") else only_one(role, columns):
            column.role = role

    def place(self, row: int) -> str:
        return place_at(self.notes.noun, self.lines[row])

    def place_of(self, column: Column, cell: str) -> str:
        return self.place(column.cells.index(cell))

    def cited(self, column: Column, cell: str) -> str:
        return _("{cell} on {place}").format(cell=quoted(cell), place=self.place_of(column, cell))

    def refuse(self, wrong: Array, message: str, rows: Array | None = None) -> None:
        """Raise the message if a row is wrong. Its {} becomes the place of the first such row."""
        if wrong.any():
            row = int(wrong.argmax() if rows is None else rows[wrong.argmax()])
            raise InputError(message.replace("{}", self.place(row), 1))

    def row(self, index: int) -> list[str]:
        return [column.cells[index] for column in self.columns]

    def without(self, rows: list[int]) -> Self:
        if not rows:
            return self
        keep = np.ones(len(self), dtype=bool)
        keep[rows] = False
        flags = keep.tolist()
        columns = [replace(one, cells=list(compress(one.cells, flags))) for one in self.columns]
        return replace(self, columns=columns, lines=self.lines[keep], overlong=self.overlong[keep])

    def record(self) -> dict[str, Any]:
        """Return what every result says of its source.

        Serials and lots are not part of its origin.
        """
        used = self.all(*(role for role in (*ROLES, "unit") if role not in ("serial", "lot")))
        origin = listed(shortened(column.name) or column.label for column in used)
        if len(self.columns) == 1 and not self.columns[0].name:
            origin = ""
        warnings = self.notes.warnings()
        return {"origin": origin, "lot": self.lot, "file": self.file, "warnings": warnings}


def only_one(role: str, columns: list[Column]) -> list[Column]:
    if len(columns) > 1:
        doubt = f"Several columns could hold the {ROLES[role]}."
        raise AmbiguousData(doubt, (column.as_role(role) for column in columns))
    return columns

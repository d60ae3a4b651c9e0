"""Named columns that hold nothing but rows of data."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from qcplan import limits
from qcplan.errors import InputError
from qcplan.files.reading.words.cells import CLOCK, is_date, is_missing, is_number, whole_number
from qcplan.files.reading.words.headings import Topic, topic_of
from qcplan.files.reading.words.messages import quoted, shortened
from qcplan.numerics.arrays import Array

_SAMPLE_CELLS = 200


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    name: str
    cells: list[str]

    @property
    def topic(self) -> Topic:
        return topic_of(self.name)

    @property
    def title(self) -> str:
        return shortened(self.name) or f"column {self.number}"

    @property
    def label(self) -> str:
        """The column in a message."""
        return f"column {quoted(self.name) if self.name else self.number}"

    def labels(self, rows: Array) -> tuple[str, ...]:
        """These rows' cells as serials or names, which are empty where they are missing."""
        names = {
            c: "" if is_missing(c) else shortened(c, limits.LABEL_LENGTH) for c in self.distinct
        }
        return tuple(names[self.cells[row]] for row in rows.tolist())

    def could_precede(self, other: Column) -> bool:
        """Whether none of its first numbers is negative, or above the other's in the same row."""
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
        """Filled cells from all over the column."""
        filled = self.cells if all(self.cells) else list(filter(None, self.cells))
        spread = filled[:: len(filled) // _SAMPLE_CELLS + 1]
        return [cell for cell in spread if not is_missing(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.sample)) >= max(len(self.sample), 1)

    @cached_property
    def is_dates(self) -> bool:
        return 2 * sum(map(is_date, self.sample)) > len(self.sample)

    @cached_property
    def is_calendar(self) -> bool:
        """Whether it holds dates or clock readings."""
        dated = sum(is_date(cell) or bool(CLOCK.fullmatch(cell)) for cell in self.sample)
        return 2 * dated > len(self.sample)

    @property
    def is_durations(self) -> bool:
        """Whether it holds spans of time from Python or a spreadsheet, which are never clocks."""
        return self.is_calendar and all(" day" in cell for cell in self.sample)

    @cached_property
    def whole_numbers(self) -> list[int] | None:
        """The sample as whole numbers, if that is all it holds."""
        numbers = [number for number in map(whole_number, self.sample) if number is not None]
        return numbers if numbers and len(numbers) == len(self.sample) else None

    @property
    def is_flag(self) -> bool:
        return self.whole_numbers is not None and max(self.whole_numbers) <= 1

    @cached_property
    def is_index(self) -> bool:
        """Whether it numbers the rows."""
        numbers = [whole_number(cell) for cell in self.cells[:_SAMPLE_CELLS]]
        return len(numbers) > 1 and all(
            before is not None and after == before + 1 for before, after in pairwise(numbers)
        )


@dataclass(frozen=True)
class DataTable:
    columns: list[Column]
    lines: Array
    noun: str
    delimiter: str | None
    overlong: Array
    """The rows that have more fields than the header."""
    header_line: int | None
    remarks: list[str]
    """The titles, comments and footnotes, with a tab between a row's cells."""
    hidden: frozenset[int]

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        return f"{self.noun} {self.lines[row]}"

    def place_of(self, column: Column, cell: str) -> str:
        return self.place(column.cells.index(cell))

    def refuse(self, wrong: Array, message: str) -> None:
        """`message` has {} for the place of the first wrong row."""
        if wrong.any():
            raise InputError(message.replace("{}", self.place(int(wrong.argmax())), 1))

    def row(self, index: int) -> list[str]:
        return [column.cells[index] for column in self.columns]

    def without(self, rows: list[int]) -> DataTable:
        if not rows:
            return self
        keep = np.ones(len(self), dtype=bool)
        keep[rows] = False
        flags = keep.tolist()
        columns = [
            Column(column.number, column.name, list(compress(column.cells, flags)))
            for column in self.columns
        ]
        return replace(self, columns=columns, lines=self.lines[keep], overlong=self.overlong[keep])

"""Cells in rows and columns, before anything is known of their meaning."""

import datetime
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice, zip_longest
from numbers import Integral, Real

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.words.looks import StoredNumber

RED_CELL = "a cell coloured red"
_MOST_CELLS = 6 * limits.ROWS
# Few enough rows to be freed before the garbage collector looks at them twice.
_ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class CellGrid:
    columns: list[list[str]]
    """The cells, without the spaces around them. Every column has the same length."""
    lines: Array
    """The number of each row, as the user sees it in the file."""
    noun: str = "row"
    delimiter: str | None = None
    """The delimiter of a text file. It is empty for one column, and None for any other source."""
    widths: Array | None = None
    """How many fields each row had, empty ones included."""
    header: Sequence[str] | None = None
    """The names, when the source keeps them apart from its rows."""
    hidden: frozenset[int] = frozenset()
    """The lines of a sheet that are hidden, filtered out or struck through."""
    comments: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """The notes that are attached to cells, by the numbers of their line and column."""
    is_hidden: bool = False
    description: Sequence[str] = ()
    """The lines of text above the table, which are not among its rows."""

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def grid_of_rows(
    rows: Iterable[Sequence[str]], lines: Sequence[int] | None = None, delimiter: str | None = None
) -> CellGrid:
    """Return a grid of these rows, which may differ in length."""
    columns: list[list[str]] = []
    widths: list[int] = []
    remaining = iter(rows)
    while chunk := list(islice(remaining, _ROWS_AT_ONCE)):
        above = len(widths)
        widths.extend(map(len, chunk))
        width = max(len(columns), *widths[above:])
        check_size(len(widths), width)
        columns.extend([""] * above for _ in range(width - len(columns)))
        turned = zip_longest(*chunk, fillvalue="")
        for column, cells in zip_longest(columns, turned, fillvalue=[""] * len(chunk)):
            column.extend(cells if delimiter is None else map(str.strip, cells))
    numbers = np.arange(1, len(widths) + 1) if lines is None else np.array(lines, dtype=int)
    noun = "row" if delimiter is None else "line"
    return CellGrid(columns, numbers, noun, delimiter, np.fromiter(widths, int, len(widths)))


def check_size(rows: int, columns: int, cells: int = 0) -> None:
    for size, limit, noun in (
        (rows, limits.ROWS, "rows"),
        (columns, limits.COLUMNS, "columns"),
        (cells or rows * columns, _MOST_CELLS, "cells"),
    ):
        if size > limit:
            raise InputError(
                f"The data have more than {limit:,} {noun}. Keep only the times, statuses "
                "and counts, and put equal rows together with a count column."
            )


def cells_of(values: Iterable[object]) -> list[str]:
    """Apply `cell_of` to each value, with a short cut for plain text and floats."""
    return [
        value.strip()
        if type(value) is str
        else StoredNumber(value)
        if type(value) is float and value % 1 > 0
        else cell_of(value)
        for value in values
    ]


def cell_of(value: object) -> str:
    """Return a value from a workbook or from Python as the text of a cell."""
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, float):
        if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        return "" if math.isnan(value) else StoredNumber(float(value))
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.seconds, 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{value.microseconds:06}"
        return f"{value.days} days {clock}"
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    is_whole = isinstance(value, Integral) and abs(int(value)) < 10**30
    if isinstance(value, Real | Decimal) and not is_whole:
        try:
            return cell_of(float(value))
        except (OverflowError, ValueError):
            return "inf"
    return "" if value is None else str(value).strip()

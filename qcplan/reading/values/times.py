"""A column of times as numbers, with the marks and units written beside them."""

import math
import re
from itertools import compress
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import unit_in_header
from qcplan.numerics.arrays import Array
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.values.numbers import CELLS_AT_ONCE, COMMA, POINT, Notation, shapes_of
from qcplan.reading.words import looks
from qcplan.reading.words.messages import quoted
from qcplan.reading.words.vocabulary import WORDS, Status

_NEGATIVE = "is negative. A lifetime is 0 or more"
_HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0}
_MINUTES_FIRST = re.compile(r"(?<![:a-z])m\w*:s", re.IGNORECASE)
_HOURS_FIRST = re.compile(r"\bh\w*:m", re.IGNORECASE)
# No clock face shows so much before its colon.
_BEYOND_A_CLOCK = 60


class Times(NamedTuple):
    values: Array
    """The times, with NaN where a cell has none."""
    status: Array
    """The status that the marks in 500+, >500 or <500 give."""
    units: dict[str, str]
    """Each unit that is named, with where it is first named."""


class _NotATime(Exception):
    """Its text completes the sentence "The time 'x' on line 6 ..."."""


def read_times(table: DataTable, column: Column, notation: Notation) -> Times:
    values, status = _plain_times(column.cells, notation)
    named = unit_in_header(column.name)
    units = {named: column.label} if named else {}
    others = np.flatnonzero(~np.isfinite(values)).tolist()
    if others and named != "seconds":
        _check_seconds(table, column)
    for row in others:
        cell = column.cells[row]
        try:
            values[row], status[row], unit = _time(cell, notation, column, named)
            if values[row] == math.inf and column.role != "end":
                raise _NotATime("is infinite. Give a survivor the time at which its test stopped")
        except _NotATime as problem:
            raise InputError(f"The time {quoted(cell)} on {table.place(row)} {problem}.") from None
        if unit and unit not in units:
            units[unit] = table.place(row)
    if column.is_calendar and not named and not _MINUTES_FIRST.search(column.name):
        _check_durations(table, column, values)
    return Times(values, status, units)


def _plain_times(cells: list[str], notation: Notation) -> tuple[Array, Array]:
    """Read in bulk the cells that are a number and at most a plus sign. The rest are NaN."""
    values, status = np.full(len(cells), np.nan), np.full(len(cells), Status.UNSTATED, np.int8)
    for start in range(0, len(cells), CELLS_AT_ONCE):
        part = slice(start, start + CELLS_AT_ONCE)
        chunk = cells[part]
        if notation is COMMA and looks.StoredNumber in set(map(type, chunk)):
            continue
        shapes = shapes_of(chunk)
        different = set(shapes)
        valid = {one for one in different if notation.pattern.fullmatch(one.removesuffix("+"))}
        plain: slice | Array = slice(None)
        if valid != different:
            flags = list(map(valid.__contains__, shapes))
            plain, chunk = np.array(flags), list(compress(chunk, flags))
        digits = "\n".join(chunk).translate(notation.plain)
        if "+" in digits:
            status[part][np.array([shape[-1:] == "+" for shape in shapes])] = Status.SURVIVED
            digits = f"{digits}\n".replace("+\n", "\n")
        values[part][plain] = np.fromiter(map(float, digits.split()), float, len(chunk))
    return values, status


def _time(
    cell: str, notation: Notation, column: Column, named: str | None
) -> tuple[float, Status, str | None]:
    """Return the value, what its mark says, and its unit. `named` is the unit of the heading."""
    if cell.casefold() in WORDS.infinite or (column.role == "end" and cell in ("-1", "-1.0")):
        return math.inf, Status.UNSTATED, None
    if numeral := looks.numeral_of(cell):
        if (value := notation.value(cell, numeral.digits)) is not None:
            if numeral.negative and value:
                raise _NotATime(_NEGATIVE)
            return value, numeral.status, numeral.unit
        if any(other.pattern.fullmatch(numeral.digits) for other in (POINT, COMMA)):
            raise _NotATime(
                f"does not fit a file with a decimal {notation.name}. "
                "Write every number the same way, and check `decimal`"
            )
    if looks.is_missing(cell):
        return math.nan, Status.UNSTATED, None
    if len(cell) <= looks.LONGEST_VALUE and (clock := looks.CLOCK.fullmatch(cell)):
        days, hours, minutes, seconds, plus = clock.groups("")
        part = int(minutes) / 60 + float(seconds.replace(",", ".") or 0) / 3600
        in_minutes = not seconds and (named == "minutes" or _MINUTES_FIRST.search(column.name))
        written = "minutes" if in_minutes else "hours"
        unit = named if named in _HOURS_IN else written
        value = (24 * int(days or 0) + int(hours) + part) / (_HOURS_IN[unit] / _HOURS_IN[written])
        return value, Status.SURVIVED if plus else Status.UNSTATED, unit
    if looks.is_date(cell):
        raise _NotATime(
            "is a date. Name two columns of dates with `start_column` and `end_column`, or the "
            "time that each unit ran with `time_column`"
        )
    if looks.CLOCK.fullmatch(cell.removeprefix("-")):
        raise _NotATime(_NEGATIVE)
    if looks.is_error_value(cell):
        raise _NotATime("is a spreadsheet error. Correct its formula")
    raise _NotATime("is not a number. Correct it, or choose another column with `time_column`")


def _check_seconds(table: DataTable, column: Column) -> None:
    """500 S is also how a suspension is written. Only a small s on every time means seconds."""
    endings = {cell[-1:] for cell in column.cells}
    if "S" in endings or ("s" in endings and any(map(str.isdecimal, endings))):
        for cell in filter(looks.is_number, column.distinct):
            if re.search(r"\d\s*[Ss]$", cell):
                raise InputError(
                    f"{table.cited(column, cell)} could be seconds or a survivor. Write a "
                    "survivor as 500+, or head the column 'Seconds'."
                )


def _check_durations(table: DataTable, column: Column, values: Array) -> None:
    """10:32 is a duration, and in hours, only if the heading or a longer one says so."""
    cell = column.sample[0]
    if "day" in cell:
        return
    cited = table.cited(column, cell)
    if cell.count(":") == 1 and not _HOURS_FIRST.search(column.name):
        if table.hints.judging or not (values >= _BEYOND_A_CLOCK).any():
            raise InputError(
                f"{cited} could be hours:minutes or minutes:seconds. Write it as h:mm:ss, or "
                "head the column 'Hours' or 'Minutes'."
            )
        table.notes.add(
            f"Read {cited} as hours and minutes. If it is not, head the column 'mm:ss'."
        )
    if not column.says(WORDS.duration) and not (values >= _HOURS_IN["days"]).any():
        raise InputError(
            f"{cited} could be a time of day. Head the column 'Duration' if it is how long the "
            "unit ran, or give another `time_column`."
        )

"""A column of times as numbers, with the marks and units written beside them."""

import math
import re
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.grid import StoredNumber
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.decimals import COMMA, POINT, Notation
from qcplan.files.reading.words.cells import (
    CELLS_AT_ONCE,
    CLOCK,
    LONGEST_VALUE,
    is_date,
    is_error_value,
    is_missing,
    is_number,
    numeral_of,
    shapes_of,
)
from qcplan.files.reading.words.headings import says
from qcplan.files.reading.words.messages import Notes, quoted
from qcplan.lifetimes.units import unit_in_header
from qcplan.numerics.arrays import Array

_INFINITE = {"inf", "+inf", "infinity", "infinite", "\u221e"}
_ENDS_IN_S = re.compile(r"\d\s*[Ss]$")
_DURATION_WORDS = {"duration", "elapsed", "life", "lifetime", "runtime", "ttf", "age", "hours"}
_DURATION_WORDS |= {"run", "running", "operating"}
_CLOCK = "clock"
_NEGATIVE = "is negative. A lifetime is 0 or more"
_HOURS_IN = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0, "weeks": 168.0}
_MINUTES_FIRST = re.compile(r"(?<![:a-z])m\w*:s", re.IGNORECASE)
_HOURS_FIRST = re.compile(r"\bh\w*:m", re.IGNORECASE)
# No clock face shows so much before its colon.
_BEYOND_A_CLOCK = 60


@dataclass
class Times:
    values: Array
    """NaN where a cell has no time."""
    above: Array
    """Written as 500+ or >500."""
    below: Array
    """Written as <500."""
    units: dict[str, str] = field(default_factory=dict)
    """Each unit that is named, with where it is first named."""


class _NotATime(Exception):
    """Its text completes the sentence "The time 'x' on line 6 ..."."""


def read_times(
    table: DataTable,
    column: Column,
    notation: Notation,
    hints: Hints,
    notes: Notes,
    *,
    open_ended: bool,
) -> Times:
    """`open_ended` allows infinity or -1, either of which ends the interval of a survivor."""
    times = _plain_times(column.cells, notation)
    values = times.values
    if named := unit_in_header(column.name):
        times.units[named] = column.label
    if named != "seconds" and not np.isfinite(values).all():
        _check_seconds(table, column)
    for row in np.flatnonzero(~np.isfinite(values)).tolist():
        cell = column.cells[row]
        try:
            is_open = open_ended and cell in ("-1", "-1.0")
            value, times.above[row], times.below[row], unit = _time(
                "inf" if is_open else cell, notation
            )
            if value == math.inf and not open_ended:
                raise _NotATime("is infinite. Give a survivor the time at which its test stopped")
        except _NotATime as problem:
            raise InputError(f"The time {quoted(cell)} on {table.place(row)} {problem}.") from None
        if unit == _CLOCK:
            in_minutes = cell.count(":") == 1 and (
                named == "minutes" or _MINUTES_FIRST.search(column.name)
            )
            unit = named if named in _HOURS_IN else "minutes" if in_minutes else "hours"
            value /= _HOURS_IN[unit] / (_HOURS_IN["minutes"] if in_minutes else 1)
        values[row] = value
        if unit and unit not in times.units:
            times.units[unit] = table.place(row)
    if column.is_calendar:
        _check_durations(table, column, values, hints, notes)
    return times


def _plain_times(cells: list[str], notation: Notation) -> Times:
    """In bulk, the cells that are a number and at most a plus sign; NaN for the rest."""
    size = len(cells)
    times = Times(np.full(size, np.nan), np.zeros(size, dtype=bool), np.zeros(size, dtype=bool))
    for start in range(0, size, CELLS_AT_ONCE):
        part = slice(start, start + CELLS_AT_ONCE)
        chunk = cells[part]
        if notation is COMMA and StoredNumber in set(map(type, chunk)):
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
            times.above[part] = [shape[-1:] == "+" for shape in shapes]
            digits = f"{digits}\n".replace("+\n", "\n")
        times.values[part][plain] = np.fromiter(map(float, digits.split()), float, len(chunk))
    return times


def _time(cell: str, notation: Notation) -> tuple[float, bool, bool, str | None]:
    numeral = numeral_of(cell)
    if numeral is None:
        return _unusual_time(cell)
    value = (POINT if isinstance(cell, StoredNumber) else notation).value(numeral.digits)
    if value is None:
        if (COMMA if notation is POINT else POINT).value(numeral.digits) is None:
            return _unusual_time(cell)
        raise _NotATime(
            f"does not fit a file with a decimal {notation.name}. "
            "Write every number the same way, and check `decimal`"
        )
    if numeral.negative and value:
        raise _NotATime(_NEGATIVE)
    return value, numeral.above, numeral.below, numeral.unit


def _unusual_time(cell: str) -> tuple[float, bool, bool, str | None]:
    if is_missing(cell):
        return math.nan, False, False, None
    if cell.casefold() in _INFINITE:
        return math.inf, False, False, None
    if len(cell) <= LONGEST_VALUE and (clock := CLOCK.fullmatch(cell)):
        days, hours, minutes, seconds, plus = clock.groups("")
        part = int(minutes) / 60 + float(seconds.replace(",", ".") or 0) / 3600
        return 24 * int(days or 0) + int(hours) + part, bool(plus), False, _CLOCK
    if is_date(cell):
        raise _NotATime(
            "is a date. Name two columns of dates with `start_column` and `end_column`, or the "
            "time that each unit ran with `time_column`"
        )
    if CLOCK.fullmatch(cell.removeprefix("-")):
        raise _NotATime(_NEGATIVE)
    if is_error_value(cell):
        raise _NotATime("is a spreadsheet error. Correct its formula")
    raise _NotATime("is not a number. Correct it, or choose another column with `time_column`")


def has_bare_numbers(column: Column, times: Times) -> bool:
    """Whether a unit stands beside some times, but neither beside the rest nor in the header."""
    if not times.units or unit_in_header(column.name):
        return False
    return any(cell[-1:].isdecimal() and ":" not in cell for cell in column.cells)


def _check_seconds(table: DataTable, column: Column) -> None:
    """500 S is also how a suspension is written. Only a small s on every time means seconds."""
    endings = {cell[-1:] for cell in column.cells}
    if endings.isdisjoint("Ss") or ("S" not in endings and not any(map(str.isdecimal, endings))):
        return
    marked = next((c for c in column.cells if is_number(c) and _ENDS_IN_S.search(c)), None)
    if marked:
        raise InputError(
            f"{quoted(marked)} on {table.place_of(column, marked)} could be seconds or a "
            "survivor. Write a survivor as 500+, or head the column 'Seconds'."
        )


def _check_durations(
    table: DataTable, column: Column, values: Array, hints: Hints, notes: Notes
) -> None:
    """10:32 is a duration, and in hours, only if the header or a longer one says so."""
    name, cell = column.name, column.sample[0]
    if unit_in_header(name) or _MINUTES_FIRST.search(name) or "day" in cell:
        return
    where = f"{quoted(cell)} on {table.place_of(column, cell)}"
    if cell.count(":") == 1 and not _HOURS_FIRST.search(name):
        if hints.judging or not (values >= _BEYOND_A_CLOCK).any():
            raise InputError(
                f"{where} could be hours:minutes or minutes:seconds. Write it as h:mm:ss, or "
                "head the column 'Hours' or 'Minutes'."
            )
        notes.add(f"Read {where} as hours and minutes. If it is not, head the column 'mm:ss'.")
    if not says(name, _DURATION_WORDS) and not (values >= _HOURS_IN["days"]).any():
        raise InputError(
            f"{where} could be a time of day. Head the column 'Duration' if it is how long the "
            "unit ran, or give another `time_column`."
        )

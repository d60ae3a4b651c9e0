"""Calendar dates as numbers of days."""

import re
from datetime import UTC, datetime, time

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words.looks import DATE, MONTHS, is_missing

_ORDERS = {"dmy": "the day comes first", "mdy": "the month comes first"}
_SECONDS_A_DAY = 86_400
# As in C's strptime: 68 is 2068, and 69 is 1969.
_LAST_SHORT_YEAR = 68


def read_dates(table: DataTable, columns: list[Column]) -> list[Array]:
    """Return each date in days, or NaN for none. One order of day and month must fit all."""
    cells = {cell: column for column in columns for cell in column.distinct if not is_missing(cell)}
    orders = [one for one in _ORDERS if table.hints.date_order in (one, None)]
    days = {one: {cell: _day(cell, one) for cell in cells} for one in orders}
    wrong = {one: [cell for cell in cells if days[one][cell] is None] for one in days}
    best, *other = sorted(days, key=lambda one: len(wrong[one]))
    for cell in wrong[best][:1]:
        raise InputError(
            f"{table.cited(cells[cell], cell)} is not a full date in the "
            "order of the others, or of `date_order`. Write it as year-month-day: 2024-01-31."
        )
    if other and not wrong[other[0]] and days[best] != days[other[0]]:
        cell = next(cell for cell in cells if days[best][cell] != days[other[0]][cell])
        raise AmbiguousData(
            f"{table.cited(cells[cell], cell)} could be two dates.",
            [suppose(meaning, date_order=one) for one, meaning in _ORDERS.items()],
        )
    return [np.array(list(map(days[best].get, column.cells)), dtype=float) for column in columns]


def _day(cell: str, order: str) -> float | None:
    if not (match := DATE.fullmatch(cell)):
        return None
    try:
        first, second, year = re.findall(r"\d+|[^\W\d]+", match["day"].casefold())
        if len(first) == len("2024") and first.isdecimal():
            first, year = year, first
        elif first.isalpha() or (order == "mdy" and second.isdecimal()):
            first, second = second, first
        month = int(second) if second.isdecimal() else MONTHS.split("|").index(second[:3]) + 1
        century = 0 if len(year) > 2 else 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
        day = datetime(century + int(year), month, int(first))
        moment = datetime.combine(day, _time(match["time"]))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / _SECONDS_A_DAY


def _time(text: str | None) -> time:
    if text and text.upper().endswith(("AM", "PM")):
        form = "%I:%M:%S%p" if text.count(":") > 1 else "%I:%M%p"
        return datetime.strptime(text.replace(" ", ""), form).time()
    return time.fromisoformat(re.sub(r"^(\d:)", r"0\1", text or "00:00"))

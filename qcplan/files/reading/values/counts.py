"""How many units each row stands for."""

import re

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles, as_role
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.grid import StoredNumber
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.decimals import decimal_doubt
from qcplan.files.reading.words.cells import is_missing, whole_number
from qcplan.files.reading.words.headings import TOTALS, is_tally, says, yes_means_failed
from qcplan.files.reading.words.messages import quoted
from qcplan.numerics.arrays import Array

_GROUPED = re.compile(r"(?!0)\d{1,3}(?:[,. '\u00a0\u202f]\d{3}){1,5}")


def read_counts(table: DataTable, column: Column, decimal: str | None) -> Array:
    """NaN where a cell has no count."""
    values: dict[str, float] = {}
    for cell in column.distinct:
        count = whole_number(cell)
        if count is None and not isinstance(cell, StoredNumber):
            count = _grouped_count(table, column, cell, decimal)
        if count is None and not is_missing(cell):
            raise InputError(
                f"The count {quoted(cell)} on {table.place_of(column, cell)} is not a whole "
                "number of units. Correct it, or give `count_column` another column or 'none'."
            )
        values[cell] = np.nan if count is None else count
    return np.fromiter(map(values.__getitem__, column.cells), dtype=float, count=len(table))


def _grouped_count(table: DataTable, column: Column, cell: str, decimal: str | None) -> int | None:
    zero_decimals = re.fullmatch(r"(\d{1,18})([.,])0+", cell)
    if not _GROUPED.fullmatch(cell):
        return int(zero_decimals[1]) if zero_decimals else None
    if decimal is None and (zero_decimals or ("." in cell and table.delimiter != ";")):
        place = table.place_of(column, cell)
        raise decimal_doubt(
            f"The count {quoted(cell)} on {place} could have decimals or thousands."
        )
    if decimal and decimal in cell:
        return int(zero_decimals[1]) if zero_decimals else None
    return int(re.sub(r"\D", "", cell))


def read_tallies(roles: Roles, hints: Hints) -> tuple[Array, Array] | None:
    """The failures and survivors of each row, where columns count them instead of flagging."""
    table, count = roles.table, roles["count"]
    numeric = [column for column in roles.all("status") if column.whole_numbers is not None]
    failed = [column for column in numeric if yes_means_failed(column.name) is True]
    survived = [column for column in numeric if yes_means_failed(column.name) is False]
    if hints.failed_value is not None or len(failed) > 1 or len(survived) > 1:
        return None
    columns = failed + survived
    has_totals = count is not None and says(count.name, TOTALS)
    counting = [column for column in columns if not column.is_flag]
    named_so = any(is_tally(column.name) for column in columns)
    if count is None:
        if not counting or not (named_so or len(columns) == 2):
            return None
    elif not columns or not (has_totals or named_so or (counting and not hints.timed)):
        return None
    if len(columns) < len(roles.all("status")):
        other = next(column for column in roles.all("status") if column not in columns)
        keywords = {"status_column": other.number, "count_column": columns[0].number}
        raise AmbiguousData(
            f"Cannot tell whether {columns[0].label} counts units or gives their status.",
            [
                Interpretation("it counts all the units of its row", keywords),
                as_role("status", columns[0], "alone says how many failed"),
            ],
        )
    tallies = [read_tally(table, column, hints) for column in columns]
    if len(columns) == 2:
        return tallies[0], tallies[1]
    if count is None and failed and hints.timed:
        return tallies[0], np.zeros(len(table))
    if count is None and not hints.timed:
        raise InputError(
            f"The numbers in {columns[0].label} do not say how many units were tested. "
            "Add a 'Tested' column, or name it with `count_column`."
        )
    # Units that are at risk, unlike those inspected, are seen again in the next row.
    is_inspection = (
        count and (has_totals or "count" in roles.settled) and not says(count.name, {"risk"})
    )
    if count is None or (hints.timed and (hints.judging or not is_inspection)):
        raise InputError(
            f"The numbers in {columns[0].label} do not say when each other unit left the test. "
            "Give a 'Failures' and a 'Survivors' column, or a time, status and count in each row."
        )
    rest = read_counts(table, count, hints.decimal) - tallies[0]
    fewer = f"On {{}}, {count.label} has fewer units than {columns[0].label}. Correct one of them."
    table.refuse(~(rest >= 0), fewer)
    return (tallies[0], rest) if failed else (rest, tallies[0])


def read_tally(table: DataTable, column: Column, hints: Hints) -> Array:
    counts = read_counts(table, column, hints.decimal)
    if hints.judging and yes_means_failed(column.name) is not False:
        table.refuse(
            np.isnan(counts), f"There is no number in {column.label} on {{}}. Write 0 for none."
        )
    return np.nan_to_num(counts)

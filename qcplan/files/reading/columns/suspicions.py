"""Signs that a table means more than its chosen columns say."""

import re
from itertools import islice

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.cells import is_missing, is_number, whole_number
from qcplan.files.reading.words.messages import Notes, quoted, some
from qcplan.files.reading.words.vocabulary import (
    NO,
    YES,
    Topic,
    code_of,
    counts_all_tested,
    is_status_word,
    mentions_failure,
    mentions_survival,
    says_count,
    yes_means_failed,
)

_MOST_CODES = 4
_MOST_TEXTS_SEARCHED = 5_000


def check_spare_columns(table: DataTable, roles: Roles, hints: Hints, notes: Notes) -> None:
    """Refuse, or warn of, an unused column that looks like a status or a count."""
    needs_status = not roles.statuses and "status" not in roles.declined
    needs_count = roles.count is None and "count" not in roles.declined
    if needs_status and roles.time and yes_means_failed(roles.time.name) is False:
        raise InputError(
            f"The times in {roles.time.label} may be those of survivors. Add a status column, "
            "or give `status_column='none'` if every unit failed."
        )
    _check_total(roles, hints)
    unread = []
    for column in roles.spare(table):
        if not column.sample:
            continue
        if needs_status and _looks_like_status(column):
            codes = some(quoted(cell) for cell in column.distinct if cell)
            raise InputError(
                f"Cannot tell whether {column.label} ({codes}) says which units failed. Give "
                f"`status_column={column.number}` and `failed_value`, or `status_column='none'`."
            )
        if needs_count and _looks_like_count(column):
            raise _maybe_count(column)
        if column.topic is not Topic.OTHER and not column.is_index and not column.is_calendar:
            could_count = needs_count and column.whole_numbers and column.topic is not Topic.TIME
            if needs_status or could_count:
                unread.append(column.label)
    if unread:
        meaning = "one failed unit" if needs_status and needs_count else "one unit"
        meaning = meaning if needs_count else "failed units"
        notes.add(f"Did not use {some(unread)}: each row was read as {meaning}.")


def _check_total(roles: Roles, hints: Hints) -> None:
    """Beside one status, "Sample size" or "At risk" may describe the whole test, not the row."""
    guessed = roles.count if hints.count_column is None else None
    has_tallies = any(column.is_numeric for column in roles.statuses)
    if guessed and counts_all_tested(guessed.name) and not has_tallies:
        raise _maybe_count(guessed)


def _maybe_count(column: Column) -> InputError:
    return InputError(
        f"Cannot tell whether {column.label} counts the units of each row. "
        f"Give `count_column={column.number}`, or `count_column='none'`."
    )


def _looks_like_status(column: Column) -> bool:
    texts = [] if column.is_numeric else list(islice(column.distinct, _MOST_TEXTS_SEARCHED))
    if any(map(mentions_survival, texts)):
        return True
    if column.topic is Topic.OTHER:
        if mentions_failure(column.name):  # Only failures have a "Failure date".
            return any(map(is_missing, column.distinct))
        answers = {code_of(text) for text in texts or column.sample} - {""}
        is_yes_or_no = len(answers) > 1 and answers <= YES | NO and not column.is_index
        return is_yes_or_no or all(map(is_status_word, answers))
    if column.is_index and not column.is_flag:
        return False
    if column.is_calendar:
        return False
    if column.topic is Topic.STATUS or (column.is_numeric and _is_mostly_flags(column)):
        return True
    if column.is_numeric and column.whole_numbers is None:
        return False
    if column.topic is Topic.TIME or _looks_like_count(column, surely=True):
        return False
    codes = len(column.distinct)
    return 1 < codes <= min(_MOST_CODES, max(len(column.cells) - 1, 2))


def _is_mostly_flags(column: Column) -> bool:
    """Whether every number in it is 0 or 1, whatever else it holds."""
    return all(whole_number(cell) in (0, 1) for cell in column.sample if is_number(cell))


def _looks_like_count(column: Column, *, surely: bool = False) -> bool:
    numbers = column.whole_numbers
    if numbers is None or column.is_index or max(numbers) <= 1:
        return False
    if column.topic is Topic.NUMBER or (column.topic is Topic.UNKNOWN and says_count(column.name)):
        return True
    mostly_ones = 2 * numbers.count(1) >= len(numbers) and min(numbers) == 1
    return column.topic is Topic.UNKNOWN and mostly_ones and not (surely and max(numbers) <= 3)


def check_split_numbers(table: DataTable, roles: Roles) -> None:
    """Refuse a row in which the comma of 1,204 or 312,5 was taken for the next column."""
    if table.delimiter != "," or not table.overlong.any():
        return
    rows = np.flatnonzero(table.overlong).tolist()
    for column, following in zip(table.columns, table.columns[1:], strict=False):
        if column not in (roles.time, roles.start, roles.end, roles.count):
            continue
        if table.overlong.all() and following.name and table.columns[-1].name:
            continue  # Every row merely ends with a comma.
        for row in rows:
            number = f"{column.cells[row]},{following.cells[row]}"
            if re.fullmatch(r"\d+,\d+(?:\.\d+)?\+?", number):
                raise InputError(
                    f"There are more fields on {table.place(row)} than in the header: "
                    f"{quoted(number)} may be one number. Put such numbers in quotes, or "
                    "separate the columns with ';'."
                )

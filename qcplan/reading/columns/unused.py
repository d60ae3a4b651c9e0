"""The columns that got no role. None that could change the answer is dropped in silence."""

import re
from itertools import islice, pairwise

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import MOST_CODES, ROLES, Column, DataTable
from qcplan.reading.values.status import LETTERS, failure_readings
from qcplan.reading.words.looks import is_missing, is_number, is_status, whole_number
from qcplan.reading.words.messages import quoted, some
from qcplan.reading.words.vocabulary import (
    WORDS,
    code_of,
    mentions_survival,
)

_MOST_TEXTS_SEARCHED = 5_000
_MOST_GROUPS = 20
_GAPS = 3
_LEAST_REPAIRED_UNITS = 5
_ALL_FAILED = suppose("every unit failed", status_column="none")


def check_unused(table: DataTable) -> None:
    """Ask about a column that looks like a status or a count, and name the others."""
    time, count = table["time"], table["count"]
    if table.lacks("status") and time and time.yes_means_failed is False:
        doubt = f"The times in {time.label} may be those of survivors. If so, add a status column."
        raise AmbiguousData(doubt, [_ALL_FAILED])
    # Beside one status, "Sample size" or "At risk" may describe the whole test, not the row.
    has_tallies = any(column.is_numeric for column in table.all("status"))
    if count and "count" not in table.settled and count.says(WORDS.totals) and not has_tallies:
        raise count.count_doubt()
    # A column of 0 and 1 is likelier to be the status than one of names is.
    for column in sorted(table.unused, key=lambda column: not column.is_flag):
        if table.lacks("status") and column.sample and _looks_like_status(column):
            codes = some(quoted(cell) for cell in column.distinct if cell)
            raise AmbiguousData(
                f"Cannot tell whether {column.label} ({codes}) says which units failed. "
                "If it does, name it with `status_column`.",
                [*failure_readings(column, status_column=column.number), _ALL_FAILED],
            )
        if table.lacks("count") and _looks_like_count(column):
            raise column.count_doubt()
    _name_unused(table)


def check_repairs(table: DataTable, times: Array) -> None:
    """Refuse a log of repairs: each unit has one last row, and some have earlier events too."""
    status = table["status"]
    if status is None or table.all("count", "entry") or "serial" in table.settled:
        return
    for column in table.all("serial", "unused") if len(status.distinct) == 2 else []:
        if not _LEAST_REPAIRED_UNITS <= len(column.distinct) < len(table) or column.says(
            WORDS.stress
        ):
            continue
        rows = np.argsort(times, kind="stable").tolist()
        last = {column.cells[row]: row for row in rows}
        endings = {status.cells[row] for row in last.values()}
        if len(endings) == 1 and status.distinct[endings.pop()] == len(last):
            raise AmbiguousData(
                f"The rows look like repeated repairs of the {len(last):,} units in "
                f"{column.label}. They are not the lives of different units. Keep only each "
                "unit's first failure, or its last row if it had none.",
                [suppose("each row is another unit", serial_column="none")],
            )


def _name_unused(table: DataTable) -> None:
    unused = [c for c in table.unused if c.sample and not c.is_index]
    unused = [column for column in unused if column.is_amounts or not column.is_calendar]
    varied = [column for column in unused if len(set(column.sample)) > 1]
    stresses = [c for c in varied if (c.says(WORDS.stress) or "°" in c.name)]
    if stresses:
        table.notes.add(
            f"Did not use {some(c.label for c in stresses)}, so units at different stresses are "
            f"pooled. To fit each stress, give `stress_column={stresses[0].number}` and a `law`."
        )
    groups = [column for column in varied if column not in stresses and _looks_like_groups(column)]
    remedy = "If the groups differ, fit each on its own. If they are lots, give `lot_column`."
    if groups:
        labels = some(column.label for column in groups)
        table.notes.add(f"The rows fall into groups by {labels}, and were pooled. {remedy}")
    _name_the_rest(table, [column for column in unused if column not in stresses + groups])


def _name_the_rest(table: DataTable, columns: list[Column]) -> None:
    vague = [column for column in columns if column.topic != "other"]
    time = table["time"]
    could_be = {
        "status": vague if table.lacks("status") else [],
        "count": [c for c in vague if c.topic != "time" and min(c.whole_numbers, default=0) > 0],
        "entry": [c for c in vague if time and c.is_amounts and c.could_precede(time)],
    }
    roles = [role for role in could_be if could_be[role] and table.lacks(role)]
    remedies = "".join(f" If one holds the {ROLES[role]}, give `{role}_column`." for role in roles)
    # A label that is the same in every row, such as the rig, says nothing of any unit.
    constant = [c for c in columns if len(set(c.sample)) == 1 and not c.says(WORDS.stress)]
    numbers = [c for c in columns if c.is_amounts and not (c in constant and c.is_plain_label)]
    if named := dict.fromkeys(numbers + could_be["status"]):
        table.notes.add(f"Did not use {some(column.label for column in named)}.{remedies}")


def _texts(column: Column) -> list[str]:
    return [] if column.is_numeric else list(islice(column.distinct, _MOST_TEXTS_SEARCHED))


def _looks_like_groups(column: Column) -> bool:
    if column.topic == "mode" or column.says(WORDS.remark) or not all(column.cells):
        return False
    is_label = not column.is_numeric or (column.topic == "other" and column.whole_numbers)
    return bool(is_label) and len(set(column.sample)) <= min(_MOST_GROUPS, len(column.sample) / 2)


def _looks_like_status(column: Column) -> bool:
    if any(map(mentions_survival, _texts(column))):
        return True
    codes = {code_of(text) for text in _texts(column) or column.sample} - {""}
    if column.topic == "other":
        if column.says(WORDS.plainly_failed):  # Only failures have a "Failure date".
            return any(map(is_missing, column.distinct))
        is_yes_or_no = len(codes) > 1 and codes <= WORDS.yes | WORDS.no and not column.is_index
        return is_yes_or_no or all(map(is_status, codes))
    if column.is_calendar or (column.is_index and not column.is_flag):
        return False
    numbers = {whole_number(cell) for cell in column.sample if is_number(cell)}
    if column.topic == "status" or (column.is_numeric and numbers <= {0, 1}):
        return True
    is_measured = column.topic == "time" or (column.is_numeric and not column.whole_numbers)
    if is_measured or _looks_like_count(column, surely=True):
        return False
    if "rc" in codes and codes <= LETTERS.keys():
        return True
    # Two rows need not repeat a code.
    is_small = max(column.whole_numbers, default=0) <= MOST_CODES
    return 1 < len(column.distinct) <= min(MOST_CODES, max(len(column.cells) - 1, 2 * is_small))


def _looks_like_count(column: Column, *, surely: bool = False) -> bool:
    numbers = column.whole_numbers
    if not numbers or column.is_index or column.is_flag:
        return False
    # The masses of like parts differ little.
    is_weight = code_of(column.name) in WORDS.weight and max(numbers) >= 2 * min(numbers)
    is_named = column.topic == "number" or (column.topic == "unknown" and column.mentions_count)
    if is_weight or is_named:
        return True
    if column.topic != "unknown" or min(numbers) != 1 or (surely and max(numbers) < MOST_CODES):
        return False
    # Positions and labels fill a run of numbers, where counts leave wide gaps.
    different = len(set(numbers))
    is_varied = different > min(MOST_CODES, len(numbers) / 2)
    return 2 * numbers.count(1) >= len(numbers) or (is_varied and max(numbers) > _GAPS * different)


def check_split_numbers(table: DataTable) -> None:
    """Refuse a row in which the comma of 1,204 or 312,5 was taken for the next column."""
    rows = np.flatnonzero(table.overlong).tolist() if table.delimiter == "," else []
    for column, following in pairwise(table.columns):
        ends_every_row = len(rows) == len(table) and following.name and table.columns[-1].name
        if ends_every_row or column.role not in ("time", "start", "end", "entry", "count", "value"):
            continue
        for row in rows:
            number = f"{column.cells[row]},{following.cells[row]}"
            if re.fullmatch(r"\d+,\d+(?:\.\d+)?\+?", number):
                raise InputError(
                    f"There are more fields on {table.place(row)} than in the header: "
                    f"{quoted(number)} may be one number. Put such numbers in quotes, or "
                    "separate the columns with ';'."
                )

"""The columns that got no role. None that could change the answer is dropped in silence."""

import re
from itertools import islice

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import MOST_CODES, Roles, maybe
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.values.status import failure_readings
from qcplan.files.reading.words.cells import is_missing, is_number, whole_number
from qcplan.files.reading.words.headings import (
    PLACES,
    REMARKS,
    STRESSES,
    TOTALS,
    WEIGHTS,
    Topic,
    is_plain_label,
    mentions_count,
    says,
    yes_means_failed,
)
from qcplan.files.reading.words.messages import Notes, quoted, some
from qcplan.files.reading.words.vocabulary import (
    FAILURE_WORDS,
    NO,
    SURVIVED,
    YES,
    code_of,
    is_status_word,
    mentions_failure,
    mentions_survival,
    state_of,
)

_MOST_TEXTS_SEARCHED = 5_000
_MOST_GROUPS = 20
_GAPS = 3


def check_unused(roles: Roles, hints: Hints, notes: Notes) -> None:
    """Ask about a column that looks like a status or a count, and name the others."""
    time, count = roles["time"], roles["count"]
    if roles.lacks("status") and time and yes_means_failed(time.name) is False:
        raise AmbiguousData(
            f"The times in {time.label} may be those of survivors. If so, add a status column.",
            [Interpretation("every unit failed", {"status_column": "none"})],
        )
    # Beside one status, "Sample size" or "At risk" may describe the whole test, not the row.
    has_tallies = any(column.is_numeric for column in roles.all("status"))
    if count and "count" not in roles.settled and says(count.name, TOTALS) and not has_tallies:
        raise maybe("count", count, "counts the units of each row")
    unused = [column for column in roles.spare if column.sample]
    for column in unused:
        if roles.lacks("status") and _looks_like_status(column):
            codes = some(quoted(cell) for cell in column.distinct if cell)
            none = Interpretation("every unit failed", {"status_column": "none"})
            raise AmbiguousData(
                f"Cannot tell whether {column.label} ({codes}) says which units failed. "
                "If it does, name it with `status_column`.",
                [*failure_readings(column, {"status_column": column.number}), none],
            )
        if roles.lacks("count") and _looks_like_count(column):
            raise maybe("count", column, "counts the units of each row")
    name_unused(roles, hints, notes)


def name_unused(roles: Roles, hints: Hints, notes: Notes) -> None:
    unused = [c for c in roles.spare if c.sample and not c.is_index]
    unused = [column for column in unused if column.is_durations or not column.is_calendar]
    varied = [c for c in [*unused, *roles.all("lot")] if len(set(c.sample)) > 1]
    stresses = [
        c for c in varied if (says(c.name, STRESSES) or "°" in c.name) and not hints.judging
    ]
    for column in stresses[:1]:
        notes.add(
            f"Did not use {some(c.label for c in stresses)}, so units at different stresses are "
            f"pooled. To fit each stress, give `stress_column={column.number}` and a `law`."
        )
    groups = [c for c in varied if c not in stresses and _looks_like_groups(c)]
    remedy = "If the groups differ, fit each on its own."
    if hints.judging:  # One lot may well be spread over several rigs.
        groups = [c for c in groups if roles.lacks("lot") and not says(c.name, PLACES | STRESSES)]
        remedy = "If they are different lots, give `lot_column` and `lot`."
        _name_remarks_of_failure(roles, notes)
    if groups:
        labels = some(column.label for column in groups)
        notes.add(f"The rows fall into groups by {labels}, and were pooled. {remedy}")
    rest = [column for column in unused if column not in stresses + groups]
    # A label that is the same in every row, such as the rig, says nothing of any unit.
    numbers = [
        c
        for c in rest
        if (c.is_numeric or c.is_durations)
        and (c in varied or not is_plain_label(c.name) or says(c.name, STRESSES))
    ]
    texts = [
        c
        for c in rest
        if c.topic is not Topic.OTHER and roles.lacks("status") and not roles["value"]
    ]
    if unread := dict.fromkeys(numbers + texts):
        time = None if hints.judging else roles["time"]
        vague = [c for c in numbers if c.topic is not Topic.OTHER and not roles["value"]]
        counts = [c for c in vague if c.topic is not Topic.TIME and min(c.whole_numbers or [0]) > 0]
        remedies = [
            f" If one {meaning}, give `{role}_column`."
            for role, meaning, columns in (
                ("status", "says which units failed", texts),
                ("count", "counts units", counts),
                ("entry", "holds entry ages", [c for c in vague if time and c.could_precede(time)]),
            )
            if columns and roles.lacks(role)
        ]
        notes.add(f"Did not use {some(column.label for column in unread)}.{''.join(remedies)}")


def _name_remarks_of_failure(roles: Roles, notes: Notes) -> None:
    for column in roles.spare:
        texts = [] if column.is_numeric else islice(column.distinct, _MOST_TEXTS_SEARCHED)
        remarks = {t for t in texts if says(t, FAILURE_WORDS) and not mentions_survival(t)}
        for row, cell in enumerate(column.cells if remarks else []):
            states = (state_of(code_of(status.cells[row])) for status in roles.all("status"))
            if cell in remarks and SURVIVED in states:
                place = roles.table.place(row)
                notes.add(f"The unit on {place} was read as working, but has {quoted(cell)}.")
                break


def _looks_like_groups(column: Column) -> bool:
    if column.topic is Topic.MODE or says(column.name, REMARKS) or not all(column.cells):
        return False
    is_label = not column.is_numeric or (column.topic is Topic.OTHER and column.whole_numbers)
    return bool(is_label) and len(set(column.sample)) <= min(_MOST_GROUPS, len(column.sample) / 2)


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
    is_small = max(column.whole_numbers or [0]) <= MOST_CODES  # Two rows need not repeat a code.
    return 1 < codes <= min(MOST_CODES, max(len(column.cells) - 1, 2 * is_small))


def _is_mostly_flags(column: Column) -> bool:
    """Whether every number in it is 0 or 1, whatever else it holds."""
    return all(whole_number(cell) in (0, 1) for cell in column.sample if is_number(cell))


def _looks_like_count(column: Column, *, surely: bool = False) -> bool:
    numbers = column.whole_numbers
    if numbers is None or column.is_index or max(numbers) <= 1:
        return False
    is_named = column.topic is Topic.UNKNOWN and mentions_count(column.name)
    # The masses of like parts differ little.
    is_weight = code_of(column.name) in WEIGHTS and max(numbers) >= 2 * min(numbers)
    if column.topic is Topic.NUMBER or is_named or is_weight:
        return True
    if column.topic is not Topic.UNKNOWN or min(numbers) != 1 or (surely and max(numbers) <= 3):
        return False
    # Positions and labels fill a run of numbers, where counts leave wide gaps.
    different = len(set(numbers))
    is_varied = different > min(MOST_CODES, len(numbers) / 2)
    return 2 * numbers.count(1) >= len(numbers) or (is_varied and max(numbers) > _GAPS * different)


def check_split_numbers(table: DataTable, roles: Roles) -> None:
    """Refuse a row in which the comma of 1,204 or 312,5 was taken for the next column."""
    if table.delimiter != "," or not table.overlong.any():
        return
    rows = np.flatnonzero(table.overlong).tolist()
    for column, following in zip(table.columns, table.columns[1:], strict=False):
        if column not in roles.all("time", "start", "end", "entry", "count", "value"):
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

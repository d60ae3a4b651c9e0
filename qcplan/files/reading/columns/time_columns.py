"""Which column holds the times, or which two bound an inspection interval."""

from qcplan.errors import InputError
from qcplan.files.reading.layout.table import Column
from qcplan.files.reading.words.messages import some
from qcplan.files.reading.words.vocabulary import Topic, interval_side


class NoTimes(InputError):
    """No column could be the times."""


def interval_columns(
    spare: list[Column], start: Column | None, end: Column | None
) -> tuple[Column, Column] | None:
    """The start and end columns, of which the user may have named one or both."""
    usable = [column for column in spare if column.is_numeric or not column.sample]
    starts = [start] if start else _on_side(usable, "start")
    ends = [end] if end else _on_side(usable, "end")
    others = [
        column
        for column in usable
        if column.topic is Topic.TIME and column.sample and column not in starts + ends
    ]
    chosen = start or end
    if start and not ends:
        ends = others
    if len(starts) == len(ends) == 1 and (chosen or not others):
        return starts[0], ends[0]
    if chosen:
        raise InputError("Inspection intervals need both `start_column` and `end_column`.")
    if starts and ends and any(column.sample for column in starts + ends):
        raise InputError(
            f"The times could be in {some(column.label for column in starts + ends + others)}. "
            "Give `time_column`, or `start_column` and `end_column`."
        )
    return None


def _on_side(columns: list[Column], side: str) -> list[Column]:
    return [
        column
        for column in columns
        if interval_side(column.name) == side and column.topic in (Topic.TIME, Topic.UNKNOWN)
    ]


def time_column(columns: list[Column], all_columns: list[Column]) -> Column:
    """The one among `columns` that is named as times, or else the only one that could be."""
    named = [column for column in columns if column.topic is Topic.TIME and any(column.cells)]
    candidates = [column for column in named if column.is_numeric] or named
    if not candidates:
        unknown = [column for column in columns if column.topic in (Topic.UNKNOWN, Topic.STATUS)]
        candidates = [column for column in unknown if column.is_numeric]
        if len(candidates) > 1:
            candidates = [c for c in candidates if not (c.is_index or c.is_flag)] or candidates
        if len(candidates) > 1:
            candidates = [c for c in candidates if not _holds_small_codes(c)] or candidates
        if len(candidates) == 1 and candidates[0].is_index and len(columns) > 1:
            candidates = []
        candidates = candidates or [c for c in unknown if c.is_calendar or len(columns) == 1]
    if len(candidates) > 1:
        raise InputError(
            f"The times could be in {some(column.label for column in candidates)}. "
            "Choose with `time_column`."
        )
    if not candidates:
        found = some(column.label for column in all_columns)
        raise NoTimes(f"Found no times in {found}. Name their column with `time_column`.")
    return candidates[0]


def _holds_small_codes(column: Column) -> bool:
    """True of statuses and counts under no known name, which are asked about later."""
    numbers = column.whole_numbers
    return numbers is not None and 1 in numbers and len(set(numbers)) <= min(3, len(numbers) / 2)

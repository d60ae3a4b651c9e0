"""Which column holds the times, the statuses, the counts and the groups."""

from __future__ import annotations

from dataclasses import dataclass, field

from qcplan.errors import InputError
from qcplan.files.reading.columns.time_columns import NoTimes, interval_columns, time_column
from qcplan.files.reading.hints import Choice, Hints
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.messages import nearest, quoted, some
from qcplan.files.reading.words.units import canonical_unit
from qcplan.files.reading.words.vocabulary import (
    Topic,
    is_status_word,
    words_in,
    yes_means_failed,
)

_GROUP_WORDS = {"stage": ("stage", "sample"), "tester": ("tester", "group")}
_GROUP_EXTRAS = {"no", "nr", "number", "id", "test"}


@dataclass
class Roles:
    time: Column | None = None
    start: Column | None = None
    end: Column | None = None
    count: Column | None = None
    group: Column | None = None
    unit: Column | None = None
    statuses: list[Column] = field(default_factory=list)
    declined: set[str] = field(default_factory=set)
    """The roles for which the user said that there is no column."""

    @property
    def taken(self) -> list[Column]:
        columns = [self.time, self.start, self.end, *self.statuses, self.count, self.group]
        return [column for column in [*columns, self.unit] if column is not None]

    def spare(self, table: DataTable) -> list[Column]:
        taken = self.taken
        return [column for column in table.columns if column not in taken]


def assign_roles(table: DataTable, hints: Hints) -> Roles:
    roles = _chosen_roles(table, hints)
    if roles.group is None and hints.grouped_by and "group" not in roles.declined:
        roles.group = _group_column(roles.spare(table), hints.grouped_by)
    if hints.timed and not roles.taken and _is_list_of_failures(table):
        return Roles(time=table.columns[0])
    if not roles.statuses and "status" not in roles.declined:
        roles.statuses = _status_columns(roles.spare(table), hints)
    if roles.count is None and "count" not in roles.declined:
        roles.count = _count_column(roles.spare(table))
    if hints.timed and roles.time is None:
        if interval := interval_columns(roles.spare(table), roles.start, roles.end):
            roles.start, roles.end = interval
        else:
            roles.time = time_column(roles.spare(table), table.columns)
            # A barcode taken for a time would turn every failure into a late one, which passes.
            if (
                hints.judging
                and roles.time.name
                and roles.time.topic is not Topic.TIME
                and len(table.columns) > 1
            ):
                raise NoTimes(f"If {roles.time.label} holds the times, say so with `time_column`.")
    if hints.timed:
        roles.unit = next(filter(_holds_units, roles.spare(table)), None)
    if not roles.statuses and "status" not in roles.declined:
        roles.statuses = _last_resort_status(roles.spare(table), hints)
    return roles


def _chosen_roles(table: DataTable, hints: Hints) -> Roles:
    roles = Roles()
    for role in ("time", "start", "end", "status", "count", "group"):
        choice: Choice = getattr(hints, f"{role}_column")
        if choice is None:
            continue
        wanted = " ".join(str(choice).split()).casefold()
        if wanted == "none" and role in ("status", "count", "group"):
            roles.declined.add(role)
            continue
        column = _chosen_column(table, wanted, f"`{role}_column`")
        if column in roles.taken:
            raise InputError(
                f"`{role}_column` names {column.label}, as another option does. "
                "Give each option its own column."
            )
        if role == "status":
            roles.statuses = [column]
        else:
            setattr(roles, role, column)
    if roles.time and (roles.start or roles.end):
        raise InputError("Give either `time_column`, or `start_column` and `end_column`.")
    return roles


def _chosen_column(table: DataTable, wanted: str, flag: str) -> Column:
    columns = table.columns
    matches = (
        [column for column in columns if " ".join(column.name.split()).casefold() == wanted]
        or [column for column in columns if str(column.number) == wanted]
        or [column for column in columns if column.name.split("(")[0].strip().casefold() == wanted]
    )
    if len(matches) > 1:
        numbers = some(str(column.number) for column in matches)
        raise InputError(f"{flag}: columns {numbers} are each {quoted(wanted)}. Give a number.")
    if not matches:
        names = [column.name or str(column.number) for column in columns]
        raise InputError(f"{flag}: there is no column {quoted(wanted)}. {nearest(wanted, names)}")
    return matches[0]


def _is_list_of_failures(table: DataTable) -> bool:
    """True for a lone column of times that is headed "Failures"."""
    column, *others = table.columns
    is_named_so = yes_means_failed(column.name) is True
    return not others and is_named_so and column.is_numeric and not column.is_flag


def _group_column(columns: list[Column], grouped_by: str) -> Column | None:
    for word in _GROUP_WORDS[grouped_by]:
        for column in columns:
            if set(words_in(column.name)) - _GROUP_EXTRAS == {word}:
                numbers_units = len(column.distinct) == len(column.cells) > 2
                if not (word == "sample" and numbers_units):
                    return column
    return None


def _status_columns(columns: list[Column], hints: Hints) -> list[Column]:
    named = [column for column in columns if _is_named_status(column, hints)]
    worded = [
        column
        for column in columns
        if column not in named
        and column.topic not in (Topic.OTHER, Topic.MODE)
        and _holds_status_words(column)
    ]
    return named + worded


def _is_named_status(column: Column, hints: Hints) -> bool:
    if column.topic is Topic.TIME:  # "Failed before 500 h"
        answers = column.is_flag or not (column.is_numeric or column.is_calendar)
        return bool(column.sample) and answers and yes_means_failed(column.name) is not None
    # "Result" may be the measured life itself.
    is_result = bool({"result", "results"} & set(words_in(column.name)))
    is_measured = is_result and hints.timed and column.is_numeric and len(set(column.sample)) > 4
    return column.topic is Topic.STATUS and not column.is_calendar and not is_measured


def _holds_status_words(column: Column) -> bool:
    words = [cell for cell in column.sample if is_status_word(cell)]
    letters_only = all(len(word) == 1 for word in words)
    if letters_only and len(words) < len(column.sample):
        return False  # Grades A to F, or lines A to C.
    return 2 * len(words) > len(column.sample) and not _holds_units(column)


def _holds_units(column: Column) -> bool:
    named = set(words_in(column.name)) & {"unit", "units", "uom"}
    spelt_out = any(cell.casefold() not in ("s", "y", "d") for cell in column.sample)
    return bool(column.sample and (named or spelt_out)) and all(map(canonical_unit, column.sample))


def _last_resort_status(columns: list[Column], hints: Hints) -> list[Column]:
    """A column of failure modes, or the one in which `failed_value` could be."""
    modes = [column for column in columns if column.topic is Topic.MODE]
    if modes and any(words_in(modes[0].name)[0].startswith(stem) for stem in ("fail", "cause")):
        return modes[:1]
    if hints.failed_value is None and hints.timed:
        return []
    candidates = modes or [
        column
        for column in columns
        if column.topic is Topic.UNKNOWN and (len(columns) == 1 or len(column.distinct) <= 4)
    ]
    return candidates if len(candidates) == 1 else []


def _count_column(columns: list[Column]) -> Column | None:
    named = [column for column in columns if column.topic is Topic.COUNT and column.is_numeric]
    if not named:
        named = [
            column
            for column in columns
            if column.topic is Topic.NUMBER and column.is_numeric and not column.is_index
        ]
        if len(named) == 1 and len(named[0].distinct) == len(named[0].cells):
            return None  # It could as well be serial numbers, which `check_spare_columns` asks.
    if len(named) > 1:
        raise InputError(
            f"The counts could be in {some(column.label for column in named)}. "
            "Choose with `count_column`."
        )
    return named[0] if named else None

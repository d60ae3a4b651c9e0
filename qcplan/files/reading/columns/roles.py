"""Each column's role, on the evidence of its heading and of its values."""

from dataclasses import dataclass, field

from qcplan.errors import InputError
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.headings import (
    ENTRY,
    WEIGHTS,
    Topic,
    is_tally,
    names_lot,
    says,
    yes_means_failed,
)
from qcplan.files.reading.words.messages import nearest, quoted, some
from qcplan.files.reading.words.vocabulary import (
    SIDES,
    code_of,
    is_status_word,
    words_in,
)
from qcplan.lifetimes.units import canonical_unit

ROLES = (
    "value",
    "entry",
    "time",
    "start",
    "end",
    "status",
    "count",
    "stress",
    "group",
    "serial",
    "lot",
)
_NEEDED = ("time", "start", "end", "value")
MOST_CODES = 4
"""A column with more different values than this is not a status in somebody's own codes."""
_GROUP_WORDS = {"stage": ("stage", "sample"), "tester": ("tester", "group")}
_GROUP_EXTRAS = {"no", "nr", "number", "id", "test"}


@dataclass
class Roles:
    table: DataTable
    of: dict[Column, str] = field(default_factory=dict)
    """Several columns may give the status. A column of units has the role "unit"."""
    settled: set[str] = field(default_factory=set)
    """The roles that need no search: the user named their column, or said that there is none."""

    def __getitem__(self, role: str) -> Column | None:
        return next(iter(self.all(role)), None)

    def all(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.of if self.of[column] == role]

    def give(self, role: str, *columns: Column | None) -> None:
        self.of.update((column, role) for column in columns if column)

    def lacks(self, role: str) -> bool:
        return role not in self.settled and not self[role]

    @property
    def spare(self) -> list[Column]:
        return [column for column in self.table.columns if column not in self.of]


def chosen_roles(table: DataTable, hints: Hints) -> Roles:
    """The roles that the user gave, and the lot, which is needed before any other."""
    roles = Roles(table)
    for role in ROLES:
        if (choice := getattr(hints, f"{role}_column")) is None:
            continue
        roles.settled.add(role)
        wanted = " ".join(str(choice).split()).casefold()
        if wanted != "none" or role in _NEEDED:
            column = _chosen_column(table, wanted, f"`{role}_column`")
            if column in roles.of:
                raise InputError(
                    f"`{role}_column` names {column.label}, as another option does. "
                    "Give each option its own column."
                )
            roles.give(role, column)
    if roles["time"] and roles.all("start", "end"):
        raise InputError("Give either `time_column`, or `start_column` and `end_column`.")
    if roles.lacks("lot"):
        roles.give("lot", *(c for c in roles.spare if names_lot(c.name) and c.sample))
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


def as_role(role: str, column: Column, meaning: str) -> Interpretation:
    return Interpretation(f"{column.label} {meaning}", {f"{role}_column": column.number})


def only_one(role: str, columns: list[Column], noun: str) -> Column | None:
    if len(columns) > 1:
        raise AmbiguousData(
            f"Several columns could hold the {noun}.",
            (as_role(role, column, "does") for column in columns),
        )
    return columns[0] if columns else None


def maybe(role: str, column: Column, meaning: str) -> AmbiguousData:
    readings = [as_role(role, column, "does"), Interpretation("not", {f"{role}_column": "none"})]
    return AmbiguousData(f"Cannot tell whether {column.label} {meaning}.", readings)


def find_named_roles(roles: Roles, hints: Hints) -> None:
    """The columns whose heading and values agree on a role other than the time."""
    if roles.lacks("group") and hints.grouped_by:
        roles.give("group", _group_column(roles.spare, hints.grouped_by))
    if hints.timed and roles.lacks("entry"):
        roles.give("entry", _entry_column(roles.spare))
    lone = roles.table.columns[0] if len(roles.table.columns) == 1 and not roles.of else None
    if (
        hints.timed
        and lone
        and yes_means_failed(lone.name)
        and lone.is_numeric
        and not lone.is_flag
    ):
        roles.give("time", lone)  # A list of times that is headed "Failures".
    if roles.lacks("status"):
        roles.give("status", *(c for c in roles.spare if _is_named_status(c, hints)))
        roles.give("status", *filter(_holds_status_words, roles.spare))
    if roles.lacks("count"):
        roles.give("count", only_one("count", _count_columns(roles, hints), "counts"))


def find_last_roles(roles: Roles, hints: Hints) -> None:
    """The roles that a column gets only if it has no other."""
    if hints.timed:
        roles.give("unit", next(filter(_holds_units, roles.spare), None))
    if roles.lacks("status"):
        roles.give("status", *_last_resort_status(roles.spare, hints))


def _group_column(columns: list[Column], grouped_by: str) -> Column | None:
    for word in _GROUP_WORDS[grouped_by]:
        for column in columns:
            if set(words_in(column.name)) - _GROUP_EXTRAS == {word}:
                numbers_units = len(column.distinct) == len(column.cells) > 2
                if not (word == "sample" and numbers_units):
                    return column
    return None


def _entry_column(columns: list[Column]) -> Column | None:
    named = [column for column in columns if says(column.name, ENTRY)]
    for column in named:
        texts = [column.name, *column.sample]
        if says(column.name, {"trunc", "truncation", "truncated"}) and any(
            says(t, {"right"}) for t in texts
        ):
            raise InputError(
                f"The data are right-truncated, as {column.label} says. qcplan allows for late "
                "entry (left truncation) only."
            )
    ages = [
        c for c in named if c.is_numeric and not c.is_index and not says(c.name, {"date", "id"})
    ]
    return only_one(
        "entry", [c for c in ages if c.topic in (Topic.TIME, Topic.UNKNOWN)], "entry ages"
    )


def _is_named_status(column: Column, hints: Hints) -> bool:
    if column.topic is Topic.TIME:  # "Failed before 500 h"
        answers = column.is_flag or not (column.is_numeric or column.is_calendar)
        return bool(column.sample) and answers and yes_means_failed(column.name) is not None
    # "Result" may be the measured life itself.
    is_measured = hints.timed and column.is_numeric and len(set(column.sample)) > MOST_CODES
    is_life = is_measured and says(column.name, {"result", "results"})
    return column.topic is Topic.STATUS and not column.is_calendar and not is_life


def _holds_status_words(column: Column) -> bool:
    if column.topic in (Topic.OTHER, Topic.MODE) or says(column.name, ENTRY) or column.is_numeric:
        return False
    words = [cell for cell in column.sample if is_status_word(cell)]
    if all(len(word) == 1 for word in words) and len(words) < len(column.sample):
        return False  # Grades A to F, or lines A to C.
    is_position = set(map(code_of, words)) <= SIDES - {"interval", "exact"}
    return 2 * len(words) > len(column.sample) and not (is_position or _holds_units(column))


def _holds_units(column: Column) -> bool:
    named = says(column.name, {"unit", "units", "uom"})
    spelt_out = any(cell.casefold() not in ("s", "y", "d") for cell in column.sample)
    return bool(column.sample and (named or spelt_out)) and all(map(canonical_unit, column.sample))


def _last_resort_status(columns: list[Column], hints: Hints) -> list[Column]:
    """A column of failure modes, or the one in which `failed_value` could be."""
    modes = [column for column in columns if column.topic is Topic.MODE]
    for column in modes[:1]:
        is_plain = all(map(is_status_word, column.sample)) or (
            says(column.name, {"mode"}) and "censored" in map(code_of, column.sample)
        )
        if (column.sample and is_plain) or words_in(column.name)[0].startswith(("fail", "cause")):
            return [column]
    if hints.failed_value is None and hints.timed:
        return []
    candidates = modes or [
        column
        for column in columns
        if column.topic is Topic.UNKNOWN
        and (len(columns) == 1 or len(column.distinct) <= MOST_CODES)
    ]
    return candidates if len(candidates) == 1 else []


def _count_columns(roles: Roles, hints: Hints) -> list[Column]:
    numeric = [column for column in roles.spare if column.is_numeric]
    if named := [column for column in numeric if column.topic is Topic.COUNT]:
        return named
    # Beside a status, "Events" that are never 0, not even for survivors, count the row's units.
    events = [c for c in [*roles.all("status"), *numeric] if says(c.name, {"events"})]
    events = [c for c in events if not c.is_flag and min(c.whole_numbers or [0]) > 0]
    if events and any(c not in events and not is_tally(c.name) for c in roles.all("status")):
        return events
    # Weights are counts in life data, if they are whole and some stand for one unit.
    weights = [c for c in numeric if code_of(c.name) in WEIGHTS]
    if weights and 1 in (weights[0].whole_numbers or []) and not hints.judging:
        return weights
    # A number that could as well be a serial is asked about later.
    numbers = [c for c in numeric if c.topic is Topic.NUMBER and not c.is_index]
    return [
        c
        for c in numbers
        if len(c.distinct) < len(c.cells) and not (hints.judging and _numbers_units(c))
    ]


def _numbers_units(column: Column) -> bool:
    """Whether it holds a run of numbers, in any order and perhaps repeated."""
    numbers = set(column.whole_numbers or [0])
    return len(numbers) == max(numbers) - min(numbers) + 1 > 2 or says(column.name, {"no", "nr"})

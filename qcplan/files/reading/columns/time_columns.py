"""Which columns give the lives: one of times, two that bound a span, or two of dates."""

from itertools import pairwise, permutations

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import Roles, as_role, only_one
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.table import Column
from qcplan.files.reading.words.headings import (
    BOUNDS,
    INSPECTION,
    Topic,
    interval_side,
    is_tally,
    mentions_count,
    says,
)
from qcplan.files.reading.words.messages import Notes, some
from qcplan.files.reading.words.vocabulary import (
    FAILED,
    FAILURE_WORDS,
    code_of,
    state_of,
    word_set,
    words_in,
)
from qcplan.lifetimes.units import canonical_unit, unit_in_header

_FIRST_DATE = word_set(
    "start started begin from in on entry service install installed installation ship shipped "
    "sale sold purchase purchased manufacture manufactured built commissioned birth"
)
_LAST_DATE = FAILURE_WORDS | word_set(
    "end ended stop stopped to out off exit return returned removal removed repair claim"
)
_FEW_CODES = 3


class NoTimes(AmbiguousData):
    """No column is known to be the times."""


def find_times(roles: Roles, hints: Hints, notes: Notes) -> None:
    if roles["time"] or (roles["start"] and roles["end"]):
        return
    usable = [c for c in roles.spare if c.topic in (Topic.TIME, Topic.UNKNOWN, Topic.STATUS)]
    numeric = [c for c in usable if (c.is_numeric or c.is_durations) and not mentions_count(c.name)]
    numeric = [c for c in numeric if not _is_signed(c)] or numeric
    named = [
        c
        for c in usable
        if c.topic is Topic.TIME and c.is_numeric and (c in numeric or not _is_signed(c))
    ]
    dates = [column for column in roles.spare if column.is_dates]
    if chosen := roles["start"] or roles["end"]:
        return _complete_pair(roles, dates if chosen.is_dates else numeric)
    if _find_span(roles, numeric + [c for c in usable if not c.sample], named, hints, notes):
        return None
    clocks = [c for c in usable if c.topic is Topic.TIME and c.is_calendar and not c.is_dates]
    unknown = _likeliest([column for column in numeric if column not in named], len(roles.spare))
    if not named and len(clocks) != 1 and len(dates) > 1:
        return _find_dates(roles, dates, unknown)
    if len(named) == 1 and words_in(named[0].name)[-1:] == ["age"]:
        # Beside "Week" or "Survival", an age may be only a fact about the unit.
        named += [c for c in numeric if canonical_unit(c.name) or says(c.name, {"t", "survival"})]
    worded = [column for column in usable if column.topic is Topic.TIME and any(column.cells)]
    last = [column for column in usable if column.is_calendar or len(roles.spare) == 1]
    candidates = named or clocks or worded or unknown or last
    for start, end in pairwise(candidates):
        alike = unit_in_header(start.name) == unit_in_header(end.name)
        if alike and start in numeric and start.could_precede(end) and not hints.judging:
            raise _span_doubt(start, end, *(as_role("time", c, "is the life") for c in candidates))
    column = only_one("time", candidates, "times")
    if column is None:
        found = some(column.label for column in roles.table.columns)
        raise NoTimes(f"Found no times in {found}. Name their column with `time_column`.")
    # A barcode taken for a time would turn every failure into a late one, which passes.
    if (
        hints.judging
        and column.name
        and column.topic is not Topic.TIME
        and roles.of | dict.fromkeys(roles.spare[1:])
    ):
        raise NoTimes("No heading names the times.", [as_role("time", column, "holds them")])
    return roles.give("time", column)


def _is_signed(column: Column) -> bool:
    """One negative time is a mistake to report. Several are another kind of number."""
    return len({cell for cell in column.sample if cell.startswith("-")}) > 1


def _likeliest(columns: list[Column], spare: int) -> list[Column]:
    """Of columns under no known name, those that are not row numbers or somebody's codes."""
    columns = [c for c in columns if not (c.is_index or c.is_flag)] or columns
    columns = [column for column in columns if not _holds_small_codes(column)] or columns
    return [] if len(columns) == 1 and columns[0].is_index and spare > 1 else columns


def _holds_small_codes(column: Column) -> bool:
    numbers = column.whole_numbers or []
    return 1 in numbers and len(set(numbers)) <= min(_FEW_CODES, len(numbers) / 2)


def _complete_pair(roles: Roles, columns: list[Column]) -> None:
    side = "end" if roles["start"] else "start"
    others = [column for column in columns if interval_side(column.name) == side]
    if side == "end" and not others:
        others = [column for column in columns if column.topic is Topic.TIME or column.is_dates]
    if len(others) != 1:
        raise InputError("A span of time needs both `start_column` and `end_column`.")
    roles.give(side, *others)


def _find_span(
    roles: Roles, columns: list[Column], named: list[Column], hints: Hints, notes: Notes
) -> bool:
    """Two columns of numbers are an inspection interval, or an entry age and a life."""
    starts, ends = ([c for c in columns if interval_side(c.name) == s] for s in ("start", "end"))
    others = [column for column in named if column not in starts + ends]
    if not ends and len(starts) == len(others) == 1 and starts[0].sample:
        if not says(starts[0].name, INSPECTION | {"ok", "good", "working"}):
            is_age = starts[0].topic is Topic.TIME or not says(starts[0].name, {"low", "initial"})
            if not (roles.lacks("entry") and is_age and starts[0].could_precede(others[0])):
                return False
            raise _span_doubt(starts[0], others[0], as_role("time", others[0], "alone is the life"))
        ends, others = others, []
    if not (starts and ends and any(column.sample for column in starts + ends)):
        return False
    start, end = starts[0], ends[0]
    if len(starts) > 1 or len(ends) > 1 or others:
        raise _span_doubt(start, end, *(as_role("time", c, "is the life") for c in others))
    if not _could_be_entry(start, end, roles, hints):
        roles.of.update({start: "start", end: "end"})
    elif says(end.name, {"stop", "tstop", "exit"}):
        roles.of.update({start: "entry", end: "time"})
        notes.add(
            f"Read {start.label} as the age at which each unit came under observation. If a unit "
            f"failed between it and {end.label}, give `start_column` and `end_column`."
        )
    else:
        raise _span_doubt(start, end)
    return True


def _could_be_entry(start: Column, end: Column, roles: Roles, hints: Hints) -> bool:
    """An interval needs no status, and shows itself by an open end, a lone time or its words."""
    status = roles["status"]
    if not status or is_tally(status.name) or says(start.name, BOUNDS) or not roles.lacks("entry"):
        return False
    states = {cell: state_of(code_of(cell)) or 0 for cell in status.distinct}
    rows = list(zip(start.cells, end.cells, map(states.get, status.cells), strict=True))
    if max(states.values()) > FAILED or any(a == b or not b[:1].isdecimal() for a, b, _ in rows):
        return False
    return not hints.judging or any(a.strip("0.") and state != FAILED for a, _, state in rows)


def _span_doubt(start: Column, end: Column, *others: Interpretation) -> AmbiguousData:
    between = {"start_column": start.number, "end_column": end.number}
    entry = {"entry_column": start.number, "time_column": end.number}
    readings = [
        Interpretation("a unit failed at some time between the two", between),
        Interpretation("the first is the age at which it came under observation", entry),
    ]
    doubt = f"Cannot tell what {start.label} and {end.label} say of each life."
    return AmbiguousData(doubt, [*readings, *others])


def _find_dates(roles: Roles, dates: list[Column], numbers: list[Column]) -> None:
    ends = [column for column in dates if says(column.name, _LAST_DATE)]
    starts = [column for column in dates if column not in ends and says(column.name, _FIRST_DATE)]
    pairs = [
        (start, end)
        for start, end in permutations(dates[: _FEW_CODES + 1], 2)
        if (start in starts or not starts) and start not in ends and end not in starts
    ] or list(permutations(dates[:_FEW_CODES], 2))
    if len(pairs) > 1 or numbers or not (starts and ends):
        readings = [
            Interpretation(
                f"it runs from {start.label} to {end.label}",
                {"start_column": start.number, "end_column": end.number},
            )
            for start, end in pairs
        ]
        lives = [as_role("time", column, "holds it") for column in numbers]
        raise AmbiguousData("Cannot tell where each unit's life is.", [*readings, *lives])
    roles.of.update(zip(pairs[0], ("start", "end"), strict=True))

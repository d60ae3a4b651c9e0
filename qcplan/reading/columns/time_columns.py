"""Which columns give the lives: one of times, two that bound a span, or two of dates."""

from itertools import pairwise, permutations

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit, unit_in_header
from qcplan.reading.hints import AmbiguousData, Interpretation, suppose
from qcplan.reading.layout.table import Column, DataTable, only_one
from qcplan.reading.words.messages import some
from qcplan.reading.words.vocabulary import WORDS, Status, status_of

_FEW_CODES = 3
_MOST_DATES = 4


class NoTimes(AmbiguousData):
    """No column is known to be the times."""


def time_columns(table: DataTable) -> list[Column]:
    """Return the column of times. Where two columns give the lives, they get their roles here."""
    usable = [column for column in table.unused if column.topic in ("time", "unknown", "status")]
    numeric = [column for column in usable if column.is_amounts and not column.mentions_count]
    # One negative time is a mistake to report. Several are another kind of number.
    numeric = [c for c in numeric if len({x for x in c.sample if x[0] == "-"}) < 2] or numeric
    named = [column for column in numeric if column.topic == "time" and column.is_numeric]
    dates = [column for column in table.unused if column.is_dates]
    if chosen := table["start"] or table["end"]:
        _complete_pair(table, dates if chosen.is_dates else numeric)
        return []
    if _find_span(table, numeric + [c for c in usable if not c.sample], named):
        return []
    worded = [column for column in usable if column.topic == "time" and any(column.cells)]
    clocks = [column for column in worded if column.is_calendar and not column.is_dates]
    unknown = _likeliest([column for column in numeric if column not in named], len(table.unused))
    if not named and len(clocks) != 1 and len(dates) > 1:
        _find_dates(dates, unknown)
        return []
    if len(named) == 1 and named[0].words[-1:] == ["age"]:
        # Beside "Week" or "Survival", an age may be only a fact about the unit.
        named += [c for c in numeric if canonical_unit(c.name) or c.says({"t", "survival"})]
    last = [column for column in usable if column.is_calendar or len(table.unused) == 1]
    candidates = named or clocks or worded or unknown or last or _only_numbers(table)
    for start, end in pairwise(candidates):
        alike = unit_in_header(start.name) == unit_in_header(end.name)
        if alike and start in numeric and start.could_precede(end):
            raise _span_doubt(start, end, candidates)
    if not only_one("time", candidates):
        found = some(column.label for column in table.columns)
        raise NoTimes(f"Found no times in {found}. Name their column with `time_column`.")
    return candidates


def _only_numbers(table: DataTable) -> list[Column]:
    """A file's only numbers are the lives, whatever they measure, as a strength in MPa does."""
    numbers = [c for c in table.unused if c.is_numeric and not (c.is_index or c.serial_rank)]
    others = [c for c in table.columns if c not in numbers and not (c.is_index or c.serial_rank)]
    return numbers if len(numbers) == 1 and not others and numbers[0].says(WORDS.stress) else []


def _likeliest(columns: list[Column], unused: int) -> list[Column]:
    """Return the columns of unknown name that are neither row numbers nor codes."""
    columns = [c for c in columns if not (c.is_index or c.is_flag)] or columns
    columns = [column for column in columns if not _are_codes(column.whole_numbers)] or columns
    return [] if len(columns) == 1 and columns[0].is_index and unused > 1 else columns


def _are_codes(numbers: list[int]) -> bool:
    return 1 in numbers and len(set(numbers)) <= min(_FEW_CODES, len(numbers) / 2)


def _complete_pair(table: DataTable, columns: list[Column]) -> None:
    for side in filter(table.lacks, ("start", "end")):
        others = [column for column in columns if column.side == side]
        if side == "end" and not others:
            others = [column for column in columns if column.topic == "time" or column.is_dates]
        if len(others) != 1:
            raise InputError("A span of time needs both `start_column` and `end_column`.")
        table.give(side, others)


def _find_span(table: DataTable, columns: list[Column], named: list[Column]) -> bool:
    """Two columns of numbers are an inspection interval, or an entry age and a life."""
    starts, ends = ([c for c in columns if c.side == side] for side in ("start", "end"))
    others = [column for column in named if not column.side]
    if not ends and len(starts) == len(others) == 1 and (start := starts[0]).sample:
        is_age = start.topic == "time" or not start.says({"low", "initial"})
        if start.says(WORDS.inspection | {"ok", "good", "working"}):
            ends, others = others, []
        elif is_age and table.lacks("entry") and start.could_precede(others[0]):
            raise _span_doubt(start, others[0], others)
    if not (starts and ends and any(column.sample for column in starts + ends)):
        return False
    start, end = starts[0], ends[0]
    if len(starts) > 1 or len(ends) > 1 or others:
        raise _span_doubt(start, end, others)
    if not _could_be_entry(table, start, end):
        start.role, end.role = "start", "end"
    elif end.says({"stop", "tstop", "exit"}):
        start.role, end.role = "entry", "time"
        table.notes.add(
            f"Read {start.label} as the age at which each unit came under observation. If a unit "
            f"failed between it and {end.label}, give `start_column` and `end_column`."
        )
    else:
        raise _span_doubt(start, end, [])
    return True


def _could_be_entry(table: DataTable, start: Column, end: Column) -> bool:
    """An interval needs no status, and shows itself by an open end, a lone time or its words."""
    status = table["status"]
    if not status or status.is_tally or start.says(WORDS.lower_bound) or not table.lacks("entry"):
        return False
    said = {cell: status_of(cell) for cell in status.distinct}
    spans = zip(start.cells, end.cells, strict=True)
    is_interval = any(a == b or not b[:1].isdecimal() for a, b in spans)
    return max(said.values()) <= Status.FAILED and not is_interval


def _span_doubt(start: Column, end: Column, lives: list[Column]) -> AmbiguousData:
    entered = "the first is the age at which it came under observation"
    readings = [
        _between("a unit failed at some time between the two", start, end),
        suppose(entered, entry_column=start.number, time_column=end.number),
        *(column.as_role("time", "is the life") for column in lives),
    ]
    doubt = f"Cannot tell what {start.label} and {end.label} say of each life."
    return AmbiguousData(doubt, readings)


def _between(meaning: str, start: Column, end: Column) -> Interpretation:
    return suppose(meaning, start_column=start.number, end_column=end.number)


def _find_dates(dates: list[Column], numbers: list[Column]) -> None:
    ends = [column for column in dates if column.says(WORDS.last_date)]
    starts = [column for column in dates if column not in ends and column.says(WORDS.first_date)]
    every = list(permutations(dates[:_MOST_DATES], 2))
    firsts = starts or [column for column in dates if column not in ends]
    pairs = [(start, end) for start, end in every if start in firsts and end not in starts]
    if len(pairs) != 1 or numbers or not (starts and ends):
        pairs = pairs or every
        readings = [_between(f"it runs from {a.label} to {b.label}", a, b) for a, b in pairs]
        readings += [column.as_role("time", "holds it") for column in numbers]
        raise AmbiguousData("Cannot tell where each unit's life is.", readings)
    ((start, end),) = pairs
    start.role, end.role = "start", "end"

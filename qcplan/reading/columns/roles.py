"""Each column's role, on the evidence of its heading and of its values."""

import re

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.columns.time_columns import time_columns
from qcplan.reading.columns.unused import check_split_numbers
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import MOST_CODES, ROLES, Column, DataTable
from qcplan.reading.words.looks import is_status
from qcplan.reading.words.messages import nearest, quoted, some
from qcplan.reading.words.vocabulary import WORDS, code_of, says


def give_chosen_roles(table: DataTable) -> None:
    """Give the roles that the user chose, and find the lot, which is needed before any other."""
    for name in table.hints.listed("ignore_column"):
        chosen_column(table.columns, name, "`ignore_column`").role = "ignored"
    for role in ROLES:
        if (choice := getattr(table.hints, f"{role}_column")) is None:
            continue
        table.settled.add(role)
        wanted = " ".join(str(choice).split()).casefold()
        if wanted != "none" or role in ("time", "start", "end", "value"):
            chosen_column(table.columns, wanted, f"`{role}_column`").role = role
    refuse_shares(table.all("status", "count"))
    if table["time"] and table.all("start", "end"):
        raise InputError("Give either `time_column`, or `start_column` and `end_column`.")
    if table.lacks("lot"):
        table.give("lot", [column for column in table.unused if column.names_lot and column.sample])


def refuse_shares(columns: list[Column]) -> None:
    for column in columns:
        in_cells = column.says(WORDS.verdict) and any(c.endswith("%") for c in column.sample)
        if in_cells or (column.is_share and any(cell[0].isdecimal() for cell in column.sample)):
            raise InputError(
                f"The numbers in {column.label} are shares or rates, not counts. Give the number "
                "of units, under a heading such as 'Defective' or 'Tested'."
            )


def chosen_column(columns: list[Column], choice: str, option: str) -> Column:
    wanted = " ".join(choice.split()).casefold()
    matches = (
        [column for column in columns if " ".join(column.name.split()).casefold() == wanted]
        or [column for column in columns if str(column.number) == wanted]
        or [column for column in columns if column.name.split("(")[0].strip().casefold() == wanted]
    )
    if len(matches) > 1:
        numbers = some(str(column.number) for column in matches)
        raise InputError(f"{option}: columns {numbers} are each {quoted(wanted)}. Give a number.")
    if not matches:
        names = [column.name or str(column.number) for column in columns]
        raise InputError(f"{option}: there is no column {quoted(wanted)}. {nearest(wanted, names)}")
    if matches[0].role != "unused":
        raise InputError(
            f"{option} names {matches[0].label}, as another option does. "
            "Give each option its own column."
        )
    return matches[0]


def find_roles(table: DataTable) -> None:
    """Give each column its role. A search sees only the columns that earlier searches left."""
    searches = (
        ("entry", _entry_ages),
        ("time", _paired_times),
        ("time", _lone_failures),
        ("status", _statuses),
        ("count", _counts),
        ("time", time_columns),
        ("unit", lambda table: list(filter(_holds_units, table.unused))[:1]),
        ("status", _last_resort_status),
        ("serial", _serials),
    )
    for role, search in searches:
        if table.lacks(role):
            table.give(role, search(table))
    check_split_numbers(table)
    refuse_shares(table.all("status") if table["count"] else [])
    if not table["status"] and table.hints.failed_value is not None:
        refuse_shares([column for column in table.unused if column.says(WORDS.verdict | {"yield"})])
        raise InputError(
            f"Cannot tell whether the status is in {some(c.label for c in table.columns)}. "
            "Name the column that says which units failed with `status_column`."
        )


def _entry_ages(table: DataTable) -> list[Column]:
    named = [column for column in table.unused if column.says(WORDS.entry)]
    for column in named:
        is_right = any(says(text, {"right"}) for text in [column.name, *column.sample])
        if is_right and column.says(WORDS.truncation):
            raise InputError(
                f"The data are right-truncated, as {column.label} says. qcplan allows for late "
                "entry (left truncation) only."
            )
    return [c for c in named if c.topic in ("time", "unknown") and c.is_numeric and not c.is_index]


def _paired_times(table: DataTable) -> list[Column]:
    """Minitab heads times by their condition: "Temp80" goes with "Cens80"."""
    marks = {c.name[4:]: c for c in table.unused if re.fullmatch(r"(?i)cens\d+", c.name)}
    others = [c for c in table.unused if c.is_numeric and c not in marks.values()]
    pairs = [(c, marks[end]) for c in others if (end := re.sub(r"^\D+", "", c.name)) in marks]
    if any(column.topic == "time" for column in table.columns):
        return []
    if len(pairs) > 1:
        readings = [
            suppose(f"it is {time.label}", time_column=time.number, status_column=mark.number)
            for time, mark in pairs
        ]
        raise AmbiguousData("There are several samples, side by side. Read one.", readings)
    return [time for time, _ in pairs]


def _lone_failures(table: DataTable) -> list[Column]:
    """A list of times may be headed "Failures"."""
    lone = table.unused if len(table.columns) == 1 else []
    return [c for c in lone if c.yes_means_failed and c.is_numeric and not c.is_flag]


def _statuses(table: DataTable) -> list[Column]:
    # The "Left" of a "Truncation indicator" says how a unit came in, not how it ended.
    columns = [column for column in table.unused if not column.says(WORDS.entry)]
    return [c for c in columns if _is_named_status(c) or _holds_statuses(c)]


def _is_named_status(column: Column) -> bool:
    if column.words == ["observed"]:
        return column.is_flag
    if column.topic == "time":  # "Failed before 500 h"
        answers = column.is_flag or not (column.is_numeric or column.is_calendar)
        return bool(column.sample) and answers and column.yes_means_failed is not None
    # "Result" may be the measured life itself.
    is_measured = column.is_numeric and len(set(column.sample)) > MOST_CODES
    is_life = is_measured and column.says({"result", "results"})
    return column.topic == "status" and not column.is_calendar and not is_life


def _holds_statuses(column: Column) -> bool:
    if column.topic in ("other", "mode") or column.is_numeric:
        return False
    words = list(filter(is_status, column.sample))
    if all(len(word) == 1 for word in words) and len(words) < len(column.sample):
        return False  # Grades A to F, or lines A to C.
    is_position = set(map(code_of, words)) <= {"left", "right"}
    return 2 * len(words) > len(column.sample) and not (is_position or _holds_units(column))


def _holds_units(column: Column) -> bool:
    named = column.says({"unit", "units", "uom"})
    spelt_out = any(cell.casefold() not in ("s", "y", "d") for cell in column.sample)
    return bool(column.sample and (named or spelt_out)) and all(map(canonical_unit, column.sample))


def _last_resort_status(table: DataTable) -> list[Column]:
    """Return a column of failure modes, or the one in which `failed_value` could be."""
    unused = table.unused
    modes = [column for column in unused if column.topic == "mode"]
    for column in modes[:1]:
        is_plain = column.sample and all(map(is_status, column.sample))
        has_survivors = column.says({"mode"}) and "censored" in map(code_of, column.sample)
        if is_plain or has_survivors or column.words[0].startswith(("fail", "cause")):
            return [column]
    if table.hints.failed_value is None:
        return []
    unknown = [column for column in unused if column.topic == "unknown"]
    candidates = modes or [c for c in unknown if len(unused) == 1 or len(c.distinct) <= MOST_CODES]
    return candidates if len(candidates) == 1 else []


def _counts(table: DataTable) -> list[Column]:
    numeric, statuses = [c for c in table.unused if c.is_numeric], table.all("status")
    if named := [column for column in numeric if column.topic == "count"]:
        return named
    # Beside a status, "Events" that are never 0, not even for survivors, count the row's units.
    events = [c for c in statuses + numeric if c.says({"events"}) and not c.is_flag]
    events = [column for column in events if min(column.whole_numbers, default=0) > 0]
    if events and any(column not in events and not column.is_tally for column in statuses):
        return events
    # Weights are counts in life data, if they are whole and some stand for one unit.
    weights = [column for column in numeric if code_of(column.name) in WORDS.weight]
    if weights and 1 in weights[0].whole_numbers:
        return weights
    # A number that could as well be a serial is asked about later.
    numbers = [c for c in numeric if c.topic == "number" and len(c.distinct) < len(table)]
    return [c for c in numbers if not c.is_index]


def _serials(table: DataTable) -> list[Column]:
    # Where rows count several units, "Sample" names the sample.
    counted = table["count"] or any(c.is_tally and not c.is_flag for c in table.all("status"))
    ranks = {
        column: _serial_rank(column, bool(counted)) for column in table.unused if column.sample
    }
    return [column for column in ranks if ranks[column] == max(ranks.values()) > 0][:1]


def _serial_rank(column: Column, counted: bool) -> float:
    rank = column.serial_rank
    if rank == 1 and (counted or not any(re.search(r"\d", cell) for cell in column.sample)):
        return int(not counted and 2 * len(column.distinct) > len(column.cells))
    # Row numbers tell least: a unit that is read twice has two of them.
    return rank + 0.5 if rank == 1 and not column.is_index else rank

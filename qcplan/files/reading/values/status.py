"""Which rows failed, from the words or codes in a status column."""

import re

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.columns.roles import MOST_CODES, Roles, as_role, maybe, only_one
from qcplan.files.reading.hints import AmbiguousData, Hints, Interpretation
from qcplan.files.reading.layout.grid import cell_of
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.cells import is_error_value, is_missing, is_number
from qcplan.files.reading.words.headings import Topic, says, yes_means_failed
from qcplan.files.reading.words.messages import Notes, nearest, quoted, shortened, some
from qcplan.files.reading.words.vocabulary import (
    FAILED,
    FAILED_BEFORE,
    FAILED_BETWEEN,
    LONGEST_NAME,
    NO,
    SURVIVED,
    UNSTATED,
    WITHDRAWN,
    YES,
    code_of,
    mentions_survival,
    state_of,
    word_set,
    words_in,
)
from qcplan.numerics.arrays import Array

_BLANK = ""
_MOST_STATUSES = 1_000
_LEFT_CENSORED = ["left", "censored"]
_NO_MODE = {_BLANK, "0", "no", "none", "n/a", "na", "-", "--", "\u2013", "\u2014"}
_LETTERS = {"e": FAILED, "f": FAILED, "l": FAILED_BEFORE, "i": FAILED_BETWEEN}
_LETTERS |= dict.fromkeys([*"rsc", "rc"], SURVIVED) | {"lc": FAILED_BEFORE, "ic": FAILED_BETWEEN}
_VAGUE_FAILURE = word_set("left l lc lcens before found prior inspection interval i ic int between")


class _UnknownCodes(AmbiguousData):
    """The column's codes cannot be understood as they stand."""


def read_status(roles: Roles, hints: Hints, notes: Notes) -> Array:
    """Each row's state. A column that could not be understood loses its role."""
    table, columns = roles.table, roles.all("status")
    readings: dict[Column, Array] = {}
    problems: dict[Column, InputError] = {}
    candidates = [column for column in columns if any(column.cells)] or columns[:1]
    if hints.failed_value is not None:
        only_one("status", candidates, "status")
    for column in candidates:
        try:
            readings[column] = _read_column(table, column, hints, notes)
        except _UnknownCodes as problem:
            problems[column] = problem
    for column, error in problems.items():
        # Statuses with one typing mistake, or counts of failures, must not lose to a lesser column.
        has_words = any(state_of(code_of(cell)) is not None for cell in column.sample)
        if not readings or has_words:
            raise error
        if (
            column.whole_numbers
            and yes_means_failed(column.name) is not None
            and roles.lacks("count")
        ):
            raise maybe("count", column, "counts the units of each row")
        notes.add(f"Took no status from {column.label}. `status_column` chooses the column.")
    for column in readings:
        if (
            len(readings) > 1 and words_in(column.name) == _LEFT_CENSORED
        ):  # It does not say what became of the other units.
            readings[column][readings[column] == FAILED] = UNSTATED
    first, *others = readings
    for column in others:
        stated = (readings[column] != UNSTATED) & (readings[first] != UNSTATED)
        differs = stated & ((readings[column] == SURVIVED) != (readings[first] == SURVIVED))
        if differs.any():
            raise AmbiguousData(
                f"The statuses in {first.label} and {column.label} disagree on "
                f"{table.place(int(differs.argmax()))}.",
                [as_role("status", one, "is right") for one in (first, column)],
            )
        readings[first] = np.maximum(readings[first], readings[column])
    for column in set(columns) - readings.keys():
        del roles.of[column]
    return readings[first]


def _read_column(table: DataTable, column: Column, hints: Hints, notes: Notes) -> Array:
    if len(column.distinct) > _MOST_STATUSES:
        raise _UnknownCodes(
            f"There are too many different values in {column.label} for a status. "
            "Name the right column with `status_column`, or give `status_column='none'`."
        )
    codes = {cell: code_of(cell) for cell in column.distinct}
    for cell, code in codes.items():
        if is_error_value(cell) and not is_missing(cell):
            raise InputError(
                f"The status {quoted(cell)} on {table.place_of(column, cell)} is a spreadsheet "
                "error. Correct its formula."
            )
        if code in WITHDRAWN and not hints.timed:
            raise InputError(
                f"The unit on {table.place_of(column, cell)} is {quoted(cell)}, which is neither "
                "a pass nor a failure. Give its result, or delete the row."
            )
    present = list(dict.fromkeys(codes.values()))
    if hints.failed_value is not None:
        meanings = _as_told(present, column, hints, notes)
    elif column.topic is Topic.MODE:
        meanings = _as_failure_modes(present, column, hints, notes)
    else:
        meanings = _as_written(present, column, hints, notes)
    for cell, code in codes.items():
        if code not in meanings and not is_missing(code):
            raise _unknown(table, column, cell, bool(meanings))
    of_cell = {cell: int(meanings.get(code, UNSTATED)) for cell, code in codes.items()}
    return np.fromiter(map(of_cell.__getitem__, column.cells), dtype=np.int8, count=len(table))


def _as_written(codes: list[str], column: Column, hints: Hints, notes: Notes) -> dict[str, int]:
    stated = {code for code in codes if code in YES or not is_missing(code)}
    if legend := _legend(column.name, stated):
        return legend
    # R may be a reject and I inconclusive. Among L, R and I they are kinds of censoring.
    if stated <= _LETTERS.keys() and (stated & {"l", "lc", "rc"} or {"i", "r"} <= stated):
        return _LETTERS
    if words_in(column.name) == _LEFT_CENSORED and stated <= YES | NO:
        return dict.fromkeys(YES, FAILED_BEFORE) | dict.fromkeys(NO, FAILED)
    yes_failed = yes_means_failed(column.name)
    meanings = {code: said for code in stated if (said := state_of(code)) is not None}
    if any(says(code, {"right"}) for code in meanings):  # The codes are kinds of censoring.
        meanings |= dict.fromkeys(("none", "complete"), FAILED)
    if "f" in stated and ("t" in stated or (yes_failed and stated == {"f"})):
        del meanings["f"]  # Beside T it is false; alone under "Failed" it could be either.
        if "t" in stated and yes_failed is not None:
            meanings["f"] = not yes_failed
    if {"c", "s"} <= stated and "f" not in stated:
        return {}  # Complete and suspended, or censored and survived?
    if yes_failed is None or (stated & {"s", "n"} == {"s", "n"}):  # Sí and no.
        return meanings if yes_failed is None else {}
    meanings |= dict.fromkeys(stated & YES, yes_failed)
    meanings |= dict.fromkeys(stated & NO, not yes_failed)
    if stated - meanings.keys() and all(map(is_number, stated)):
        return {}
    only_ticks = stated and all(meanings.get(code) == yes_failed for code in stated)
    if _BLANK in codes and only_ticks and not hints.judging:
        meanings[_BLANK] = not yes_failed
        read_as = "survivors" if yes_failed else "failures"
        notes.add(f"Read the empty cells in {column.label} as {read_as}.")
    return meanings


def _legend(header: str, codes: set[str]) -> dict[str, int]:
    """The codes that a header such as "Status (1 = failed)" explains."""
    legend: dict[str, int] = {}
    pattern = r"(-?\w+) ?= ?((?:not |no |found )?\w+(?: before| between)?)"
    for left, right in re.findall(pattern, header[:LONGEST_NAME].casefold()):
        code, word = (left, right) if len(left) <= len(right) else (right, left)
        said = state_of(word)
        if said is None and word in ("yes", "no") and yes_means_failed(header) is not None:
            said = yes_means_failed(header) == (word == "yes")
        if said is not None:
            legend[code] = said
    others = codes - legend.keys()
    if len(legend) == len(others) == 1 and max(legend.values()) <= FAILED:
        legend[others.pop()] = not next(iter(legend.values()))
    return legend


def _as_failure_modes(
    codes: list[str], column: Column, hints: Hints, notes: Notes
) -> dict[str, int]:
    """A unit with a failure mode failed; one without did not."""
    meanings = {
        code: int(not (code in _NO_MODE or state_of(code) == SURVIVED))
        for code in codes
        # "Seal removed" may be either, and a lone letter or figure is somebody's own code.
        if code in _NO_MODE or state_of(code) is not None or not mentions_survival(code)
    }
    if all(meanings.values()) or any(code in ("c", "p") for code in codes):
        return {code: said for code in codes if (said := state_of(code)) is not None}
    if hints.judging:
        meanings.pop(_BLANK, None)
    modes = some(quoted(code) for code, failed in meanings.items() if failed)
    notes.add(f"Read {modes} in {column.label} as failures, and the other rows as survivors.")
    return meanings | {code: True for code in codes if code in ("unknown", "?")}


def _as_told(codes: list[str], column: Column, hints: Hints, notes: Notes) -> dict[str, int]:
    told = code_of(cell_of(hints.failed_value))
    wanted = {told} if told in codes else {code_of(part) for part in told.split(",")}
    wanted = {_BLANK if code == "blank" and code not in codes else code for code in wanted}
    if wanted & {"1", "true"} and not wanted & set(codes):
        wanted |= {"1", "true"}
    elif wanted & {"0", "false"} and not wanted & set(codes):
        wanted |= {"0", "false"}
    # No option makes an exact failure, or a survivor, of a unit that was found failed.
    vague = {code: said for code in codes if (said := state_of(code) or 0) > FAILED}
    others = [code for code in codes if code not in wanted | vague.keys() and not is_missing(code)]
    if not wanted & set(codes):
        if len(others) > 1 or any(state_of(code) or told[:3] == code[:3] for code in others):
            raise InputError(
                f"`failed_value`: no status in {column.label} is {quoted(told)}. "
                f"{nearest(told, others)}"
            )
        notes.add(f"No status in {column.label} is {quoted(told)}, so no unit failed.")
    if len(others) > 1:
        if failures := [code for code in others if state_of(code)]:
            raise InputError(
                f"{quoted(failures[0])} in {column.label} looks like a failure too. "
                "Give `failed_value` every code that means failed, with commas between."
            )
        notes.add(f"Read {some(map(quoted, others))} in {column.label} as survivors.")
    meanings = dict.fromkeys(others, SURVIVED)
    if not others:
        meanings |= {code: False for code in codes if code in _NO_MODE}
    return meanings | dict.fromkeys(wanted, FAILED) | vague


def failure_readings(column: Column, keywords: dict[str, str | int]) -> list[Interpretation]:
    """One for each code that could mean failed; none if a code could mean "failed before"."""
    codes = list(dict.fromkeys(map(code_of, column.distinct)))
    if _may_be_vague(column) or len(codes) > MOST_CODES:
        return []
    possible = [code for code in codes if state_of(code) != SURVIVED] or codes
    return [
        Interpretation(f"{quoted(code)} means failed", keywords | {"failed_value": shortened(code)})
        for code in [code or "blank" for code in possible]
    ]


def _may_be_vague(column: Column) -> bool:
    codes = set(map(code_of, column.distinct))
    # Programs number left and interval censoring as -1, 2, 3 or 4, beside 0, 1 and 2.
    is_numbered = "-1" in codes or (len(codes) > 2 and codes <= set("01234"))
    return is_numbered or any(says(text, _VAGUE_FAILURE) for text in [column.name, *codes])


def _unknown(table: DataTable, column: Column, cell: str, others_are_known: bool) -> _UnknownCodes:
    codes = some(quoted(code) for code in column.distinct if code)
    doubt = f"Cannot tell which code in {column.label} means failed: it has {codes}."
    if others_are_known:
        doubt = f"The status {quoted(cell)} on {table.place_of(column, cell)} is not known."
    if _may_be_vague(column):
        return _UnknownCodes(
            f"{doubt} Write 'failed', 'survived', 'failed before' or 'failed between', or explain "
            "the codes in the heading, as in 'Status (0=survived 1=failed 2=left 3=interval)'."
        )
    if others_are_known or len(column.distinct) > 2:
        return _UnknownCodes(
            f"{doubt} Write 'failed' or 'survived', or name the codes that mean failed at that "
            "time with `failed_value`."
        )
    return _UnknownCodes(doubt, failure_readings(column, {}))

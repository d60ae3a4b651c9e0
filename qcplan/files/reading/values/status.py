"""Which rows failed, from the words or codes in a status column."""

import re

import numpy as np

from qcplan.errors import InputError
from qcplan.files.reading.hints import Hints
from qcplan.files.reading.layout.grid import cell_of
from qcplan.files.reading.layout.table import Column, DataTable
from qcplan.files.reading.words.cells import is_error_value, is_missing, is_number
from qcplan.files.reading.words.messages import Notes, nearest, quoted, some
from qcplan.files.reading.words.vocabulary import (
    NO,
    WITHDRAWN,
    YES,
    Topic,
    code_of,
    mentions_survival,
    says_failed,
    yes_means_failed,
)
from qcplan.numerics.arrays import Array

FAILED, SURVIVED, UNSTATED = 1, 0, -1
_BLANK = ""
_MOST_CODES = 1_000
_NO_MODE = {_BLANK, "0", "no", "none", "n/a", "na", "-", "--", "\u2013", "\u2014"}


class _UnknownCodes(InputError):
    """The column's codes cannot be understood without `failed_value`."""


def read_status(table: DataTable, columns: list[Column], hints: Hints, notes: Notes) -> Array:
    """FAILED, SURVIVED or UNSTATED for each row. `columns` keeps only those that were used."""
    readings: dict[Column, Array] = {}
    problems: dict[Column, InputError] = {}
    candidates = [column for column in columns if any(column.cells)] or columns[:1]
    if hints.failed_value is not None and len(candidates) > 1:
        raise _several(candidates)
    for column in candidates:
        try:
            readings[column] = _read_column(table, column, hints, notes)
        except _UnknownCodes as problem:
            problems[column] = problem
    if not readings:
        raise InputError(str(next(iter(problems.values()))))
    first, *others = readings
    for column in problems:
        # A column of statuses with one typing mistake must not lose to a lesser one.
        if any(says_failed(code_of(cell)) is not None for cell in column.sample):
            raise InputError(str(problems[column]))
        notes.add(f"Took the status from {first.label}, not {column.label}. See `status_column`.")
    for column in others:
        stated = (readings[column] != UNSTATED) & (readings[first] != UNSTATED)
        differs = stated & (readings[column] != readings[first])
        if differs.any():
            raise InputError(
                f"The statuses in {first.label} and {column.label} disagree on "
                f"{table.place(int(differs.argmax()))}. Choose one with `status_column`."
            )
        readings[first] = np.maximum(readings[first], readings[column])
    columns[:] = readings
    return readings[first]


def _several(columns: list[Column]) -> InputError:
    labels = some(column.label for column in columns)
    return InputError(f"The status could be in {labels}. Choose with `status_column`.")


def _read_column(table: DataTable, column: Column, hints: Hints, notes: Notes) -> Array:
    if len(column.distinct) > _MOST_CODES:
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


def _as_written(codes: list[str], column: Column, hints: Hints, notes: Notes) -> dict[str, bool]:
    stated = {code for code in codes if not is_missing(code)}
    if legend := _legend(column.name, stated):
        return legend
    yes_failed = yes_means_failed(column.name)
    meanings = {code: said for code in stated if (said := says_failed(code)) is not None}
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


def _legend(header: str, codes: set[str]) -> dict[str, bool]:
    """The codes that a header such as "Status (1 = failed)" explains."""
    legend: dict[str, bool] = {}
    for left, right in re.findall(r"(\w+) ?= ?((?:not |no )?\w+)", header[:200].casefold()):
        code, word = (left, right) if len(left) <= len(right) else (right, left)
        said = says_failed(word)
        if said is None and word in ("yes", "no") and yes_means_failed(header) is not None:
            said = yes_means_failed(header) == (word == "yes")
        if said is not None:
            legend[code] = said
    others = codes - legend.keys()
    if len(legend) == len(others) == 1:
        legend[others.pop()] = not next(iter(legend.values()))
    return legend


def _as_failure_modes(
    codes: list[str], column: Column, hints: Hints, notes: Notes
) -> dict[str, bool]:
    """A unit with a failure mode failed; one without did not."""
    meanings = {
        code: not (code in _NO_MODE or says_failed(code) is False)
        for code in codes
        # "Seal removed" may be either, and a lone letter or figure is somebody's own code.
        if code in _NO_MODE or says_failed(code) is not None or not mentions_survival(code)
    }
    if all(meanings.values()) or any(code in ("c", "p") for code in codes):
        return {code: said for code in codes if (said := says_failed(code)) is not None}
    if hints.judging:
        meanings.pop(_BLANK, None)
    modes = some(quoted(code) for code, failed in meanings.items() if failed)
    notes.add(f"Read {modes} in {column.label} as failures, and the other rows as survivors.")
    return meanings | {code: True for code in codes if code in ("unknown", "?")}


def _as_told(codes: list[str], column: Column, hints: Hints, notes: Notes) -> dict[str, bool]:
    told = code_of(cell_of(hints.failed_value))
    wanted = {told} if told in codes else {code_of(part) for part in told.split(",")}
    wanted = {_BLANK if code == "blank" and code not in codes else code for code in wanted}
    if wanted & {"1", "true"} and not wanted & set(codes):
        wanted |= {"1", "true"}
    elif wanted & {"0", "false"} and not wanted & set(codes):
        wanted |= {"0", "false"}
    others = [code for code in codes if code not in wanted and not is_missing(code)]
    if not wanted & set(codes):
        if len(others) > 1 or any(says_failed(code) or told[:3] == code[:3] for code in others):
            raise InputError(
                f"`failed_value`: no status in {column.label} is {quoted(told)}. "
                f"{nearest(told, others)}"
            )
        notes.add(f"No status in {column.label} is {quoted(told)}, so no unit failed.")
    if len(others) > 1:
        if failures := [code for code in others if says_failed(code)]:
            raise InputError(
                f"{quoted(failures[0])} in {column.label} looks like a failure too. "
                "Give `failed_value` every code that means failed, with commas between."
            )
        notes.add(f"Read {some(map(quoted, others))} in {column.label} as survivors.")
    meanings = dict.fromkeys(others, False)
    if not others:
        meanings |= {code: False for code in codes if code in _NO_MODE}
    return meanings | dict.fromkeys(wanted, True)


def _unknown(table: DataTable, column: Column, cell: str, others_are_known: bool) -> _UnknownCodes:
    if others_are_known:
        return _UnknownCodes(
            f"The status {quoted(cell)} on {table.place_of(column, cell)} is not known. Write "
            "'failed' or 'survived', or name the codes that mean failed with `failed_value`."
        )
    codes = some(quoted(code) for code in column.distinct if code)
    return _UnknownCodes(
        f"Cannot tell which code in {column.label} means failed: it has {codes}. "
        "Name it with `failed_value`."
    )

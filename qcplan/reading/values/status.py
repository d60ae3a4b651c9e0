"""Which rows failed, from the words or codes in a status column."""

import re

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, Interpretation, suppose
from qcplan.reading.layout.grid import cell_of
from qcplan.reading.layout.table import MOST_CODES, Column, DataTable, only_one
from qcplan.reading.words.looks import is_error_value, is_missing, is_number, is_status
from qcplan.reading.words.messages import nearest, quoted, shortened, some
from qcplan.reading.words.vocabulary import (
    WORDS,
    Status,
    code_of,
    mentions_survival,
    says,
    status_of,
)

Meanings = dict[str, Status]
"""The status that each code of one column stands for."""
LETTERS = dict.fromkeys(("r", "rc", "s", "c"), Status.SURVIVED)
LETTERS |= dict.fromkeys(("e", "f"), Status.FAILED)
LETTERS |= dict.fromkeys(("l", "lc"), Status.FAILED_BEFORE)
LETTERS |= dict.fromkeys(("i", "ic"), Status.FAILED_BETWEEN)
_BLANK = ""
_NO_MODE = WORDS.no_mode | {_BLANK}
_MOST_STATUSES = 1_000
_LEFT_CENSORED = ["left", "censored"]


class _UnknownCodes(AmbiguousData):
    """The column's codes cannot be understood as they stand."""


def read_status(table: DataTable) -> Array:
    """Return each row's status. A column that could not be understood loses its role."""
    columns = table.all("status")
    candidates = [column for column in columns if any(column.cells)] or columns[:1]
    if table.hints.failed_value is not None:
        only_one("status", candidates)
    readings: dict[Column, Array] = {}
    problems: dict[Column, InputError] = {}
    for column in candidates:
        try:
            readings[column] = _read_column(table, column)
        except _UnknownCodes as problem:
            problems[column] = problem
    for column, error in problems.items():
        # Statuses with one typing mistake, or counts of failures, must not lose to a lesser column.
        if not readings or any(map(is_status, column.sample)):
            raise error
        if column.whole_numbers and column.yes_means_failed is not None and table.lacks("count"):
            raise column.count_doubt()
        table.notes.add(f"Took no status from {column.label}. `status_column` chooses the column.")
    table.give("unused", [column for column in columns if column not in readings])
    first, status = next(iter(readings)), np.full(len(table), Status.UNSTATED, np.int8)
    for column, reading in readings.items():
        if len(readings) > 1 and column.words == _LEFT_CENSORED:
            reading[reading == Status.FAILED] = Status.UNSTATED  # It says nothing of other units.
        if (differs := disagree(status, reading)).any():
            raise AmbiguousData(
                f"The statuses in {first.label} and {column.label} disagree on "
                f"{table.place(int(differs.argmax()))}.",
                [one.as_role("status", "is right") for one in (first, column)],
            )
        status = np.maximum(status, reading)
    return status


def disagree(first: Array, second: Array) -> Array:
    """Return the rows in which one status is "survived" and the other is "failed"."""
    survived = np.minimum(first, second) == Status.SURVIVED
    return np.asarray(survived & (np.maximum(first, second) >= Status.FAILED))


def _read_column(table: DataTable, column: Column) -> Array:
    if len(column.distinct) > _MOST_STATUSES:
        raise _UnknownCodes(
            f"There are too many different values in {column.label} for a status. "
            "Name the right column with `status_column`, or give `status_column='none'`."
        )
    codes = {cell: code_of(cell) for cell in column.distinct}
    for cell in codes:
        if is_error_value(cell) and not is_missing(cell):
            cited = table.cited(column, cell)
            raise InputError(f"The status {cited} is a spreadsheet error. Correct its formula.")
    known = {code: status_of(code) for code in codes.values() if is_status(code)}
    interpret = _as_modes if column.topic == "mode" else _as_written
    interpret = interpret if table.hints.failed_value is None else _as_told
    meanings = interpret(table, column, list(dict.fromkeys(codes.values())), known)
    for cell, code in codes.items():
        if code not in meanings and not is_missing(code):
            raise _unknown(table, column, cell, bool(meanings))
    of_cell = {cell: int(meanings.get(code, Status.UNSTATED)) for cell, code in codes.items()}
    return np.fromiter(map(of_cell.__getitem__, column.cells), dtype=np.int8, count=len(table))


def _as_written(table: DataTable, column: Column, codes: list[str], known: Meanings) -> Meanings:
    stated = {code for code in codes if code in WORDS.yes or not is_missing(code)}
    if legend := legend_in(column, stated):
        return legend
    # R may be a reject and I inconclusive. Among L, R and I they are kinds of censoring.
    if stated <= LETTERS.keys() and (stated & {"l", "lc", "rc"} or {"i", "r"} <= stated):
        return LETTERS
    if column.words == _LEFT_CENSORED and stated <= WORDS.yes | WORDS.no:
        return {c: Status.FAILED_BEFORE if c in WORDS.yes else Status.FAILED for c in stated}
    if any(says(code, {"right"}) for code in known):  # The codes are kinds of censoring.
        known |= dict.fromkeys(("none", "complete"), Status.FAILED)
    if {"t", "f"} <= stated or (column.yes_means_failed and stated == {"f"}):
        del known["f"]  # Beside T it is false; alone under "Failed" it could be either.
    if {"c", "s"} <= stated and "f" not in stated:
        return {}  # Complete and suspended, or censored and survived?
    if (yes_failed := column.yes_means_failed) is None:
        return known
    yes, no = Status(yes_failed), Status(not yes_failed)
    known |= dict.fromkeys(stated & WORDS.yes, yes)
    known |= dict.fromkeys(stated & (WORDS.no | {"f"} if "t" in stated else WORDS.no), no)
    # S and N may be sí and no, and a 2 makes 0 and 1 somebody's own codes.
    if {"s", "n"} <= stated or (stated - known.keys() and all(map(is_number, stated))):
        return {}
    if _BLANK in codes and set(map(known.get, stated)) == {yes}:
        known[_BLANK] = no
        read_as = "survivors" if yes_failed else "failures"
        table.notes.add(f"Read the empty cells in {column.label} as {read_as}.")
    return known


def legend_in(column: Column, codes: set[str]) -> Meanings:
    """Return the codes that a heading such as "Status (1 = failed)" explains."""
    legend: Meanings = {}
    pattern = r"(-?\w{1,20}) ?= ?((?:not |no |found )?\w+(?: before| between)?)"
    for left, right in re.findall(pattern, column.name.casefold()):
        code, word = (left, right) if len(left) <= len(right) else (right, left)
        if is_status(word):
            legend[code] = status_of(word)
        elif word in ("yes", "no") and column.yes_means_failed is not None:
            legend[code] = Status(column.yes_means_failed == (word == "yes"))
    others = codes - legend.keys()
    if len(legend) == len(others) == 1 and (said := max(legend.values())) <= Status.FAILED:
        legend[others.pop()] = Status(not said)
    return legend


def _as_modes(table: DataTable, column: Column, codes: list[str], known: Meanings) -> Meanings:
    """Read a column of failure modes: a unit that has a mode failed, and any other did not."""
    meanings = {
        code: Status(code not in _NO_MODE and known.get(code) != Status.SURVIVED)
        for code in codes
        # "Seal removed" may be either, and a lone letter or figure is somebody's own code.
        if code in _NO_MODE or code in known or not mentions_survival(code)
    }
    if Status.SURVIVED not in meanings.values() or "c" in codes or "p" in codes:
        return known
    modes = some(quoted(code) for code in meanings if meanings[code] == Status.FAILED)
    table.notes.add(f"Read {modes} in {column.label} as failures, and the other rows as survivors.")
    # "Found failed" is a status here too, but "left" may be the part that broke.
    statuses = known.keys() - WORDS.everyday_statuses
    return meanings | {code: known[code] for code in statuses}


def _as_told(table: DataTable, column: Column, codes: list[str], known: Meanings) -> Meanings:
    told = code_of(cell_of(table.hints.failed_value))
    wanted = {told} if told in codes else {code_of(part) for part in told.split(",")}
    wanted = {_BLANK if code == "blank" and code not in codes else code for code in wanted}
    for alike in ({"1", "true"}, {"0", "false"}):
        if wanted & alike and wanted.isdisjoint(codes):
            wanted |= alike
    # No option makes an exact failure, or a survivor, of a unit that was found failed.
    vague = {code: said for code, said in known.items() if said > Status.FAILED}
    others = [code for code in codes if code not in wanted | vague.keys() and not is_missing(code)]
    failures = [code for code in others if known.get(code) == Status.FAILED]
    if wanted.isdisjoint(codes):
        if len(others) > 1 or failures or any(told[:3] == code[:3] for code in others):
            problem = f"no status in {column.label} is {quoted(told)}"
            raise InputError(f"`failed_value`: {problem}. {nearest(told, others)}")
        table.notes.add(f"No status in {column.label} is {quoted(told)}, so no unit failed.")
    if len(others) > 1:
        if failures:
            raise InputError(
                f"{quoted(failures[0])} in {column.label} looks like a failure too. "
                "Give `failed_value` every code that means failed, with commas between."
            )
        table.notes.add(f"Read {some(map(quoted, others))} in {column.label} as survivors.")
    survivors = dict.fromkeys(others or _NO_MODE, Status.SURVIVED)
    return survivors | dict.fromkeys(wanted, Status.FAILED) | vague


def failure_readings(column: Column, **keywords: int) -> list[Interpretation]:
    """Return a reading for each code that could mean failed, unless one may be "failed before"."""
    codes = list(dict.fromkeys(code_of(cell) or "blank" for cell in column.distinct))
    if _may_be_vague(column) or len(codes) > MOST_CODES:
        return []
    possible = [code for code in codes if status_of(code) != Status.SURVIVED] or codes
    return [
        suppose(f"{quoted(c)} means failed", **keywords, failed_value=shortened(c))
        for c in possible
    ]


def _may_be_vague(column: Column) -> bool:
    codes = set(map(code_of, column.distinct))
    # Programs number left and interval censoring as -1, 2, 3 or 4, beside 0, 1 and 2.
    is_numbered = "-1" in codes or (len(codes) > 2 and codes <= set("01234"))
    return is_numbered or any(says(text, WORDS.vague_failure) for text in [column.name, *codes])


def _unknown(table: DataTable, column: Column, cell: str, others_are_known: bool) -> _UnknownCodes:
    codes = some(quoted(code) for code in column.distinct if code)
    doubt = f"Cannot tell which code in {column.label} means failed: it has {codes}."
    if others_are_known:
        doubt = f"The status {table.cited(column, cell)} is not known."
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
    return _UnknownCodes(doubt, failure_readings(column))

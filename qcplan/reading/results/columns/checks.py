"""Read what each check found in each row: a pass, a failure, a number of defects, or nothing."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import REJECT
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import (
    CLASS_TERMS,
    FAILURE_TERMS,
    class_in,
    is_small_counts,
)
from qcplan.reading.results.columns.readings import readings_of
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import OpenProblem, ResultsTable
from qcplan.reading.results.words.marks import (
    CELL_WORDS,
    Mark,
    is_cross,
    is_tick,
    mark_code,
    mark_of,
    says_nothing_found,
    tells_of_trouble,
)
from qcplan.reading.results.words.terms import plain, terms_of
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.values.status import LETTERS, legend_in
from qcplan.reading.words.looks import is_error_value, is_missing
from qcplan.reading.words.messages import quoted, some
from qcplan.reading.words.vocabulary import WORDS, Status, status_of
from qcplan.wording.names import same_name
from qcplan.wording.translation import gettext as _

UNTESTED = int(Status.UNSTATED)
SILENT = -2
"""A blank that leaves the result to the row's other cells, as under "Failed" beside "Passed"."""
_PASS, _FAIL = int(Status.SURVIVED), int(Status.FAILED)
_OF_MARKS = {Mark.PASSED: _PASS, Mark.FAILED: _FAIL, Mark.UNTESTED: UNTESTED}
_NEGATION = re.compile(r"\b(?:no|kein\w*|ohne|sin|sans|without)\b(?!\.| of)|free|frei|tight|无|無")
_SOUND = {"fitted", "correct", "legible", "complete", "works", "secure", "intact", "fits", "clean"}
_BLANK = "blank"


class CheckColumn(NamedTuple):
    column: Column
    found: Array
    """For each row: the defects that it found, or `UNTESTED` or `SILENT`."""


def checks_of(table: ResultsTable) -> list[CheckColumn]:
    """Return every column that passes or fails a row's units."""
    checks, questions = _class_checks(table), {}
    for column in table.take("status"):
        try:
            checks.append(CheckColumn(column, np.minimum(read_marks(table, column), 1)))
        except AmbiguousData as question:
            questions[column] = question
    for column in table.take("failures"):
        counts = read_tally(table, column)
        # Among zeros a blank is a gap. Where nobody writes 0, it is left to the other columns.
        blank = UNTESTED if (counts == 0).any() else SILENT
        blank = _PASS if _BLANK in _told(table, column, "passed") else blank
        checks.append(CheckColumn(column, np.where(np.isnan(counts), blank, counts)))
    for column in table.take("passes"):
        checks.append(CheckColumn(column, read_marks(table, column)))
    for column in table.take("excess"):
        if column.is_numeric:
            beyond = [bool(re.search("[1-9]", c)) if c else SILENT for c in column.cells]
            checks.append(CheckColumn(column, np.array(beyond, dtype=int)))
        else:
            checks.append(CheckColumn(column, read_marks(table, column)))
    for column, doubt in questions.items():
        if not _is_about_failures(table, column, checks):
            _ask(table, column, doubt, checks)
        column.role = "description"
    return checks


def _ask(
    table: ResultsTable, column: Column, question: AmbiguousData, checks: list[CheckColumn]
) -> None:
    """Ask about a column, unless the other checks reject the lot, whatever that column says."""
    serial = table["serial"]
    has_one_row_each = serial is not None and len(serial.distinct) == len(table)
    has_failures = any((each.found > 0).any() for each in checks)
    is_counted = table.need.wanted in (Wanted.PASSES, Wanted.DEFECTS)
    is_result = is_verdict(table, column) or any(map(mark_of, column.distinct))
    if is_result or not (has_one_row_each and has_failures and is_counted):
        raise question
    warning = _("Did not use {column}, which may tell of more failures.").format(
        column=column.label
    )
    table.doubts.append(OpenProblem(question, (REJECT,), warning))


def _is_about_failures(table: ResultsTable, column: Column, checks: list[CheckColumn]) -> bool:
    """Say whether a column tells only of units that have failed anyway, as a fault's code does."""
    failed = np.any([np.zeros(len(table)), *(each.found > 0 for each in checks)], axis=0)
    others = {cell for cell, has_failed in zip(column.cells, failed, strict=True) if not has_failed}
    is_usual = others <= {"", "-"} or (column.is_numeric and others in ({"0"}, {"1"}))
    has_verdict = any(is_verdict(table, each.column) for each in checks)
    return is_usual and has_verdict and table.need.wanted is Wanted.PASSES


def _class_checks(table: ResultsTable) -> list[CheckColumn]:
    """A cell such as "major" is a defect of that class, unless every row has a class."""
    checks = []
    for column in table.take("class") if not table["failures"] else []:
        classes = {cell: class_in(table, cell) or "" for cell in column.distinct}
        clean = {cell for cell in column.distinct if cell and says_nothing_found(cell)}
        if not clean and all(column.cells) and table.all("status", "value"):
            continue
        for cell in column.distinct.keys() - clean - {""}:
            if not classes[cell] and not terms_of(cell) & CLASS_TERMS:
                raise InputError(f"{table.cited(column, cell)} is no class of defect. Correct it.")
        blank = UNTESTED if clean and not table["status"] else SILENT
        for name in dict.fromkeys([*table.need.classes, *classes.values()]):
            found = {
                c: blank if not c else int(c not in clean and classes[c] == name) for c in classes
            }
            own = replace(column, name=name or column.name, heading=column.heading or column.name)
            checks.append(CheckColumn(own, np.array([found[cell] for cell in column.cells])))
    return checks


def judged_readings(
    table: ResultsTable, checks: list[CheckColumn], marks: Sequence[Array] = ()
) -> list[CheckColumn]:
    """Judge readings by the limits in the file. One with no limits needs a verdict beside it.

    `marks` are the failures of each row in a timed test, which has no `checks`.
    """
    judged, unused = [], []
    failed = np.max([np.zeros(len(table)), *marks, *(each.found for each in checks)], axis=0) > 0
    has_verdict = table.need.is_timed or any(is_verdict(table, each.column) for each in checks)
    for column in table.take("value") or table.all("deviation"):
        readings = readings_of(table, column)
        found = readings.outside()
        readings.check_unclear_limits(failed if found is None else failed | (found > 0))
        if found is None:
            if not has_verdict or (
                is_small_counts(column) and not _is_about_failures(table, column, checks)
            ):
                meaning = "it counts or marks the defects"
                counts = table.adding(meaning, status_column=table.choice_of(column))
                _ask(table, column, table.unaccounted(column, counts), checks)
            unused.append(column)
        else:
            # A verdict speaks for a row that has no limits, as a test with no number has none.
            blank = np.array([not cell for cell in column.cells]) & (table["check"] is None)
            judged.append(CheckColumn(column, np.where(~blank & (found < 0), SILENT, found)))
    table.take("deviation", "limit", "unit")
    if unused:
        table.notes.add(
            _("Did not use {columns}.").format(columns=some(column.label for column in unused))
        )
        for column in unused:
            column.role = "description"
    return judged


def is_verdict(table: ResultsTable, column: Column) -> bool:
    """Say whether a column sums up its row, as "Result" does, and names no one check."""
    terms = terms_of(column.name) - {"check", "unit", "item", "number", "total", "sample"}
    is_general = terms <= {"verdict", "pass", "fail", "excess", "limit", "tolerance"}
    return is_general and not class_in(table, column.name)


def row_outcomes(table: ResultsTable, checks: list[CheckColumn]) -> tuple[Array, Array]:
    """Return which rows failed a check, and which others lack a result."""
    found = np.array([each.found for each in checks]).reshape(len(checks), len(table))
    failed = np.asarray((found > 0).any(axis=0))
    if checks and not (found == _PASS).any() and (found == SILENT).all(axis=0).any():
        raise AmbiguousData(
            f"Nothing says whether the unit on {table.place(int(failed.argmin()))} passed.",
            [table.adding("a blank means that it passed", passed_value=_BLANK)],
        )
    return failed, ~failed & ((found == UNTESTED).any(axis=0) | (found == SILENT).all(axis=0))


def read_tally(table: ResultsTable, column: Column) -> Array:
    """Return the counts in a column, with NaN for a blank. A dash or "none" is 0."""
    cells = ["0" if mark_code(cell) in CELL_WORDS.nothing else cell for cell in column.cells]
    return read_counts(table, Column(column.name, column.number, cells))


def read_marks(table: ResultsTable, column: Column) -> Array:
    """Return the `Status` of each row, or `SILENT`. Ask about every code that is not known."""
    for cell in column.distinct:
        if is_error_value(cell) and not is_missing(cell):
            cited = table.cited(column, cell)
            raise InputError(f"The result {cited} is a spreadsheet error. Correct its formula.")
    codes = {cell: mark_code(cell) or _BLANK for cell in column.distinct}
    meanings = _usual_meanings(table, column, codes)
    failed, passed = _told(table, column, "failed"), _told(table, column, "passed")
    present = set(codes.values())
    meanings |= dict.fromkeys(present & passed, _PASS)
    meanings |= {code: max(meanings.get(code, 0), _FAIL) for code in present & failed}
    others = [code for code in present if code not in meanings or code in (_BLANK, "-")]
    others = [code for code in others if code not in failed]
    is_marked = bool(present & failed or terms_of(column.name) & FAILURE_TERMS)
    if failed and not passed and len(others) == 1 and _PASS not in meanings.values():
        if is_marked or others[0] not in meanings:
            meanings[others[0]] = _PASS
        if not present & failed and others[0] != _BLANK:
            table.notes.add(
                _("Read {cell} in {column} as a pass.").format(
                    cell=quoted(others[0]), column=column.label
                )
            )
    if unknown := [cell for cell, code in codes.items() if code not in meanings]:
        raise _question(table, column, unknown, meanings)
    return np.array([meanings[codes[cell]] for cell in column.cells])


def _told(table: ResultsTable, column: Column, outcome: str) -> set[str]:
    """Return the codes that the user gave for this column, as "x" or as "Leak=yes"."""
    told = set()
    for item in table.hints.listed(f"{outcome}_value"):
        name, equals, code = item.rpartition("=")
        if (
            not equals
            or same_name(name, column.heading or column.name)
            or name == str(column.number)
        ):
            told.add(mark_code(code) or _BLANK)
    for alike in ({"1", "true"}, {"0", "false"}):
        told |= alike if told & alike else set()
    return told


def _usual_meanings(table: ResultsTable, column: Column, codes: dict[str, str]) -> dict[str, int]:
    """Return what each code means with no option. `codes` has the code of each different cell."""
    terms, present = terms_of(column.name), set(codes.values())
    lists_faults = bool(terms & (FAILURE_TERMS | CLASS_TERMS | {"cause", "excess"}))
    lists_faults |= class_in(table, column.name) is not None
    meanings = _meanings_of_words(table, codes) | _letters(table, column, present)
    if table.need.is_timed:
        meanings |= {c: int(status_of(c)) for c in present if len(c) > 1 and status_of(c) >= 0}
    meanings |= _meanings_of_answers(column, codes, lists_faults)
    if any(mark_of(cell) is Mark.PASSED for cell in codes):
        meanings |= dict.fromkeys(present & {"\u00d7", "✕", "✖"}, _FAIL)
    if lists_faults:
        meanings = _with_named_faults(terms, codes, meanings)
    meanings |= {code: int(said) for code, said in legend_in(column, present - {_BLANK}).items()}
    is_paired = "pass" in terms and any(_is_opposite(column, other) for other in table.columns)
    is_silent = (lists_faults and _PASS not in meanings.values()) or is_paired
    gaps = {code for cell, code in codes.items() if is_missing(cell) and code not in meanings}
    return meanings | dict.fromkeys(gaps - {"*", "missing"}, SILENT if is_silent else UNTESTED)


def _meanings_of_words(table: ResultsTable, codes: dict[str, str]) -> dict[str, int]:
    """Return the codes that mean the same under any heading."""
    present = set(codes.values())
    meanings = {code: _OF_MARKS[mark] for cell, code in codes.items() if (mark := mark_of(cell))}
    # "Scratch" is a failure, but "missing" may say only that the result is.
    meanings |= {code: _FAIL for code in present - {"missing"} if terms_of(code) == {"flaw"}}
    if not table.need.is_timed:
        return meanings | dict.fromkeys(present & WORDS.withdrawn, UNTESTED)
    meanings |= dict.fromkeys(present & CELL_WORDS.lasted, _PASS)
    return meanings | dict.fromkeys(present & {"repair", "repaired", "breakdown"}, _FAIL)


def _meanings_of_answers(
    column: Column, codes: dict[str, str], lists_faults: bool
) -> dict[str, int]:
    """Return the codes for yes and no, under a heading that says which of them is a failure."""
    present, yes = set(codes.values()), _meaning_of_yes(column, lists_faults)
    letter = re.search(r"\b([os]) ?/ ?n\b", plain(column.name))  # It stands for oui or sí.
    if yes is None or ({"s", "n"} <= present and not letter):
        return {}
    yes_codes = CELL_WORDS.yes | ({letter[1]} if letter else set())
    no_codes = CELL_WORDS.no | ({"f"} if "t" in present else set())
    meanings = dict.fromkeys(present & yes_codes, yes) | dict.fromkeys(
        present & no_codes, _FAIL - yes
    )
    if "flaw" not in terms_of(column.name) and not _has_both_kinds(codes):
        # Under "Passed" or "Failed", a tick or a cross only says that the heading applies.
        meanings |= {code: yes for cell, code in codes.items() if is_cross(cell) or is_tick(cell)}
    return meanings


def _with_named_faults(
    terms: frozenset[str], codes: dict[str, str], known: dict[str, int]
) -> dict[str, int]:
    """Under "Defect", "none" is a pass, and beside passes or blanks any other text is a fault."""
    # A bare "no" answers the heading, which may be "Leak test" as well as "Leak".
    others = {c: code for c, code in codes.items() if c and code not in known}
    others = {
        c: code for c, code in others.items() if code not in CELL_WORDS.no - CELL_WORDS.nothing
    }
    meanings = known | {code: _PASS for cell, code in others.items() if says_nothing_found(cell)}
    holds_names = "flaw" not in terms and ("fail" not in terms or bool(terms & {"cause", "name"}))
    if holds_names and (_PASS in meanings.values() or "" in codes):
        names = [code for cell, code in others.items() if len(cell) > 2 and not is_missing(cell)]
        return dict.fromkeys(names, _FAIL) | meanings
    return meanings


def _is_opposite(passed: Column, other: Column) -> bool:
    """Say whether each row has a mark under "Pass" or under "Fail", but not under both."""
    rows = zip(passed.cells, other.cells, strict=True)
    return "fail" in terms_of(other.name) and not any(a and b not in ("", "0") for a, b in rows)


def _has_both_kinds(codes: dict[str, str]) -> bool:
    return any(map(is_tick, codes)) and any(is_cross(c) or mark_of(c) is Mark.FAILED for c in codes)


def _meaning_of_yes(column: Column, lists_faults: bool) -> int | None:
    terms = terms_of(column.name)
    if column.yes_means_failed is not None and not terms & {"check"}:
        return int(column.yes_means_failed)
    is_present = column.says({"present"}) and terms & {"quality", "label"}
    if (is_present or column.says(_SOUND)) and not lists_faults and not column.says({"not", "no"}):
        return _PASS
    is_unclear = _NEGATION.search(plain(column.name)) or (
        "flaw" in terms and terms & {"check", "pass"}
    )
    if (
        is_unclear
        or lists_faults == ("pass" in terms)
        or (lists_faults and terms & {"verdict", "other"})
    ):
        return None
    return _FAIL if lists_faults else _PASS


def _letters(table: ResultsTable, column: Column, present: set[str]) -> dict[str, int]:
    """A letter has a meaning only among the letters that are known to go with it."""
    letters = {code for code in present if len(code) <= 2 and code.isalpha() and not mark_of(code)}
    letters -= CELL_WORDS.cross
    is_verdict = "verdict" in terms_of(column.name) or not column.name
    pairs = [{"p": _PASS, "f": _FAIL}, {"in": _PASS}]
    if is_verdict or table.need.is_timed or "nc" in present or "f" in letters:
        pairs += [{"c": _PASS, "f": _FAIL}, {"s": _PASS, "f": _FAIL}]
    if is_verdict and not table.need.is_timed:
        pairs.append({"a": _PASS, "r": _FAIL})
    if table.need.is_timed:
        pairs.append({"c": _PASS, "s": _PASS, "p": _PASS, "f": _FAIL} if "f" in letters else {})
        is_censoring = letters & {"l", "lc", "rc"} or {"i", "r"} <= letters
        pairs.append({code: int(said) for code, said in LETTERS.items()} if is_censoring else {})
    if letters == {"f"} and column.yes_means_failed:
        return {}
    found = next((pair for pair in pairs if letters <= pair.keys()), {})
    return {code: said for code, said in found.items() if code in present}


def _question(
    table: ResultsTable, column: Column, unknown: list[str], meanings: dict[str, int]
) -> AmbiguousData:
    """Ask about the first unknown code. A known mark, such as a tick, is never put in question."""

    def item(cell: str) -> str:
        is_answer = mark_code(cell) in CELL_WORDS.yes | CELL_WORDS.no or cell.isdecimal()
        has_others = len(table.all("status", "failures", "passes")) > 1
        scope = f"{table.choice_of(column)}=" if is_answer and has_others else ""
        return scope + (cell or _BLANK)

    first = unknown[0]
    if any(said >= 0 for said in meanings.values()) or len(unknown) > 2:
        doubt = f"The result {table.cited(column, first)}, in {column.label}, is not known."
        splits = [(first, None), (None, first)]
    else:
        codes = some(map(quoted, unknown))
        doubt = (
            f"Cannot tell whether {codes} in {column.label}, from "
            f"{table.place_of(column, first)}, means passed or failed."
        )
        other = unknown[1] if unknown[1:] else "" if _BLANK in meanings else None
        splits = [(first, other), (other, first)]
    readings = []
    for failure, success in splits:
        if not (success and tells_of_trouble(success)) and all(
            len(c or "") < 40 and (c or "").isprintable() for c in (failure, success)
        ):
            named = failure if failure is not None else success
            meaning = (
                f"{quoted(named) if named else 'a blank'} means "
                f"{'passed' if failure is None else 'failed'}"
            )
            values = {"passed_value": success, "failed_value": failure}
            readings.append(
                table.adding(meaning, **{k: item(v) for k, v in values.items() if v is not None})
            )
    can_ignore = (len(table.columns) > 1 and not is_verdict(table, column)) or len(
        table.all("status", "failures")
    ) > 1
    return AmbiguousData(doubt, [*readings, *([table.ignoring(column)] if can_ignore else [])])

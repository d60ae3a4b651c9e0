"""Hold what was read against the remarks, the totals and the other text of the file."""

import re

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import CLASS_TERMS, FAILURE_TERMS, is_numeric
from qcplan.reading.results.columns.identity import serials_of
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import Fact, OpenProblem, ResultsTable
from qcplan.reading.results.words.marks import (
    Mark,
    is_harmless,
    mark_of,
    says_nothing_found,
    tells_of_trouble,
)
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words.looks import is_missing, is_number, whole_number
from qcplan.reading.words.messages import quoted, some
from qcplan.wording.translation import gettext as _

_IGNORE = suppose("the results are right and such remarks do not count", remarks="ignore")
_NAMES_A_UNIT = re.compile(
    r"(?:unit|sample|part|piece|no\.?|#|s/?n) ?\d|\b(?:\d+|one|two) (?:unit|sample|part|piece|pc)",
    re.IGNORECASE,
)
_MOST_LINES_NAMED = 20
_OF_A_COUNT = {"number", "count", "total", "found", "unit", "item", "sample", "check"}
_NAMES = {"person", "method", "place", "rule", "label", "lot", "limit", "serial", "period"}


def check_remarks(table: ResultsTable, failed: Array) -> None:
    """A row with no failure must not have a remark that could tell of one."""
    table.failed = failed
    for column in table.take("remark", "defect") + table.all("description", "portion"):
        telling = {cell for cell in column.distinct if cell and _tells(table, column, cell)}
        if rows := [
            at for at, cell in enumerate(column.cells) if cell in telling and not failed[at]
        ]:
            cells = some(dict.fromkeys(quoted(column.cells[row]) for row in rows))
            problem = (
                f"No failure was read on {table.places(rows)}, but {column.label} has {cells}."
            )
            _doubt_remark(table, problem, column)


def check_written_remarks(table: ResultsTable, column: Column, failed: Array) -> None:
    """On qcplan's own form every result is explicit, so only words for a failure raise a doubt."""
    telling = np.array(list(map(tells_of_trouble, column.cells)))
    if rows := np.flatnonzero(telling & ~failed).tolist():
        cell = quoted(column.cells[rows[0]])
        _doubt_remark(
            table, f"No failure was read on {table.places(rows)}, but a remark says {cell}."
        )


def _tells(table: ResultsTable, column: Column, cell: str) -> bool:
    is_everywhere = len(column.distinct) == 1 < len(table)
    if column.role == "defect" and "loss" in terms_of(column.name) and mark_of(cell):
        return True  # A unit that passed a retest had failed before.
    if column.role == "defect":
        # A test that breaks every unit, to measure its strength, says how each one broke.
        is_mode = table.need.wanted is Wanted.MEASUREMENTS and "cause" in terms_of(column.name)
        is_mode &= all(column.cells) or 2 * len(column.sample) > len(table)
        return not (
            is_mode
            or says_nothing_found(cell)
            or (is_harmless(cell) and cell.isalpha() and len(cell) > 3 and cell.casefold() != "yes")
        )
    if column.role == "remark":
        return tells_of_trouble(cell) if is_everywhere else not is_harmless(cell)
    if is_numeric(column) and not terms_of(column.name) & (_NAMES | {"container", "ambient"}):
        return not (is_missing(cell) or re.search(r"\d", cell) or is_harmless(cell))
    is_name = terms_of(column.name) & {"person", "method"} or (
        column.is_calendar and cell[0].isdecimal()
    )
    return not (is_name or is_everywhere) and tells_of_trouble(cell)


def _doubt_remark(table: ResultsTable, problem: str, column: Column | None = None) -> None:
    if table.hints.remarks == "ignore":
        table.notes.add(f"{problem} The remarks were ignored, as asked.")
        return
    readings = [*([table.ignoring(column)] if column else []), _IGNORE]
    error = AmbiguousData(f"{problem} If a unit failed, correct its row.", readings)
    table.doubts.append(OpenProblem(error, (REJECT,), problem))


def note_untested(table: ResultsTable, rows: list[int], problem: str = "") -> None:
    """Record that some units lack a result. They are not counted, and the lot cannot pass."""
    if rows:
        first = problem or f"A result is blank or not tested on {table.places(rows)}."
        error = InputError(f"{first} That is not a pass. Give every result of each unit.")
        lines = ", ".join(map(str, sorted(set(table.lines[rows].tolist()))[:_MOST_LINES_NAMED]))
        warning = _("A unit with a missing result was not counted. See these rows: {rows}.")
        if table.noun == "column":
            warning = _("A unit with a missing result was not counted. See these columns: {rows}.")
        table.doubts.append(OpenProblem(error, (REJECT, CONTINUE), warning.format(rows=lines)))


def note_blank_verdicts(table: ResultsTable, column: Column) -> None:
    """Name the rows that lack a verdict of their own, where other cells give their results."""
    if rows := [row for row, cell in enumerate(column.cells) if is_missing(cell)]:
        table.notes.add(f"There is no result in {column.label} on {table.places(rows)}.")


def stated_number(table: ResultsTable) -> Fact | None:
    """Return the fact that says how many units were tested, such as "Sample size: 80"."""
    for fact in table.facts:
        terms = terms_of(fact.key)
        is_size = ("sample" in terms and bool(terms & {"size", "count"})) or fact.key == "n"
        is_size |= terms - {"number", "total"} == {"sample"} and fact.key.endswith("s")
        is_tested = says_only(fact.key, {"tested"}, _OF_A_COUNT | {"size"})
        is_plain = terms <= _OF_A_COUNT | {"size", "tested"}
        if (is_size or is_tested) and is_plain and number_in(fact) is not None:
            return fact
    return None


def number_in(fact: Fact) -> int | None:
    match = re.fullmatch(r"(\d{1,9})(?: ?[^\W\d]+\.?| ?(?:/|of) ?\d+)?", fact.value)
    return int(match[1]) if match else whole_number(fact.value)


def check_facts(table: ResultsTable, failed: Array, failures: float, tested: int | None) -> None:
    """Nothing above or under the table may tell of more failures, or more units, than it has."""
    if table.is_part:
        return
    serials = {serial for serial, lost in zip(serials_of(table), failed, strict=True) if lost}
    for fact in table.facts:
        terms, number = terms_of(fact.key), number_in(fact)
        is_limit = bool(terms & {"rule", "upper", "limit", "share"}) or _is_rule(table, fact)
        if terms & (FAILURE_TERMS | CLASS_TERMS) and number is not None:
            if number > failures and not is_limit and not terms & {"time", "cause"}:
                problem = (
                    f"{quoted(fact.key)} on {fact.place} is {number}, but the rows give "
                    f"{failures:.0f}."
                )
                error = InputError(f"{problem} Correct them, or delete that row.")
                table.doubts.append(OpenProblem(error, (REJECT,), problem))
        elif not is_limit and _tells_of_more(table, fact, failures, serials):
            text = f"{fact.key}: {fact.value}" if fact.key else fact.value
            lead = "A note" if failures else "No failure was read, but a note"
            _doubt_remark(table, f"{lead} says {quoted(text)}, on {fact.place}.")
    stated = stated_number(table)
    if stated and tested is not None and (number_in(stated) or 0) > tested:
        problem = (
            f"{quoted(stated.key)} on {stated.place} is {stated.value}, but the rows give {tested}."
        )
        error = InputError(f"{problem} Give the result of every unit.")
        table.doubts.append(OpenProblem(error, (REJECT, CONTINUE), problem))


def _is_rule(table: ResultsTable, fact: Fact) -> bool:
    """Say whether a fact is the "Reject: 3" that stands beside "Accept: 2"."""
    accepted = [number_in(one) for one in table.stated({"pass"}, {"number"})]
    return (number := number_in(fact)) is not None and number - 1 in accepted


def _tells_of_more(table: ResultsTable, fact: Fact, failures: float, serials: set[str]) -> bool:
    terms, text = terms_of(fact.key), fact.value
    if text == "F" and not fact.is_title and "person" not in terms:
        return True
    is_legend = mark_of(fact.key) is not None or len(fact.key) == 1 or "=" in text
    if (is_legend and not terms & {"defect"}) or not text or is_number(text):
        return False
    named = set(re.findall(r"[\w-]*\d[\w-]*", text))
    if failures and (not named or named & serials):
        return False
    if mark_of(text) is Mark.FAILED:
        return "person" not in terms and (bool(fact.key) or not fact.is_title)
    is_verdict = says_only(fact.key, {"verdict"}, {"lot", "check"}) or "statistic" in terms
    if is_verdict or (terms & {"remark", "defect", "fail", "cause"} and not terms & _NAMES):
        return not (is_harmless(text) or mark_of(text) is Mark.PASSED or not text.strip("_. "))
    if terms & (_NAMES | {"item", "check", "name"}) or terms_of(text) & {"rule"}:
        return False
    counts_units = _NAMES_A_UNIT.search(f"{fact.key} {text}")
    if fact.is_title and not fact.key:
        return bool(counts_units) and tells_of_trouble(text)
    return tells_of_trouble(text) or bool(
        counts_units and not fact.is_title and not is_harmless(text)
    )


def check_totals(table: ResultsTable, column: Column, amounts: Array) -> None:
    """A total that the rows do not give shows that some are missing, or are there twice."""
    totals = [
        f for f in table.stated({"total"}, {"found", "fail", "defect"}) if f.column == column.number
    ]
    stated = [number for fact in totals if (number := whole_number(fact.value)) is not None]
    found = float(np.nansum(amounts))
    if stated and found not in (max(stated), sum(stated)):
        raise InputError(
            f"The total of {column.label} on {totals[-1].place} is {stated[-1]}, but its rows add "
            f"up to {found:.0f}. Correct them, or delete that row."
        )

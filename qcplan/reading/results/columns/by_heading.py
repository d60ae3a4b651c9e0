"""The role that a column's heading suggests, checked against the kind of cells under it.

Each function returns a role (see `roles.py`), or None to leave the column to the next rule. The
terms, such as "fail" and "defect", are defined in `words/terms.toml`.
"""

import re

from qcplan.lifetimes.units import bracketed, canonical_unit
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import (
    FAILURE_TERMS,
    holds_answers,
    holds_marks,
    is_measured,
    is_numeric,
    names_checks,
)
from qcplan.reading.results.layout.blocks import LIMIT_TERMS
from qcplan.reading.results.layout.shapes import UNIT_TERMS
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import is_measure_unit
from qcplan.reading.results.words.terms import UNKNOWN_WORD, terms_of

_DESCRIBING_TERMS = {"label", "place", "method", "person", "ambient", "tester", "stage"}
_OUTCOME_TERMS = FAILURE_TERMS | {"verdict", "pass"}
_AMOUNT_TERMS = {"count", "size", "tested", "value", "total", "pending"}
_MEASURED_TERMS = {"quality", "stress"}


def role_by_heading(table: ResultsTable, column: Column, terms: frozenset[str]) -> str | None:
    """Return the role of the first rule that fits, or None if only the cells can tell."""
    names_outcome = bool(terms & _OUTCOME_TERMS)
    explains_verdict = "verdict" in terms and terms & {"name", "cause"} and not holds_marks(column)
    if "remark" in terms or explains_verdict:
        return "remark"
    if "duty" in terms and table.need.is_timed:
        return "duty"
    if "attempt" in terms or (terms == {"check", "count"} and _has_serials(table)):
        # A unit that passed at a later attempt may have failed an earlier one.
        return "description" if set(column.distinct) <= {"1", "1st"} else "unknown"
    if "tally" in terms:
        return "tally"
    is_lot_size = "lot" in terms and terms & {"count", "size"} and not names_outcome
    if "rule" in terms or is_lot_size:
        return "requirement"
    if (
        "share" in terms
        and not terms & {"flaw", "quality", "time", "ambient"}
        and is_numeric(column)
    ):
        # "Rate (mm/min)" is a measurement.
        has_unit = any(is_measure_unit(text) and text != "%" for text in bracketed(column.name))
        is_bare = terms <= {"share", "run", "number"} and not has_unit
        return "share" if names_outcome or is_bare else None
    if _names_faults(column, terms):
        return "defect"
    if table.need.is_timed and (role := _time_role(column, terms)):
        return role
    # Only a unit that failed has a "Failure mode" or a "Repair date".
    is_dated = column.is_dates or ("period" in terms and not _counts_by_period(column, terms))
    if "cause" in terms or (terms & {"fail", "defect", "loss"} and is_dated):
        return "defect"
    if column.is_calendar:
        return "portion"
    if "person" in terms and not terms & {"quality", "value"}:
        return "description"
    if names_outcome:
        is_allowance = terms & {"upper", "planned", "limit"} and is_numeric(column)
        return "requirement" if is_allowance else None
    return _role_beside_measurements(column, terms) or _naming_role(table, column, terms)


def _has_serials(table: ResultsTable) -> bool:
    return any("serial" in terms_of(column.name) for column in table.columns)


def _counts_by_period(column: Column, terms: frozenset[str]) -> bool:
    """Say whether a heading is like "Failures this week", and unlike "Failure week"."""
    return {"defect", "period"} <= terms and column.says({"this", "per"})


def _names_faults(column: Column, terms: frozenset[str]) -> bool:
    """Say whether the cells name each row's fault, as under "Defect" or "Error code"."""
    if "defect" in terms and column.says({"code"}):
        return True
    if is_numeric(column):
        return False
    if "loss" in terms:
        return True
    is_named = "defect" in terms or (
        "fail" in terms and terms & {"cause", "name", "number", "found"}
    )
    holds_times = column.is_calendar or "time" in terms or _ends_with_at(column)
    return bool(is_named) and not holds_times and not holds_answers(column)


def _ends_with_at(column: Column) -> bool:
    """Say whether a heading asks for a time, as "Failed at" does."""
    return column.words[-1:] in (["at"], ["after"], ["nach"], ["bei"], ["après"])


def _time_role(column: Column, terms: frozenset[str]) -> str | None:
    # "Rated hours" were not run, but "Hours at rated load" were.
    if terms & {"planned", "nominal", "limit"} and not re.search(r"(?i)\bat\b", column.name):
        return "requirement" if terms & {"time", "start", "end"} else None
    if "time" in terms and terms & {"upper", "lower"} and column.is_planned:
        return "requirement"
    names_failure = terms & {"fail", "defect"} or "ttf" in column.words
    if names_failure and ("time" in terms or _ends_with_at(column)) and not column.side:
        # "Failed before 500 h" heads answers, and "Time to failure" heads times.
        return "status" if holds_answers(column) or holds_marks(column) else "failure time"
    if not _counts_by_period(column, terms) and (side := _side_of_span(column, terms)):
        return side
    is_unit_of_time = canonical_unit(column.name) or column.topic == "time"
    is_time = "time" in terms or (is_unit_of_time and "period" not in terms)
    return "time" if is_time and not column.is_dates and "statistic" not in terms else None


def _side_of_span(column: Column, terms: frozenset[str]) -> str | None:
    """Return "start" or "end" for a column such as "Date in" or "Last seen working"."""
    side = "start" if "start" in terms else "end" if "end" in terms else column.side
    if column.is_dates and not side and column.says({"in", "on", "out", "off"}):
        side = "start" if column.says({"in", "on"}) else "end"
    holds_times = column.is_amounts or column.is_calendar or is_numeric(column)
    # "End voltage" and "Start position" are not times.
    other_subjects = _DESCRIBING_TERMS - {"person"} | _MEASURED_TERMS | {"value", "tolerance"}
    is_open_end = side == "end" and not column.sample
    return side if (holds_times or is_open_end) and not terms & other_subjects else None


def _role_beside_measurements(column: Column, terms: frozenset[str]) -> str | None:
    """Return the role of a limit, a deviation or a statistic."""
    if "excess" in terms:
        return "excess"
    if "statistic" in terms and "limit" not in terms:
        return "statistic"
    if "deviation" in terms:
        return "limit" if terms & {"upper", "lower"} else "deviation"
    if terms & LIMIT_TERMS and terms <= LIMIT_TERMS | {"value", "number"}:
        return "limit"
    # "Max load" heads readings unless they are all alike, and so does "Length 25 ±0.1".
    is_constant = len(set(column.sample)) <= 1
    names_limit = terms & {"nominal", "tolerance", "limit"}
    is_limit = names_limit or (terms & {"upper", "lower"} and is_constant)
    has_figures = re.search(r"\d", column.name) is not None
    return "limit" if is_limit and not has_figures and not terms & _DESCRIBING_TERMS else None


def _naming_role(table: ResultsTable, column: Column, terms: frozenset[str]) -> str | None:
    """Return the role of a column that names or describes its rows."""
    subject = terms - {"number"}
    if _names_groups(table, column, subject):
        return "group"
    if "serial" in terms and not terms & {"method", "place", "lot"}:
        return "serial"
    if (
        column.is_index
        and column is table.columns[0]
        and subject <= {"value", "repeat"}
        and len(table.columns) > 1
        and subject
    ):
        return "portion" if "repeat" in terms else "serial"
    if "value" in terms and "ambient" not in terms and is_measured(column):
        return None
    if terms & _AMOUNT_TERMS and is_numeric(column):
        is_paperwork = terms & _DESCRIBING_TERMS - {"ambient"} and "tested" not in terms
        return "description" if is_paperwork else None
    if "method" in terms:
        return "description"
    if names_checks(column) and "label" not in terms:
        return "check"
    if terms & {"container", "period", "lot"} and not terms & _MEASURED_TERMS:
        return "portion"
    if terms & _DESCRIBING_TERMS and not (terms & _MEASURED_TERMS and is_numeric(column)):
        return "description"
    if is_measured(column):
        return None
    if "check" in terms and subject <= {"check", "name", "item"}:
        # A tensile tester numbers its tests, and each breaks another unit.
        numbers_tests = column.words[:1] == ["test"] and column.is_index
        if numbers_tests and table.need.wanted is Wanted.MEASUREMENTS:
            return "serial"
        return None if holds_marks(column) else "check"
    naming = UNIT_TERMS | {"name", "check"} | ({UNKNOWN_WORD} if "number" in terms else set())
    return "serial" if terms and terms <= naming else None


def _names_groups(table: ResultsTable, column: Column, subject: frozenset[str]) -> bool:
    """Say whether a column gives the stage or the tester. "Sample" may number units instead."""
    grouped_by = table.need.grouped_by
    if not grouped_by or table["group"]:
        return False
    if grouped_by != "stage" or subject != {"sample"}:
        return subject - {"check"} == {grouped_by}
    has_counts = any(terms_of(one.name) & {"tested", "size", "count"} for one in table.columns)
    has_two_values = len(column.distinct) <= 2 and max(column.whole_numbers, default=0) <= 2
    return has_two_values and (len(table) > 2 or has_counts)

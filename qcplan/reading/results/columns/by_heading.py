"""The role that a heading gives its column, where the heading settles it."""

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
    share_of_marks,
)
from qcplan.reading.results.layout.blocks import LIMIT_TERMS
from qcplan.reading.results.layout.shapes import UNIT_TERMS
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import (
    is_measure_unit,
)
from qcplan.reading.results.words.terms import UNKNOWN_WORD, terms_of

_LABELS = {"label", "place", "method", "person", "ambient", "tester", "stage"}


def role_by_heading(table: ResultsTable, column: Column, terms: frozenset[str]) -> str | None:
    """Return the role that the heading settles, if it does. The first rule that fits decides."""
    core, is_timed = terms - {"number"}, table.need.is_timed
    tells = bool(terms & (FAILURE_TERMS | {"verdict", "pass"}))
    if "remark" in terms or (
        core & {"name", "cause"} and "verdict" in terms and not holds_marks(column)
    ):
        return "remark"
    if "tally" in terms:
        return "tally"
    if "rule" in terms or ("lot" in terms and terms & {"count", "size"} and not tells):
        return "requirement"
    if "share" in terms and not terms & {"flaw", "quality", "time"} and is_numeric(column):
        has_unit = any(is_measure_unit(text) and text != "%" for text in bracketed(column.name))
        return "share" if tells or (core <= {"share", "run"} and not has_unit) else None
    if ("loss" in terms and not is_numeric(column)) or (
        "defect" in terms and column.says({"code"})
    ):
        return "defect"
    if terms & FAILURE_TERMS - {"flaw"} and not is_numeric(column) and not column.is_calendar:
        is_text = terms & {"cause", "name", "number", "found"} or "fail" not in terms
        if is_text and "time" not in terms and not _is_moment(column) and not holds_answers(column):
            return "defect"
    if is_timed and (role := _time_role(column, terms)):
        return role
    if "cause" in terms or (
        terms & {"fail", "defect", "loss"} and (column.is_dates or "period" in terms)
    ):
        return "defect"
    if ("person" in terms and not terms & {"quality", "value"}) or column.is_calendar:
        return "portion" if column.is_calendar else "description"
    if tells:
        return (
            "requirement" if terms & {"upper", "planned", "limit"} and is_numeric(column) else None
        )
    return _role_of_measuring(column, terms) or _role_of_naming(table, column, terms)


def _time_role(column: Column, terms: frozenset[str]) -> str | None:
    if terms & {"planned", "nominal", "limit"} and not re.search(r"(?i)\bat\b", column.name):
        return "requirement" if terms & {"time", "start", "end"} else None
    if "time" in terms and (terms & {"upper", "lower"}) and column.is_planned:
        return "requirement"
    holds_times = column.is_amounts or column.is_calendar or is_numeric(column) or not column.sample
    is_failure = bool(terms & {"fail", "defect"}) or "ttf" in column.words
    if is_failure and ("time" in terms or _is_moment(column)) and not column.side:
        is_flag = holds_answers(column) or (share_of_marks(column) > 0.5 and not holds_times)
        return "status" if is_flag or (column.is_flag and column.sample) else "failure time"
    side = "start" if "start" in terms else "end" if "end" in terms else column.side
    if column.is_dates and not side:
        side = (
            "start" if column.says({"in", "on"}) else "end" if column.says({"out", "off"}) else None
        )
    is_bound = not terms & (_LABELS - {"person"} | {"stress", "quality", "value", "tolerance"})
    if side and holds_times and is_bound and (column.sample or side == "end"):
        return side
    is_clock = column.is_calendar and not column.is_dates and terms != {"time"}
    names_unit = bool(canonical_unit(column.name)) and "period" not in terms
    is_time = "time" in terms or names_unit or (column.topic == "time" and "period" not in terms)
    if is_time and not column.is_dates and "statistic" not in terms:
        return "time" if not column.is_calendar or is_clock or column.topic == "time" else None
    return None


def _is_moment(column: Column) -> bool:
    return column.words[-1:] in (["at"], ["after"], ["nach"], ["bei"], ["après"])


def _role_of_measuring(column: Column, terms: frozenset[str]) -> str | None:
    core = terms - {"number"}
    if "excess" in terms:
        return "excess"
    if "statistic" in terms and "limit" not in terms:
        return "statistic"
    if "deviation" in terms:
        return "limit" if terms & {"upper", "lower"} else "deviation"
    is_constant = len(set(column.sample)) <= 1
    if core and core <= LIMIT_TERMS | {"value"} and core != {"value"}:
        return "limit"
    # "Length 25 ±0.1" heads readings, and "Length tolerance" heads limits.
    has_figures = re.search(r"\d", column.name) is not None
    is_limit = terms & {"nominal", "tolerance", "limit"} or (
        terms & {"upper", "lower"} and is_constant
    )
    return "limit" if is_limit and not has_figures and not terms & _LABELS else None


def _role_of_naming(table: ResultsTable, column: Column, terms: frozenset[str]) -> str | None:
    core, grouped_by = terms - {"number"}, table.need.grouped_by
    if grouped_by and not table["group"] and core - {"check"} == {grouped_by}:
        return "group"
    if grouped_by == "stage" and core == {"sample"} and _names_stages(table, column):
        return "group"
    if "serial" in terms and not terms & {"method", "place", "lot"}:
        return "serial"
    if "value" in terms and "ambient" not in terms and is_measured(column):
        return None
    if terms & {"count", "size", "tested", "value", "total", "pending"} and is_numeric(column):
        return "description" if terms & _LABELS - {"ambient"} and "tested" not in terms else None
    if "method" in terms:
        return "description"
    if names_checks(column) and not terms & {"label"}:
        return "check"
    if terms & {"container", "period", "lot"} and not terms & {"quality", "stress"}:
        return "portion"
    if terms & _LABELS and not (terms & {"quality", "stress"} and is_numeric(column)):
        return "description"
    if column.words[:1] == ["test"] and core == {"check"} and column.is_index:
        # A tensile tester numbers its tests, and each breaks another unit.
        return "serial" if table.need.wanted is Wanted.MEASUREMENTS else "check"
    if "check" in terms and core <= {"check", "name", "item", "quality"} and "quality" not in terms:
        return "check" if share_of_marks(column) <= 0.5 and not is_measured(column) else None
    if terms and terms <= UNIT_TERMS | {"name", "check"} | (
        {UNKNOWN_WORD} if "number" in terms else set()
    ):
        return "serial" if not is_measured(column) else None
    return None


def _names_stages(table: ResultsTable, column: Column) -> bool:
    has_counts = any(terms_of(one.name) & {"tested", "size", "count"} for one in table.columns)
    is_few = len(column.distinct) <= 2 and (len(table) > 2 or has_counts)
    return is_few and not table["group"] and max(column.whole_numbers, default=0) <= 2

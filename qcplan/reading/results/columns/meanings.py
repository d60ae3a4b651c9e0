"""Give every column one role, from its heading and its cells.

A column that fits no rule gets the role "unknown", and no verdict is given while one is left.
"""

import re

from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.layout.table import MOST_CODES, Column
from qcplan.reading.results.layout.blocks import LIMIT_TERMS, read_points_in
from qcplan.reading.results.layout.shapes import UNIT_TERMS
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import (
    CELL_WORDS,
    Mark,
    is_cross,
    mark_code,
    mark_of,
    says_nothing_found,
    tells_of_trouble,
)
from qcplan.reading.results.words.terms import UNKNOWN_WORD, plain, terms_of
from qcplan.reading.values.numbers import without_units
from qcplan.reading.words.looks import is_missing, is_status
from qcplan.wording.names import name_key

CLASS_TERMS = {"critical", "major", "minor"}
FAILURE_TERMS = {"fail", "defect", "flaw", "loss"}
_LABELS = {"label", "place", "method", "person", "ambient", "tester", "stage"}
_LARGEST_SMALL_COUNT = 20
_MOST_CLASS_CELLS = 50


def give_roles(table: ResultsTable) -> None:
    points = (
        read_points_in([column.name for column in table.columns]) if table.need.is_timed else {}
    )
    points = {} if table["time"] else points
    for at, column in enumerate(table.columns):
        if column.role == "status":
            column.role = _chosen_result(table, column)
        elif column.role == "unused":
            is_point = at in points and (len(points) > 1 or not column.is_numeric)
            is_limit = points and terms_of(column.name) in ({"lower"}, {"upper"})
            role = "read point" if is_point else "limit" if is_limit else _role(table, column)
            column.role = "description" if role in table.settled - {"status", "ignored"} else role
            if role == "value" and "value" in table.settled:
                column.role = "other value"
            if role == "status" and table.hints.status_column == "none":
                column.role = "unknown"
    _find_counts(table)
    if table.need.wanted is Wanted.MEASUREMENTS and not table.all("value", "deviation"):
        _find_measurements(table)
    if not table.all("status", "failures", "passes", "read point", "failure time", "value"):
        for column in table.all("remark", "defect"):
            is_result = column.role == "defect" or _share_of_marks(column) > 0.5
            column.role = "status" if is_result and not table["count"] else column.role


def _role(table: ResultsTable, column: Column) -> str:
    terms = terms_of(column.name)
    if _holds_measure_units(column, terms):
        return "unit"
    if names_classes(table, column):
        return "class"
    if named := _named_role(table, column, terms):
        is_exempt = named in ("remark", "defect", "failure time", "tally")
        return "status" if not is_exempt and _hides_marks(column, terms, named) else named
    if is_numeric(column):
        return _role_of_numbers(table, column, terms)
    return _role_of_words(table, column, terms)


def _named_role(table: ResultsTable, column: Column, terms: frozenset[str]) -> str | None:
    """Return the role that the heading settles, if it does. The first rule that fits decides."""
    core, is_timed = terms - {"number"}, table.need.is_timed
    tells = bool(terms & (FAILURE_TERMS | {"verdict", "pass"}))
    if "remark" in terms or (
        core & {"name", "cause"} and "verdict" in terms and not _has_marks(column)
    ):
        return "remark"
    if "tally" in terms:
        return "tally"
    if "rule" in terms or ("lot" in terms and terms & {"count", "size"} and not tells):
        return "requirement"
    if "share" in terms and not terms & {"flaw", "quality", "time"} and is_numeric(column):
        return "share" if tells or core <= {"share", "run"} else None
    if ("loss" in terms and not is_numeric(column)) or (
        "defect" in terms and column.says({"code"})
    ):
        return "defect"
    if terms & FAILURE_TERMS - {"flaw"} and not is_numeric(column) and not column.is_calendar:
        is_text = terms & {"cause", "name", "number", "found"} or "fail" not in terms
        if is_text and "time" not in terms and not _is_moment(column) and not _is_flags(column):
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
        is_flag = _is_flags(column) or (_share_of_marks(column) > 0.5 and not holds_times)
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
    if "value" in terms and "ambient" not in terms and _is_measured(column):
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
    if "check" in terms and core <= {"check", "name", "item", "quality"} and "quality" not in terms:
        return "check" if _share_of_marks(column) <= 0.5 and not _is_measured(column) else None
    if terms and terms <= UNIT_TERMS | {"name", "check"} | (
        {UNKNOWN_WORD} if "number" in terms else set()
    ):
        return "serial" if not _is_measured(column) else None
    return None


def _names_stages(table: ResultsTable, column: Column) -> bool:
    has_counts = any(terms_of(one.name) & {"tested", "size", "count"} for one in table.columns)
    is_few = len(column.distinct) <= 2 and (len(table) > 2 or has_counts)
    return is_few and not table["group"] and max(column.whole_numbers, default=0) <= 2


def names_checks(column: Column) -> bool:
    """Say whether the cells are the names of checks, such as "Length" and "Width"."""
    names = set(column.sample)
    known = sum(
        bool(terms_of(name) & {"quality", "flaw"} | terms_of(name) & {"loss"}) for name in names
    )
    is_filled = all(column.cells[:1]) and len(column.sample) * 2 > min(len(column.cells), 200)
    return is_filled and len(names) > 1 and 2 * known >= len(names) and not _has_marks(column)


def names_classes(table: ResultsTable, column: Column) -> bool:
    classes = set(map(name_key, table.need.classes))
    cells = [] if column.is_numeric else list(column.distinct)[:_MOST_CLASS_CELLS]
    named = {c for c in cells if len(c) > 2 and (name_key(c) in classes or _is_class(terms_of(c)))}
    others = [cell for cell in cells if cell and cell not in named and not says_nothing_found(cell)]
    return len(named) > len(others) or (bool(named) and "class" in terms_of(column.name))


def _is_class(terms: frozenset[str]) -> bool:
    return bool(terms & CLASS_TERMS) and terms <= CLASS_TERMS | {"defect", "fail", "class"}


def _holds_measure_units(column: Column, terms: frozenset[str]) -> bool:
    def is_unit(cell: str) -> bool:
        return bool(canonical_unit(cell)) or plain(cell) in CELL_WORDS.measure_units

    if "measure_unit" in terms:
        return True
    is_named = terms - {"time", "value"} == {"unit"}
    is_spelt_out = any(len(cell) > 1 and cell.casefold() != "in" for cell in column.sample)
    units = sum(map(is_unit, column.sample))
    if is_named and not any(re.search(r"\d", cell) for cell in column.sample):
        are_letters = (
            len(column.distinct) > 1
            and not is_spelt_out
            and not set(column.sample) <= {"V", "A", "N"}
        )
        return (2 * units > len(column.sample) and not are_letters) or not column.sample
    return not column.name and is_spelt_out and units == len(column.sample)


def is_numeric(column: Column) -> bool:
    return column.is_numeric or without_units(Column("", 0, column.sample))[0].is_numeric


def _is_measured(column: Column) -> bool:
    return is_numeric(column) and any(
        re.search(r"^-|\d[.,]\d*[1-9]", cell) for cell in column.sample
    )


def _is_flags(column: Column) -> bool:
    answers = CELL_WORDS.yes | CELL_WORDS.no | CELL_WORDS.cross
    are_flags = all(mark_code(c) in answers or mark_of(c) for c in column.sample)
    return bool(column.sample) and are_flags and "loss" not in terms_of(column.name)


def _share_of_marks(column: Column) -> float:
    return sum(map(bool, map(mark_of, column.sample))) / max(len(column.sample), 1)


def _has_marks(column: Column) -> bool:
    return _share_of_marks(column) > 0.5


def _hides_marks(column: Column, terms: frozenset[str], role: str) -> bool:
    """Say whether a column holds results after all, whatever its heading says."""
    marks = {cell: mark for cell in column.distinct if (mark := mark_of(cell))}
    failures = [cell for cell in marks if marks[cell] is Mark.FAILED]
    if "person" in terms:  # NG and NC are initials too.
        failures = [cell for cell in failures if not cell.isalpha() or len(cell) > 3]
        return bool(failures) or (_is_flags(column) and len(column.distinct) > 1)
    if role == "requirement" and "verdict" in terms:  # "Expected result" is not what was found.
        return False
    if role in ("time", "start", "end", "deviation", "excess"):
        return _has_marks(column)
    is_sparse = "" in column.distinct and any(map(is_cross, column.distinct))
    says_no = any(mark_code(cell) in CELL_WORDS.no for cell in column.sample)
    is_answers = says_no and _is_flags(column) and not column.is_numeric
    return bool(failures) or _has_marks(column) or is_sparse or is_answers


def _role_of_numbers(table: ResultsTable, column: Column, terms: frozenset[str]) -> str:
    is_whole = all(re.fullmatch(r"[\d.,' ]+", c) for c in column.sample) and (
        bool(column.whole_numbers) or bool(terms & {"count", "tested"})
    )
    is_class = bool(terms & CLASS_TERMS or class_in(table, column.name))
    if column.is_flag and "verdict" in terms:
        return "status"
    if "pending" in terms:
        return "pending"
    if column.is_flag is False and not column.whole_numbers and _is_flags(column):
        return "status"
    is_counted = table.need.wanted is not Wanted.MEASUREMENTS or column.is_flag or "count" in terms
    if is_counted and (
        terms & FAILURE_TERMS or is_class or terms - {"number", "count"} == {"found"}
    ):
        is_amount = "flaw" in terms and (
            not column.whole_numbers or re.search(r"[(\[]", column.name)
        )
        return "value" if is_amount and not is_class else _tally_role(table, column, "failures")
    if "pass" in terms:
        return _tally_role(table, column, "passes")
    counting = {"count", "tested", "size", "total"}
    if (
        is_whole
        and terms & counting
        and terms <= counting | UNIT_TERMS | {"check", "cumulative", "verdict"}
    ):
        return "count"
    if column.topic == "count" and is_whole and "stress" not in terms:
        return "count"
    if (
        column.name in ("d", "D", "np")
        and column.whole_numbers
        and table.need.wanted is Wanted.PASSES
    ):
        return "failures"  # These are the textbooks' symbols for the number defective.
    is_row_number = column.is_index and len(table) > 2 and column is table.columns[0]
    if terms <= {UNKNOWN_WORD} and (is_row_number or _leads(table, column)):
        return "serial"
    return "status" if "verdict" in terms and _is_few_codes(table, column) else "value"


def _is_few_codes(table: ResultsTable, column: Column) -> bool:
    is_few = len(column.distinct) <= MOST_CODES and max(column.whole_numbers, default=99) < 10
    return is_few and table.need.wanted is not Wanted.MEASUREMENTS


def _leads(table: ResultsTable, column: Column) -> bool:
    """Say whether whole numbers in the first of several columns may name the units."""
    is_first = column is table.columns[0] and len(table.columns) > 1 and bool(column.whole_numbers)
    if table.need.is_timed:
        return is_first and any("time" in terms_of(other.name) for other in table.columns)
    has_others = any(is_numeric(other) for other in table.columns[1:])
    is_varied = len(column.distinct) * 2 > len(table)
    return is_first and is_varied and (has_others or table.need.wanted is not Wanted.MEASUREMENTS)


def _tally_role(table: ResultsTable, column: Column, role: str) -> str:
    """A column of 0 and 1 whose codes the user or its heading explains is not a count."""
    is_explained = table.hints.failed_value is not None or "=" in column.name
    return "status" if is_explained and column.is_flag and not column.is_tally else role


def _chosen_result(table: ResultsTable, column: Column) -> str:
    """Return the role of a column that the user named with `status_column`."""
    is_told = table.hints.failed_value is not None or table.hints.passed_value is not None
    if "share" in terms_of(column.name):
        return "failures"  # It is refused as a count.
    if not column.whole_numbers or is_told or "=" in column.name:
        return "status"
    terms = terms_of(column.name)
    if terms & (FAILURE_TERMS | {"pass"}):
        return "passes" if "pass" in terms else "failures"
    counts = any(terms_of(other.name) & {"tested", "size"} for other in table.columns)
    counts |= table.need.wanted in (Wanted.RUNNING_TIME, Wanted.DEFECTS) or bool(table["count"])
    return "failures" if (counts or not column.is_flag) and "verdict" not in terms else "status"


def _role_of_words(table: ResultsTable, column: Column, terms: frozenset[str]) -> str:
    cells = [cell for cell in column.distinct if cell]
    is_result = terms & (FAILURE_TERMS | CLASS_TERMS | {"verdict", "pass", "quality"})
    if table.need.wanted is Wanted.MEASUREMENTS and not column.sample and not terms & FAILURE_TERMS:
        return "value" if "verdict" not in terms else "status"
    is_filled = all(not is_missing(cell) for cell in column.distinct)
    has_verdict = any(terms_of(other.name) == {"verdict"} for other in table.columns)
    is_constant = is_filled and len(cells) == 1 < len(table) and "verdict" not in terms
    if (
        is_constant
        and (has_verdict or not cells[0].isalpha())
        and not _could_be_result(cells[0], terms)
    ):
        return "description"
    if is_result or class_in(table, column.name) or any(map(mark_of, cells)) or not cells:
        return "status"
    if terms & {"value", "stress"}:
        return "status" if _is_flags(column) else "value"
    are_codes = all(re.search(r"\d", c) and re.search(r"[^\d\s.,]", c) for c in column.sample)
    are_many = len(cells) * 2 > len(table) > 1 or len(cells) > MOST_CODES
    if are_codes and is_filled and are_many and not any(map(tells_of_trouble, column.sample)):
        return "serial"
    is_first = column is table.columns[0] and len(table.columns) > 1
    if is_filled and is_first and len(cells) == len(table):
        return "serial"
    return "status" if len(cells) <= MOST_CODES or all(map(is_status, cells)) else "unknown"


def _could_be_result(cell: str, terms: frozenset[str]) -> bool:
    is_code = mark_code(cell) in CELL_WORDS.yes | CELL_WORDS.no or len(cell) < 3 or is_status(cell)
    is_plain = bool(mark_of(cell)) or tells_of_trouble(cell) or is_missing(cell)
    return is_code or is_plain or bool(terms & {"check"}) or not any(map(str.isalnum, cell))


def class_in(table: ResultsTable, text: str) -> str | None:
    """Return the plan's class of defect that a heading or a cell names."""
    words = {name_key(text), *map(name_key, re.findall(r"[^\W_]+", text[:200]))}
    for name in table.need.classes:
        own = terms_of(name) & CLASS_TERMS
        if name_key(name) in words or (own and own <= terms_of(text)):
            return name
    return None


def is_small_counts(column: Column) -> bool:
    """Say whether numbers could be counts of defects, or somebody's codes."""
    numbers, terms = column.whole_numbers, terms_of(column.name)
    is_small = bool(numbers) and max(numbers) <= _LARGEST_SMALL_COUNT
    is_amount = "stress" in terms or re.search(r"[(\[]", column.name) is not None
    is_odd = "" in column.distinct or min(numbers or [0]) <= 1 or len(set(numbers)) > 1
    return is_small and is_odd and not is_amount


def _find_counts(table: ResultsTable) -> None:
    """Settle which column is the number tested, now that the counts of failures are known."""
    failures, passes = table.all("failures"), table.all("passes")
    if len(failures) > 1 and len(passes) == 1 and "accept" in plain(passes[0].name):
        # "Accept 2, Reject 3" is the plan's rule, if another column says what was found.
        for column in [
            c for c in failures if c.whole_numbers == [n + 1 for n in passes[0].whole_numbers]
        ][:1]:
            column.role = passes[0].role = "requirement"
    for column in table.all("serial") if failures and not table["count"] else []:
        terms = terms_of(column.name)
        is_several = (
            column.words[-1:] != [] and column.words[-1].endswith("s")
        ) or "of" in column.words
        is_size = terms == {"sample"} and len(column.distinct) == 1 and column.cells[0] != "1"
        if column.whole_numbers and not column.is_index and (is_several or is_size):
            column.role = "description" if "count" in table.settled else "count"
    counts = [] if "count" in table.settled else table.all("count")
    for column in counts:
        terms = terms_of(column.name)
        if terms == {"total"} and len(failures) > 1 and not passes and _is_sum(column, failures):
            column.role = "failures"
        elif terms == {"count"} and not failures and table["defect"] and table["serial"]:
            column.role = "failures"  # Beside a unit and its defect, it counts that defect.
        elif terms <= {"size", "total"} and not (failures or passes):
            column.role = "statistic" if "total" in terms and table["value"] else "description"
            column.role = "count" if terms == {"total"} and not table["value"] else column.role
    counts = [column for column in counts if column.role == "count"]
    tested = [one for one in counts if terms_of(one.name) & {"tested", "sample"}]
    for column in counts if tested else []:
        terms = terms_of(column.name)
        if "cumulative" in terms and any("cumulative" not in terms_of(c.name) for c in tested):
            column.role = "statistic"
        elif column not in tested:
            is_of_defects = not failures and bool(table.all("defect", "check", "class"))
            column.role = "failures" if is_of_defects else "requirement"


def _is_sum(total: Column, parts: list[Column]) -> bool:
    rows = zip(*(column.cells for column in (total, *parts)), strict=True)
    return all(first == str(sum(int(c) for c in rest if c.isdecimal())) for first, *rest in rows)


def _find_measurements(table: ResultsTable) -> None:
    """A time or a temperature is the measurement, if nothing else could be."""
    for column in table.all("description", "share", "limit"):
        terms = terms_of(column.name)
        is_amount = terms & {"ambient", "share"} or terms - {"value"} in ({"upper"}, {"lower"})
        is_amount = is_amount or (column.role == "description" and _is_measured(column))
        if is_amount and len(column.distinct) > 1 and is_numeric(column):
            column.role = "value"

"""Give every column one role, from its heading and its cells.

These roles hold results:
    status        A mark in each row, such as OK or NG.
    failures      How many units failed, or how many defects were found.
    passes        How many units passed.
    count         How many units a row stands for, or how many were tested.
    class         The class of a row's defect, such as "major".
    value         A measurement. It is "other value" if `value_column` names another column.
    deviation     A measurement less its nominal.
    excess        How far a measurement lies beyond its tolerance. It is 0 inside.
    time          How long a unit ran. "start" and "end" bound that time, or bound a failure.
    failure time  When a unit failed. It is blank for a unit that did not.
    read point    The results at one time, which the heading gives: "500 h".

These must agree with the results:
    remark        Free text.
    defect        The name or the code of a row's fault.
    share         A percentage or a rate.
    pending       How many units have no result yet.
    duty          The share of the time for which a unit ran.
    tally         Strokes that a count repeats.

These name or describe, and need no reader:
    serial, lot   The unit and its lot.
    group         The stage of a double plan, or the tester of a group plan.
    check         Which check a row is of.
    portion       Which part of the sample a row is from, such as a carton or a day.
    limit, unit   A limit or a nominal, and the unit of measure.
    requirement   What the plan asks for, such as "Ac" or "Planned hours".
    statistic     A figure that was worked out from the results, such as a mean.
    description   A person, a place, a gauge or the product.
    ignored       A column that `ignore_column` names.

A column that fits no rule is "unknown", and no verdict is given while one is left.
"""

import re

from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import MOST_CODES, Column
from qcplan.reading.results.columns.by_heading import role_by_heading
from qcplan.reading.results.columns.evidence import (
    CLASS_TERMS,
    FAILURE_TERMS,
    class_in,
    hides_results,
    holds_answers,
    holds_measure_units,
    is_measured,
    is_numeric,
    names_classes,
    share_of_marks,
)
from qcplan.reading.results.layout.blocks import read_points_in
from qcplan.reading.results.layout.shapes import UNIT_TERMS
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import (
    CELL_WORDS,
    is_harmless,
    is_measure_unit,
    mark_code,
    mark_of,
    tells_of_trouble,
)
from qcplan.reading.results.words.terms import UNKNOWN_WORD, plain, terms_of
from qcplan.reading.words.looks import is_missing, is_status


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
    values = table.all("value")
    for column in values if any(map(is_numeric, values)) else []:
        if not is_numeric(column) and terms_of(column.name) <= {"value", UNKNOWN_WORD}:
            column.role = "remark"  # Beside the measurements, it holds words or nothing.
    has_limits = any(column.is_numeric for column in table.all("limit"))
    is_measuring = table.need.wanted is Wanted.MEASUREMENTS or (has_limits and not points)
    if is_measuring and not table.all("value", "deviation"):
        _find_measurements(table)
    _check_is_no_setting(table)
    if not table.all("status", "failures", "passes", "read point", "failure time", "value"):
        for column in table.all("remark", "defect"):
            is_result = column.role == "defect" or share_of_marks(column) > 0.5
            column.role = "status" if is_result and not table["count"] else column.role


def _check_is_no_setting(table: ResultsTable) -> None:
    """Only the user can say that a setpoint or an estimate is the measurement."""
    values = [] if "value" in table.settled else table.all("value")
    is_alone = table.need.wanted is Wanted.MEASUREMENTS and len(values) == 1
    if is_alone and "setting" in terms_of(values[0].name):
        raise AmbiguousData(
            f"The numbers in {values[0].label} may have been set or estimated, and not measured.",
            [values[0].as_role("value", "does hold the measurements")],
        )


def _role(table: ResultsTable, column: Column) -> str:
    terms = terms_of(column.name)
    if holds_measure_units(column, terms):
        return "unit"
    if (
        table.need.wanted is Wanted.MEASUREMENTS
        and is_measure_unit(column.name)
        and is_measured(column)
    ):
        return "value"
    if names_classes(table, column):
        return "class"
    if named := role_by_heading(table, column, terms):
        is_exempt = named in ("remark", "defect", "failure time", "tally")
        return "status" if not is_exempt and hides_results(column, terms, named) else named
    if is_numeric(column):
        return _role_of_numbers(table, column, terms)
    return _role_of_words(table, column, terms)


def _role_of_numbers(table: ResultsTable, column: Column, terms: frozenset[str]) -> str:
    is_whole = all(re.fullmatch(r"[\d.,' ]+", c) for c in column.sample) and (
        bool(column.whole_numbers) or bool(terms & {"count", "tested"})
    )
    is_class = bool(terms & CLASS_TERMS or class_in(table, column.name))
    if column.is_flag and "verdict" in terms:
        return "status"
    if "pending" in terms:
        return "pending"
    if column.is_flag is False and not column.whole_numbers and holds_answers(column):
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
    is_constant = is_filled and len(cells) == 1 < len(table)
    # A "Condition" such as 85C/85RH is not a result.
    is_constant &= "verdict" not in terms or (
        column.says({"condition"}) and column.cells[0][:1].isdecimal()
    )
    if (
        is_constant
        and (has_verdict or not cells[0].isalpha() or is_harmless(cells[0]))
        and not _could_be_result(cells[0], terms)
    ):
        return "description"
    is_variant = "size" in terms or column.says(CELL_WORDS.colour)
    if (
        is_variant
        and has_verdict
        and {mark_code(c) for c in column.distinct} <= CELL_WORDS.variants
    ):
        return "description"
    if is_result or class_in(table, column.name) or any(map(mark_of, cells)) or not cells:
        return "status"
    if terms & {"value", "stress"}:
        return "status" if holds_answers(column) else "value"
    are_codes = all(re.search(r"\d", c) and re.search(r"[^\d\s.,]", c) for c in column.sample)
    are_many = len(cells) * 2 > len(table) > 1 or len(cells) > MOST_CODES
    if are_codes and is_filled and are_many and not any(map(tells_of_trouble, column.sample)):
        return "serial"
    is_first = column is table.columns[0] and len(table.columns) > 1
    if is_filled and is_first and len(cells) == len(table):
        return "serial"
    return "status" if len(cells) <= MOST_CODES or all(map(is_status, cells)) else "unknown"


def _could_be_result(cell: str, terms: frozenset[str]) -> bool:
    is_code = (
        mark_code(cell) in CELL_WORDS.yes | CELL_WORDS.no
        or (len(cell) < 3 and cell.isalpha())
        or is_status(cell)
    )
    is_plain = bool(mark_of(cell)) or tells_of_trouble(cell) or is_missing(cell)
    return is_code or is_plain or bool(terms & {"check"}) or not any(map(str.isalnum, cell))


def _find_counts(table: ResultsTable) -> None:
    """Settle which column is the number tested, now that the counts of failures are known."""
    for total in (c for c in table.all("failures") if "total" in terms_of(c.name)):
        # Whatever their headings say, columns that add up to "Total defects" count defects.
        parts = [c for c in table.all("failures", "value") if c is not total and c.whole_numbers]
        for column in parts if any(total.whole_numbers) and _is_sum(total, parts) else []:
            column.role = "failures"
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
    if len(table.columns) == 1 and table["portion"] and is_measured(table.columns[0]):
        table.columns[0].role = "value"
    for column in table.all("description", "share", "limit"):
        terms = terms_of(column.name)
        is_amount = terms & {"ambient", "share"} or terms - {"value"} in ({"upper"}, {"lower"})
        is_amount = is_amount or (column.role == "description" and is_measured(column))
        if is_amount and len(column.distinct) > 1 and is_numeric(column):
            column.role = "value"

"""What the cells of a column show of its role, whatever its heading says."""

import re

from qcplan.reading.layout.table import Column
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import (
    CELL_WORDS,
    Mark,
    is_cross,
    is_measure_unit,
    mark_code,
    mark_of,
    says_nothing_found,
)
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.values.numbers import without_units
from qcplan.reading.words.looks import is_missing
from qcplan.wording.names import name_key

CLASS_TERMS = {"critical", "major", "minor"}
FAILURE_TERMS = {"fail", "defect", "flaw", "loss"}
_LARGEST_SMALL_COUNT = 20
_MOST_CLASS_CELLS = 50


def names_checks(column: Column) -> bool:
    """Say whether the cells are the names of checks, such as "Length" and "Width"."""
    names = set(column.sample)
    known = sum(
        bool(terms_of(name) & {"quality", "flaw"} | terms_of(name) & {"loss"}) for name in names
    )
    is_filled = all(column.cells[:1]) and len(column.sample) * 2 > min(len(column.cells), 200)
    return is_filled and len(names) > 1 and 2 * known >= len(names) and not holds_marks(column)


def names_classes(table: ResultsTable, column: Column) -> bool:
    classes = set(map(name_key, table.need.classes))
    cells = [] if column.is_numeric else list(column.distinct)[:_MOST_CLASS_CELLS]
    named = {c for c in cells if len(c) > 2 and (name_key(c) in classes or _is_class(terms_of(c)))}
    others = [cell for cell in cells if cell and cell not in named and not says_nothing_found(cell)]
    return len(named) > len(others) or (bool(named) and "class" in terms_of(column.name))


def _is_class(terms: frozenset[str]) -> bool:
    return bool(terms & CLASS_TERMS) and terms <= CLASS_TERMS | {"defect", "fail", "class"}


def holds_measure_units(column: Column, terms: frozenset[str]) -> bool:
    if "measure_unit" in terms:
        return True
    is_named = terms - {"time", "value"} == {"unit"}
    is_spelt_out = any(len(cell) > 1 and cell.casefold() != "in" for cell in column.sample)
    units = sum(map(is_measure_unit, column.sample))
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


def is_measured(column: Column) -> bool:
    return is_numeric(column) and any(
        re.search(r"^-|\d[.,]\d*[1-9]", cell) for cell in column.sample
    )


def holds_answers(column: Column) -> bool:
    answers = CELL_WORDS.yes | CELL_WORDS.no | CELL_WORDS.cross
    are_flags = all(mark_code(c) in answers or mark_of(c) for c in column.sample)
    return bool(column.sample) and are_flags and "loss" not in terms_of(column.name)


def share_of_marks(column: Column) -> float:
    return sum(map(bool, map(mark_of, column.sample))) / max(len(column.sample), 1)


def holds_marks(column: Column) -> bool:
    return share_of_marks(column) > 0.5


def hides_results(column: Column, terms: frozenset[str], role: str) -> bool:
    """Say whether a column holds results after all, whatever its heading says."""
    marks = {cell: mark for cell in column.distinct if (mark := mark_of(cell))}
    failures = [cell for cell in marks if marks[cell] is Mark.FAILED]
    if "person" in terms:  # NG and NC are initials too.
        failures = [cell for cell in failures if not cell.isalpha() or len(cell) > 3]
        return bool(failures) or (holds_answers(column) and len(column.distinct) > 1)
    if role == "requirement" and "verdict" in terms:  # "Expected result" is not what was found.
        return False
    if role in ("time", "start", "end", "deviation", "excess"):
        return holds_marks(column)
    is_sparse = "" in column.distinct and any(map(is_cross, column.distinct))
    says_no = any(mark_code(cell) in CELL_WORDS.no for cell in column.sample)
    is_answers = says_no and holds_answers(column) and not column.is_numeric
    return bool(failures) or holds_marks(column) or is_sparse or is_answers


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
    is_odd = (
        any(map(is_missing, column.distinct)) or min(numbers or [0]) <= 1 or len(set(numbers)) > 1
    )
    return is_small and is_odd and not is_amount

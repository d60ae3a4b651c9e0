"""Decide which rows tell of the same unit. Rows count as different units only on evidence."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import MOST_CODES, Column
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import is_result_value
from qcplan.reading.results.words.terms import UNKNOWN_WORD, terms_of
from qcplan.reading.words.looks import is_missing
from qcplan.reading.words.messages import Notes, quoted, some
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext

NO_SERIALS = suppose("each row is another unit", serial_column="none")
_SERIAL, _UNIT, _ROW_NUMBER = 3, 2, 1


def settle_serials(table: ResultsTable) -> None:
    """Keep the one column that names the units. The others describe them, or name the checks."""
    candidates = [] if table.hints.serial_column is not None else table.all("serial")
    roles = [_role_of_candidate(table, column, candidates) for column in candidates]
    for column, role in zip(candidates, roles, strict=True):
        column.role = role
    candidates = [column for column in candidates if column.role == "serial"]
    # Of two columns, one that names a unit twice is the safer, and a constant one says least.
    best = max(candidates, key=lambda c: (_rank(c), len(c.distinct) > 1, _repeats(c)), default=None)
    has_one_row_each = best is not None and not _repeats(best)
    for column in (
        table.all("check") if best and has_one_row_each and _rank(best) > _ROW_NUMBER else []
    ):
        if 1 < len(column.distinct) < len(table):
            column.role = "status"  # Each unit has one row, so these words name no checks.
    # On a check list, "No." or "Item" numbers the checks.
    numbers_checks = best and has_one_row_each and _rank(best) < _SERIAL and _varied_checks(table)
    for column in candidates:
        column.role = "serial" if column is best and not numbers_checks else "description"
        is_few = 1 < len(column.distinct) <= min(MOST_CODES, len(table) - 1) and not table["check"]
        if column is not best and is_few and _rank(column) == _ROW_NUMBER:
            column.role = "status"  # A few codes under "Code" or "Ref" may be somebody's results.
    if table["serial"] and table["check"]:
        for column in table.all("serial", "check"):
            fill_down(column)


def _role_of_candidate(table: ResultsTable, column: Column, candidates: list[Column]) -> str:
    """A heading such as "Part" or "No." names units only if its cells look like their names."""
    terms = terms_of(column.name)
    if not column.sample:
        return "description"
    if 2 * len(column.sample) < min(len(table), 200) and not table["check"]:
        return "defect" if _rank(column) == _ROW_NUMBER else "serial"
    if len(column.distinct) == 1 < len(table):
        is_product = not terms & {"serial", "unit", "sample"} and not column.whole_numbers
        is_part_number = {"item", "number"} <= terms and not table["check"]
        is_label = is_product or is_part_number or terms <= {UNKNOWN_WORD, "name"}
        return "description" if is_label else "serial"
    if all(re.fullmatch(r"\D{3,}", cell) for cell in column.sample) and not terms & {
        "serial",
        "unit",
    }:
        others = [other for other in candidates if other is not column]
        has_units = any(_rank(other) > _ROW_NUMBER and not _repeats(other) for other in others)
        return "remark" if has_units else "check"
    return "serial"


def _varied_checks(table: ResultsTable) -> list[Column]:
    """Return the columns that show the rows to be of different checks: by name, or by limits."""
    columns = [column for column in table.all("check") if len(column.distinct) > 1]
    # Beside its name, the number of a step may only count the rows.
    columns = [column for column in columns if not column.is_numeric] or columns
    is_unnamed = not table.all("check") and not table.need.is_timed
    return columns or [c for c in table.all("limit") if is_unnamed and len(set(c.sample)) > 1]


def _rank(column: Column) -> int:
    terms = terms_of(column.name)
    if "serial" in terms:
        return _SERIAL
    is_named = terms & {"unit", "item", "sample"} or "id" in column.words
    return _UNIT if is_named else _ROW_NUMBER


def _repeats(column: Column) -> bool:
    return len(set(map(name_key, column.distinct))) < len(column.cells)


def fill_down(column: Column) -> None:
    """A report names each unit once, on the first of its rows."""
    for row in range(1, len(column.cells)):
        column.cells[row] = column.cells[row] or column.cells[row - 1]
    for cached in ("distinct", "sample"):
        vars(column).pop(cached, None)


def check_names(table: ResultsTable) -> list[tuple[str, ...]]:
    """Return the check that each row is of. It is empty if the rows are not of different checks."""
    keys = [[name_key(cell) for cell in column.cells] for column in _varied_checks(table)]
    return list(zip(*keys, strict=True)) if keys else [()] * len(table)


def unit_keys(table: ResultsTable, passing: Array) -> list[Hashable]:
    """Return a key for each row that is equal for the rows of one unit.

    `passing` are the rows that would each prove one good unit, and so need the evidence.
    """
    serial = table["serial"]
    if table.hints.serial_column is None:
        _check_rows_are_units(table, passing)
    if serial is None:
        return list(range(len(table)))
    for row in passing.tolist():
        if is_missing(serial.cells[row]):
            doubt = f"There is no serial on {table.place(row)}. Fill in every row."
            raise AmbiguousData(doubt, [NO_SERIALS])
    names = {cell: name_key(cell) for cell in serial.distinct if not is_missing(cell)}
    keys: list[Hashable] = [names.get(cell, row) for row, cell in enumerate(serial.cells)]
    if len(set(keys)) == len(keys) or table.hints.serial_column is not None:
        return keys
    boxes = [one for one in table.all("portion", "description") if _holds_own_units(one)]
    for column in [*table.all("group"), *boxes] if _rank(serial) < _SERIAL else []:
        firsts = {cell for cell, key in zip(column.cells, keys, strict=True) if key == "1"}
        if len(firsts) > 1:
            table.notes.add(
                _("Read {column} as numbering the units of each group from 1.").format(
                    column=serial.label
                )
            )
            return list(zip(keys, map(name_key, column.cells), strict=True))
    if _rank(serial) == _ROW_NUMBER and not any(check_names(table)):
        raise shared_label_doubt(serial)
    return keys


def _holds_own_units(column: Column) -> bool:
    return bool(terms_of(column.name) & {"container", "tester"})


def shared_label_doubt(column: Column) -> AmbiguousData:
    return AmbiguousData(
        f"Some rows share a value in {column.label}, and may be one unit.",
        [column.as_role("serial", "names the units"), NO_SERIALS],
    )


def _check_rows_are_units(table: ResultsTable, passing: Array) -> None:
    serial = table["serial"]
    for column in _varied_checks(table)[-1:] if not serial and len(passing) > 1 else []:
        raise AmbiguousData(
            f"The rows for {some(map(quoted, column.distinct))} in {column.label} are different "
            "checks, which may be of the same units. Add a column that names each row's unit.",
            [NO_SERIALS],
        )
    if not serial and len(passing) > 1 and _labels_no_units(table, label := table.columns[0]):
        raise AmbiguousData(
            f"Cannot tell whether each row is another unit: {label.label} names no units.",
            [NO_SERIALS],
        )
    for fact in table.stated({"serial"}, {"number", "unit", "item"}):
        is_one = fact.value and not _is_several_serials(fact.value)
        if is_one and len(passing) > 1 and not (serial and _rank(serial) == _SERIAL):
            raise AmbiguousData(
                f"The file names one unit, {quoted(fact.value)} on {fact.place}, so its rows may "
                "all be of that unit. Add a column that names each row's unit.",
                [NO_SERIALS],
            )
    numbered = set(filter(re.compile(r"\d").search, serial.distinct)) if serial else set()
    if serial and 2 * len(numbered) > len(serial.distinct):
        for row in passing.tolist():
            if (cell := serial.cells[row]) and cell not in numbered and not is_result_value(cell):
                raise AmbiguousData(
                    f"The row with {quoted(cell)} in {serial.label}, on {table.place(row)}, is "
                    "not numbered like the units. Delete it if it is no unit.",
                    [serial.as_role("serial", "names a unit in every row")],
                )


def _labels_no_units(table: ResultsTable, column: Column) -> bool:
    """Say whether rows differ only by a trial, a day or a place, as those of one unit could."""
    terms = terms_of(column.name)
    if table.need.is_timed or len(column.distinct) < len(table) or column.is_calendar:
        return False
    is_spot = "place" in terms and not any(re.search(r"\d", cell) for cell in column.sample)
    is_portion = column.role == "portion" and table.need.wanted is not Wanted.MEASUREMENTS
    return "repeat" in terms or is_spot or is_portion


def _is_several_serials(text: str) -> bool:
    """Say whether text such as "A1, A2" or "101-120" names more than one unit."""
    halves = re.split(r" ?[-\u2013] ?", text)
    is_range = len(halves) == 2 and len({re.sub(r"\d", "0", half) for half in halves}) == 1
    return is_range or re.search(r",|\bto\b|\.\.|~| - ", text) is not None


def rows_by_unit(keys: Sequence[Hashable]) -> list[list[int]]:
    """Return each unit's rows, in the order in which the units first come."""
    units: dict[Hashable, list[int]] = {}
    for row, key in enumerate(keys):
        units.setdefault(key, []).append(row)
    return list(units.values())


def note_repeats(notes: Notes, serials: Sequence[str], units: list[list[int]]) -> None:
    if repeated := [serials[rows[0]] for rows in units if len(rows) > 1]:
        said = ngettext(
            "The {rows:,} rows are of {n:,} unit: each serial was counted once, though {names} "
            "came again.",
            "The {rows:,} rows are of {n:,} units: each serial was counted once, though {names} "
            "came again.",
            len(units),
        ).format(rows=len(serials), n=len(units), names=some(map(quoted, repeated)))
        notes.add(joined((said, _("If each row is another unit, give `serial_column='none'`."))))


def serial_doubt(serial: str, problem: str) -> AmbiguousData:
    return AmbiguousData(f"The unit {quoted(serial)} {problem}. Correct its rows.", [NO_SERIALS])


def serials_of(table: ResultsTable) -> tuple[str, ...]:
    column = table["serial"]
    return column.labels(np.arange(len(table))) if column else ("",) * len(table)


def groups_of(table: ResultsTable) -> tuple[str, ...] | None:
    """Return each row's stage or tester, spelt as it first was. A stage becomes its number."""
    if (column := table["group"]) is None:
        return None
    table.refuse(
        np.array([not cell for cell in column.cells]),
        f"There is nothing in {column.label} on {{}}. Fill in every row.",
    )
    spellings: dict[str, str] = {}
    for cell in column.distinct:
        terms = terms_of(cell) if table.need.grouped_by == "stage" else frozenset()
        digits = re.findall(r"\d+", cell) if table.need.grouped_by == "stage" else []
        stage = "1" if "first" in terms else "2" if "second" in terms else "".join(digits[:1])
        spellings.setdefault(name_key(cell), stage or " ".join(cell.split())[:200])
    return tuple(spellings[name_key(cell)] for cell in column.cells)

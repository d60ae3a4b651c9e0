"""Read a table whose rows count units: by sample, by carton, by check, or by kind of defect."""

import re

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.checks import read_marks, read_tally
from qcplan.reading.results.columns.evidence import CLASS_TERMS, class_in
from qcplan.reading.results.kinds.counted_units import Counted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.marks import Mark, mark_of, says_nothing_found
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.words.looks import MONTHS
from qcplan.reading.words.messages import quoted, some
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import listed

OWN_ROWS = suppose("each row has its own", serial_column="none")
_GENERAL = {
    "fail",
    "defect",
    "found",
    "total",
    "number",
    "count",
    "unit",
    "item",
    "sample",
    "cumulative",
}


def holds_totals(table: ResultsTable) -> bool:
    """Say whether the rows count units. A list of defects does, with the number tested above it."""
    tallies, count = table.all("failures", "passes"), table["count"]
    labels = table.all("defect", "check", "class")
    if count and not tallies and not table["status"] and labels:
        cells = labels[0].cells
        if any(cell and says_nothing_found(cell) for cell in cells) and not table.need.classes:
            labels[0].role = "status"
            return False
        count.role = "failures"
        return True
    if not tallies:
        return False
    are_flags = all(column.is_flag for column in tallies)
    if count:
        is_tested = terms_of(count.name) != {"count"} or "count" in table.settled
        return is_tested or not are_flags or any(column.is_tally for column in tallies)
    if table["passes"] and table["failures"]:
        return not are_flags
    return (
        not table["serial"]
        and not table["status"]
        and bool(labels or len(table) == 1 or (table["portion"] and not are_flags))
    )


def counted_totals(
    table: ResultsTable, *, is_cautious: bool
) -> tuple[list[Counted], AmbiguousData | None]:
    """Return the counts, with the question to ask if reading them otherwise changes the verdict.

    Two checks may have failed the same unit or different units. The cautious reading takes them
    as different, and takes all the checks as made on the same units.
    """
    failures, groups = table.take("failures"), identity.groups_of(table)
    own = [c for c in failures if "cumulative" not in terms_of(c.name)] or failures
    tallies = {column: _tally(table, column) for column in own}
    tested, is_stated = _tested(table, tallies)
    if not tallies:
        tallies = {table.all("passes")[0]: tested - _tally(table, table.all("passes")[0])}
    labels = [
        c
        for c in table.take("check", "defect", "class")
        if len(c.distinct) > 1 or c.role == "class"
    ]
    labels = [c for c in labels if c.role != "defect" or all(c.cells) or is_stated]
    for column in labels:
        column.role = "check" if column.role == "defect" else column.role
    are_same_units = is_stated or (bool(labels) and table.hints.serial_column is None)
    portions = [c.cells for c in table.all("portion", "group") if not is_stated and _is_portion(c)]
    keys = [tuple(cells[row] for cells in portions) for row in range(len(table))]
    parts = identity.rows_by_unit(keys if are_same_units else range(len(table)))
    if not are_same_units and not groups and table["count"]:
        check_running_totals(table, table.all("count")[0], np.arange(len(table)), tested)
    found, doubt, most = [], None, np.zeros(len(table))
    for name, columns, rows_of_class in _classes(table, tallies):
        fewest, greatest, overlap = _bounds(table, columns, tested)
        most, doubt = most + greatest * rows_of_class, doubt or overlap
        for part in parts:
            rows = [row for row in part if rows_of_class[row]]
            if not rows and not is_stated:
                continue
            size = int(tested[rows or part].min())
            high, low = int(greatest[rows].sum()), int(fewest[rows].max(initial=0))
            if len(rows) > 1 and labels:
                doubt = _same_units_doubt(labels[0], can_add=not is_stated)
            if table.need.counts_defects:
                low = high
            elif low > size and len(set(tested[rows])) == 1:
                raise InputError(
                    f"On {table.place(rows[0])}, there are fewer units than failures. Correct "
                    "one of them."
                )
            else:
                high, low = min(high, size), min(low, size)
            group = groups[part[0]] if groups else None
            found.append(Counted(part[0], size, high if is_cautious else low, group, "", name))
    if is_cautious:
        _check_other_columns(table, tallies, most, tested, [c for c in failures if c not in own])
    return found, doubt


def _is_portion(column: Column) -> bool:
    return column.role == "group" or "container" in terms_of(column.name)


def _tally(table: ResultsTable, column: Column) -> Array:
    counts = read_tally(table, column)
    # In a list of defects by class, nobody writes the zeros.
    is_list = len(table.all("failures")) > 1 and not (counts == 0).any()
    table.refuse(
        np.isnan(counts) & (not is_list),
        f"There is no number in {column.label} on {{}}. Write 0 for none.",
    )
    facts.check_totals(table, column, counts)
    return np.nan_to_num(counts)


def _tested(table: ResultsTable, tallies: dict[Column, Array]) -> tuple[Array, bool]:
    """Return each row's units, and whether one number above the table gives them for all rows."""
    counts, passes = table.take("count"), table.take("passes")
    for column in counts[1:] + passes[1:]:
        raise table.unaccounted(column)
    passed = _tally(table, passes[0]) if passes else None
    general = [tally for column, tally in tallies.items() if "fail" in terms_of(column.name)]
    failed = (general or [sum(tallies.values(), np.zeros(len(table)))])[0]
    if counts:
        tested = read_counts(table, counts[0])
        if (
            np.isnan(tested[1:]).all()
            and len(table) > 1
            and not np.isnan(tested[0])
            and table.all("check", "defect", "class")
        ):
            return np.full(len(table), tested[0]), True
        table.refuse(
            np.isnan(tested), f"There is no number in {counts[0].label} on {{}}. Fill it in."
        )
        if not table.all("check", "defect", "class"):
            facts.check_totals(table, counts[0], tested)
        if passed is not None:
            names = listed(one.label for one in [*passes, *tallies])
            is_wrong = tested != passed + failed if general else tested < passed
            table.refuse(
                is_wrong | (tested > passed + failed) & bool(tallies),
                f"On {{}}, {names} do not add up to {counts[0].label}. Account for every unit. If "
                "that is not the number tested, give `count_column='none'`.",
            )
        serial = table["serial"]
        # Beside a serial it may count a unit's tests, and a bare "Qty" may be the whole lot.
        is_of_tests = serial and "serial" in terms_of(serial.name) and (tested > 1).any()
        is_lot = terms_of(counts[0].name) == {"count"} and tested.sum() == table.need.lot_size
        if (is_of_tests or (is_lot and passed is None)) and "count" not in table.settled:
            raise counts[0].count_doubt()
        return tested, False
    if passed is not None and tallies:
        return passed + failed, False
    if stated := facts.stated_number(table, is_needed=True):
        return np.full(len(table), facts.number_in(stated)), True
    raise InputError(
        f"The numbers in {(passes or list(tallies))[0].label} do not say how many units were "
        "tested. Add a 'Tested' column, or name it with `count_column`."
    )


def _classes(
    table: ResultsTable, tallies: dict[Column, Array]
) -> list[tuple[str, dict[Column, Array], Array]]:
    """Return each class that the table counts, with its columns and its rows."""
    every_row, classes = np.ones(len(table), bool), table.need.classes
    if not classes:
        return [("", tallies, every_row)]
    named = {column: class_in(table, column.name) for column in tallies}
    found = []
    if any(named.values()):
        for name in classes:
            if own := {column: tallies[column] for column in tallies if named[column] == name}:
                found.append((name, own, every_row))
        classed = sum(tallies[column] for column in tallies if named[column])
        others = [
            tallies[c] > classed * (not terms_of(c.name) & CLASS_TERMS)
            for c in tallies
            if not named[c]
        ]
        unclassed = np.any([~every_row, *others], axis=0)
    else:
        labels = table.all("class", "check", "defect")
        in_rows = (
            [class_in(table, cell) for cell in labels[0].cells] if labels else [None] * len(table)
        )
        found = [
            (name, tallies, np.array([one == name or not any(in_rows) for one in in_rows]))
            for name in classes
        ]
        unclassed = (sum(tallies.values()) > 0) & np.array([one is None for one in in_rows])
    table.refuse(
        unclassed,
        "The defects on {} are in none of the plan's classes, which are "
        f"{some(map(quoted, classes))}. Give their class, in a 'Class' column or a heading.",
    )
    return found


def _bounds(
    table: ResultsTable, tallies: dict[Column, Array], tested: Array
) -> tuple[Array, Array, AmbiguousData | None]:
    """Return the fewest and the most failures that each row may have."""
    general = [column for column in tallies if terms_of(column.name) <= _GENERAL]
    wanted = "defect" if table.need.counts_defects else "fail"
    general = [c for c in general if wanted in terms_of(c.name)] or general
    others = [c for c in tallies if c not in general and not terms_of(c.name) <= _GENERAL]
    # Scrapped units may be other units than the defective ones. Scratched ones are among those.
    apart = [c for c in others if not general or "loss" in terms_of(c.name)]
    fewest = np.max([tallies[column] for column in general + others], axis=0)
    most = sum(
        (tallies[c] for c in apart), tallies[general[0]] if general else np.zeros(len(table))
    )
    for column in general[1:] + others if general else []:
        is_wrong = tallies[column] != most if column in general else tallies[column] > most
        if is_wrong.any() and column not in apart and not (apart and column in general):
            raise _disagreement(table, column, general[0], is_wrong)
    if general[1:]:
        table.notes.add(
            _("Took no failures from {columns}.").format(
                columns=listed(column.label for column in general[1:])
            )
        )
    most = np.maximum(most, fewest)
    if (most == fewest).all():
        return fewest, most, None
    return fewest, most, _disagreement(table, apart[-1], (general or apart)[0], most > fewest)


def _disagreement(
    table: ResultsTable, column: Column, first: Column, wrong: Array
) -> AmbiguousData:
    return AmbiguousData(
        f"On {table.place(int(wrong.argmax()))}, {column.label} disagrees with {first.label}, or "
        "tells of other units. Count every defective unit once, in one column.",
        [table.adding(f"{first.label} accounts for all", ignore_column=table.choice_of(column))],
    )


def _same_units_doubt(label: Column, *, can_add: bool) -> AmbiguousData:
    return AmbiguousData(
        f"The rows for {some(map(quoted, label.distinct))} in {label.label} may count the same "
        "units, and the verdict depends on that. Give one row for all of them, with the units "
        "tested and the units that had any defect.",
        [OWN_ROWS] if can_add else [],
    )


def _check_other_columns(
    table: ResultsTable,
    tallies: dict[Column, Array],
    failures: Array,
    tested: Array,
    running: list[Column],
) -> None:
    """Every verdict, share and running total of a row must agree with its counts."""
    first = next(iter(tallies))
    wrong = {column: read_tally(table, column) > failures.sum() for column in running}
    wrong |= {column: read_tally(table, column) > 0 for column in table.take("pending")}
    for column in table.take("status"):
        said = [mark_of(cell) for cell in column.cells]
        remarks.note_blank_verdicts(table, column)
        if any(cell and not mark for cell, mark in zip(column.cells, said, strict=True)):
            try:
                said = [Mark.FAILED if one > 0 else None for one in read_marks(table, column)]
            except AmbiguousData:
                said = [Mark.UNTESTED if cell else None for cell in column.cells]
        is_failed = np.array([mark is Mark.FAILED for mark in said])
        is_open = np.array([mark is Mark.UNTESTED for mark in said])
        wrong[column] = is_open | is_failed & ((failures == 0) | (not column.name))
    for column in table.take("share"):
        percent = np.array([int("0" + re.split(r"\D", cell[:3])[0]) for cell in column.cells])
        is_percent = "%" in column.name or any("%" in cell for cell in column.sample)
        if (
            is_percent
            and terms_of(column.name) & {"fail", "defect"}
            and "cumulative" not in terms_of(column.name)
        ):
            is_of_defects = bool(table["defect"]) and abs(percent.sum() - 100) <= len(table)
            wrong[column] = ((percent - 1) * tested > 100 * failures) & (not is_of_defects)
    for column, rows in wrong.items():
        if rows.any():
            raise _disagreement(table, column, first, rows)
    table.take("tally", "limit", "unit")
    remarks.check_remarks(table, failures > 0)
    facts.check_facts(table, failures > 0, failures.sum(), None)


def check_running_totals(table: ResultsTable, column: Column, rows: Array, amounts: Array) -> None:
    """Ask before the `amounts` of these rows are added up, if each may include those before."""
    values = np.bincount(rows, amounts, len(table))
    serial = table["serial"]
    is_unnamed = serial is None or (
        serial.is_index and terms_of(serial.name) <= {"number", "other"} and column.role == "count"
    )
    if table.hints.serial_column is not None or not is_unnamed or not np.ptp(values):
        return
    describing = [
        one for one in table.all("portion", "description", "check") if len(one.distinct) > 1
    ]
    periods = [one for one in describing if _is_period(one)]
    labels = [
        one for one in describing if one not in periods and "person" not in terms_of(one.name)
    ]
    labels = [one for one in labels if "ambient" not in terms_of(one.name)]
    is_named = "cumulative" in terms_of(column.name)
    if any(len(one.distinct) == len(table) for one in labels) and not (
        is_named and column.role == "count"
    ):
        return
    # Each rig may keep its own total, and the newest row may come first.
    keys = [np.zeros(len(table)), *(np.array(one.cells) for one in labels)]
    in_order = any(
        c.is_index or (c.cells[0][:4].isdecimal() and c.cells[0] < c.cells[-1]) for c in periods
    )
    rises = any(_rises(way * values, key) for key in keys for way in ([1] if in_order else [1, -1]))
    is_log = "total" in terms_of(column.name) or (
        column.role == "time" and bool(table["failures"]) and len(table) > 2
    )
    if is_named or (rises and (periods or (is_log and len(table.columns) == 2))):
        raise AmbiguousData(
            f"The numbers in {column.label} may be running totals, which must not be added up. "
            "If so, keep only the latest, with all the failures so far.",
            [OWN_ROWS],
        )


def _is_period(column: Column) -> bool:
    terms = terms_of(column.name) | terms_of(column.cells[0])
    is_month = re.match(rf"(?i)(?:{MONTHS})", column.cells[0]) is not None
    return column.is_calendar or is_month or bool(terms & {"period", "check"})


def _rises(values: Array, keys: Array) -> bool:
    order = np.argsort(keys, kind="stable")
    steps = np.diff(values[order])[keys[order][1:] == keys[order][:-1]]
    return bool(steps.any() and (steps >= 0).all())

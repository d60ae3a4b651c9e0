"""Count the units, the defective units and the defects, in a table that has rows of units."""

import re
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import CONTINUE, REJECT
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.checks import (
    UNTESTED,
    CheckColumn,
    checks_of,
    is_verdict,
    judged_readings,
    row_outcomes,
)
from qcplan.reading.results.columns.evidence import CLASS_TERMS, class_in
from qcplan.reading.results.needs import Wanted
from qcplan.reading.results.table import OpenProblem, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.values.numbers import read_counts
from qcplan.reading.words.messages import quoted, some


class Counted(NamedTuple):
    """Some units that were tested, and what was found in them."""

    row: int
    tested: int
    found: int
    group: str | None = None
    serial: str = ""
    defect_class: str = ""


def counted_units(table: ResultsTable) -> list[Counted]:
    checks = checks_of(table)
    checks += judged_readings(table, checks)
    if not checks:
        raise InputError(
            f"Cannot tell whether the result is in {some(c.label for c in table.columns)}. "
            "Name the column that says which units failed with `status_column`."
        )
    failed, untested = row_outcomes(table, checks)
    counts = _counts(table, checks, failed)
    serials, groups = identity.serials_of(table), identity.groups_of(table)
    keys = identity.unit_keys(table, np.flatnonzero(~failed & ~untested & (counts == 1)))
    units, names = identity.rows_by_unit(keys), identity.check_names(table)
    names = names if table["serial"] else [()] * len(table)
    if not any(names) and not table.need.counts_defects:
        identity.note_repeats(table.notes, serials, units)
    by_class = _found_by_class(table, checks, failed)
    every_check, gaps, found = set(names), [], []
    for rows in units:
        first, size = rows[0], int(counts[rows[0]])
        if len(rows) > 1:
            _check_one_unit(rows, serials[first], (failed, untested), names, counts, groups)
        has_every_check = {names[row] for row in rows} == every_check
        if (untested[rows].any() or not has_every_check) and not failed[rows].any():
            gaps += [row for row in rows if untested[row]] or [first]
        elif gaps and table.need.is_ordered:
            gaps.append(first)
        else:
            group = groups[first] if groups else None
            for name, defects in by_class.items():
                each = defects[rows].sum() if table.need.counts_defects else defects[rows].any()
                found.append(Counted(first, size, size * int(each), group, serials[first], name))
    remarks.note_untested(table, gaps)
    _note_unfinished_counts(table, checks, failed)
    tested = int(sum(counts[rows[0]] for rows in units))
    if unlisted := _unlisted_units(table, failed, tested):
        found += [Counted(0, unlisted, 0, defect_class=name) for name in by_class]
    remarks.check_remarks(table, failed)
    for each in checks:
        if each.column.role == "failures":
            facts.check_totals(table, each.column, np.maximum(each.found, 0))
    most_defects = sum(float(np.maximum(each.found, 0) @ counts) for each in checks)
    facts.check_facts(table, failed, most_defects, tested + unlisted)
    return _within_samples(table, found)


def _note_unfinished_counts(table: ResultsTable, checks: list[CheckColumn], failed: Array) -> None:
    """Where defects or classes are counted, a defective unit needs its other checks too."""
    is_unfinished = failed & np.any([each.found == UNTESTED for each in checks], axis=0)
    if table.need.wanted is Wanted.DEFECTS and is_unfinished.any():
        places = table.places(np.flatnonzero(is_unfinished).tolist())
        problem = f"A result is blank or not tested on {places}, so there may be more defects."
        error = InputError(f"{problem} Give every result of each unit.")
        table.doubts.append(OpenProblem(error, (REJECT, CONTINUE), problem))


def _unlisted_units(table: ResultsTable, failed: Array, listed: int) -> int:
    """Return the good units of a sample whose size is stated over a list of its defective ones."""
    stated = facts.stated_number(table)
    others = (facts.number_in(stated) or 0) - listed if stated else 0
    if stated is None or others <= 0 or not failed.all() or table["group"]:
        return 0
    table.notes.add(f"Only defective units are listed. By {stated.place}, {others} others passed.")
    return others


def _counts(table: ResultsTable, checks: list[CheckColumn], failed: Array) -> Array:
    """Return how many like units each row stands for."""
    if not (columns := table.take("count")):
        return np.ones(len(table))
    if len(columns) > 1 or (table["serial"] and terms_of(columns[0].name) == {"total"}):
        raise table.unaccounted(columns[-1], columns[-1].as_role("count", "counts the units"))
    table.take("share")
    column, counts = columns[0], read_counts(table, columns[0])
    table.refuse(np.isnan(counts), "There is no count on {}. Fill it in, with 1 for a single unit.")
    flag, most = checks[0].column, int(counts.argmax())
    if table.hints.count_column is None and counts[most] > 1:
        if terms_of(column.name) & {"tested", "size"}:
            raise InputError(
                f"The file does not say how many of the units in {column.label} failed. "
                "Add a 'Defective' column."
            )
        if len(table) > 1 and len(column.distinct) == 1 and (table["serial"] or len(table) > 2):
            raise column.count_doubt()
    if (
        flag.role == "failures"
        and failed[most]
        and counts[most] > 1
        and column.number < flag.number
    ):
        raise AmbiguousData(
            f"A 1 in {flag.label} may be one unit, or all {counts[most]:.0f} of its row. If it "
            f"is one, rename {column.label} to 'Tested'.",
            [suppose("it is all", status_column=flag.number, failed_value=1)],
        )
    if (counts[~failed] > 1).sum() > 1:
        identity.unit_keys(table, np.flatnonzero(~failed))
    facts.check_totals(table, column, counts)
    return counts


def _check_one_unit(
    rows: list[int],
    serial: str,
    outcomes: tuple[Array, Array],
    names: list[tuple[str, ...]],
    counts: Array,
    groups: tuple[str, ...] | None,
) -> None:
    failed, untested = outcomes
    if (counts[rows] > 1).any():
        raise identity.serial_doubt(serial, "comes again, but a row of it counts several units")
    if groups and len(own := {groups[row] for row in rows}) > 1:
        raise identity.serial_doubt(serial, f"is in both {some(map(quoted, sorted(own)))}")
    passed = {names[row] for row in rows if not failed[row] and not untested[row]}
    if any(names[row] in passed for row in rows if failed[row]):
        raise identity.serial_doubt(serial, "failed, but also passed")


def _found_by_class(
    table: ResultsTable, checks: list[CheckColumn], failed: Array
) -> dict[str, Array]:
    """Return the defects in each row, by class. With no classes, the one name is empty."""
    need, columns = table.need, table.take("class")
    if not need.classes:
        return {"": _defects(table, checks, failed) if need.counts_defects else failed}
    in_rows = [
        class_in(table, cell) for cell in (columns or table.all("check") or checks[0][:1])[0].cells
    ]
    found: dict[str, Array] = {}
    for name in need.classes:
        own = [each for each in checks if class_in(table, each.column.name) == name]
        if own:
            found[name] = np.maximum([each.found for each in own], 0).sum(axis=0)
        elif columns or not any(class_in(table, each.column.name) for each in checks):
            defects = (
                _defects(table, checks, failed, is_listed=True) if need.counts_defects else failed
            )
            found[name] = defects * np.array([each == name for each in in_rows])
    foreign = [
        e
        for e in checks
        if terms_of(e.column.name) & CLASS_TERMS and not class_in(table, e.column.name)
    ]
    table.refuse(
        failed & (sum(found.values(), np.zeros(len(table))) == 0)
        | np.any([e.found > 0 for e in foreign], axis=0),
        "The defect on {} is in none of the plan's classes, which are "
        f"{some(map(quoted, need.classes))}. Give its class, in a 'Class' column or a heading.",
    )
    return found


def _defects(
    table: ResultsTable, checks: list[CheckColumn], failed: Array, *, is_listed: bool = False
) -> Array:
    """Return each row's number of defects. A failed check is one; a failed unit may be more."""
    named = [e for e in checks if not is_verdict(table, e.column) and e.column.topic != "mode"]
    named = [
        e for e in named if e.column.role != "status" or "defect" not in terms_of(e.column.name)
    ]
    totals = [
        e.found
        for e in named
        if terms_of(e.column.name) - {"number", "count", "found"} <= {"total", "defect"}
    ]
    parts = [np.maximum(e.found, 0) for e in named if not any(e.found is each for each in totals)]
    defects = np.max([sum(parts, np.zeros(len(table))), *totals], axis=0)
    texts = table.all("defect") + [
        e.column
        for e in checks
        if e.column.role == "status" and "defect" in terms_of(e.column.name)
    ]
    for row in np.flatnonzero(failed & (defects == 0)).tolist():
        items = [
            item
            for one in texts[:1]
            for item in re.split(r"[,;/+&]| and ", one.cells[row])
            if item.strip()
        ]
        if not items and not (is_listed or table["check"]):
            raise InputError(
                f"The plan counts defects, and a unit can have several. Give their number on "
                f"{table.place(row)}, in a 'Defects' column."
            )
        numbers = [re.search(r"^ *(\d+)|[x\u00d7(] ?(\d+)", item) for item in items]
        defects[row] = sum(int(one[1] or one[2]) if one else 1 for one in numbers) or 1
    return np.asarray(defects)


def _within_samples(table: ResultsTable, found: list[Counted]) -> list[Counted]:
    """A class with a smaller sample than the others takes the first of the units."""
    sizes = table.need.classes
    if len(set(sizes.values())) < 2 or any(each.tested > 1 or each.group for each in found):
        return found
    largest, seen, kept = max(each[0] for each in sizes.values()), dict.fromkeys(sizes, 0), []
    for each in found:
        seen[each.defect_class] += 1
        size = sizes[each.defect_class][0]
        if seen[each.defect_class] <= size or size == largest:
            kept.append(each)
        elif each.found:
            table.notes.add(
                f"The {each.defect_class} defect on {table.place(each.row)} was not counted, "
                f"since that class takes only the first {size} units."
            )
    return kept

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
from qcplan.wording.translation import gettext as _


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
        problem = _(
            "A result is blank or not tested on {place}, so there may be more defects."
        ).format(place=places)
        error = InputError(f"{problem} Give every result of each unit.")
        table.doubts.append(OpenProblem(error, (REJECT, CONTINUE), problem))


def _unlisted_units(table: ResultsTable, failed: Array, listed: int) -> int:
    """Return the good units of a sample whose size is stated over a list of its defective ones."""
    stated = facts.stated_number(table)
    others = (facts.number_in(stated) or 0) - listed if stated else 0
    if stated is None or others <= 0 or not failed.all() or table["group"]:
        return 0
    table.notes.add(
        _("Only defective units are listed. By {place}, {n} others passed.").format(
            place=stated.place, n=others
        )
    )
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
    need, class_columns = table.need, table.take("class")
    if not need.classes:
        return {"": _defects(table, checks, failed) if need.counts_defects else failed}
    # A class is named either by a column's heading or by a cell of each row.
    of_columns = [class_in(table, check.column.name) for check in checks]
    labels = (class_columns or table.all("check") or [checks[0].column])[0]
    of_rows = np.array([class_in(table, cell) or "" for cell in labels.cells])
    found: dict[str, Array] = {}
    for name in need.classes:
        if own := [check.found for check, of in zip(checks, of_columns, strict=True) if of == name]:
            found[name] = np.maximum(own, 0).sum(axis=0)
        elif class_columns or not any(of_columns):
            in_rows = _defects(table, checks, failed) if need.counts_defects else failed
            found[name] = in_rows * (of_rows == name)
    has_no_class = failed & (sum(found.values(), np.zeros(len(table))) == 0)
    for check, of in zip(checks, of_columns, strict=True):
        if of is None and terms_of(check.column.name) & CLASS_TERMS:
            has_no_class |= check.found > 0
    table.refuse(
        has_no_class,
        "The defect on {} is in none of the plan's classes, which are "
        f"{some(map(quoted, need.classes))}. Give its class, in a 'Class' column or a heading.",
    )
    return found


def _defects(table: ResultsTable, checks: list[CheckColumn], failed: Array) -> Array:
    """Return each row's number of defects. A failed check is one; a failed unit may be more."""
    totals, parts, lists = [], np.zeros(len(table)), table.all("defect")
    for column, found in checks:
        terms = terms_of(column.name)
        if column.role == "status" and "defect" in terms:
            lists.append(column)
        elif is_verdict(table, column) or column.topic == "mode":
            continue
        elif terms <= {"total", "defect", "number", "count", "found"}:
            totals.append(found)
        else:
            parts += np.maximum(found, 0)
    defects = np.asarray(np.max([parts, *totals], axis=0))
    for row in np.flatnonzero(failed & (defects == 0)).tolist():
        listed = _defects_in(lists[0].cells[row]) if lists else 0
        if not listed and not table.all("check", "class"):
            raise InputError(
                "The plan counts defects, and a unit can have several. Give their number on "
                f"{table.place(row)}, in a 'Defects' column."
            )
        defects[row] = listed or 1
    return defects


def _defects_in(text: str) -> int:
    """Count the defects in a list such as "2 scratches, dent"."""
    items = [item for item in re.split(r"[,;/+&]| and ", text) if item.strip()]
    numbers = [re.search(r"^ *(\d+)|[x\u00d7(] ?(\d+)", item) for item in items]
    return sum(int(number[1] or number[2]) if number else 1 for number in numbers)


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
            kept.append(each._replace(tested=0))  # It is not counted, but it is still named.
            table.notes.add(
                _(
                    "The {name} defect on {place} was not counted, since that class takes only the "
                    "first {n} units."
                ).format(name=each.defect_class, place=table.place(each.row), n=size)
            )
    return kept

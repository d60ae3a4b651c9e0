"""Build one measurement of each unit, for a plan that has limits."""

import math

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns import facts, identity, remarks
from qcplan.reading.results.columns.checks import UNTESTED, checks_of
from qcplan.reading.results.columns.evidence import is_small_counts
from qcplan.reading.results.columns.readings import (
    Readings,
    are_like_units,
    readings_of,
    same_measure,
    unit_in,
)
from qcplan.reading.results.table import Read, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.words.messages import places_at, quoted, shortened, some
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import number


def measurements_of(table: ResultsTable) -> Read:
    for column in table.take("count"):
        if set(column.sample) - {"1"}:
            raise InputError(
                f"Give each measured unit its own row. If {column.label} does not count units, "
                "give `count_column='none'`."
            )
    _check_is_one_characteristic(table)
    readings = readings_of(table, _measured_column(table))
    table.take("value", "deviation", "limit", "unit")
    values = np.array([readings.value(row) for row in range(len(table))])
    measured = np.flatnonzero(~np.isnan(values))
    _check_limits(table, readings)
    serials = identity.serials_of(table)
    units = identity.rows_by_unit(identity.unit_keys(table, measured))
    identity.note_repeats(table.notes, serials, units)
    if groups := identity.groups_of(table):  # A double plan takes the first sample first.
        units.sort(key=lambda same: groups[same[0]])
    rows, gaps = list[int](), list[int]()
    for same in units:
        if len(set(own := [value for value in values[same] if not math.isnan(value)])) > 1:
            found = some(number(value, 12) for value in own)
            raise identity.serial_doubt(serials[same[0]], f"was measured as {found}")
        if not own or (gaps and table.need.is_ordered):
            gaps.append(same[0])
        else:
            rows.append(next(row for row in same if not math.isnan(values[row])))
    outside = _outside(table, values)
    if (table.need.lower, table.need.upper) != (None, None):
        _check_extremes(table, readings, outside)
    problem = f"The measurement on {table.place(gaps[0])} is empty." if gaps else ""
    remarks.note_untested(table, gaps + _check_marks(table, outside, measured), problem)
    remarks.check_remarks(table, outside)
    facts.check_facts(table, outside, outside.sum(), len(units))
    _note_empty_lines(table)
    if not rows:
        return Read(None, [])
    labels = tuple(serials[row] for row in rows) if table["serial"] else None
    return Read(Measurements(values[rows], serials=labels, unit=_unit(table, readings, rows)), rows)


def _measured_column(table: ResultsTable) -> Column:
    columns = table.all("value") or table.all("deviation")
    if table.hints.value_column is not None:
        # The user chose one column, so other readings are of other characteristics.
        others = [one for one in table.all("other value") if one.sample]
        for column in filter(is_small_counts, others):
            raise table.unaccounted(column)
        if others:
            table.notes.add(
                _("Did not use {columns}.").format(columns=some(column.label for column in others))
            )
        table.take("other value")
    planned, units = table.need.unit, {column: unit_in(column.name) for column in columns}
    fitting = [c for c in columns if planned and units[c] and same_measure(planned, str(units[c]))]
    others = [column for column in columns if column not in fitting]
    # A reading of another kind, with no limits, cannot be a result of this characteristic.
    are_unlike = all(units[c] and not are_like_units(str(planned), str(units[c])) for c in others)
    are_unlimited = are_unlike and all(readings_of(table, c).outside() is None for c in others)
    if len(fitting) == 1 and others and are_unlimited:
        table.notes.add(
            _("Did not use {columns}: the plan is in {unit}.").format(
                columns=some(c.label for c in others), unit=planned
            )
        )
        for column in others:
            column.role = "description"
        return fitting[0]
    if len(columns) > 1:
        readings = (column.as_role("value") for column in columns)
        raise AmbiguousData("Several columns could hold the measurements.", readings)
    if not columns:
        found = some(column.label for column in table.columns)
        raise InputError(
            f"Found no measurements in {found}. Name their column with `value_column`."
        )
    return columns[0]


def _check_is_one_characteristic(table: ResultsTable) -> None:
    """A plan for one characteristic cannot account for the rows of another."""
    names = identity.check_names(table)
    is_named = any(len(column.distinct) > 1 for column in table.all("check"))
    if is_named and table["serial"] and table.hints.serial_column is None:
        column = next(one for one in reversed(table.all("check")) if len(one.distinct) > 1)
        if len(set(table.all("serial")[0].cells)) > 1:
            raise AmbiguousData(
                f"The rows for {some(map(quoted, column.distinct))} in {column.label} are "
                "different checks of the same units, and the plan is for one.",
                [
                    table.adding(
                        f"it is for {quoted(name)}",
                        ignore_column=",".join(other for other in column.distinct if other != name),
                    )
                    for name in column.distinct
                ],
            )
        raise InputError(
            f"The rows are {len(set(names))} features of one part: "
            f"{some(map(quoted, column.distinct))}. The plan needs one measurement of each of "
            "several units."
        )


def _check_limits(table: ResultsTable, readings: Readings) -> None:
    need = table.need
    for limits in (
        dict.fromkeys(readings.limits) if (need.lower, need.upper) != (None, None) else []
    ):
        for side, stated, planned in (
            ("lower", limits.lower, need.lower),
            ("upper", limits.upper, need.upper),
        ):
            # A flatness or a roughness cannot be negative, so a lower limit of 0 limits nothing.
            is_natural = planned is None and side == "lower" and stated == 0
            is_same = (
                stated is not None
                and planned is not None
                and math.isclose(stated, planned, rel_tol=1e-9, abs_tol=1e-15)
            )
            if stated is not None and not is_same and not is_natural:
                plans = "has none" if planned is None else f"has {number(planned, 12)}"
                raise InputError(
                    f"The file gives {readings.column.label} a {side} limit of "
                    f"{number(stated, 12)}, on {table.place(readings.limits.index(limits))}, but "
                    f"the plan {plans}. Check that the plan and the file are for the same "
                    "drawing."
                )


def _check_extremes(table: ResultsTable, readings: Readings, outside: Array) -> None:
    """A nominal, a least or a greatest value beyond the plan's limits belongs to other data."""
    is_two_sided = None not in (table.need.lower, table.need.upper)
    stated = {"The nominal": readings.limits[0].nominal} if is_two_sided else {}
    for fact in table.facts if not outside.any() else []:
        if fact.column == readings.column.number and terms_of(fact.key) in ({"upper"}, {"lower"}):
            stated[f"{quoted(fact.key)} on {fact.place}"] = readings.notation.value(
                fact.value, fact.value
            )
    for name, value in stated.items():
        # A fit such as 20 +0.021/+0.008 has its nominal a little outside its limits.
        margin = 0.01 * abs(value or 0) * (name == "The nominal")
        if (
            value is not None
            and _outside(table, np.array([value - margin, value, value + margin])).all()
        ):
            raise InputError(
                f"{name} is {number(value, 12)}, which is outside the plan's limits. Check that "
                "the file has every measurement, and is for the same drawing."
            )


def _outside(table: ResultsTable, values: Array) -> Array:
    lower, upper = table.need.lower, table.need.upper
    if lower is None and upper is None:
        return np.ones(len(values), bool)
    return (values < (-np.inf if lower is None else lower)) | (
        values > (np.inf if upper is None else upper)
    )


def _check_marks(table: ResultsTable, outside: Array, measured: Array) -> list[int]:
    """A unit that is marked as failed must be outside the limits. Return the rows not marked."""
    gaps = []
    for column, found in checks_of(table):
        if rows := np.flatnonzero((found > 0) & ~outside).tolist():
            problem = _(
                "On {place}, {column} has {cell}, but no measurement is outside the plan's limits."
            ).format(
                place=table.places(rows), column=column.label, cell=quoted(column.cells[rows[0]])
            )
            table.doubt(column, problem, "Correct the row.")
        if column.sample and column.topic != "status":
            gaps += [row for row in measured.tolist() if found[row] == UNTESTED]
    return gaps


def _unit(table: ResultsTable, readings: Readings, rows: list[int]) -> str | None:
    first, *others = dict.fromkeys(readings.units[row] for row in rows)
    if any(not (first and other and same_measure(first, other)) for other in others):
        named = some(quoted(unit) if unit else "none" for unit in (first, *others))
        raise InputError(
            f"There are several units in {readings.column.label}: {named}. Convert them to one."
        )
    planned = table.need.unit
    if first and planned and not same_measure(first, planned):
        raise InputError(
            f"The results are in {shortened(first)}, but the plan is in {planned}. "
            "Convert them, or design the plan with the right `unit`."
        )
    return first and (planned or shortened(first))


def _note_empty_lines(table: ResultsTable) -> None:
    lines = [*table.lines, *(row.line for row in table.notes.rows)]
    gaps = np.setdiff1d(np.arange(table.lines[0], table.lines[-1]), lines)
    if gaps.size and len(table.columns) == 1:
        table.notes.add(
            _("There is no measurement on {place}.").format(
                place=places_at(table.noun, gaps.tolist())
            )
        )

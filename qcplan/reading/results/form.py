"""qcplan's own form for results: which cells it has for a plan, and how it is read back."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.numerics.arrays import Array
from qcplan.planning.plan import Plan
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.layout.table import Column
from qcplan.reading.results.needs import Need, Wanted, need_of
from qcplan.reading.results.parts import part_of
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.words.messages import Notes, quoted
from qcplan.wording.names import name_key

TITLE_ROW, STAMP_ROW, LOT_ROW, ADVICE_ROW, HEADER_ROW, LIMITS_ROW, FIRST_UNIT_ROW = (
    0,
    1,
    2,
    3,
    5,
    6,
    7,
)
PLACE_COLUMN, PULL_COLUMN, SERIAL_COLUMN, FIRST_RESULT_COLUMN = 0, 1, 2, 3
_STAMP = re.compile(r"qcplan form (\d+), plan ([\w-]+)(?:, inspection (\d+))?")
_TRANSLATED = re.compile(r".* = (pass|fail|survived|failed|found failed)")
_VERSION = "1"
# An MTBF plan may leave the number of units free.
_FREE_ROWS = 30
_ROWS_SEARCHED = 20
_MOST_ROWS = 20_000


@dataclass(frozen=True)
class FormColumn:
    characteristic: str
    """It is empty on the form of a single check."""
    holds: str
    """One of "result", "value", "defects", "time", "life result" and "failures"."""
    places: range
    plan: Plan
    defect_class: str = ""


def stamp(plan: Plan | LotPlan, inspection: int | None) -> str:
    """Return the line by which a form is known again. It is the same in every language."""
    number = "" if inspection is None else f", inspection {inspection}"
    return f"qcplan form {_VERSION}, plan {plan.id}{number}"


def form_columns(plan: Plan | LotPlan) -> list[FormColumn]:
    if isinstance(plan, Plan):
        columns = list(_columns_of("", plan, 1))
    else:
        starts = {name: places.start for name, places in plan.places.items()}
        columns = [
            column
            for each in plan.characteristics
            for column in _columns_of(each.name, each.plan, starts[each.name], plan.lot_size)
        ]
    if max(column.places.stop for column in columns) > _MOST_ROWS:
        raise InputError(
            f"A form has at most {_MOST_ROWS:,} units, and this plan takes more. Give its "
            "results as totals, or in a file of your own."
        )
    return columns


def _columns_of(
    name: str, plan: Plan, first: int, lot_size: int | None = None
) -> Iterator[FormColumn]:
    def places(part: Plan) -> range:
        size = sum(stage.n for stage in part.stages) or part.n or _FREE_ROWS
        return range(first, min(first + size, (lot_size or part.requirement.lot_size or size) + 1))

    need = need_of(plan)
    for own, part in getattr(plan, "plans", {}).items():
        yield FormColumn(
            name, "defects" if need.counts_defects else "result", places(part), part, own
        )
    holds = {
        Wanted.PASSES: ["result"],
        Wanted.DEFECTS: [] if need.classes else ["defects"],
        Wanted.MEASUREMENTS: ["value"],
        Wanted.LIVES: ["time", "life result"],
        Wanted.RUNNING_TIME: ["time", "failures"],
    }
    for each in holds[need.wanted]:
        yield FormColumn(name, each, places(plan), plan)


def group_at(column: FormColumn, place: int) -> str:
    """Return the number of the stage or the tester that a place belongs to, if the plan has any."""
    plan, position = column.plan, place - column.places.start
    if plan.grouped_by == "tester" and plan.n and plan.groups:
        return str(position // (plan.n // plan.groups) + 1)
    return str(1 + (position >= (plan.n or 0))) if plan.grouped_by == "stage" else ""


def find_form(
    grids: Mapping[str, CellGrid], plan: Plan | LotPlan | None, hints: Hints
) -> CellGrid | None:
    """Return the sheet that is a form for this plan, or None if the file is no form."""
    for name, grid in grids.items():
        cells = [cell for column in grid.columns for cell in column[:_ROWS_SEARCHED]]
        match = next(filter(None, map(_STAMP.fullmatch, cells)), None)
        if match is None:
            continue
        if plan is None or match[2] != plan.id or match[1] != _VERSION:
            other = "" if plan is None else f", and not for {plan.id}"
            raise InputError(
                f"This form is for the plan {match[2]}{other}. Judge it with its own plan, or "
                "record it in its own inspection."
            )
        if hints.inspection is not None and match[3] and int(match[3]) != int(hints.inspection):
            raise InputError(
                f"This form is for inspection {match[3]}, and not for inspection "
                f"{hints.inspection}. Record it there, or use this inspection's own form."
            )
        if others := [other for other in grids if other != name]:
            raise InputError(
                f"The sheet {quoted(others[0])} was added to the form, and may hold results. "
                f"Delete it, or give `sheet={name!r}`."
            )
        return grid
    return None


def form_table(grid: CellGrid, plan: Plan | LotPlan, hints: Hints, notes: Notes) -> ResultsTable:
    """Return the form's rows of units, once its headings are known to be as they were written."""
    expected = form_columns(plan)
    width, most = FIRST_RESULT_COLUMN + len(expected) + 1, max(one.places.stop for one in expected)
    changed = "The form's rows or columns were changed. Copy the results to a new form."
    if (
        len(grid.columns) < width
        or len(grid.lines) <= FIRST_UNIT_ROW
        or not _STAMP.fullmatch(grid.columns[0][STAMP_ROW])
    ):
        raise InputError(changed)
    header, notes.noun = grid.row(HEADER_ROW), grid.noun
    for column, heading in zip(expected, header[FIRST_RESULT_COLUMN:], strict=False):
        if not all(
            name_key(text) in name_key(heading)
            for text in (column.characteristic, column.defect_class)
            if text
        ):
            raise InputError(changed)
    rows = [row for row in range(FIRST_UNIT_ROW, len(grid.lines)) if any(grid.row(row))]
    places = [grid.columns[PLACE_COLUMN][row] for row in rows]
    for row, place in zip(rows, places, strict=True):
        if not (place.isdecimal() and 0 < int(place[:9]) < most) or any(grid.row(row)[width:]):
            raise InputError(
                f"Something is written outside the form's cells, on {grid.noun} {grid.lines[row]}. "
                "Move it into them, or delete it."
            )
    if sorted(map(int, places)) != list(range(1, most)):
        raise InputError(changed)
    rows = [row for _, row in sorted(zip(map(int, places), rows, strict=True))]
    columns = [
        Column(header[at], at + 1, [grid.columns[at][row] for row in rows], "description")
        for at in range(width)
    ]
    for (line, _), text in grid.comments.items():
        if line - 1 in rows:
            columns[-1].cells[rows.index(line - 1)] += f" {text}"
    lot = grid.columns[1][LOT_ROW]
    return ResultsTable(
        columns,
        grid.lines[rows],
        np.zeros(len(rows), bool),
        grid.delimiter,
        HEADER_ROW + 1,
        [],
        hints,
        notes,
        need=Need(Wanted.PASSES),
        noun=grid.noun,
        hidden=grid.hidden,
        lot=lot or None,
    )


def form_parts(
    table: ResultsTable, plan: Plan | LotPlan, needs: Mapping[str, Need]
) -> Iterator[tuple[str, list[int], ResultsTable]]:
    """Yield each characteristic's rows, in a table whose columns already have their roles."""
    pairs = list(zip(form_columns(plan), table.columns[FIRST_RESULT_COLUMN:], strict=False))
    places, serials = table.columns[PLACE_COLUMN].cells, table.columns[SERIAL_COLUMN].cells
    names = [serial or place for place, serial in zip(places, serials, strict=True)]
    table.refuse(
        _repeated(serials), "The serial number on {} is that of an earlier unit. Correct it."
    )
    for spec, column in pairs:
        table.refuse(
            np.array(
                [bool(cell) and row + 1 not in spec.places for row, cell in enumerate(column.cells)]
            ),
            f"The unit on {{}} is not in the sample of {column.label}. Move or delete its result.",
        )
    for name, need in needs.items():
        own = [(spec, column) for spec, column in pairs if spec.characteristic == name]
        rows = [row for row in range(len(table)) if any(column.cells[row] for _, column in own)]
        serial = Column("Serial", SERIAL_COLUMN + 1, names, "serial")
        for spec, column in own if need.classes else own[:1]:
            members = [(spec, column)] if need.classes else own
            groups = [group_at(spec, row + 1) for row in range(len(table))]
            columns = [
                serial,
                Column("Group", 0, groups, "group"),
                *(_with_role(*pair) for pair in members),
            ]
            filled = [row for row in rows if any(one.cells[row] for _, one in members)]
            if filled and need.wanted is not Wanted.RUNNING_TIME:
                # A blank before the last result is a gap, which later units must not fill.
                skipped = (spec.plan.n or 0) * _has_second_sample_alone(spec, column)
                filled = list(range(spec.places.start - 1 + skipped, filled[-1] + 1))
            yield name, filled, part_of(table, need, columns, filled)


def second_samples(table: ResultsTable, plan: Plan | LotPlan) -> tuple[str, ...]:
    """Return the characteristics whose measurements on the form are of the second sample alone."""
    pairs = zip(form_columns(plan), table.columns[FIRST_RESULT_COLUMN:], strict=False)
    return tuple(spec.characteristic for spec, own in pairs if _has_second_sample_alone(spec, own))


def _has_second_sample_alone(spec: FormColumn, column: Column) -> bool:
    """Measurements do not carry their stage, as passes and failures do."""
    second = spec.places.start - 1 + (spec.plan.n or 0)
    is_double = spec.holds == "value" and len(spec.plan.stages) == 2
    return is_double and any(column.cells[second:]) and not any(column.cells[:second])


def _repeated(serials: list[str]) -> Array:
    first: dict[str, int] = {}
    return np.array(
        [bool(s) and first.setdefault(name_key(s), row) != row for row, s in enumerate(serials)]
    )


def _with_role(spec: FormColumn, column: Column) -> Column:
    unit = (
        f" ({spec.plan.requirement.unit})"
        if spec.holds == "value" and spec.plan.requirement.unit
        else ""
    )
    name, role = {
        "result": ("Result", "status"),
        "life result": ("Result", "status"),
        "value": (f"Value{unit}", "value"),
        "defects": ("Defects", "failures"),
        "failures": ("Failures", "failures"),
        "time": ("Time", "time"),
    }[spec.holds]
    cells = column.cells
    if role == "status":
        # A translated choice ends in its English word, as in "bestanden = pass".
        cells = [found[1] if (found := _TRANSLATED.fullmatch(c)) else c for c in cells]
    return Column(spec.defect_class or name, column.number, cells, role, heading=column.name)

"""Read a file of results against a plan: open it, pick its lot, and share its tables out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import FIRST_SAMPLE_MISSING, LotResults
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.decision import Rows
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.plan import Plan
from qcplan.reading.columns.roles import chosen_column
from qcplan.reading.hints import AmbiguousData, Hints, suppose
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.layout.table import ROLES, Column
from qcplan.reading.opening import lot_of, rows_of_lot, with_reading_notes
from qcplan.reading.results import accounting, form, products
from qcplan.reading.results.columns import remarks
from qcplan.reading.results.layout.tables import checks_of_same_units, tables_of
from qcplan.reading.results.needs import Need, Wanted, needs_of
from qcplan.reading.results.table import Fact, ResultsTable
from qcplan.reading.results.words.marks import mark_of, tells_of_trouble
from qcplan.reading.results.words.terms import UNKNOWN_WORD, says_only, terms_of
from qcplan.reading.sources.content import grids_of
from qcplan.reading.words.messages import Notes, quoted, some
from qcplan.wording.names import name_key, same_name
from qcplan.wording.translation import gettext as _

_NAMING_TERMS = {
    "number",
    "serial",
    "unit",
    "item",
    "sample",
    "label",
    "method",
    "period",
    "person",
}
_NAMING_TERMS |= {"rule", "limit", "nominal", "tolerance", "upper", "lower", "lot", "place"}
_NO_RESULTS = "There are no results in the data. Give one row for each unit."


class ResultsReading(NamedTuple):
    results: Rows | LotResults
    tables: list[ResultsTable]
    rows: list[int]
    """For a single check: the row of the first table that each of the results came from."""


def read_source(
    source: object, needs: Mapping[str, Need], hints: Hints, plan: Plan | LotPlan | None = None
) -> ResultsReading:
    """`needs` are by characteristic. A single check has one, whose name is empty."""
    with with_reading_notes() as notes:
        grids, file = _grids(source, hints, notes)
        if plan_form := form.find_form(grids, plan, hints):
            assert plan is not None
            table = replace(form.form_table(plan_form, plan, hints, notes), file=file)
            return _read_form(table, plan, needs)
        tables = _with_chosen_roles(_open_tables(grids, needs, hints, notes), hints)
        lots = {name_key(lot): lot for table in tables if (lot := table.lot)}
        if len(lots) > 1:
            raise AmbiguousData(
                (
                    f"The results hold several lots: {some(map(quoted, lots.values()))}. Judge one "
                    "at a time."
                ),
                [
                    suppose(f"it is {quoted(t.lot)}", sheet=t.sheet)
                    for t in tables
                    if t.sheet and t.lot
                ],
            )
        for table in tables:
            table.file, table.lot = file, next(iter(lots.values()), None)
            table.characteristics = needs
        if isinstance(plan, LotPlan):
            return ResultsReading(products.lot_results(tables, plan, needs), tables, [])
        table, read = accounting.read_table(_only_table(tables))
        if read.data is None:
            raise table.doubts[0].error if table.doubts else InputError(_NO_RESULTS)
        return ResultsReading(
            accounting.with_source(table, read.data, notes.warnings()), [table], read.rows
        )


def found_tables(source: object, plan: Plan | LotPlan, hints: Hints) -> list[ResultsTable]:
    """Return the tables of results, before their columns have roles."""
    hints, notes = replace(hints, judging=True), Notes()
    return _open_tables(_grids(source, hints, notes)[0], needs_of(plan), hints, notes)


def _grids(
    source: object, hints: Hints, notes: Notes
) -> tuple[dict[str, CellGrid], SourceFile | None]:
    return grids_of(source, replace(hints, knows_word=_is_known_word), notes)


def _is_known_word(cell: str) -> bool:
    return bool(mark_of(cell)) or (bool(terms := terms_of(cell)) and UNKNOWN_WORD not in terms)


def _open_tables(
    grids: dict[str, CellGrid], needs: Mapping[str, Need], hints: Hints, notes: Notes
) -> list[ResultsTable]:
    """Return the tables that may hold results. The text of the others becomes their facts."""
    need = needs.get("") or Need(Wanted.PASSES)
    tables = tables_of(grids, hints, notes, need, {name.casefold() for name in needs if name})
    kept = [table for table in tables if any(map(_may_hold_results, table.columns))] or tables
    if not kept:
        raise InputError(_NO_RESULTS)
    for other in (table for table in tables if not any(table is each for each in kept)):
        texts = [
            cell for column in other.columns for cell in column.distinct if tells_of_trouble(cell)
        ]
        kept[0].facts += other.facts + [
            Fact(
                "",
                text,
                _("the sheet {name}").format(name=quoted(other.sheet))
                if other.sheet
                else other.place(0),
            )
            for text in texts
        ]
        kept[0].remarks += other.remarks
    return kept


def _may_hold_results(column: Column) -> bool:
    """Say whether a column has marks, or numbers that do more than name or specify something."""
    terms = terms_of(column.name)
    if terms & {"verdict", "fail"} or any(map(mark_of, column.sample)):
        return True
    only_names = terms & _NAMING_TERMS and not terms & {
        "value",
        "defect",
        "time",
        "quality",
        "stress",
    }
    return column.is_numeric and not column.is_index and not only_names


def _only_table(tables: list[ResultsTable]) -> ResultsTable:
    first, *others = tables
    if not others:
        return first
    if joined := checks_of_same_units(tables):
        return joined
    if sheets := list(dict.fromkeys(table.sheet for table in tables))[1:]:
        raise AmbiguousData(
            f"The sheets {some(map(quoted, [first.sheet, *sheets]))} could each hold results. If "
            "they are all of this lot, put them in one table.",
            [suppose(f"only {quoted(name)} does", sheet=name) for name in [first.sheet, *sheets]],
        )
    raise InputError(
        f"There are results on {first.place(0)}, and another table of them on "
        f"{others[0].place(0)}. Put them in one table, header first."
    )


def _with_chosen_roles(tables: list[ResultsTable], hints: Hints) -> list[ResultsTable]:
    """Give the roles that the user chose, and keep only the rows of one lot."""
    choices = [("ignored", "ignore_column", name) for name in hints.listed("ignore_column")]
    for role in ROLES:
        option = f"{role}_column"
        names = hints.listed(option) if role == "status" else [getattr(hints, option)]
        choices += [(role, option, str(name)) for name in names if name is not None]
    for role, option, name in choices:
        is_none = name.casefold() == "none" and role not in (
            "time",
            "start",
            "end",
            "value",
            "ignored",
        )
        problems: list[InputError] = []
        for at, table in enumerate(tables):
            table.settled.add(role)
            try:
                if not is_none:
                    chosen_column(table.columns, name, f"`{option}`").role = role
            except InputError as error:
                tables[at] = _without_rows_named(table, name) if role == "ignored" else table
                problems += [error] if tables[at] is table else []
        if len(problems) == len(tables):
            raise problems[0]
    if ignored := hints.listed("ignore_column"):
        tables[0].notes.add(
            _("Took no results from {names}, as asked.").format(names=some(map(quoted, ignored)))
        )
    return [_of_one_lot(table) for table in tables]


def _without_rows_named(table: ResultsTable, name: str) -> ResultsTable:
    """Where the checks run down the page, the column to ignore is a row."""
    labels = [
        column for column in table.columns if not column.is_numeric and column.role == "unused"
    ]
    cells = {
        cell
        for column in labels
        for cell in column.distinct
        if same_name(cell, name) and not mark_of(cell)
    }
    return table.without(
        [row for row in range(len(table)) if any(c.cells[row] in cells for c in labels)]
    )


def _of_one_lot(table: ResultsTable) -> ResultsTable:
    if table.lacks("lot"):
        named = [c for c in table.unused if c.names_lot or says_only(c.name, {"lot"}, {"number"})]
        table.give(
            "lot",
            [column for column in named if column.sample and not any(map(mark_of, column.sample))],
        )
    if table.hints.lot is not None and table["lot"]:
        table = rows_of_lot(table, str(table.hints.lot))
    table.refuse_hidden(sorted(table.hidden.intersection(table.lines.tolist())))
    table.lot = lot_of(table)
    return table


def _read_form(
    table: ResultsTable, plan: Plan | LotPlan, needs: Mapping[str, Need]
) -> ResultsReading:
    asked = table.hints.lot
    if asked is not None and table.lot and not same_name(str(asked), table.lot):
        raise InputError(
            f"`lot` is {quoted(asked)}, but this form is for the lot {quoted(table.lot)}. Use the "
            "form of this lot."
        )
    table.refuse_hidden(sorted(table.hidden.intersection(table.lines.tolist())))
    found, failed = dict[str, Rows](), np.zeros(len(table), bool)
    for name, rows, part in form.form_parts(table, plan, needs):
        data, lost = products.read_part(name, part)
        failed[np.array(rows, dtype=int)[lost] if data else []] = True
        if isinstance(data, DefectCounts) and isinstance(earlier := found.get(name), DefectCounts):
            serials = tuple(dict.fromkeys(earlier.failed_serials + data.failed_serials))
            classes = {**earlier.classes, **data.classes}
            data = replace(earlier, classes=classes, failed_serials=serials, origin="the form")
        found |= {name: data} if data else {}
    remarks.check_written_remarks(table, table.columns[-1], failed)
    if not found:
        if any(
            cell for column in table.columns[form.FIRST_RESULT_COLUMN : -1] for cell in column.cells
        ):
            raise InputError(FIRST_SAMPLE_MISSING)
        raise InputError("The form has no results yet. Fill it in, and save it.")
    seconds = form.second_samples(table, plan)
    if isinstance(plan, LotPlan):
        results = products.finished([table], plan, needs, found)
        return ResultsReading(replace(results, second_samples=seconds), [table], [])
    if seconds:
        raise InputError(FIRST_SAMPLE_MISSING)
    accounting.settle_doubts(table, needs[""].verdict(found[""]))
    warnings = (*table.notes.warnings(), *found[""].warnings)
    return ResultsReading(replace(found[""], warnings=warnings), [table], [])

"""Turn a source into its tables of results."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.layout.table import Column
from qcplan.reading.results.layout import shapes
from qcplan.reading.results.layout.asides import Asides, facts_in, section_in, without_asides
from qcplan.reading.results.layout.blocks import RESULT_TERMS, Block, SheetRow, blocks_of
from qcplan.reading.results.needs import Need, Wanted
from qcplan.reading.results.table import Fact, ResultsTable
from qcplan.reading.results.words.marks import is_result_value, mark_of
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words.looks import is_number
from qcplan.reading.words.messages import Notes, quoted
from qcplan.wording.names import name_key

_COUNTS = {"fail", "defect", "pass", "tested", "time", "size", "count"}
_COUNTS |= {"critical", "major", "minor"}
_OF_A_COUNT = {"number", "total", "found", "unit", "item", "sample", "check", "run", "cumulative"}


def tables_of(
    grids: dict[str, CellGrid], hints: Hints, notes: Notes, need: Need, names: set[str]
) -> list[ResultsTable]:
    """Return every table of every sheet. Text that belongs to no table is a fact of them all.

    `names` are the plan's characteristics, in lower case.
    """
    tables: list[ResultsTable] = []
    loose: list[Fact] = []
    for sheet, grid in grids.items():
        notes.noun = grid.noun
        if grid.header and is_number(grid.header[0]) and hints.time_column is None:
            raise InputError(
                f"The first column is named {quoted(grid.header[0])}, which may be a unit's "
                "result. If the data have no headings, load them with header=None."
            )
        empty = ResultsTable(
            [], np.arange(0), np.zeros(0, bool), grid.delimiter, None, [], hints, notes,
            need=need, noun=grid.noun, sheet=sheet, hidden=grid.hidden,
        )  # fmt: skip
        blocks = blocks_of(grid, hints) if grid.columns else [Block([], None)]
        blocks[0].titles[:0] = [SheetRow(n, [text]) for n, text in enumerate(grid.description, 1)]
        for block in blocks:
            table = _table(block, empty, grid, names)
            if grid.is_hidden and not _lists_units(table):
                continue  # Such a sheet mostly holds the choices of a drop-down list.
            tables += [table] if len(table) else []
            loose += [] if len(table) else table.facts
    if len(tables) > 1 and any(len(table) > 1 for table in tables):
        summaries = [table for table in tables if _is_summary(table, names)]
        loose += [fact for table in summaries for fact in _as_facts(table)]
        tables = [table for table in tables if not any(table is each for each in summaries)]
    if not tables and grids:
        tables, loose = _table_of_facts(loose, empty), []
    for table in tables:
        table.facts += loose
        table.remarks = [_as_remark(fact) for fact in table.facts if fact.column is None]
    return list(_joined(tables))


def _table(block: Block, empty: ResultsTable, grid: CellGrid, names: set[str]) -> ResultsTable:
    noun, block = grid.noun, shapes.unstacked(block)
    titles = [fact for row in block.titles for fact in facts_in(row, noun, is_title=True)]
    if block.body and (upright := shapes.turned(block)):
        titles = [fact for row in upright.titles for fact in facts_in(row, noun, is_title=True)]
        hidden = sorted(grid.hidden.intersection(row.line for row in block.body))
        block, noun = upright, "column"
        empty = replace(empty, hidden=frozenset())
        empty.refuse_hidden(hidden)
    units, asides = without_asides(block, noun, names)
    facts = titles + [fact for fact in asides.facts if not fact.is_title]
    if not units:
        headings = [Fact("", name, noun, True) for name in (block.header or SheetRow(0, [])).filled]
        return replace(empty, facts=facts + headings)
    for line, reason in asides.left_out if noun == grid.noun else []:
        empty.notes.left_out(line, reason)
    block = Block([], block.header, units)
    if empty.need.is_timed:
        block = shapes.counts_at_read_points(block)
    elif places := shapes.grid_places(block, empty.hints):
        block = shapes.melted(block, places)
        facts = [fact._replace(column=fact.column and 0) for fact in facts]
        facts += [fact for row in block.titles for fact in facts_in(row, noun, is_title=False)]
        facts += [fact for row in asides.limits for fact in facts_in(row, noun, is_title=True)]
        asides.limits = []
    if not block.body:
        return replace(empty, facts=facts)
    lines = np.array([row.line for row in block.body], dtype=int)
    header_line = block.header.line if block.header and noun == grid.noun else 0
    overlong = np.zeros(len(lines), dtype=bool)
    if grid.widths is not None and header_line:
        widths = dict(zip(grid.lines.tolist(), grid.widths.tolist(), strict=True))
        overlong = np.array([widths[row.line] > widths[header_line] for row in block.body])
    columns = _columns(block, asides, empty.sheet)
    comments: dict[int, list[str]] = {}
    for (line, number), text in grid.comments.items():
        comments.setdefault(line if noun == grid.noun else number, []).append(text)
    if any(cells := ["; ".join(comments.get(row.line, ())) for row in block.body]):
        columns.append(Column("Cell notes", columns[-1].number + 1, cells))
    return replace(
        empty, columns=columns, lines=lines, overlong=overlong,
        header_line=header_line or None, noun=noun, facts=facts, doubts=[],
    )  # fmt: skip


def _columns(block: Block, asides: Asides, sheet: str) -> list[Column]:
    cells = [list(column) for column in zip(*(row.cells for row in block.body), strict=True)]
    names = block.header.cells if block.header else [""] * len(cells)
    columns = [one for one in map(Column, names, count(1), cells) if one.name or any(one.cells)]
    for row in asides.limits:
        for column in columns:
            if (cell := row.cells[column.number - 1]) and cell is not row.filled[0]:
                column.stated[row.filled[0]] = cell
    if asides.sections or section_in(sheet):
        sections = [asides.sections.get(row.line, section_in(sheet)) for row in block.body]
        terms = terms_of(max(sections))
        name = "Box" if "container" in terms else "Tester" if "tester" in terms else "Stage"
        columns.append(Column(name, len(cells) + 1, sections))
    return columns


def _lists_units(table: ResultsTable) -> bool:
    names = [column.name for column in table.columns]
    return len(names) > 1 and any(says_only(name, shapes.UNIT_TERMS) for name in names)


def _is_summary(table: ResultsTable, names: set[str]) -> bool:
    """Say whether a table has one row, which is of neither a unit nor a characteristic."""
    is_of_unit = any(says_only(c.name, {"serial", "unit"}, {"number"}) for c in table.columns)
    if len(table) > 1 or (is_of_unit and any(map(mark_of, table.row(0)))):
        return False
    texts = [table.sheet, *(text for one in table.columns for text in (one.name, one.cells[0]))]
    return not any(name in text.casefold() for text in texts for name in names)


def _as_facts(table: ResultsTable) -> list[Fact]:
    """Beside a longer table, a table of one row describes the lot or sums it up."""
    cells = [Fact(one.name, one.cells[0], table.place(0), True) for one in table.columns]
    return table.facts + cells


def _table_of_facts(facts: list[Fact], empty: ResultsTable) -> list[ResultsTable]:
    """Totals may come as a list, such as "Sample size: 80" over "Defectives: 1"."""
    counts = [
        fact
        for fact in facts
        if is_result_value(fact.value)
        and (says_only(fact.key, _COUNTS, _OF_A_COUNT) or terms_of(fact.key) & {"flaw"})
    ]
    if not any(terms_of(fact.key) & (RESULT_TERMS | _COUNTS) for fact in counts):
        return []
    # A number under an unknown key may count failures too.
    counts += [f for f in facts if terms_of(f.key) == {"other"} and f.value.isdecimal()]
    columns = [Column(fact.key, number, [fact.value]) for number, fact in enumerate(counts, 1)]
    line = np.array([int(re.sub(r"\D", "", counts[0].place))])
    rest = [fact for fact in facts if fact not in counts]
    return [replace(empty, columns=columns, lines=line, overlong=np.zeros(1, bool), facts=rest)]


def _as_remark(fact: Fact) -> str:
    """Return a fact as the search for the lot and for the unit of time reads it."""
    key = "Lot" if says_only(fact.key, {"lot"}, {"number"}) else fact.key
    return f"{key}: {fact.value}" if key and fact.value else fact.value


def _joined(tables: list[ResultsTable]) -> Iterator[ResultsTable]:
    """Join each table to the one before it, if it only continues that one on another page."""
    last: ResultsTable | None = None
    for table in tables:
        if last and _continues(last, table):
            for column, more in zip(last.columns, table.columns, strict=True):
                column.cells += more.cells
            last.lines = np.concatenate([last.lines, table.lines])
            last.overlong = np.concatenate([last.overlong, table.overlong])
            last.facts += [fact for fact in table.facts if fact not in last.facts]
            last.remarks += table.remarks
            last.hidden |= table.hidden
        else:
            yield from filter(None, [last])
            last = table
    yield from filter(None, [last])


def _continues(first: ResultsTable, second: ResultsTable) -> bool:
    def heading(table: ResultsTable) -> list[object]:
        return [(one.name.casefold(), one.stated) for one in table.columns]

    def subjects(table: ResultsTable) -> list[str]:
        titles = [fact for fact in table.facts if fact.is_title and not section_in(fact.value)]
        return [f.value for f in titles if not f.key or terms_of(f.key) <= {"check", "name"}]

    is_same_place = first.sheet == second.sheet or bool(section_in(second.sheet))
    is_same_subject = set(subjects(second)) <= set(subjects(first))
    return heading(first) == heading(second) and is_same_place and is_same_subject


def checks_of_same_units(tables: list[ResultsTable]) -> ResultsTable | None:
    """Return the tables side by side, if each holds other checks of the very same units."""
    first, columns = tables[0], tables[0].columns[:1]
    units = [name_key(cell) for cell in columns[0].cells]
    if (
        first.need.is_timed
        or first.need.wanted is Wanted.MEASUREMENTS
        or len(set(units)) < len(units)
    ):
        return None
    for table in tables:
        label, *own = table.columns
        if (
            not says_only(label.name, shapes.UNIT_TERMS)
            or list(map(name_key, label.cells)) != units
        ):
            return None
        subject = table.sheet if "quality" in terms_of(table.sheet) else ""
        for one in own:
            is_general = subject and terms_of(one.name) == {"verdict"}
            name = f"{subject} {one.name}" if is_general else one.name
            columns.append(replace(one, name=name, number=len(columns) + 1))
    checks = [one.name for one in columns if any(map(mark_of, one.sample))]
    facts = [fact._replace(column=fact.column and 0) for table in tables for fact in table.facts]
    return replace(first, columns=columns, facts=facts) if len(set(checks)) == len(checks) else None

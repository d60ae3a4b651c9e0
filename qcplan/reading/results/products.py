"""Share out the columns and rows of a file among the characteristics of a product, by name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotResults
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import REJECT, Results, Rows
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column
from qcplan.reading.results import accounting
from qcplan.reading.results.columns import facts, remarks
from qcplan.reading.results.columns.checks import is_verdict, read_marks
from qcplan.reading.results.columns.evidence import CLASS_TERMS
from qcplan.reading.results.columns.roles import give_roles
from qcplan.reading.results.layout.blocks import LIMIT_TERMS, RESULT_TERMS, read_points_in
from qcplan.reading.results.needs import Need, Wanted
from qcplan.reading.results.table import OpenProblem, ResultsTable
from qcplan.reading.results.words.terms import terms_of
from qcplan.reading.words.looks import is_missing
from qcplan.reading.words.messages import Notes, quoted, some
from qcplan.wording.names import name_key, same_name, similar_names
from qcplan.wording.words import counted

_QUALIFIERS = (
    RESULT_TERMS | LIMIT_TERMS | CLASS_TERMS | {"count", "check", "class", "number", "run"}
)
_QUALIFIERS |= {"start", "end", "stage", "tester", "excess", "found", "size", "sample", "remark"}
_HEADINGS = {Wanted.PASSES: "Result", Wanted.MEASUREMENTS: "Value", Wanted.DEFECTS: "Defects"}
_SHARED_ROLES = {"serial", "group", "portion", "description", "lot"}


class Names:
    """Find the characteristic that a heading, a label or a title names."""

    def __init__(self, needs: Mapping[str, Need]) -> None:
        self._needs = needs
        self._exact = {name_key(name): name for name in needs}
        self._patterns = {name: _pattern(name) for name in sorted(needs, key=len, reverse=True)}

    def split(self, text: str) -> tuple[str, str] | None:
        """Return the characteristic and the rest, as "Life" and "result" for "Life result"."""
        if name := self._exact.get(name_key(text)):
            return name, ""
        bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", text)
        if name := self._exact.get(name_key(bare)):
            return name, text[len(bare) :].strip()
        for name, pattern in self._patterns.items():
            if match := pattern.search(text[:300]):
                rest = f"{text[: match.start()]} {text[match.end() :]}".strip(" _-:,./")
                rest = re.sub(r"^\d{1,3}(?:[.)] *|$)", "", rest) if match.start() else rest
                words = re.sub(
                    r"[(\[].*[)\]]|[-+±\d][\d.,]* ?[^\W\d]{0,5}\b|\b[^\W\d]{1,2}$", " ", rest
                )
                is_class = any(name_key(own) in name_key(rest) for own in self._needs[name].classes)
                # "Bore 2" is another characteristic than "Bore".
                if (
                    (terms_of(words) <= _QUALIFIERS or is_class)
                    and not rest.isdecimal()
                    and len(rest) != 1
                ):
                    return name, rest
        return None


def _pattern(name: str) -> re.Pattern[str]:
    words = map(re.escape, re.findall(r"[^\W_]+", name) or [name])
    return re.compile(r"(?<![^\W_])" + r"[\W_]*".join(words) + r"(?![^\W_])", re.IGNORECASE)


def lot_results(tables: list[ResultsTable], plan: LotPlan, needs: Mapping[str, Need]) -> LotResults:
    names, found = Names(needs), dict[str, Rows]()
    sheets: dict[str, ResultsTable] = {}
    for table in tables:
        failed = np.zeros(len(table), bool)
        for name, rows, part in _parts(table, names, needs):
            data, lost = read_part(name, part)
            failed[np.array(rows, dtype=int)[: len(lost)][lost]] = True
            if data and name in found:
                raise AmbiguousData(
                    f"The file gives the results of {quoted(name)} twice. Keep one table of them.",
                    [
                        suppose(f"{quoted(t.sheet)} holds all the results", sheet=t.sheet)
                        for t in (sheets[name], table)
                        if t.sheet
                    ],
                )
            if data:
                found[name], sheets[name] = data, table
        _check_the_rest(table, failed, sum(_failures(each) for each in found.values()))
    return finished(tables, plan, needs, found)


def finished(
    tables: list[ResultsTable], plan: LotPlan, needs: Mapping[str, Need], found: Mapping[str, Rows]
) -> LotResults:
    """Settle the doubts about the whole file, and return its results."""
    if not found:
        raise InputError(
            f"The file has no results for {some(map(quoted, needs))}. Head a column with the name "
            "of each characteristic, or fill in the form that `form` writes."
        )
    if any(table.doubts for table in tables):
        is_rejected = any(needs[name].verdict(data) == REJECT for name, data in found.items())
        for table in tables:
            accounting.settle_doubts(table, REJECT if is_rejected else None)
    first = tables[0]
    summary = (
        f"the results of {len(found):,} of {counted(len(plan.characteristics), 'characteristic')}"
    )
    results = {name: Results(data=found[name]) for name in needs if name in found}
    return LotResults(results, first.file, first.notes.warnings(), first.lot, summary)


def read_part(name: str, part: ResultsTable) -> tuple[Rows | None, Array]:
    """Return one characteristic's results, and which rows of its table failed."""
    try:
        part, read = accounting.read_table(part) if len(part) else (part, None)
    except AmbiguousData as error:
        raise AmbiguousData(f"{name}: {error.doubt}".removeprefix(": "), error.readings) from None
    except InputError as error:
        raise InputError(f"{name}: {error}".removeprefix(": ")) from None
    if not read or not read.data:
        return None, np.zeros(0, bool)
    return accounting.with_source(part, read.data, part.notes.warnings()), part.failed


def _failures(data: Rows) -> int:
    return getattr(data, "failures", 0)


def part_of(
    table: ResultsTable, need: Need, columns: list[Column], rows: list[int]
) -> ResultsTable:
    """Return these rows of these columns, as a table of one characteristic."""
    own = [replace(one, cells=[one.cells[row] for row in rows]) for one in columns]
    return replace(
        table,
        columns=[
            one for one in own if any(one.cells) or one.role in ("status", "failures", "time")
        ],
        lines=table.lines[rows],
        overlong=table.overlong[rows],
        need=need,
        notes=Notes(noun=table.noun),
        doubts=[],
        taken=set(),
        is_part=True,
        settled=set(table.settled),
    )


def _parts(
    table: ResultsTable, names: Names, needs: Mapping[str, Need]
) -> Iterator[tuple[str, list[int], ResultsTable]]:
    columns = [column for column in table.columns if column.role != "ignored"]
    split = {column: found for column in columns if (found := names.split(column.name))}
    labels = {
        c: {cell: names.split(cell) for cell in c.distinct}
        for c in columns
        if not c.is_numeric and len(c.distinct) <= 20 * len(needs) + 50 and c not in split
    }
    listing = max(labels, key=lambda c: sum(map(bool, labels[c].values())), default=None)
    if listing and not split and any(labels[listing].values()):
        yield from _parts_by_row(table, listing, labels[listing], needs)
        return
    titles = [table.sheet, *(fact.value for fact in table.facts if fact.is_title)]
    titled = {found[0] for title in titles if (found := names.split(title))} or set(needs)
    if not split and len(titled) == 1:
        (name,), rows = titled, list(range(len(table)))
        part = replace(part_of(table, needs[name], columns, rows), is_part=False)
        table.facts, table.columns = [], []
        yield name, rows, part
        return
    for column in columns:
        owners = [
            n
            for n in needs
            if needs[n].classes
            and (
                terms_of(column.name) & CLASS_TERMS
                or any(same_name(c, column.name) for c in needs[n].classes)
            )
        ]
        owners += [n for n in needs if needs[n].is_timed and read_points_in(["", column.name])]
        if column not in split and len(owners) == 1:
            split[column] = owners[0], column.name
    for column in split:
        column.role = "characteristic" if column.role in ("unused", "lot") else column.role
    chosen = {column: column.role for column in split}
    for column in split:
        column.role = "characteristic"
    give_roles(table)
    table.take("characteristic")
    shared = [c for c in columns if c.role in _SHARED_ROLES]
    for name, need in needs.items():
        own = [_renamed(c, split[c][1], need, chosen[c]) for c in split if split[c][0] == name]
        filled = [
            row for row in range(len(table)) if any(not is_missing(c.cells[row]) for c in own)
        ]
        if filled:
            # Each characteristic has its own sample, so its column may start late and end early.
            rows = list(range(filled[0], filled[-1] + 1))
            context = [
                replace(
                    c, role="unused" if c.role != "lot" and c.role not in table.settled else c.role
                )
                for c in shared
                if c.role != "description" or terms_of(c.name) & {"stage", "tester", "ambient"}
            ]
            part = part_of(table, need, context + own, rows)
            part.facts = [f for f in table.facts if f.column in {c.number for c in own}]
            yield name, rows, part


def _renamed(column: Column, rest: str, need: Need, role: str) -> Column:
    """Head a column by what is left when the characteristic's name is taken from its heading."""
    is_said = terms_of(re.sub(r"[(\[].*[)\]]", " ", rest)) & (
        _QUALIFIERS - {"check", "tolerance", "number"}
    )
    is_class = any(name_key(own) in name_key(rest) for own in need.classes)
    usual = _HEADINGS.get(need.wanted, "Time") if column.is_numeric else "Result"
    if need.wanted is Wanted.MEASUREMENTS and any(cell[0].isdecimal() for cell in column.sample):
        usual = "Value"
    is_point = need.is_timed and read_points_in(["", rest])
    name = (
        rest
        if (is_said and not re.search(r"\d", rest)) or is_class or is_point
        else f"{usual} {rest}".strip()
    )
    return replace(
        column, name=name, heading=column.name, role="unused" if role == "characteristic" else role
    )


def _parts_by_row(
    table: ResultsTable,
    listing: Column,
    found: Mapping[str, tuple[str, str] | None],
    needs: Mapping[str, Need],
) -> Iterator[tuple[str, list[int], ResultsTable]]:
    labels = {cell: parts for cell, parts in found.items() if parts}
    cells = list(listing.cells)
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    if unknown := [cell for cell in dict.fromkeys(cells) if cell not in labels]:
        raise AmbiguousData(
            (
                f"The plan has no characteristic {some(map(quoted, unknown))}, which "
                f"{listing.label} names.{_nearest(unknown[0], needs)}"
            ),
            [
                table.adding(
                    "those rows hold no result of this plan", ignore_column=",".join(unknown)
                )
            ],
        )
    others = [c for c in table.columns if c is not listing and c.role != "ignored"]
    for column in others:
        if (
            terms_of(column.name) & {"serial", "unit", "item", "sample"}
            and not terms_of(column.name) & {"size", "count", "measure_unit"}
            and column.cells[0][-1:].isdecimal()
        ):
            for row in range(1, len(cells)):
                column.cells[row] = column.cells[row] or column.cells[row - 1]
    for name, need in needs.items():
        rows = [row for row, cell in enumerate(cells) if labels[cell][0] == name]
        rests = [labels[cell][1] for cell in cells]
        extra = (
            [Column("Class", listing.number, rests)]
            if need.classes and any(rests[row] for row in rows)
            else []
        )
        if rows:
            part = part_of(table, need, others + extra, rows)
            unit = next((rests[row] for row in rows if rests[row][:1] in "([" and rests[row]), "")
            for column in part.columns if unit else []:
                column.stated = {**column.stated, "Spec": unit}
            part.facts = table.stated({"size", "tested"}, {"sample", "unit", "count", "number"})
            yield name, rows, part
    table.columns = []


def _nearest(text: str, needs: Iterable[str]) -> str:
    near = similar_names(re.sub(r"\s*[(\[].*", "", text), needs)
    return f" If it means {quoted(near[0])}, write that." if near else ""


def _check_the_rest(table: ResultsTable, failed: Array, failures: int) -> None:
    """What no characteristic took must only describe the units, or agree with their results."""
    for column in table.all("status"):
        if is_verdict(table, column) and (column.sample or len(table.columns) > 1):
            column.role = "requirement"
            if rows := np.flatnonzero((read_marks(table, column) > 0) & ~failed).tolist():
                problem = (
                    f"On {table.places(rows)}, {column.label} says failed, but no characteristic "
                    "does."
                )
                error = AmbiguousData(f"{problem} Correct the row.", [table.ignoring(column)])
                table.doubts.append(OpenProblem(error, (REJECT,), problem))
    table.take("remark", "defect")
    left = [
        c
        for c in table.columns
        if c.role not in accounting.DESCRIBING_ROLES | table.taken and any(c.cells)
    ]
    if left:
        raise AmbiguousData(
            f"The plan has no characteristic for {some(c.label for c in left)}, which may hold "
            f"results.{_nearest(left[0].name, table.characteristics)}",
            [table.ignoring(*left)],
        )
    remarks.check_remarks(table, failed)
    facts.check_facts(table, failed, max(failures, failed.sum()), None)

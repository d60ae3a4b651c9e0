"""Share out the columns and rows of a table among the characteristics of a product, by name."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import numpy as np

from qcplan.reading.hints import AmbiguousData
from qcplan.reading.layout.table import Column
from qcplan.reading.results.columns.evidence import CLASS_TERMS
from qcplan.reading.results.columns.identity import fill_down
from qcplan.reading.results.columns.remarks import note_untested
from qcplan.reading.results.columns.roles import give_roles
from qcplan.reading.results.layout.blocks import LIMIT_TERMS, RESULT_TERMS, read_points_in
from qcplan.reading.results.needs import Need, Wanted
from qcplan.reading.results.table import ResultsTable
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words.messages import Notes, quoted, some
from qcplan.wording.names import name_key, same_name, similar_names

_QUALIFIERS = (
    RESULT_TERMS | LIMIT_TERMS | CLASS_TERMS | {"count", "check", "class", "number", "run"}
)
_QUALIFIERS |= {"start", "end", "stage", "tester", "excess", "found", "size", "sample", "remark"}
_QUALIFIERS |= {"duty"}
_HEADINGS = {Wanted.PASSES: "Result", Wanted.MEASUREMENTS: "Value", Wanted.DEFECTS: "Defects"}
_SHARED_ROLES = {"serial", "group", "portion", "description", "lot", "check"}
_UNUSED_CELLS = ("", "-", "\u2013", "\u2014", "n/a")
Part = tuple[str, list[int], ResultsTable]
"""A characteristic, its rows of the whole table, and its own table of those rows."""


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


def parts_of(table: ResultsTable, names: Names, needs: Mapping[str, Need]) -> Iterator[Part]:
    """Find the characteristics in the headings, or else in a column of names, or in a title."""
    columns = [column for column in table.columns if column.role != "ignored"]
    headed = {column: found for column in columns if (found := names.split(column.name))}
    if not headed and (listing := _column_of_names(columns, names, len(needs))):
        yield from _parts_by_row(table, listing, names, needs)
        return
    titles = [table.sheet, *(fact.value for fact in table.facts if fact.is_title)]
    titled = {found[0] for title in titles if (found := names.split(title))} or set(needs)
    if headed or len(titled) > 1:
        yield from _parts_by_column(table, headed, needs)
        return
    (name,), rows = titled, list(range(len(table)))
    part = replace(part_of(table, needs[name], columns, rows), is_part=False)
    table.facts, table.columns = [], []
    yield name, rows, part


def _column_of_names(columns: list[Column], names: Names, characteristics: int) -> Column | None:
    # A column of serials has too many different cells to be worth searching.
    texts = [
        c for c in columns if not c.is_numeric and len(c.distinct) <= 20 * characteristics + 50
    ]
    matches = {column: sum(map(bool, map(names.split, column.distinct))) for column in texts}
    best = max(matches, key=matches.__getitem__, default=None)
    return best if best and matches[best] else None


def _parts_by_column(
    table: ResultsTable, headed: dict[Column, tuple[str, str]], needs: Mapping[str, Need]
) -> Iterator[Part]:
    for column in table.unused:
        owners = [name for name, need in needs.items() if _belongs_to(column, need)]
        if column not in headed and len(owners) == 1:
            headed[column] = owners[0], column.name
    own_columns: dict[str, list[Column]] = {name: [] for name in needs}
    for column, (name, rest) in headed.items():
        own_columns[name].append(_renamed(column, rest, needs[name]))
        column.role = "characteristic"
    give_roles(table)
    table.take("characteristic")
    shared = [_to_be_read_again(table, column) for column in table.columns if _is_shared(column)]
    spans: list[list[int]] = []
    for name, own in own_columns.items():
        cells = zip(*(column.cells for column in own), strict=True)
        is_used = [any(cell.casefold() not in _UNUSED_CELLS for cell in row) for row in cells]
        if used := np.flatnonzero(is_used).tolist():
            # Each characteristic has its own sample, so its column may start late and end early.
            rows = list(range(used[0], used[-1] + 1))
            part = part_of(table, needs[name], shared + own, rows)
            part.facts = [f for f in table.facts if f.column in {column.number for column in own}]
            spans.append(rows)
            yield name, rows, part
    if len(spans) == len(needs) and table["serial"]:
        last = max(rows[-1] for rows in spans)
        note_untested(table, sorted(set(range(last)).difference(*spans)))


def _belongs_to(column: Column, need: Need) -> bool:
    """Say whether a heading with no name, such as "Major" or "500 h", suits a characteristic."""
    is_class = terms_of(column.name) & CLASS_TERMS or any(
        same_name(c, column.name) for c in need.classes
    )
    is_of_time = "duty" in terms_of(column.name) or read_points_in(["", column.name])
    return bool((need.classes and is_class) or (need.is_timed and is_of_time))


def _is_shared(column: Column) -> bool:
    """Say whether every characteristic gets this column, as it does a stage or a tester."""
    is_needed = terms_of(column.name) & {"stage", "tester", "ambient"}
    return column.role in _SHARED_ROLES and (column.role != "description" or bool(is_needed))


def _to_be_read_again(table: ResultsTable, column: Column) -> Column:
    """Return a copy with no role, unless the user chose it. Its role depends on the plan."""
    is_settled = column.role == "lot" or column.role in table.settled
    return replace(column, role=column.role if is_settled else "unused")


def _renamed(column: Column, rest: str, need: Need) -> Column:
    """Head a column by what is left when the characteristic's name is taken from its heading."""
    terms = terms_of(re.sub(r"[(\[].*[)\]]", " ", rest))
    says_role = terms & (_QUALIFIERS - {"check", "tolerance", "number"}) and not re.search(
        r"\d", rest
    )
    is_class = any(name_key(own) in name_key(rest) for own in need.classes)
    name = rest
    if not (says_role or is_class or (need.is_timed and read_points_in(["", rest]))):
        has_numbers = column.is_numeric or (
            need.wanted is Wanted.MEASUREMENTS
            and any(cell[0].isdecimal() for cell in column.sample)
        )
        usual = _HEADINGS.get(need.wanted, "Time") if has_numbers else "Result"
        name = f"{usual} {rest}".strip()
    return replace(
        column, name=name, heading=column.name, role=column.role.replace("lot", "unused")
    )


def _parts_by_row(
    table: ResultsTable, listing: Column, names: Names, needs: Mapping[str, Need]
) -> Iterator[Part]:
    others = [c for c in table.columns if c is not listing and c.role != "ignored"]
    for column in [listing, *filter(_numbers_units, others)]:
        fill_down(column)
    labels = {cell: found for cell in listing.distinct if (found := names.split(cell))}
    if unknown := [cell for cell in listing.distinct if cell not in labels]:
        ignored = ",".join(unknown)
        raise AmbiguousData(
            f"The plan has no characteristic {some(map(quoted, unknown))}, which "
            f"{listing.label} names.{renaming_advice(unknown[0], needs)}",
            [table.adding("those rows hold no result of this plan", ignore_column=ignored)],
        )
    owners, rests = zip(*map(labels.__getitem__, listing.cells), strict=True)
    for name, need in needs.items():
        if rows := [row for row, owner in enumerate(owners) if owner == name]:
            # What follows the name is a class, as in "Look major", or a unit, as in "Bore (mm)".
            rest = next((rests[row] for row in rows if rests[row]), "")
            classes = (
                [Column("Class", listing.number, list(rests))] if need.classes and rest else []
            )
            part = part_of(table, need, others + classes, rows)
            for column in part.columns if rest.startswith(("(", "[")) else []:
                column.stated = {**column.stated, "Spec": rest}
            part.facts = table.stated({"size", "tested"}, {"sample", "unit", "count", "number"})
            yield name, rows, part
    table.columns = []


def _numbers_units(column: Column) -> bool:
    is_named = says_only(column.name, {"serial", "unit", "item", "sample"}, {"number"})
    return is_named and column.cells[0][-1:].isdecimal()


def renaming_advice(text: str, needs: Collection[str]) -> str:
    near = similar_names(re.sub(r"\s*[(\[].*", "", text), needs)
    if near:
        return f" If it means {quoted(near[0])}, write that."
    names = ", ".join(map(quoted, needs))
    return f" If it is one of the plan's, write the plan's name for it: {names}."

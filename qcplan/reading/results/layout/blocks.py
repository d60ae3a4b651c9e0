"""Cut the rows of a sheet into blocks. Every row becomes a title, a header or part of a body."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.results.words.marks import (
    CELL_WORDS,
    is_cross,
    is_measure_unit,
    is_result_value,
    is_tick,
    mark_code,
    mark_of,
)
from qcplan.reading.results.words.terms import UNKNOWN_WORD, plain, says_only, terms_of
from qcplan.reading.words import looks
from qcplan.reading.words.vocabulary import LONGEST_NAME

LIMIT_TERMS = {"nominal", "upper", "lower", "tolerance", "limit", "measure_unit"}
RESULT_TERMS = {"verdict", "fail", "defect", "pass", "value", "time", "tested", "deviation"}
_ROW_NAMES = {"number", "serial", "unit", "item", "sample", "size", "tested", "count", "total"}
_ROW_NAMES |= {"time", "container", "period", "stage", "lot", "check"}
_KEYS = _ROW_NAMES - {"number", "container"} | RESULT_TERMS | LIMIT_TERMS | {"start", "end"}
_KEYS |= {"person", "method", "place", "label", "remark", "rule", "ambient", "share"}
_KEYS |= {"critical", "major", "minor"}
_KEY_WORDS = {"number", "name", "found", "run", "planned", "tester", "cumulative"}
_NUMBERED = re.compile(r"\d|[A-Za-z]{1,4}-?\d[\w-]*$")
_LEAST_SERIES = 3


class SheetRow(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))


@dataclass
class Block:
    titles: list[SheetRow]
    header: SheetRow | None
    body: list[SheetRow] = field(default_factory=list)


def blocks_of(grid: CellGrid, hints: Hints) -> list[Block]:
    """Return the tables of a sheet. If it has none, one block holds all its rows as titles."""
    cells = zip(grid.lines.tolist(), zip(*grid.columns, strict=True), strict=True)
    rows = [SheetRow(n, list(row)) for n, row in cells if any(row) and not looks.is_rule(row)]
    if grid.header is not None:
        return [Block([], SheetRow(0, list(grid.header)), rows)]
    if hints.header_row is None:
        codes = {
            mark_code(code) for code in hints.listed("failed_value") + hints.listed("passed_value")
        } - {"blank"}
        return _without_settings(list(_found_blocks(rows, codes)))
    above = [row for row in rows if row.line < int(hints.header_row)]
    if not hints.header_row:
        return [Block([], None, rows)]
    if len(above) == len(rows) or rows[len(above)].line != hints.header_row:
        raise InputError(f"`header_row`: there is nothing on {grid.noun} {hints.header_row}.")
    return [_headed(rows, len(above), may_join_above=False)]


def _found_blocks(rows: list[SheetRow], codes: set[str]) -> Iterator[Block]:
    """Text waits until a row of data shows whether a header was among it."""
    block: Block | None = None
    waiting: list[SheetRow] = []
    for at, row in enumerate(rows):
        if block and not waiting and row.line == rows[at - 1].line + 1:
            is_data = not _has_no_values(row, rows[at + 1 : at + 2], codes, may_be_series=False)
            is_data = is_data or _familiarity(row) < 1
        else:
            is_data = _is_data(row, rows[at + 1 : at + 2], waiting, codes)
        if not is_data:
            waiting.append(row)
        elif (header := _header_among(waiting, row, is_first=block is None)) is not None:
            yield from filter(None, [block])
            block, waiting = _headed([*waiting, row], header), []
        elif block is None:
            block, waiting = Block(waiting, None, [row]), []
        else:
            block.body += [*waiting, row]
            waiting = []
    if block:
        block.body += waiting
    yield block or _block_of_words(waiting)


def _block_of_words(rows: list[SheetRow]) -> Block:
    """With no value to go by, the rows are a list of facts, or a table of unknown words."""
    if not rows or is_fact(rows[-1]) or len(rows[-1].filled) < len(rows[0].filled):
        return Block(rows, None)
    header = _header_among(rows[:-1], rows[-1], is_first=True)
    if header is None:
        return Block([], None, rows)
    return _headed(rows, header)


def _is_data(row: SheetRow, below: list[SheetRow], above: list[SheetRow], codes: set[str]) -> bool:
    is_headed = bool(above) and [*map(bool, above[-1].cells)] == [*map(bool, row.cells)]
    is_repeated = bool(below) and below[0].filled[0] == row.filled[0]
    if looks.is_comment_row(row.cells) or (is_limit_row(row) and not is_repeated):
        return False
    if _has_no_values(row, below, codes, may_be_series=not is_headed or is_fact(above[-1])):
        return False
    # Under a header of its own shape, "Material, OK" is a check and not a fact.
    is_under = bool(above) and all(
        a or not b for a, b in zip(above[-1].cells, row.cells, strict=True)
    )
    is_check = is_under and _familiarity(above[-1]) > 1 and any(map(mark_of, row.cells))
    return is_check or is_repeated or not is_fact(row)


def _has_no_values(
    row: SheetRow, below: list[SheetRow], codes: set[str], *, may_be_series: bool
) -> bool:
    """Say whether a row could be a header. "OK", "500 h" and 1, 2, 3 may head columns."""
    if not may_be_series and is_numbered(row.cells[0]):
        return False
    values = [at for at, cell in enumerate(row.cells) if is_result_value(cell)]
    values += [at for at, cell in enumerate(row.cells) if codes and mark_code(cell) in codes]
    if not values or not below:
        return not values
    if may_be_series and set(values) <= {*series_in(row.cells), *read_points_in(row.cells)}:
        return any(map(is_result_value, below[0].cells)) or is_limit_row(below[0])
    if not all(says_only(row.cells[at], RESULT_TERMS | {"loss", "pending"}) for at in values):
        return False
    names = [cell for at, cell in enumerate(row.cells) if cell and at not in values]
    if len({row.cells[at] for at in values}) < len(values) and row.cells.count(row.cells[0]) == 1:
        return False
    if re.search(r"\d", "".join(names[:1])):
        return False
    if any(says_only(name, _ROW_NAMES, _KEY_WORDS) for name in names if name != "no"):
        return not is_fact(below[0]) or any(map(mark_of, below[0].cells))
    if not may_be_series:
        return False
    under = [below[0].cells[at] for at in values]
    answers = CELL_WORDS.yes | CELL_WORDS.no
    is_answer = [
        looks.is_number(c) or is_tick(c) or is_cross(c) or plain(c) in answers for c in under
    ]
    return any(is_answer) and all(
        one or not cell for one, cell in zip(is_answer, under, strict=True)
    )


def series_in(names: list[str]) -> list[int]:
    """Return the places of the longest run of headings such as 1, 2, 3 or X1, X2, X3."""
    runs: dict[str, list[int]] = {}
    for at, name in enumerate(names):
        if match := re.fullmatch(r"(\D*|.*[^\d.,\s])(\d{1,18})\.?(\D*)", name[:LONGEST_NAME]):
            runs.setdefault(f"{match[1]}|{match[3]}".casefold(), []).append(at)
    for stem, places in sorted(runs.items(), key=lambda item: -len(item[1])):
        numbers = [int(re.findall(r"\d+", names[at])[-1]) for at in places]
        counts_up = all(b == a + 1 for a, b in pairwise(numbers))
        is_series = counts_up or (stem != "|" and len(set(numbers)) == len(numbers))
        if (
            is_series
            and len(places) >= _LEAST_SERIES - (stem == "x|")
            and not read_points_in(names)
        ):
            return places
    return []


def read_points_in(names: list[str]) -> dict[int, tuple[str, str]]:
    """Return the time and its unit, by the place of each heading such as "After 500 h"."""
    found = {}
    for at, name in enumerate(names):
        match = re.fullmatch(r"(\D*?)(\d[\d.,]*) ?([^\W\d]+)\)?\.?(?: \D*)?", name[:LONGEST_NAME])
        if match and (unit := canonical_unit(match[3])) and match[3] not in ("d", "s", "D", "S"):
            found[at] = (match[2], unit)
    return (
        found if len(set(found.values())) > 1 or (found and len(names) > 1 > min(found) - 1) else {}
    )


def is_numbered(label: str) -> bool:
    """Say whether a row's first cell is a number or a code such as SN-017, as a unit's is."""
    return _NUMBERED.match(label) is not None


def is_limit_row(row: SheetRow) -> bool:
    return says_only(row.filled[0], LIMIT_TERMS, {"value"}) and len(row.filled) > 1


def is_fact(row: SheetRow) -> bool:
    """Say whether a row reads as keys and their values, such as "Lot, 4711" or "Lot: 4711"."""
    first, *rest = row.filled
    # In "Accept, 0, Reject, 1" the words are keys.
    values = [
        is_result_value(cell) and not (at % 2 == 0 and says_only(cell, RESULT_TERMS))
        for at, cell in enumerate(row.filled)
    ]
    if (
        values[0]
        or any(a and b for a, b in pairwise(values))
        or sum(map(bool, map(mark_of, rest))) > 1
    ):
        return False
    if re.search(r"[^\W\d][.) ]*[:=\uff1a]", first) and not mark_of(first):
        return True
    is_key = says_only(first, _KEYS, _KEY_WORDS) and not any(map(str.isdecimal, first))
    return is_key and bool(rest)


def _is_familiar(cell: str) -> bool:
    return bool(terms := terms_of(cell)) and terms.isdisjoint({UNKNOWN_WORD, "flaw"})


def _familiarity(row: SheetRow) -> float:
    """Score a row as a header: 1 for each known heading, and half for each that is partly known."""
    names = [cell for cell in row.filled[:50] if not re.fullmatch(r"\D{0,12}\d+", cell)]
    known = [cell for cell in names if terms_of(cell) - {UNKNOWN_WORD, "flaw"}]
    return sum(1 if _is_familiar(cell) else 0.5 for cell in known)


def _header_among(rows: list[SheetRow], data: SheetRow, *, is_first: bool) -> int | None:
    """Return the place of the header among the rows of text that stand above a row of data."""
    best: tuple[int, tuple[float, ...]] | None = None
    for at, row in enumerate(rows):
        width, first = len(row.filled), row.filled[0]
        score = _familiarity(row) + bool(series_in(row.cells) or read_points_in(row.cells))
        if not _could_head(row, data) or (score < 1 and not is_first):
            continue
        if width == 1:  # Of two lines over a list, the heading is the short one that is known.
            rank: tuple[float, ...] = (1, _is_familiar(first), -len(first.split("(")[0].split()))
        else:
            rank = (min(width, max(len(data.filled), 2)), row.line if score else 0, score)
        # A row of text right under a better header is a unit whose results are words.
        is_unit = best and at == best[0] + 1 and score < min(_familiarity(rows[best[0]]), 1.5)
        if best is None or (rank > best[1] and not (is_unit and rank[0] == best[1][0])):
            best = at, rank
    return best[0] if best else None


def _could_head(row: SheetRow, data: SheetRow) -> bool:
    first, width = row.filled[0], len(row.filled)
    has_values = any(looks.is_number(cell) or looks.is_date(cell) for cell in row.filled)
    if has_values and not (series_in(row.cells) or read_points_in(row.cells)):
        return False
    has_key = re.search(r"[:\uff1a](?! ?[\dm])", first) and width <= len(data.filled)
    is_comment = looks.is_comment(first) and width == 1
    is_title = width == 1 < len(data.filled) and row.cells[0] and not _heads_list(row, data)
    return not (has_key or is_comment or is_title or _is_units_row(row))


def _heads_list(row: SheetRow, data: SheetRow) -> bool:
    """Say whether one word heads a grid of values of one kind."""
    return len(row.filled[0].split("(")[0].split()) == 1 and all(map(is_result_value, data.filled))


def _is_units_row(row: SheetRow) -> bool:
    def is_unit(cell: str) -> bool:
        return (is_measure_unit(cell) and cell not in ("S", "Y")) or (
            cell[0] in "([" and cell[-1] in ")]"
        )

    cells = [cell for cell in row.filled if cell.strip("-")]
    is_short = all(len(cell) < 5 or cell[0] in "([" or not row.cells[0] for cell in cells)
    is_named = len(row.cells[0].strip("-")) == 1 or _is_familiar(row.cells[0])
    return len(row.cells) > 1 and all(map(is_unit, cells)) and is_short and not is_named


def _headed(rows: list[SheetRow], at: int, *, may_join_above: bool = True) -> Block:
    """Return the block whose header is at this place, with a second row of headings joined in."""
    titles, header, body = rows[:at], rows[at], rows[at + 1 :]
    if may_join_above and titles and _is_one_header(titles[-1], header):
        header = _joined(titles.pop(), header)
    elif len(body) > 1 and _continues_header(header, body[0]):
        header = _joined(header, body.pop(0))
    if len(body) > 1 and _is_units_row(body[0]):
        units = [cell.strip("()[]-") for cell in body.pop(0).cells]
        names = [f"{a} ({b})" if b else a for a, b in zip(header.cells, units, strict=True)]
        header = SheetRow(header.line, names)
    # Rows of limits may stand above the names of the columns that they belong to.
    limits = [row for row in titles if is_limit_row(row) and not is_fact(row)]
    names = [name.removeprefix("# ")[:LONGEST_NAME] for name in header.cells]
    return Block(
        [r for r in titles if r not in limits], SheetRow(header.line, names), limits + body
    )


def _continues_header(header: SheetRow, row: SheetRow) -> bool:
    has_values = any(map(is_result_value, row.cells)) or _is_units_row(row)
    return not row.cells[0] and not has_values and _is_one_header(header, row)


def _is_one_header(upper: SheetRow, lower: SheetRow) -> bool:
    if (
        upper.line + 1 != lower.line
        or len(upper.filled) < 2
        or any(map(is_result_value, upper.cells))
    ):
        return False
    pairs = list(zip(upper.cells, lower.cells, strict=True))
    has_gaps = any(a and not b for a, b in pairs) or any(a and a == b for a, b in pairs)
    repeats = len(set(lower.filled)) < len(lower.filled) and lower.cells.count(lower.cells[0]) == 1
    return (has_gaps or repeats) and not any(cell.endswith(":") for cell in upper.cells)


def _joined(upper: SheetRow, lower: SheetRow) -> SheetRow:
    """A merged cell of the upper row leaves blanks to its right, which it heads too."""
    names, over = [], ""
    for above, name in zip(upper.cells, lower.cells, strict=True):
        over = above or (over if name else "")
        names.append(f"{over} {name}".strip() if over != name else name)
        over = over if name and over != name else ""
    return SheetRow(lower.line, names)


def _without_settings(blocks: list[Block]) -> list[Block]:
    """Turn a list of settings, which looks like a small table, into titles of the next table."""
    kept: list[Block] = []
    for block in reversed(blocks):
        if (top := block.header) and not _familiarity(top) and _comes_again(top, block.body):
            block.header, block.body = None, [top, *block.body]
        rows = [*filter(None, [block.header]), *block.body]
        if kept and all(map(_is_setting, rows)) and not _names_results(block.header):
            kept[-1].titles[:0] = block.titles + rows
        else:
            kept.append(block)
    return kept[::-1]


def _comes_again(row: SheetRow, rows: list[SheetRow]) -> bool:
    """An unknown word that comes again in its column is a result, and not a heading."""
    return any(other.cells[-1] == row.cells[-1] != "" for other in rows)


def _names_results(header: SheetRow | None) -> bool:
    return header is not None and any(terms_of(cell) & RESULT_TERMS for cell in header.cells[1:])


def _is_setting(row: SheetRow) -> bool:
    values = [is_result_value(cell) for cell in row.filled]
    is_pairs = not values[0] and not any(a and b for a, b in pairwise(values))
    is_unit = re.fullmatch(r"\D{0,12}\d+", row.filled[0]) and len(row.filled) > 1
    return is_fact(row) or (is_pairs and not is_unit and not any(map(mark_of, row.filled)))

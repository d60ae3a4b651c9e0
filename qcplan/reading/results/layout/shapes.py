"""Bring a block into the one shape that is judged: headings at the top, and units down the rows."""

import re
from dataclasses import replace
from itertools import count

from qcplan.guards import limits
from qcplan.reading.hints import Hints
from qcplan.reading.results.layout.blocks import (
    LIMIT_TERMS,
    RESULT_TERMS,
    Block,
    SheetRow,
    is_fact,
    read_points_in,
    series_in,
)
from qcplan.reading.results.words.marks import is_result_value, mark_of
from qcplan.reading.results.words.terms import says_only, terms_of
from qcplan.reading.words.looks import is_comment_row, is_missing, is_number
from qcplan.wording.names import name_key

UNIT_TERMS = {"serial", "unit", "item", "sample", "number"}
_PORTIONS = {"container", "period", "time", "stage", "tester", "place", "lot", "person"}
_SUMMARIES = {"total", "statistic", "upper", "lower", "verdict"}
_OF_A_CHECK = {"method", "remark", "person", "period", "number", "name", "rule", "check", "place"}
_LEAST_ACROSS = 3


def turned(block: Block) -> Block | None:
    """Return the block with its rows as columns, if its units run across the page."""
    if len(block.body) > limits.COLUMNS:
        return None
    notes = [row for row in block.body if _is_note(row)]
    rows = [row for row in block.body if not _is_note(row)]
    names = block.header.cells if block.header else []
    if not rows or (at := _column_of_labels(names, series_in(names), rows)) is None:
        return None
    if not _runs_across(names, at, rows):
        return None
    if names:
        is_of_columns = not read_points_in(["", *(row.cells[at] for row in rows)])
        is_of_columns &= says_only(names[at], UNIT_TERMS | _PORTIONS)
        first = names[at] if is_of_columns else "Sample"
        rows.insert(0, SheetRow(0, [first if n == at else name for n, name in enumerate(names)]))
    cells = zip(*(row.cells for row in rows), strict=True)
    columns = [SheetRow(number, list(own)) for number, own in enumerate(cells, 1)]
    header, body = columns.pop(at), []
    for column in (column for column in columns if column.filled):
        terms = terms_of(column.cells[0]) if names else frozenset()
        if terms == {"class"}:
            pairs = zip(header.cells[1:], column.cells[1:], strict=True)
            header.cells[1:] = [f"{name} ({own})" if own else name for name, own in pairs]
        elif _describes_checks(column, terms, is_left=column.line <= at):
            notes += [
                SheetRow(column.line, [f"{column.cells[0]}:", c]) for c in column.cells[1:] if c
            ]
        else:
            body.append(column)
    return Block(block.titles + notes, header, body)


def _describes_checks(column: SheetRow, terms: frozenset[str], *, is_left: bool) -> bool:
    """Say whether a column such as "Method" tells of the checks, and not of a unit."""
    if re.search(r"\d", column.cells[0]) or any(map(mark_of, column.cells[1:])):
        return False
    return not terms & LIMIT_TERMS if is_left else bool(terms) and terms <= _OF_A_CHECK


def _runs_across(names: list[str], at: int, rows: list[SheetRow]) -> bool:
    labels, terms = [row.cells[at] for row in rows], terms_of(names[at]) if names else set()
    are_headings = any(terms_of(label) & RESULT_TERMS for label in labels)
    if series := series_in(names):
        are_units = not terms_of(names[series[0]]) & {"check", "quality"}
        are_checks = "check" in terms or not terms & (_PORTIONS | {"serial", "unit"})
        are_checks |= any("quality" in terms_of(label) for label in labels)
        are_checks |= bool(read_points_in(["", *labels]))
        return are_units and len(set(labels)) == len(labels) and (are_checks or are_headings)
    others = list(filter(None, names[at + 1 :]))
    are_serials = all(
        re.search(r"\d", name) and terms_of(name) <= {"other", "serial", "number"}
        for name in others
    )
    is_wide = sum(map(is_result_value, rows[-1].cells)) >= _LEAST_ACROSS
    heads_results = any(terms_of(name) & (RESULT_TERMS | {"count"}) for name in others)
    is_named = are_serials and bool(terms & {"serial", "unit", "check"})
    return is_wide and not heads_results and (not names or are_headings or is_named)


def _is_note(row: SheetRow) -> bool:
    is_short = len(row.filled) <= 2 < len(row.cells) - 1 and not any(map(mark_of, row.cells[2:]))
    is_sentence = len(row.filled) == 1 and len(row.filled[0].split()) > 3
    has_key = is_fact(row) and (is_short or ":" in row.filled[0])
    return is_comment_row(row.cells) or is_sentence or has_key


def _column_of_labels(names: list[str], series: list[int], rows: list[SheetRow]) -> int | None:
    def has_words(at: int) -> bool:
        cells = [row.cells[at] for row in rows]
        if series and read_points_in(["", *cells]):
            return True
        is_named = bool(names) and "check" in terms_of(names[at]) - {"number"} and all(cells)
        are_words = all(re.search(r"[^\W\d]{2}|[^\x00-\x7f]", c) for c in cells)
        is_numbered = all(re.fullmatch(r"\D{0,12}\d+", cell) for cell in cells)
        are_values = any(is_result_value(c) and not terms_of(c) & RESULT_TERMS for c in cells)
        are_values |= all(map(mark_of, cells))
        return not are_values and (is_named or (are_words and not is_numbered))

    first = next(at for at in count() if any(row.cells[at] for row in rows))
    return next(filter(has_words, range(first, series[0] if series else first + 1)), None)


def unstacked(block: Block) -> Block:
    """Put blocks that stand side by side, each with its own units, under one another."""
    if block.header is None:
        return block
    names = block.header.cells
    named = [at for at, name in enumerate(names) if name or any(r.cells[at] for r in block.body)]
    keys = [re.sub(r"\.\d$", "", names[at].casefold()) for at in named]
    if not keys or keys.count(keys[0]) < 2 or not terms_of(keys[0]) & UNIT_TERMS:
        return block
    width = keys.index(keys[0], 1)
    if keys != keys[:width] * (len(keys) // width):
        return block
    parts = [named[start : start + width] for start in range(0, len(named), width)]
    rows = [
        SheetRow(row.line, [row.cells[at] for at in part]) for part in parts for row in block.body
    ]
    header = SheetRow(block.header.line, [names[at] for at in parts[0]])
    return Block(block.titles, header, [row for row in rows if row.filled])


def grid_places(block: Block, hints: Hints) -> list[int]:
    """Return the places of the columns in which every cell is the result of another unit."""
    names = block.header.cells if block.header else []
    used = [at for at in range(len(block.body[0].cells)) if any(r.cells[at] for r in block.body)]
    # A column that the user chose from the grid is read alone.
    choices = {name_key(c) for c in hints.listed("value_column") + hints.listed("status_column")}
    cells_of_grid = series_in(names) or used
    if any({str(at + 1), *map(name_key, names[at : at + 1])} & choices for at in cells_of_grid):
        return []
    if len(list(filter(None, names))) <= 1:
        cells = [c for row in block.body for c in row.cells if not is_missing(c)]
        is_alike = all(map(is_number, cells)) and not all(
            r.cells[used[0]].isdecimal() for r in block.body
        )
        return used if len(used) >= _LEAST_ACROSS and is_alike else []
    series = series_in(names)
    stem = terms_of(names[series[0]]) if series else frozenset()
    others = [terms_of(name) for at, name in enumerate(names) if name and at not in series]
    row_units = {term for terms in others if terms <= UNIT_TERMS for term in terms}
    if not series or stem & {"check"}:
        return []
    if (
        hints.serial_column == "none"
        or stem & {"unit", "item", "sample", "serial"}
        or not row_units
    ):
        return series if not stem & {"quality", "place", "run"} or hints.serial_column else []
    # Control charts call a subgroup a sample, and its units X1, X2 and so on.
    is_chart = re.fullmatch(r"(?i)(?:x|obs\w*\.?)?[ _]?\d+", names[series[0]])
    is_measured = all(is_number(c) or not c for c in (block.body[0].cells[at] for at in series))
    is_subgroup = row_units <= {"sample", "number"} or any("container" in t for t in others)
    return series if is_chart and is_measured and is_subgroup else []


def melted(block: Block, places: list[int]) -> Block:
    """Give each cell of a grid a row of its own. Its row's other cells describe it."""
    width = len(block.body[0].cells)
    names = block.header.cells if block.header else [""] * width
    kept = [at for at in range(width) if at not in places]
    summaries = [
        at for at in kept if says_only(names[at], _SUMMARIES, {"value"}) or names[at] in ("R", "s")
    ]
    kept = [at for at in kept if at not in summaries]
    stated = [
        SheetRow(row.line, [f"{names[at]}:", row.cells[at]])
        for row in block.body
        for at in summaries
        if row.cells[at] and not is_number(row.cells[at])
    ]
    checks = [at for at in kept if at < places[0] and "check" in terms_of(names[at])]
    rows, seen = [], dict[tuple[str, ...], int]()
    for row in block.body:
        # The columns that are left empty keep the others at the numbers that the user sees.
        shared = [cell if at in kept else "" for at, cell in enumerate(row.cells)]
        for at in places:
            check = tuple(row.cells[each] for each in checks)
            seen[check] = seen.get(check, 0) + 1
            rows.append(SheetRow(row.line, [*shared, str(seen[check]), row.cells[at]]))
    name = next(filter(None, (names[at] for at in places)), "")
    unit = "".join(re.findall(r" ?[(\[].*[)\]]", name))
    # In a grid, "Sample" or "No." names a row of several units.
    subgroups = [at for at in kept if at < places[0] and says_only(names[at], UNIT_TERMS)]
    subgroups += [0] if 0 in kept and not names[0] and block.body[0].cells[0] == "1" else []
    titles = [
        "Group" if at in subgroups else names[at] if at in kept else "" for at in range(width)
    ]
    header = [*titles, "Unit", f"Result{unit}" if series_in(names) or not name else name]
    line = block.header.line if block.header else 0
    return replace(block, titles=block.titles + stated, header=SheetRow(line, header), body=rows)


def counts_at_read_points(block: Block) -> Block:
    """Give each read point a row, where one row says "0/77" or "1/77" under "500 h" and so on."""
    headings = block.header.cells if block.header else []
    points = read_points_in(headings) if len(block.body) == 1 else {}
    (line, cells), rows = block.body[0], []
    for at, (time, unit) in points.items():
        if match := re.fullmatch(r"(\d{1,9}) ?/ ?(\d{1,9})", cells[at]):
            # "77/77" may count the passes, so it stays as it is and is asked about.
            failed, tested = sorted(map(int, match.groups()))
            rows += [[f"{time} {unit}", str(tested), str(failed)]] if 2 * failed < tested else [[]]
    if not rows or not all(rows) or len(rows) < sum(bool(cells[at]) for at in points):
        return block
    kept = [
        at
        for at, name in enumerate(headings)
        if at not in points and not terms_of(name) & {"size", "count"}
    ]
    names = [headings[at] for at in kept]
    header = SheetRow(line - 1, [*names, "Inspection time", "Tested", "Failures"])
    return Block(
        block.titles, header, [SheetRow(line, [*(cells[at] for at in kept), *row]) for row in rows]
    )

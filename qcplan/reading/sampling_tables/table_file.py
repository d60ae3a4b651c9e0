"""Read a sampling table, as a list of plans or as the grid that books print."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.standards.table_checks import Placed, check_lines
from qcplan.planning.standards.tables import SamplingTable, TableLine
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.sampling_tables import cells
from qcplan.reading.sources.content import grid_of, name_of
from qcplan.reading.words.looks import is_comment, is_rule
from qcplan.reading.words.messages import Notes, quoted, shortened

_MOST_CELLS = 500_000
_LOT_COLUMNS = ("lot_size", "lot_min", "lot_max")
_ACCEPTANCE = re.compile(
    r"\b(?:c|ac|accept(?:ance)?(?: number)?(?: on| is| of)?) ?[=:]? ?(\d+|zero|none)\b"
    r"|\b(zero)[ -]acceptance",
    re.IGNORECASE,
)
_FORMS = (
    "Give the columns lot_min, lot_max and n, or a column 'Lot size' with one column for each AQL."
)


class _Row(NamedTuple):
    number: int
    cells: list[str]


def read_table(
    source: Any, *, sheet: str | int | None = None, encoding: str | None = None
) -> SamplingTable:
    """Read a sampling table of your own, for the `table` of an `AQLTest`.

    The table is a list with one plan in each row, or a grid with lot sizes down the side, AQLs
    across the top and sample sizes in the cells. Gaps and overlaps in the lot sizes are refused.

    Parameters
    ----------
    source : path, bytes or open file
        A CSV file or a workbook.
    sheet : str or int, optional
        The workbook's sheet, by its name or by its number from 1.
    encoding : str, optional
        The encoding of a text file, such as "cp1252". By default it is found from the content.

    Returns
    -------
    SamplingTable
        The table, which carries the name of its file.

    Examples
    --------
    >>> table = qcplan.read_table("company_table.csv")
    >>> plan = qcplan.design(qcplan.AQLTest(0.025, table=table), lot_size=400)
    >>> plan.n, plan.c
    (18, 0)
    """
    name, notes = name_of(source, "your table"), Notes()
    try:
        hints = Hints(sheet=sheet, encoding=encoding, shows_percent=True)
        return _table(name, grid_of(source, hints, notes)[0], notes)
    except InputError as error:
        raise InputError(f"The table in {name} cannot be used. {error}") from None


def _table(name: str, grid: CellGrid, notes: Notes) -> SamplingTable:
    if len(grid.lines) * len(grid.columns) > _MOST_CELLS:
        raise InputError(f"It has over {_MOST_CELLS:,} cells. Keep only the table.")
    rows = [_Row(int(line), grid.row(at)) for at, line in enumerate(grid.lines)]
    rows = [row for row in rows if any(row.cells) and not is_rule(row.cells)]
    header, above, body = _split(rows if grid.header is None else [_Row(0, [*grid.header]), *rows])
    columns, aqls = _columns(header, body, grid.noun)
    remarks, placed = [*grid.description, *map(_text, above)], list[Placed]()
    for row in body:
        place = f"{grid.noun} {row.number}"
        if _is_remark(row, columns) or row.cells == header.cells:
            remarks.append(_text(row))
        elif row.number in grid.hidden:
            raise InputError(f"The sheet hides or strikes through {place}. Restore or delete it.")
        else:
            placed += _lines(place, row, columns, aqls)
    check_lines(placed := _with_one_spelling(placed))
    table = SamplingTable.headed(name, remarks, (line for _, line in placed))
    if table.default_level:
        table.checked_level(None)
    warnings = list(notes.warnings())
    if "accept" not in columns and not table.is_for_variables:
        warnings += _zero_acceptance(remarks, is_grid=bool(aqls))
    return replace(table, warnings=tuple(warnings))


def _text(row: _Row) -> str:
    return shortened(", ".join(filter(None, row.cells)), limits.LABEL_LENGTH)


def _split(rows: list[_Row]) -> tuple[_Row, list[_Row], list[_Row]]:
    """Return the header, the rows above it and the rows below it."""
    for at, row in enumerate(rows):
        names = [cells.column_of(cell) for cell in row.cells]
        side = [column for column, name in enumerate(names) if name in _LOT_COLUMNS]
        if not side:
            continue
        # A book prints "AQL" over all of the columns, and their values in the next row.
        for below in rows[at + 1 : at + 2]:
            own = {
                at: cell for at, cell in enumerate(below.cells) if cell not in ("", row.cells[at])
            }
            if own and not own.keys() & {*side} and all(map(cells.aql, own.values())):
                merged = [own.get(column, cell) for column, cell in enumerate(row.cells)]
                return _Row(below.number, merged), rows[:at], rows[at + 2 :]
        if sum(map(bool, row.cells)) > 1:
            return row, rows[:at], rows[at + 1 :]
    raise InputError(f"No row has a heading for the lot size. {_FORMS}")


def _columns(header: _Row, body: list[_Row], noun: str) -> tuple[dict[str, int], dict[int, str]]:
    """Return the position of each named column, and the AQL that heads each of the others."""
    columns: dict[str, int] = {}
    aqls: dict[int, str] = {}
    for at, heading in enumerate(header.cells):
        name = cells.column_of(heading)
        if name in columns and name != "note":
            raise InputError(f"Two columns give the {name}. Rename or delete {quoted(heading)}.")
        if name:
            columns[name] = at
        elif aql := cells.aql(heading):
            if float(aql) in map(float, aqls.values()):
                raise InputError(f"Two columns are for AQL {aql}. Delete one of them.")
            aqls[at] = aql
        elif heading:
            raise InputError(
                f"The heading {quoted(heading)} is unknown. Use lot_min, lot_max, n, accept, "
                "reject, k, aql, level, inspection or note."
            )
    if ("lot_size" in columns) == ("lot_min" in columns) or ("n" in columns) == bool(aqls):
        raise InputError(f"Its columns make no table. {_FORMS}")
    if ("lot_min" in columns) != ("lot_max" in columns) or (aqls and "aql" in columns):
        raise InputError(f"Its columns make no table. {_FORMS}")
    unnamed = [at for at, heading in enumerate(header.cells) if not heading]
    for row in body:
        stray = [row.cells[at] for at in unnamed if row.cells[at]]
        if stray and not _is_remark(row, columns):
            raise InputError(
                f"On {noun} {row.number}, {quoted(stray[0])} is under no heading. Name its column, "
                "or put quotation marks around a lot size that has a comma."
            )
    return columns, aqls


def _is_remark(row: _Row, columns: dict[str, int]) -> bool:
    """Say whether a row is only words, as a footnote is."""
    first, *others = filter(None, row.cells)
    if is_comment(first):
        return True
    has_numbers = any(cells.lot_range(cell) or cells.aql(cell) for cell in (first, *others))
    has_sample = "n" in columns and others and row.cells[columns["n"]] in ("*", "all")
    return not has_numbers and not has_sample and first[:1] not in "0123456789"


def _lines(
    place: str, row: _Row, columns: dict[str, int], aqls: dict[int, str]
) -> Iterator[Placed]:
    named = {name: row.cells[at] for name, at in columns.items()}
    plans = {f"{place} (AQL {aql})": {"aql": aql, "n": row.cells[at]} for at, aql in aqls.items()}
    for where, plan in (plans or {place: {}}).items():
        try:
            yield where, _line(named | plan)
        except InputError as error:
            raise InputError(f"On {where}, {error}") from None


def _line(named: dict[str, str]) -> TableLine:
    given = {name: cell for name, cell in named.items() if cell}
    values: dict[str, Any] = {
        name: shortened(given[name]) for name in ("level", "code_letter") if name in given
    }
    if "lot_size" in given:
        if not (ends := cells.lot_range(given["lot_size"])):
            raise InputError(
                f"{quoted(given['lot_size'])} is not a range of lot sizes. Write it like '26 to "
                "150' or '3201 and over'. A spreadsheet may turn '2-8' into a date."
            )
        values["lot_min"], values["lot_max"] = max(ends[0], 1), ends[1]
    elif "lot_min" in given:
        values["lot_min"] = max(cells.whole(given["lot_min"], 0, limits.LOT_SIZE), 1)
        values["lot_max"] = cells.upper_end(named["lot_max"])
    if "n" not in given:
        return TableLine(**values)
    for name in ("inspection", "accept"):
        if name in named and name not in given and "k" not in given and cells.sample(given["n"]):
            raise InputError(f"the {name} column is empty. Fill in every row.")
    values["n"] = cells.sample(given["n"])
    if "inspection" in given:
        values["inspection"] = cells.inspection(given["inspection"])
    for name, read in (("aql", cells.aql), ("k", cells.decimal)):
        if name in given and not values.setdefault(name, read(given[name])):
            raise InputError(f"{quoted(given[name])} is no {name}. Give a number above 0.")
    for name in given.keys() & {"accept", "reject", "accept2", "reject2"}:
        values[name] = cells.whole(given[name], 0, limits.ACCEPTANCE_NUMBER)
    if "n2" in given:
        values["n2"] = cells.whole(given["n2"], 1)
        if "accept2" in given:
            values.setdefault("reject2", values["accept2"] + 1)
    if "k" in given:
        values["k"] = float(values["k"])
    else:
        values.setdefault("reject", values.setdefault("accept", 0) + 1)
    return TableLine(**values)


def _with_one_spelling(placed: list[Placed]) -> list[Placed]:
    """Give AQLs such as 1 and 1.0 the same spelling, and likewise levels and code letters."""
    first: dict[object, str] = {}

    def spelt(line: TableLine) -> TableLine:
        return line._replace(
            aql=line.aql and first.setdefault(float(line.aql), line.aql),
            level=first.setdefault(line.level.casefold(), line.level),
            code_letter=line.code_letter.upper(),
        )

    return [(place, spelt(line)) for place, line in placed]


def _zero_acceptance(remarks: list[str], *, is_grid: bool) -> list[str]:
    """A table with no acceptance numbers allows none, unless its own words say otherwise."""
    said = [match for remark in remarks for match in _ACCEPTANCE.finditer(remark)]
    for match in said:
        if (match[1] or match[2]).casefold() not in ("0", "zero", "none"):
            raise InputError(
                f"Its text says {quoted(match[0])}, but it has no column 'accept', so no defect "
                "would be allowed. Add that column."
            )
    if said or not is_grid:
        return []
    return [
        "The table gives no acceptance numbers, so no defect is allowed. If that is right, write "
        "'Accept on 0' above the table."
    ]

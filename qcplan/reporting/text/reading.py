"""How a file was read, as tables."""

from collections.abc import Sequence

from qcplan.reading.explanation import ColumnRole, FileReading
from qcplan.reporting.text.table import Table
from qcplan.wording.words import number

_MEANINGS = {
    "entry": "entry age",
    "count": "count of units",
    "value": "measurement",
    "unused": "not used",
}
_ALL_DIGITS = 12


def columns(found: Sequence[ColumnRole], *, with_roles: bool = True) -> Table:
    headers = ["No.", "Heading", "Read as", "First cells"]
    rows = [
        [str(one.number), one.name, _MEANINGS.get(one.role, one.role), " | ".join(one.cells)]
        for one in found
    ]
    if not with_roles:
        headers, *rows = ([*row[:2], row[3]] for row in [headers, *rows])
    return Table("Columns", headers, rows, labels=len(headers))


def header(reading: FileReading) -> str:
    row = reading.header_row
    where = f"The headings are on line {row}." if row else "There is no line of headings."
    lot = f" The lot is {reading.lot}." if reading.lot else ""
    return f"{where} Units in all: {reading.units:,}.{lot}"


def tables(reading: FileReading) -> list[Table]:
    rows = [
        [cell if isinstance(cell, str) else number(cell, _ALL_DIGITS) for cell in row.values()]
        for row in reading.first_rows
    ]
    shown = [columns(reading.columns)]
    if rows:  # Totals, and the results of a whole product, have no rows of units to show.
        headers = [name[0].upper() + name[1:] for name in reading.first_rows[0]]
        shown.append(Table("First rows, as understood", headers, rows))
    if reading.left_out:
        rows = [[str(line), reason] for line, reason in reading.left_out]
        shown.append(Table("Left out", ["Line", "Why"], rows, labels=2))
    return shown

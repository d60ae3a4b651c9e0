"""The standards that come with qcplan. Each is one file in `data`, in the form of a user's table.

To add a standard, add its file. The tests read every file as a user's table, which checks it.
"""

import csv
import re
from functools import cache
from pathlib import Path

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.standards.tables import SamplingTable, TableLine

FILES = {path.stem: path for path in sorted(Path(__file__).with_name("data").glob("*.csv"))}
DEFAULT_STANDARD = "z1.4"
# Contracts name these too, but qcplan does not have their tables.
_ASKED_FOR = re.compile(r"z19|3951|1916|squeglia|^c0$|21247")


def standard_named(name: object) -> str:
    """Return the key of a built-in standard, however its name is spelt."""
    letters = _letters(str(name))
    for key in FILES:
        if letters in (_letters(key), f"ansi{_letters(key)}", f"ansiasq{_letters(key)}"):
            return key
    if _ASKED_FOR.search(letters):
        raise InputError(
            f"qcplan does not have the tables of '{name!s:.40}'. Save your copy as CSV and give it "
            "as `table`, or give one plan's `n` with its `k` or `c`."
        )
    return checks.choice(name, "`standard`", FILES)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@cache
def standard_table(key: str) -> SamplingTable:
    """Load a standard. Its file is trusted, since checking it would slow every command."""
    text = FILES[key].read_text("utf-8").splitlines()
    remarks = [line for line in text if line.startswith("#")]
    headings, *rows = csv.reader(text[len(remarks) :])
    written = dict(zip(headings, zip(*rows, strict=True), strict=True))
    columns = []
    for name, default in TableLine()._asdict().items():
        convert = float if name == "k" else int if default is None else str
        cells = written.get(name) or [""] * len(rows)
        values = {cell: convert(cell) if cell else default for cell in set(cells)}
        columns.append(map(values.__getitem__, cells))
    table = SamplingTable.headed("", remarks, map(TableLine, *columns))
    return SamplingTable(table.title, "", table.lines, table.default_level, table.note)

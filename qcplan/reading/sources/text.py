"""A text file as a grid: delimited, aligned with spaces, or a pasted list."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid, check_size, grid_of_rows
from qcplan.reading.sources.aligned import aligned_rows
from qcplan.reading.sources.decoding import plain_lines
from qcplan.reading.sources.delimiters import (
    ONE_COLUMN,
    SPACES,
    find_delimiter,
    plain_delimiter,
    split_on_spaces,
)
from qcplan.reading.sources.description import description_lines, is_row
from qcplan.reading.sources.pasted import pasted_list
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import is_comment, is_number, is_value
from qcplan.reading.words.messages import Notes
from qcplan.wording.translation import gettext as _

_SAMPLE_LINES = 150
_SAMPLE_CHARACTERS = 1_000
_BLOCK_CHARACTERS = 1 << 16
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)


def grid_of_text(text: str, hints: Hints, notes: Notes) -> CellGrid:
    text = plain_lines(text)
    check_size(text.count("\n"), 1)
    if declared := _DECLARED.match(text):
        return _grid(text[declared.end() - 1 :], declared[1], [], False)
    plain = plain_delimiter(islice(_lines(text), _SAMPLE_LINES)) if hints.judging else None
    if plain is not None:
        return _grid(text, plain, [], False)
    skip = int(hints.header_row) - 1 if hints.header_row else description_lines(_lines(text), hints)
    *above, text = text.split("\n", skip)
    for number, line in enumerate(above, 1):
        if is_row(line):
            notes.left_out(number, _("it is above the header"))
    text = "\n" * len(above) + text
    content = (line for line in _lines(text) if line.strip() and not is_comment(line.lstrip()))
    sample = list(islice(content, _SAMPLE_LINES))
    is_short = len(sample) < _SAMPLE_LINES and not hints.header_row
    if is_short and (pasted := pasted_list(text, hints)):
        return pasted
    sample = [line[:_SAMPLE_CHARACTERS].rstrip("\n") for line in sample]
    grid = _grid(text, find_delimiter(sample, hints), sample, bool(hints.header_row and sample))
    return replace(grid, description=[line.strip() for line in above if line.strip()])


def _grid(text: str, delimiter: str, sample: list[str], headed: bool) -> CellGrid:
    if delimiter == SPACES:
        return grid_of_rows(aligned_rows(_lines(text), sample, headed), delimiter=delimiter)
    if delimiter == ONE_COLUMN:
        cells = [line.strip().strip('"').strip() for line in _lines(text)]
        lines = np.arange(1, len(cells) + 1)
        return CellGrid([cells] if cells else [], lines, "line", delimiter, np.ones_like(lines))
    grid = _delimited_grid(text, delimiter)
    return _without_padding(_with_spaced_header(grid)) if delimiter == "\t" else grid


def _with_spaced_header(grid: CellGrid) -> CellGrid:
    """Split a header that was typed with spaces, above rows that have tabs."""
    first = int(np.argmax(grid.widths > 1)) if grid.widths is not None and len(grid.widths) else 0
    names = split_on_spaces(grid.columns[0][first - 1]) if first else []
    is_header = len(names) == len(grid.columns) and sum(topic_of(n) != "unknown" for n in names) > 1
    if grid.widths is not None and is_header and any(map(is_number, grid.row(first))):
        grid.widths[first - 1] = len(names)
        for column, name in zip(grid.columns, names, strict=True):
            column[first - 1] = name
    return grid


def _without_padding(grid: CellGrid) -> CellGrid:
    """Extra tabs that only line columns up leave every row with as many cells as the header."""
    if grid.widths is None or len(np.unique(grid.widths[grid.widths > 1])) <= 1:
        return grid
    rows = [list(filter(None, row)) for row in zip(*grid.columns, strict=True)]
    header, *body = [row for row in rows if len(row) > 1] or [[]]
    is_shifted = sum(map(any, grid.columns)) > len(header)
    if not is_shifted or any(map(is_number, header)) or {*map(len, body)} != {len(header)}:
        return grid
    return grid_of_rows(rows, grid.lines.tolist(), delimiter="\t")


def _lines(text: str) -> Iterator[str]:
    """Yield the lines one by one, without a second copy of the whole text."""
    return chain.from_iterable(map(io.StringIO, _blocks(text)))


def _blocks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        yield text[start:end]
        start = end


def _delimited_grid(text: str, delimiter: str) -> CellGrid:
    check_size(0, 0, text.count(delimiter))
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    try:
        grid = grid_of_rows(reader, delimiter=delimiter)
    except csv.Error:
        raise InputError(
            f"A cell that reaches line {reader.line_num} is far too long. "
            'Look above it for a quotation mark (") that is not closed.'
        ) from None
    return grid if reader.line_num == len(grid.lines) else _with_true_lines(text, grid, delimiter)


def _with_true_lines(text: str, grid: CellGrid, delimiter: str) -> CellGrid:
    """Return the grid with its line numbers put right, where quoted fields hold line breaks."""
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    starts = [1]
    for row in reader:
        if reader.line_num > starts[-1] and _swallows_rows(row, delimiter):
            raise InputError(
                f'A quotation mark (") on line {starts[-1]} is not closed, and hides the rows '
                "after it. Close it or remove it."
            )
        starts.append(reader.line_num + 1)
    return replace(grid, lines=np.array(starts[:-1]))


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Say whether a quoted field with line breaks holds rows of data instead of a note."""
    lines = [line.split(delimiter) for cell in row for line in cell.split("\n")[1:]]
    full = [fields for fields in lines if len(fields) >= min(len(row), 2)]
    return any(is_value(field.strip(' "')) for fields in full for field in fields)

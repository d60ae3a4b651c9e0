"""Columns set apart by spaces."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from qcplan.guards import limits
from qcplan.reading.layout.grid import check_size
from qcplan.reading.sources.delimiters import split_on_spaces
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import is_comment, is_number, is_value

_PHRASE = re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*")
"""Words with single spaces between them: one cell, where columns are two spaces apart."""


def aligned_rows(lines: Iterable[str], sample: list[str], headed: bool) -> Iterator[list[str]]:
    """Split lines into cells. `headed` says that the first line is known to be the header."""
    header = sample[0].rstrip() if headed else _header(sample)
    headings = [match.span() for match in _PHRASE.finditer(header)]
    wide_gaps = _has_wide_gaps(sample, len(headings))
    most_fields = 0 if wide_gaps else _fields_under(header, sample)
    in_body = False
    for line in lines:
        line = line.rstrip()
        if len(line) > 100 * limits.COLUMNS:
            check_size(1, len(line))
        if is_comment(line.lstrip()):
            yield _commented(line.strip())
        elif wide_gaps:
            yield _phrases(line, headings if in_body else [])
        else:
            fields = split_on_spaces(line)
            if in_body and len(fields) > most_fields > 0:
                fields[most_fields - 1 :] = [" ".join(fields[most_fields - 1 :])]
            yield fields if in_body or not header or line == header else [line]
        in_body = in_body or line == header


def _header(sample: list[str]) -> str:
    """Return the line without numbers that names the most columns, just above one with a value."""
    candidates = [
        above.rstrip()
        for above, line in pairwise(sample)
        if not any(map(is_number, split_on_spaces(above)))
        and (_has_value(line) or not line.strip("-= "))
        and not (_has_value(above) and re.search(r"\d\d", above))  # Such as "SN001 PASS".
        and _known_names(above) > int(_has_value(above))
    ]
    return max(reversed(candidates), key=_known_names, default="")


def _known_names(line: str) -> int:
    return sum(topic_of(word) != "unknown" for word in split_on_spaces(line))


def _has_value(line: str) -> bool:
    return any(is_value(field) for field in split_on_spaces(line))


def _has_wide_gaps(sample: list[str], headings: int) -> bool:
    """Say whether two spaces set columns apart, and no row runs two values together."""
    rows = [_PHRASE.findall(line) for line in sample if _has_value(line)]
    uneven = (cell for row in rows if len(row) not in (1, headings) for cell in row)
    crowded = any(re.match(r"[\d.,]+ ", cell) and not is_number(cell) for cell in uneven)
    widest = max(map(len, rows), default=0)
    mostly_split = 2 * sum(len(row) > 1 for row in rows) > len(rows)
    return mostly_split and not crowded and (headings == 0 or headings >= max(widest - 1, 2))


def _fields_under(header: str, sample: list[str]) -> int:
    """Return how many fields a row may have before the rest is text of the last column."""
    names = len(split_on_spaces(header))
    last_line = split_on_spaces(sample[-1]) if sample else []
    has_row_names = len(last_line) == names + 1 and all(map(is_number, last_line[:2]))
    return 0 if has_row_names or names < 2 else names


def _phrases(line: str, headings: list[tuple[int, int]]) -> list[str]:
    """Return a row's cells. Where some are empty, the rest go under the nearest headings."""
    matches = list(_PHRASE.finditer(line))
    if len(matches) >= len(headings) or len(headings) > 50:
        return [match[0] for match in matches]
    cells = [""] * len(headings)
    for match in matches:
        overlaps = [min(match.end(), end) - max(match.start(), start) for start, end in headings]
        column = overlaps.index(max(overlaps))
        cells[column] = f"{cells[column]} {match[0]}"
    return cells


def _commented(line: str) -> list[str]:
    """Split a comment, in case it is a header, and keep its mark on the first field."""
    first, *rest = split_on_spaces(line.lstrip("#/ ")) or [""]
    return [f"# {first}", *rest] if len(rest) < 50 else [line]

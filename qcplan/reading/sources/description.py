"""Where a long description above a table ends. Its prose would hide how the columns are split."""

import re
from collections.abc import Iterable
from itertools import islice

from qcplan.lifetimes.units import unit_in_header
from qcplan.reading.hints import Hints
from qcplan.reading.words.looks import is_comment, is_number, is_status, is_value
from qcplan.reading.words.vocabulary import LONGEST_NAME

_LINES_SEARCHED = 10_000
# Fewer lines than this are titles and settings, which the search for the header steps over.
_SHORTEST_DESCRIPTION = 7
# Prose may look like a row once or twice, but seldom three times in a row.
_ROWS_IN_A_RUN = 3
_WORDS_A_NAME = 4
_DELIMITER = re.compile(r"[\t;|,]")


def description_lines(lines: Iterable[str], hints: Hints) -> int:
    """Return how many lines stand above the header, or above the first row if there is none."""
    seen: list[tuple[int, str]] = []
    run = 0
    for index, line in enumerate(islice(lines, _LINES_SEARCHED)):
        if line.strip("-=_ \t\n"):
            seen.append((index, line[: LONGEST_NAME * _ROWS_IN_A_RUN].strip()))
            run = run + 1 if is_row(line) else 0
            if run == _ROWS_IN_A_RUN:
                break
    above, rows = seen[: len(seen) - run], seen[len(seen) - run :]
    may_matter = hints.header_row is None or hints.judging
    if not rows or (len(above) < _SHORTEST_DESCRIPTION and may_matter):
        return 0
    # Something like a row among the text could be a unit, so nothing is skipped unseen.
    if any(is_row(line) and any(map(is_status, _fields(line))) for _, line in above):
        return 0
    (first, row), (last, header) = rows[0], above[-1] if above else (0, "")
    names, width, touches = _fields(header), len(_fields(row)), first == last + 1
    if touches and len(names) <= width and any(map(is_number, names)):
        return 0
    if _DELIMITER.search(row):
        is_header = len(names) >= width - 1 and bool(_DELIMITER.search(header))
    else:
        phrases = re.split(r"\s\s+", header)
        is_prose = len(names) > _WORDS_A_NAME * width or re.search(r"\d|\.[A-Z]|[.:]$", header)
        is_named = len(phrases) > 1 or bool(unit_in_header(header))
        fits = width == len(names) or (width == len(phrases) and is_named)
        is_header = not is_prose or (fits and not header.endswith((".", ":")))
    return last if is_header and hints.header_row is None else first


def is_row(line: str) -> bool:
    """Say whether a line has a value between delimiters, or is mostly values."""
    text = line[: LONGEST_NAME * _ROWS_IN_A_RUN].strip()
    fields = _fields(text)
    values = sum(is_value(field) for field in fields)
    if is_comment(text) or not any(map(is_number, fields)):
        return False
    has_phrases = all(" " in field for field in fields if not is_number(field))
    is_sentence = has_phrases and 2 * values < len(fields)
    return (bool(_DELIMITER.search(text)) and not is_sentence) or 2 * values > len(fields)


def _fields(line: str) -> list[str]:
    fields = _DELIMITER.split(line)
    return [field.strip(' "') for field in (fields if len(fields) > 1 else line.split())]

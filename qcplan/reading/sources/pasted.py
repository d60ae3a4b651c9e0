"""Times pasted side by side, as in "312.5, 488, 1500+", instead of one under another."""

import re

from qcplan.reading.hints import Hints
from qcplan.reading.layout.grid import CellGrid, check_size, grid_of_rows
from qcplan.reading.sources.delimiters import ONE_COLUMN, split_on_spaces
from qcplan.reading.words.headings import topic_of
from qcplan.reading.words.looks import (
    is_comment,
    is_missing,
    is_number,
    is_status,
    resembles_number,
)

_ITEMS_LOOKED_AT = 50
_R_INDEX = re.compile(r"^ *\[\d+\] ", re.MULTILINE)


def pasted_list(text: str, hints: Hints) -> CellGrid | None:
    """Return the list as one column, or None if the text is not such a list."""
    text, printed = _R_INDEX.subn("", text) if "[1] " in text else (text, 0)
    lines = [
        (number, line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not is_comment(line.lstrip())
    ]
    titles = [line for line in lines if not re.search(r"\d", line[1])]
    if len(titles) == len(lines) == 1 and hints.judging:
        titles = []
    body = lines[len(titles) :]
    if not body or titles != lines[: len(titles)] or (titles and _names_columns(titles[-1][1])):
        return None
    if label := re.match(r"([^\d:=]{1,40})[:=]", body[0][1]):
        titles = [(body[0][0], label[1])]
        body[0] = (body[0][0], body[0][1][label.end() :])
    check_size(max(map(text.count, ",;\t ")), 1)
    rows = [_items(line) for _, line in body]
    if not all(_is_list(row, hints) for row in rows):
        return None
    if printed < len(rows) and (
        len(rows[0]) < 2 or not (len(rows) == 1 or _is_wrapped(rows, body))
    ):
        return None
    cells = [[title] for _, title in titles] + [[item] for row in rows for item in row]
    numbers = [number for number, _ in titles]
    numbers += [number for (number, _), row in zip(body, rows, strict=True) for _ in row]
    return grid_of_rows(cells, numbers, delimiter=";" if ";" in text else ONE_COLUMN)


def _names_columns(line: str) -> bool:
    """Say whether the line is a header over a single row, and not the title of a list."""
    topics = [topic_of(name) for name in split_on_spaces(line)]
    two_names = len(topics) == 2 and "unknown" not in topics and topics[0] != topics[1]
    return (two_names and not line.endswith(":")) or re.search(r"[,;\t|]|  ", line) is not None


def _items(line: str) -> list[str]:
    line = line.strip(" []()").rstrip(",;")
    for separator in (";", "\t", ", "):
        if separator in line:
            return [item.strip(" \"'") for item in line.split(separator)]
    if " " in line:
        return split_on_spaces(line)
    # "1,204" and "312,5" are single numbers.
    return [line] if re.fullmatch(r"\d+,\d+\+?", line) else line.replace('"', "").split(",")


def _is_list(items: list[str], hints: Hints) -> bool:
    first = [item for item in items[:_ITEMS_LOOKED_AT] if not is_missing(item)]
    if hints.judging and first and all(map(is_status, first)):
        return True
    return any(map(is_number, first)) and all(map(resembles_number, first))


def _is_wrapped(rows: list[list[str]], body: list[tuple[int, str]]) -> bool:
    """Say whether several lines continue one list. Rows of equal length may be a table."""
    if len(rows[0]) < 3 or any(item in ("0", "1") for row in rows for item in row):
        return False
    if not all(is_number(item) for row in rows for item in row[:_ITEMS_LOOKED_AT]):
        return False
    runs_on = all(line.endswith(",") for _, line in body[:-1]) and body[-1][1][-1] != ","
    return runs_on or (len(rows[0]) > 4 and len(rows[-1]) < len(rows[0]))

"""The rows of a table that are no units: gaps, comments, summaries and footnotes."""

import re
from collections.abc import Collection
from itertools import compress, count

import numpy as np

from qcplan.reading.layout.header import TOP_ROWS
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words import looks
from qcplan.reading.words.messages import quoted
from qcplan.reading.words.vocabulary import WORDS, mentions_survival, says

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count"
    r"|std?\.? ?dev(?:iation)?|std|sd|standard deviation|variance|mt[tb]f|n(?= ?[:=])"
    r"|summe|gesamt|mittelwert|moyenne|promedio|المتوسط|المجموع)"
    r"(?: (?:of|life|lifetime|time|hours|cycles|units|failures|failed|tested|value))*"
    r"\.?(?: ?\(\w+\))?(?: ?[:=] ?[\d.,]*)?",
    re.IGNORECASE,
)
_ASIDE = re.compile(rf"(?i)#|//|[-=_:+ ]{{3}}|(?:{_SUMMARY.pattern})$")


def without_asides(table: DataTable) -> DataTable:
    suspects: set[int] = set()
    for column in table.columns:
        texts = _texts(column)
        if odd := {text for text in texts if _ASIDE.match(text) or (text and text == column.name)}:
            suspects.update(compress(count(), map(odd.__contains__, column.cells)))
    asides = [index for index in sorted(suspects) if _is_aside(table, index)]
    if len(table) and len(table.columns) > 1 and set(table.row(0)) - {""} == {"-"}:
        table.notes.left_out(table.lines[0], "it has only dashes, as a row of units may")
        asides.append(0)
    rest = table.without(_empty_rows(table) + asides)
    return rest.without(_footnotes(rest))


def _texts(column: Column) -> Collection[str]:
    """Return the different cells that are text. Numbers and serials never start a summary."""
    if len(set(column.sample)) < len(column.sample) / 2 and not column.is_numeric:
        return column.distinct
    texts = rf"\0((?![A-Za-z]{{0,3}}-?\d)[^\0]+|{re.escape(column.name)})"
    texts = r"\0([^\d\0][^\0]*)" if column.is_numeric else texts
    return set(re.findall(texts, "\0" + "\0".join(column.cells)))


def _empty_rows(table: DataTable) -> list[int]:
    """In a list from Python, a gap is a missing value, which is reported later."""
    is_list = table.delimiter is None and [column.number for column in table.columns] == [1]
    if is_list or any(all(column.cells) for column in table.columns):
        return []
    filled = [np.fromiter(map(bool, column.cells), bool) for column in table.columns]
    return list(np.flatnonzero(~np.any(filled, axis=0)))


def _is_aside(table: DataTable, index: int) -> bool:
    """Say whether a row is a ruled line, a comment, a summary or the header again, and note it."""
    row = table.row(index)
    first, *rest = filter(None, row)
    if looks.is_rule(row):
        return True
    if looks.is_comment_row(row):
        if rest and re.fullmatch(r"#[A-Za-z][\w-]*\d\w*", first):
            return False  # A serial number that is written like "#A12".
        table.remarks.append("\t".join([first, *rest]))
        if not any(map(looks.resembles_number, row)):
            return True
        reason = "it is a comment"
    elif all(map(looks.is_status, row)):
        return False
    elif list(map(str.casefold, row)) == [column.name.casefold() for column in table.columns]:
        reason = "it repeats the header"
    elif label := _summary_label(table, row):
        reason = f"the {quoted(label)} row is a summary, not a unit"
    else:
        return False
    table.notes.left_out(table.lines[index], reason)
    return True


def _summary_label(table: DataTable, row: list[str]) -> str | None:
    at = next((at for at, cell in enumerate(row) if cell and not looks.is_number(cell)), 0)
    if any(map(looks.is_status, row)) or not _SUMMARY.fullmatch(label := row[at]):
        return None
    # Max may be an operator, min a unit and "average" a remark.
    if label.casefold() == "min" and not any(map(looks.is_number, row)):
        return None
    is_sparse = row.count("") > table.row(0).count("")
    leads_row = not any(row[:at]) and label.casefold() not in ("max", "min")
    is_remark = table.columns[at].name != "" and any(row[:at]) and not is_sparse
    is_alone = table.columns[at].distinct[label] == 1
    return label if leads_row or (is_alone and not is_remark) else None


def _footnotes(table: DataTable) -> list[int]:
    """Return the lines of prose under the table, such as "Tested by J. Smith"."""
    rows: list[int] = []
    for index in range(len(table) - 1, max(len(table) - TOP_ROWS, 0), -1):
        filled = [column for column in table.columns if column.cells[index]]
        if len(filled) != 1 or not _is_prose(table, filled[0], text := filled[0].cells[index]):
            break
        rows.append(index)
        table.remarks.append(text)
        table.notes.left_out(table.lines[index], f"{quoted(text)} is a note")
    return rows


def _is_prose(table: DataTable, column: Column, text: str) -> bool:
    is_value = looks.resembles_number(text) or text[0].isdecimal() or looks.is_error_value(text)
    is_result = mentions_survival(text) or says(text, WORDS.plainly_failed)
    if is_value or is_result or looks.is_missing(text):
        return False
    # In a list of statuses, any words may tell of a unit.
    if len(table.columns) == 1 and not looks.is_number(column.cells[0]):
        return False
    words = re.findall(r"[^\W\d_]{2,}", text[:200])
    return len(words) > 1 or text.casefold().strip("*- ") in ("end", "eof")

"""What the other cells of a row say against its status."""

import re

import numpy as np

from qcplan.numerics.arrays import Array
from qcplan.reading.hints import AmbiguousData, suppose
from qcplan.reading.layout.table import Column, DataTable
from qcplan.reading.words.looks import is_missing
from qcplan.reading.words.messages import quoted, runs, some
from qcplan.reading.words.vocabulary import (
    WORDS,
    Status,
    code_of,
    mentions_survival,
    status_of,
)

_TROUBLES = WORDS.trouble - {"event", "events", "uncensored"}
_TROUBLE, _DENIAL, _FILLER = map("|".join, (_TROUBLES, WORDS.denial, WORDS.of_a_denial))
_TELLS = re.compile(
    rf"\b(?:{_TROUBLE}|out of (?:spec|tol)\w*"
    r"|(?:not|non|stopped)[ -]?(?:ok|good|pass|work|conform|surviv)\w*)\b"
)
_HARMLESS = re.compile(
    # "No seal failure" denies one, but "no output failed" does not.
    rf"\b(?:{_DENIAL}|(?<![.,])0)(?: (?:{_FILLER}))*"
    r"(?: [a-z]+(?= (?:failure|defect|fault|leak|crack)s?\b))?"
    rf"(?:[ /-](?:{_FILLER}|{_TROUBLE})\b)+"
    rf"|\b(?:{_TROUBLE})(?:[ -](?:free|safe)| ?[:=] ?(?:0|no|none|nil)(?! ?[\w.]))\b"
    r"|\b(?:leak|crack)[ -](?:test|check|rate|tight)|pass ?/ ?fail"
)
_IGNORE = suppose("the status is right and such remarks do not count", remarks="ignore")


def check_remarks(table: DataTable, rows: Array, failed: Array) -> None:
    """A row with no failure must not tell of one. `failed` is of each of the sample's `rows`."""
    doubts = [
        f"No failure was read, but a note says {quoted(text)}."
        for text in table.comments
        if not failed.any() and _tells_failure(text)
    ]
    for column in table.spare:
        is_overruled = column.topic == "status" and table.hints.status_column is not None
        if not is_overruled and (telling := _telling_cells(column)):
            clean = np.setdiff1d(rows, rows[failed]).tolist()
            if wrong := [row for row in clean if column.cells[row] in telling]:
                noun = table.notes.noun + "s" * (len(wrong) > 1)
                doubts.append(
                    f"No failure was read on {noun} {runs(table.lines[wrong])}, but "
                    f"{column.label} has {some(quoted(column.cells[row]) for row in wrong)}."
                )
    for doubt in doubts:
        if table.hints.remarks != "ignore":
            raise AmbiguousData(f"{doubt} If a unit failed, correct its row.", [_IGNORE])
        table.notes.add(f"{doubt} The remarks were ignored, as asked.")


def _telling_cells(column: Column) -> set[str]:
    """Under "Failure mode" or "Repaired", whatever is filled in tells of a failure."""
    lists_them = column.says(_TROUBLES - {"leak", "crack", "damage", "ng"})
    is_either = column.says(WORDS.survival | WORDS.running | WORDS.denial | {"test", "total"})
    if lists_them and not (is_either or column.is_share or column.is_planned):
        return {cell for cell in column.distinct if not _says_none(cell)}
    names = WORDS.place | WORDS.product | WORDS.thing | WORDS.numbering
    is_name = column.words and set(column.words) <= names
    texts = [] if is_name or column.is_numeric or column.is_calendar else column.distinct
    return set(filter(_tells_failure, texts))


def _tells_failure(cell: str) -> bool:
    text = re.sub("n['\u2019]t", " not", cell.casefold())
    return bool(_TELLS.search(text) and _TELLS.search(_HARMLESS.sub(";", text)))


def _says_none(cell: str) -> bool:
    is_denied = mentions_survival(cell) or _HARMLESS.match(cell.casefold())
    is_none = code_of(cell) in WORDS.no | WORDS.no_mode or status_of(cell) == Status.SURVIVED
    return is_missing(cell) or is_none or bool(is_denied and not _tells_failure(cell))

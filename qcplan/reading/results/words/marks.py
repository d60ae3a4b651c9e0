"""Decide what a word or a mark in a cell says on its own, whatever column it is in."""

import re
from enum import Enum, auto
from functools import lru_cache
from types import SimpleNamespace

from qcplan.lifetimes.units import canonical_unit
from qcplan.reading.results.words.terms import plain, terms_of, word_lists, words_of
from qcplan.reading.words.looks import is_date, is_missing, is_number
from qcplan.reading.words.vocabulary import WORDS, code_of

CELL_WORDS = SimpleNamespace(**word_lists("cells.toml"))
_REMARK_WORDS = CELL_WORDS.trouble | CELL_WORDS.harmless | CELL_WORDS.denial
_DESCRIBING = {"filler", "number", "serial", "lot", "stage", "tester", "container", "period"}
_DESCRIBING |= {"person", "method", "place", "label", "ambient", "quality", "check", "sample"}
_TROUBLE, _DENIAL = "|".join(CELL_WORDS.trouble), "|".join(CELL_WORDS.denial)
_FILLER = (
    "a|an|any|the|yet|be|been|has|have|had|to|of|or|nor|and|signs?|evidence|visible|further|de"
)
_DENIED = re.compile(
    # "No seal failure" denies a failure, but "no output failed" does not.
    rf"\b(?:did |has |was )?(?<![.,])(?:{_DENIAL})(?: (?:{_FILLER}))*"
    r"(?: [a-z]+(?= (?:failure|defect|fault|leak|crack)s?\b))?"
    rf"(?:[ /-](?:{_FILLER}|{_TROUBLE}|removed|issues?|problems?|remarks?|comments?|findings?)\b)+"
    r"(?: (?:observed|found|seen|noted|detected))?"
    rf"|\b(?:{_TROUBLE})(?:[ -](?:free|safe)| ?[:=] ?(?:0|no|none|nil)(?! ?[\w.]))\b"
    r"|\b(?:leak|crack)[ -](?:test|check|rate|tight)\w*"
    r"|(?:pass|ok|accept)(?:ed)? ?/ ?(?:fail|ng|nok|reject)(?:ed)?|\bno\.? ?(?=\d)"
)
_NO_TROUBLE = re.compile(rf"(?:{_DENIAL})(?: de)? ?(?:{_TROUBLE})(?: (?:found|seen|observed))?")
_NEGATED = re.compile(
    r"\bout of (?:spec|tol)|\b(?:not|non|stopped)[ -]?(?:ok|good|pass|work|conform)"
)


class Mark(Enum):
    PASSED = auto()
    FAILED = auto()
    UNTESTED = auto()


def mark_code(cell: str) -> str:
    """Return a result's spelling without what does not matter: case, accents, "1.0", a hyphen."""
    return plain(code_of(cell[:200])).replace("'", " ").rstrip(".")


@lru_cache(maxsize=4096)
def mark_of(cell: str) -> Mark | None:
    """Return what the cell says, or None if that depends on its column, as with "F", "x" or 1."""
    if cell[-1:].isdecimal() and cell.replace(".", "").replace("-", "").isalnum():
        return None  # A number or a serial is no mark, and a large file has many of them.
    code = mark_code(cell)
    if code in CELL_WORDS.untested:
        return Mark.UNTESTED
    if code in CELL_WORDS.failed or code in CELL_WORDS.passed:
        return Mark.FAILED if code in CELL_WORDS.failed else Mark.PASSED
    if _NO_TROUBLE.fullmatch(code):
        return Mark.PASSED
    # A result may come with its reason, as in "NG (burr)", or twice, as in "✓ OK".
    parts = re.split(r"\s*[(:,;]\s*|\s+[-\u2013]\s+|(?<=^\W)\s+|(?<=^ng) ", code, maxsplit=1)
    if len(parts) == 2 and re.search(r"[^\d\s%]", parts[1]) and "=" not in code:
        first, rest = mark_of(parts[0]), parts[1].rstrip(")")
        if first is Mark.FAILED or (first is Mark.PASSED and is_harmless(rest)):
            return first
    return None


def is_measure_unit(text: str) -> bool:
    return plain(text) in CELL_WORDS.measure_units or canonical_unit(text) is not None


def is_tick(cell: str) -> bool:
    return mark_of(cell) is Mark.PASSED and not any(map(str.isalnum, cell.replace("\u3007", "")))


def is_cross(cell: str) -> bool:
    return len(cell) < 3 and mark_code(cell) in CELL_WORDS.cross


def says_nothing_found(cell: str) -> bool:
    """Say whether a cell under a heading such as "Defect" means that there was none."""
    code = mark_code(cell)
    is_none = code in CELL_WORDS.nothing or code in CELL_WORDS.no or code in WORDS.no_mode
    return is_none or mark_of(cell) is Mark.PASSED or bool(_DENIED.fullmatch(code))


@lru_cache(maxsize=4096)
def is_result_value(cell: str) -> bool:
    """Say whether a cell is a number, a date or a result, and so not the name of a column."""
    if not cell or is_missing(cell):
        return False
    code = mark_code(cell)
    is_code = code in ("p", "f", "s", "c", "y", "yes", "true", "false") or code in WORDS.survived
    is_code = is_code and "quality" not in terms_of(cell)  # "Runout" is also the name of a check.
    is_quantity = re.fullmatch(r"[-+<>]?\d[\d.,:]* ?[^\s\d]{0,4}", cell) is not None
    return bool(is_code or is_quantity or mark_of(cell) or is_number(cell) or is_date(cell))


def tells_of_trouble(text: str) -> bool:
    """Say whether the text has a word for a failure that it does not deny."""
    rest = _undenied(text)
    words = words_of(rest, _REMARK_WORDS)
    has_mark = any(mark_of(char) is Mark.FAILED for char in set(rest) if not char.isalnum())
    return has_mark or bool(_NEGATED.search(rest)) or not CELL_WORDS.trouble.isdisjoint(words)


def is_harmless(text: str) -> bool:
    """Say whether every word of a remark is known, and none of them could tell of a failure."""
    if (is_missing(text) and text != "?") or says_nothing_found(text):
        return text.casefold() != "missing"
    rest = _undenied(text)
    if tells_of_trouble(text) or is_cross(text) or not any(map(str.isalnum, text)):
        return False
    # A code such as B12 names a thing.
    words = words_of(re.sub(r"\b[a-z]{0,3}-?\d\w*", " ", rest), _REMARK_WORDS)
    return all(
        word in CELL_WORDS.harmless
        or (len(word) == 1 and word.isascii() and len(words) > 1)
        or (word not in CELL_WORDS.denial and terms_of(word) <= _DESCRIBING)
        for word in words
    )


def _undenied(text: str) -> str:
    return _DENIED.sub(";", plain(re.sub("n['\u2019]t", " not", text)))

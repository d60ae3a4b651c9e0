"""The lists of words.toml, and what a status word means."""

import re
import tomllib
import unicodedata
from collections.abc import Set
from enum import IntEnum
from pathlib import Path
from types import SimpleNamespace

LONGEST_NAME = 200
# Statistics programs run these into the next word, as in NUMFAIL and Truntime.
_RUN_TOGETHER = re.compile(r"\b(?:(?:num|n)(?=fail|cens|susp|surv)|trunc?(?=time|code|type|age))")
DIRECTION_MARKS = "\u200b\u200e\u200f\u061c\ufeff"


class Status(IntEnum):
    """What a row says of its units. The last two are left and interval censoring."""

    UNSTATED = -1
    SURVIVED = 0
    FAILED = 1
    FAILED_BEFORE = 2
    FAILED_BETWEEN = 3


def _word_lists() -> dict[str, set[str]]:
    lists: dict[str, set[str]] = {}
    file = Path(__file__).with_name("words.toml")
    for name, text in tomllib.loads(file.read_text("utf-8")).items():
        parts = (lists[w[1:]] if w[0] == "@" else {w.replace("_", " ")} for w in text.split())
        lists[name] = set().union(*parts)
    return lists


WORDS = SimpleNamespace(**_word_lists())
_STATUSES = {word: one for one in Status if one >= 0 for word in getattr(WORDS, one.name.lower())}


def words_in(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", text[:LONGEST_NAME])
    spaced = _RUN_TOGETHER.sub(r"\g<0> ", spaced.casefold())
    return re.findall(r"[^\W\d_]+", re.sub(r"\brun[- _]out", "runout", spaced))


def says(text: str, words: Set[str]) -> bool:
    return not words.isdisjoint(words_in(text))


def code_of(cell: str) -> str:
    """Return a status cell without the differences that do not matter: case, spaces, "1.0"."""
    plain = unicodedata.normalize("NFKC", cell.strip(DIRECTION_MARKS))
    code = " ".join(plain.casefold().replace("_", " ").split())
    if number := re.fullmatch(r"(\d{1,18})(?:[.,]0*)?", code):
        return str(int(number[1]))
    return re.sub(r"(?<=[a-z])-(?=[a-z])", " ", code).rstrip(".!") or code


def status_of(cell: str) -> Status:
    """Return what a cell means on its own. A flag such as 1, or an unknown word, states nothing."""
    code = code_of(cell) if len(cell) < LONGEST_NAME else ""
    negated = re.fullmatch(r"(?:did not|not|no|non) (\w\w+)", code)
    if code in _STATUSES or not negated:
        return _STATUSES.get(code, Status.UNSTATED)
    if negated[1] in WORDS.failure:
        return Status.SURVIVED
    # "Not running" and "not accepted" may or may not be failures.
    return Status.FAILED if negated[1] in ("ok", "good", "working", "censored") else Status.UNSTATED


def mentions_survival(text: str) -> bool:
    negated = says(text, {"no", "not"}) and says(text, WORDS.failure)
    return negated or says(text, WORDS.survival - {"good", "ok", "okay"})

"""Reduce a heading or a label to the terms that its words stand for, such as "fail" and "count"."""

import re
import tomllib
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from pathlib import Path

from qcplan.reading.words.vocabulary import DIRECTION_MARKS, LONGEST_NAME

UNKNOWN_WORD = "other"
"""The term of every word that is in no list."""
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"
"""Chinese and Japanese put no spaces between their words."""
_WORD = re.compile(rf"[{_UNSPACED}]+|[^\W\d_{_UNSPACED}]+")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_SIGNS = (
    (r"\bs ?/ ?n\b", " sn "),
    (r"\bp ?/ ?n\b", " pn "),
    (r"\bp ?/ ?f\b|\bf ?/ ?[ps]\b|\ba ?/ ?r\b|\bc ?/ ?nc\b", " pf "),
    (r"(?<!\d)(?<!\d )[%‰]", " percent "),
    (r"#|\bn ?°", " no "),
    (r"±|\+ ?/? ?-", " tol "),
    (r"\+(?= ?tol)|(?<=tol) ?\+", " plus "),
    (r"(?<!\w)-(?= ?tol)|(?<=tol) ?-$", " minus "),
    (r"[ø⌀]", " diameter "),
)
_LIKE_A_CLASS = re.compile(
    r"(?<![A-Za-z])mA(?![A-Za-z])|(?<=[(\[])m[ai](?=[)\]])|(?i:(?<=current.)ma\b)"
)
"""Milliamperes and miles are spelt like the short names of major and minor defects."""
_LONGEST_PHRASE = 3
_LONGEST_WORD = 40
_SHORTEST_PIECE = 3


def plain(text: str) -> str:
    """Return the text in lower case, with no accents, and with "n.i.O." as "nio"."""
    bare = text[:LONGEST_NAME].strip(DIRECTION_MARKS).casefold()
    if not bare.isascii():
        letters = unicodedata.normalize("NFKD", bare)
        bare = "".join(char for char in letters if unicodedata.category(char) != "Mn")
    return re.sub(r"\b([a-z])\. ?(?=[a-z]\b)", r"\1", bare)


def word_lists(file: str) -> dict[str, frozenset[str]]:
    lists = tomllib.loads(Path(__file__).with_name(file).read_text("utf-8"))
    return {
        name: frozenset(plain(word).replace("_", " ") for word in text.split())
        for name, text in lists.items()
    }


def _terms_by_word() -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for term, words in word_lists("terms.toml").items():
        for word in words:
            found.setdefault(word, set()).add(term)
    return found


_TERMS = _terms_by_word()


def words_of(text: str, known: Collection[str] = _TERMS) -> list[str]:
    """Split text into words. A known phrase stays whole, and a compound falls into known words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|(?<=[a-z]{3})(?=[A-Z])", " ", text[:LONGEST_NAME])
    spaced = plain(spaced)
    for sign, word in _SIGNS:
        spaced = re.sub(sign, word, spaced)
    tokens = [_without_article(token, known) for token in _WORD.findall(spaced)]
    words: list[str] = []
    while tokens:
        sizes = range(min(_LONGEST_PHRASE, len(tokens)), 0, -1)
        size = next((size for size in sizes if " ".join(tokens[:size]) in known), 0)
        words += [" ".join(tokens[:size])] if size else _pieces(tokens[0], known) or tokens[:1]
        del tokens[: size or 1]
    return words


def _without_article(token: str, known: Collection[str]) -> str:
    """Drop the Arabic "al", which is written as part of its noun."""
    return token if token in known else token.removeprefix("ال") or token


def _pieces(token: str, known: Collection[str]) -> list[str]:
    """Return the known words that a token is made of, or nothing if it is not made of them."""
    is_unspaced = re.match(f"[{_UNSPACED}]", token) is not None
    if len(token) > _LONGEST_WORD and not is_unspaced:
        return []
    for size in range(
        min(len(token), _LONGEST_WORD), 0 if is_unspaced else _SHORTEST_PIECE - 1, -1
    ):
        first, rest = token[:size], token[size:]
        if first in known:
            if not rest or rest in known:
                return [first, rest] if rest else [first]
            # German joins the parts of a compound with an s.
            if others := _pieces(rest, known) or _pieces(rest.removeprefix("s"), known):
                return [first, *others]
    return [token[0], *_pieces(token[1:], known)] if is_unspaced else []


@lru_cache(maxsize=4096)
def terms_of(text: str) -> frozenset[str]:
    """Return the terms of a heading. Brackets mostly hold a unit, so few terms count there."""
    text = _LIKE_A_CLASS.sub(UNKNOWN_WORD, text)
    outside = _BRACKETS.sub(" ", text)
    found = _terms_in(outside if _WORD.search(outside) or "#" in outside else text)
    inside = _terms_in(" ".join(_BRACKETS.findall(text)))
    telling = {
        "share",
        "time",
        "cumulative",
        "planned",
        "critical",
        "major",
        "minor",
        "pass",
        "fail",
    }
    if {"pass", "fail"} <= inside or "verdict" in inside:
        inside = {"verdict"}
    found |= inside & (telling | {"verdict", "deviation", "nominal"})
    if {"pass", "fail"} <= found:
        found = found - {"pass", "fail"} | {"verdict"}
    return frozenset(found - {"filler"})


def _terms_in(text: str) -> set[str]:
    return {term for word in words_of(text) for term in _TERMS.get(word, [UNKNOWN_WORD])}


def says_only(text: str, needed: Collection[str], allowed: Collection[str] = ()) -> bool:
    """Say whether the text has one of the `needed` terms, and no other but the `allowed`."""
    terms = terms_of(text)
    return not terms.isdisjoint(needed) and all(t in needed or t in allowed for t in terms)

"""Decide whether two names are the same, or so alike that one may be a slip for the other."""

import re
import unicodedata
from collections.abc import Iterable

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u061c\ufeff"))
# An underscore between digits stays, since the lots 1_11 and 11_1 differ.
_JOINER = re.compile(r"(?<=[a-z])-(?=[a-z])|(?<!\d)_|_(?!\d)")
# A spreadsheet shows 0041 as 41 or 41.00. Three zeros may be a thousand, so they stay.
_WHOLE_NUMBER = re.compile(r"(\d{1,200})(?:[.,]0{0,2})?")
# Two names are alike if difflib finds this share of their characters in common.
_ALIKE = 0.75
_SHORTEST_PART = 3


def name_key(name: str) -> str:
    """Return a key that is equal for two spellings of one lot, product, supplier or serial.

    Letter case, spacing, a full stop at the end and a number's leading zeros do not count.
    """
    key = "".join(unicodedata.normalize("NFKC", name).translate(_INVISIBLE).casefold().split())
    key = _JOINER.sub("", key.removeprefix("'")).rstrip(".!") or key
    number = _WHOLE_NUMBER.fullmatch(key)
    return str(int(number[1])) if number else key


def same_name(one: str, other: str) -> bool:
    """Say whether two names are spellings of the same name."""
    return name_key(one) == name_key(other)


def similar_names(name: str, known: Iterable[str]) -> list[str]:
    """Return the known names that `name` may be a slip for, the nearest first."""
    from difflib import SequenceMatcher

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name_key(text))))

    def likeness(other: str) -> float:
        shorter, longer = sorted((own, letters(other)), key=len)
        is_part = len(shorter) >= _SHORTEST_PART and shorter in longer
        return max(SequenceMatcher(None, shorter, longer).ratio(), _ALIKE if is_part else 0.0)

    own = letters(name)
    scores = {other: likeness(other) for other in known if not same_name(name, other)}
    return sorted((other for other in scores if scores[other] >= _ALIKE), key=lambda o: -scores[o])

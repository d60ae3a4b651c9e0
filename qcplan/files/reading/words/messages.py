"""Users' text made safe for a message, and the warnings gathered while reading."""

from collections.abc import Iterable
from itertools import islice

from qcplan.words import counted, listed, printable, suggestion

_LONGEST_TEXT = 40
_MOST_NAMES = 6
_MOST_CHOICES = 12
_MOST_ROWS_NAMED = 20


def shortened(text: object, longest: int = _LONGEST_TEXT) -> str:
    """The text on one line, cut short, and unable to drive a terminal."""
    whole = str(text)
    shown = printable(" ".join(whole[: 4 * longest].split()))
    return shown if len(shown) <= longest else f"{shown[: longest - 3]}..."


def quoted(text: object) -> str:
    return f"'{shortened(text)}'"


def some(names: Iterable[str]) -> str:
    """The first few names, as a phrase."""
    first = list(islice(names, _MOST_NAMES + 1))
    return listed(first if len(first) <= _MOST_NAMES else [*first[:_MOST_NAMES], "others"])


def nearest(wrong: str, choices: Iterable[str]) -> str:
    """The nearest match and the choices, of which a very long list shows the closest."""
    from difflib import get_close_matches

    wrong, shown = shortened(wrong), [shortened(choice) for choice in islice(choices, 1000)]
    if len(shown) > _MOST_CHOICES:
        shown = get_close_matches(wrong, shown, n=_MOST_CHOICES, cutoff=0)
    return suggestion(wrong, shown)


class Notes:
    """The warnings of one reading."""

    def __init__(self) -> None:
        self._remarks: list[str] = []
        self._named_rows: list[tuple[int, str]] = []
        self._other_rows = 0

    def add(self, remark: str) -> None:
        self._remarks.append(remark)

    def left_out(self, noun: str, line: int, reason: str) -> None:
        if len(self._named_rows) < _MOST_ROWS_NAMED:
            self._named_rows.append((line, f"Left out {noun} {line}: {reason}."))
        else:
            self._other_rows += 1

    def warnings(self) -> tuple[str, ...]:
        rows = [warning for _, warning in sorted(self._named_rows)]
        if self._other_rows:
            rows.append(f"Left out {counted(self._other_rows, 'more row')} without a lifetime.")
        return (*self._remarks, *rows)

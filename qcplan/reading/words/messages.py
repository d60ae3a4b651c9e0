"""Users' text made safe for a message, and the warnings gathered while reading."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext
from qcplan.wording.words import listed, printable, suggestion

_LONGEST_TEXT = 40
MOST_NAMES = 6
_MOST_CHOICES = 12
_MOST_ROWS_NAMED = 20


def shortened(text: object, longest: int = _LONGEST_TEXT) -> str:
    """Return the text on one line, cut short, and unable to drive a terminal."""
    whole = str(text)
    shown = printable(" ".join(whole[: 4 * longest].split()))
    return shown if len(shown) <= longest else f"{shown[: longest - 3]}..."


def quoted(text: object) -> str:
    return f"'{shortened(text)}'"


def some(names: Iterable[str]) -> str:
    """Return the first few names, as a phrase."""
    first = list(islice(names, MOST_NAMES + 1))
    return listed(first if len(first) <= MOST_NAMES else [*first[:MOST_NAMES], _("others")])


def nearest(wrong: str, choices: Iterable[str]) -> str:
    """Return the nearest match and the choices, of which a very long list shows the closest."""
    from difflib import get_close_matches

    wrong, shown = shortened(wrong), [shortened(choice) for choice in islice(choices, 1000)]
    if len(shown) > _MOST_CHOICES:
        shown = get_close_matches(wrong, shown, n=_MOST_CHOICES, cutoff=0)
    return suggestion(wrong, shown)


def runs(numbers: Iterable[int]) -> str:
    """Write rising numbers as "2, 5 to 9 and 12"."""
    spans: list[list[int]] = []
    for number in numbers:
        if not spans or number != spans[-1][1] + 1:
            spans.append([number, number])
        spans[-1][1] = number
    return some(
        str(first) if first == last else _("{least} to {most}").format(least=first, most=last)
        for first, last in spans
    )


def place_at(noun: str, line: int) -> str:
    """Name one place in a file. The noun is "line", "row" or "column"."""
    names = {"line": _("line {number}"), "row": _("row {number}"), "column": _("column {number}")}
    return names[noun].format(number=line)


def places_at(noun: str, lines: Iterable[int]) -> str:
    """Name some places in a file, as "rows 2 and 5 to 9"."""
    if len(rising := sorted(set(lines))) == 1:
        return place_at(noun, rising[0])
    names = {
        "line": _("lines {numbers}"),
        "row": _("rows {numbers}"),
        "column": _("columns {numbers}"),
    }
    return names[noun].format(numbers=runs(rising))


class LeftOut(NamedTuple):
    line: int
    reason: str


@dataclass
class Notes:
    """The warnings of one reading."""

    remarks: list[str] = field(default_factory=list)
    rows: list[LeftOut] = field(default_factory=list)
    noun: str = "row"
    encoding: str = ""
    """The remark on a guessed encoding, which errors repeat."""

    def add(self, remark: str) -> None:
        self.remarks.append(remark)

    def left_out(self, line: int, reason: str) -> None:
        self.rows.append(LeftOut(int(line), reason))

    def warnings(self) -> tuple[str, ...]:
        named = sorted(self.rows[:_MOST_ROWS_NAMED])
        rows = [
            _("Left out {place}: {reason}.").format(place=place_at(self.noun, line), reason=reason)
            for line, reason in named
        ]
        if others := len(self.rows) - len(named):
            more = ngettext(
                "Left out {n:,} more row without a lifetime.",
                "Left out {n:,} more rows without a lifetime.",
                others,
            )
            rows.append(more.format(n=others))
        return tuple(filter(None, (self.encoding, *self.remarks, *rows)))

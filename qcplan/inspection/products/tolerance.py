"""Read limits as a drawing writes them, such as "10 ±0.1 mm" or "max 1.6 µm"."""

import re
from decimal import Decimal
from typing import NamedTuple

from qcplan.guards.errors import InputError

_FORMS = "10 ±0.1 mm, 20 +0/-0.010 mm, 9.9 to 10.1 mm, ≥ 50 N or max 1.6 µm"
_SPELLINGS = {
    r"[\u2212\u2010\u2011\uff0d]": "-",
    r"\+ ?/? ?-": "±",
    r">=|≧|⩾": "≥",
    r"<=|≦|⩽": "≤",
    r"^(?:S?[Ø⌀ø∅φΦ]|S?R|R[azqt]) ?(?=[\d≥≤]|m[ai][xn])": "",
}
_DIGITS = r"(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[+-]?\d{1,2})?"
_WORD = r"[^\s\d+\-±.,~≥≤<>=()\u2013\u2014…][^\s+±,~≥≤<>=()\u2013\u2014…]*"
_PARTS = {
    "VALUE": rf"[+-]?{_DIGITS}",
    "SIZE": _DIGITS,
    "DEVIATION": rf"[+-] ?{_DIGITS}|0(?:[.,]0+)?",
    # A unit has one word, or two as in "N m". "min" can be a unit, but only as the first word.
    "UNIT": rf"(?!to\b|max\b){_WORD}?(?: (?!to\b|m[ai][xn])[^\W\d]{{1,3}})?",
    "LEAST": r"≥|min(?:imum|\.)?|at least",
    "MOST": r"≤|max(?:imum|\.)?|at most",
}
_OWN, _LAST = r"(?: ?(?P<own>UNIT))??", r"(?: ?(?P<unit>UNIT))?"
_PATTERNS = {
    "even": rf"(?P<a>VALUE){_OWN} ?± ?(?P<b>SIZE)(?P<percent> ?%)?{_LAST}",
    "uneven": rf"(?P<a>VALUE){_OWN}(?: |(?=[+-]))(?P<b>DEVIATION)"
    rf"(?: ?/ ?| |(?=[+-]))(?P<c>DEVIATION){_LAST}",
    "range": rf"(?P<a>VALUE){_OWN}(?: to | - |-| ?(?:[\u2013\u2014~…]|\.\.\.?) ?)"
    rf"(?P<b>VALUE){_LAST}",
    "least": rf"(?:LEAST) ?(?P<a>VALUE){_LAST}",
    "most": rf"(?:MOST) ?(?P<a>VALUE){_LAST}",
    "least_after": rf"(?P<a>VALUE){_LAST} (?!≥)(?:LEAST)",
    "most_after": rf"(?P<a>VALUE){_LAST} (?!≤)(?:MOST)",
}


class Tolerance(NamedTuple):
    lower_limit: float | None
    upper_limit: float | None
    unit: str | None


def read_tolerance(text: str, unit: str | None = None) -> Tolerance:
    """Return the limits that a drawing's text gives. `unit` is one that was given apart from it.

    The sums are done in decimal, so that 10.1 + 0.2 is the same number as a reading of 10.3.
    """
    tidy = " ".join(text.split())
    for spelling, usual in _SPELLINGS.items():
        tidy = re.sub(spelling, usual, tidy)
    for form, pattern in _PATTERNS.items():
        if match := re.fullmatch(re.sub("|".join(_PARTS), _part, pattern), tidy, re.IGNORECASE):
            return _tolerance(form, match.groupdict(), text, unit)
    if tidy.startswith(("<", ">")):
        raise InputError(
            f"'{text:.60}' leaves out the limit itself, but a reading exactly on a limit is inside "
            "it. Write ≥ or ≤, with the last value that passes."
        )
    raise InputError(f"'{text:.60}' cannot be read as limits. Write them like {_FORMS}.")


def _part(name: re.Match[str]) -> str:
    return _PARTS[name[0]]


def _tolerance(form: str, parts: dict[str, str | None], text: str, unit: str | None) -> Tolerance:
    a, b, c = (_decimal(parts.get(name) or "0") for name in "abc")
    units = list(dict.fromkeys(filter(None, (parts.get("own"), parts["unit"], unit))))
    if len(units) > 1:
        raise InputError(
            f"The limits '{text:.60}' are given in both {units[0]} and {units[1]}. Use one unit."
        )
    if parts.get("percent") and units in ([], ["%"]):
        raise InputError(
            f"In '{text:.60}', % could be the unit, or a share of the nominal value. Write the two "
            "limits, as in 10 to 14 %, or name the unit, as in 100 Ω ±5%."
        )
    if parts.get("percent"):
        b = abs(a) * b / 100
    low, high = {
        "even": (a - b, a + b),
        "uneven": (a + min(b, c), a + max(b, c)),
        "range": (a, b),
        "least": (a, None),
        "most": (None, a),
    }[form.removesuffix("_after")]
    if low is not None and high is not None and low >= high:
        fault = "are equal" if low == high else "are the wrong way round"
        raise InputError(f"The limits in '{text:.60}' {fault}. Write them like {_FORMS}.")
    lower, upper = (None if limit is None else float(limit) for limit in (low, high))
    return Tolerance(lower, upper, units[0] if units else None)


def _decimal(text: str) -> Decimal:
    if re.fullmatch(r"[+-]? ?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"{text} could mean {text.replace(',', '')} or {text.replace(',', '.')}. "
            "Write the one you mean, with no comma."
        )
    return Decimal(text.replace(",", ".").replace(" ", ""))

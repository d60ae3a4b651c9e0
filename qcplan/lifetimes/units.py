"""The units in which life is measured, and their spellings."""

import re
from itertools import pairwise

from qcplan.wording.translation import gettext as _

_SPELLINGS = {
    "milliseconds": "ms msec millisecond",
    "seconds": "s sec secs second sekunden secondes segundos 秒",
    "minutes": "min mins minute minuten minutos 分钟 分 دقيقة",
    "hours": "h hr hrs hour stunden heures horas ساعة ساعات الساعات часы ч 小时 betriebsstunden",
    "days": "d day tage jours dias días أيام 天",
    "weeks": "wk wks week wochen semaines semanas",
    "months": "mo mos month monate mois meses",
    "years": "y yr yrs year jahre ans años",
    "km": "kms kilometer kilometers kilometre kilometres",
    "miles": "mi mile",
    "cycles": "cyc cycle zyklen lastwechsel ciclos サイクル",
    "revolutions": "rev revs revolution",
    "operations": "ops operation",
    "actuations": "actuation",
}
_CANONICAL = {
    spelling: unit for unit, others in _SPELLINGS.items() for spelling in [unit, *others.split()]
}
SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
# A year is 365 days, as in most specifications, and a month is a twelfth of that.
SECONDS_IN |= {"months": 2_628_000, "years": 31_536_000}
_MULTIPLES = {
    "hundred": r"hundreds?|100|10\^2",
    "thousand": r"thousands?|kilo|k|1[,. ]?000|'?000|10\^3|10³|1e\+?0?3",
    "million": r"millions?|mega|mio|m|1[,. ]?000[,. ]?000|10\^6|10⁶|1e\+?0?6",
    "billion": r"billions?|giga|10\^9|10⁹|1e\+?0?9",
}
_MULTIPLIER = re.compile(r"thousand|million|billion|hundred|000|10[\^³⁴⁵⁶]|\de\d|\b(?:k|m|mio)\b")
# Longer than this, the m of "mcycles" is mega; in "ms" and "mh" it is not.
_SYMBOL_LETTERS = 2
_LONGEST_UNIT = 40
_NAMES = {
    name: name
    for name in (
        # Translators: each of these follows any number, or stands alone. A usual symbol is best.
        *(_("seconds"), _("minutes"), _("hours"), _("days"), _("weeks"), _("months"), _("years")),
        *(_("miles"), _("cycles"), _("revolutions"), _("operations"), _("actuations")),
    )
}


def unit_name(unit: str) -> str:
    """Return a unit as it is written, and as a message if it is a word that can be translated."""
    size, _space, base = unit.partition(" ")
    # Translators: a number comes before this, and {unit} is such as "cycles".
    multiples = {"thousand": _("thousand {unit}"), "million": _("million {unit}")}
    if size in multiples and base in _NAMES:
        return multiples[size].format(unit=_NAMES[base])
    return _NAMES.get(unit, unit)


def canonical_unit(text: str) -> str | None:
    """Return the standard name of a unit, or None if the unit is unknown.

    For example, "h" is "hours", and "kcycles" is "thousand cycles".
    """
    name = text.strip().strip("()[].").strip().casefold()
    if name in _CANONICAL or len(name) > _LONGEST_UNIT:
        return _CANONICAL.get(name)
    match = _MULTIPLE.fullmatch(name.replace("_", " "))
    if match and (len(match["unit"]) > _SYMBOL_LETTERS or match["gap"] or name in ("kh", "khr")):
        size = next(size for size in _MULTIPLES if match[size])
        return f"{size} {_CANONICAL[match['unit']]}"
    return None


_MULTIPLE = re.compile(
    "[x\u00d7]? ?(?:" + "|".join(f"(?P<{size}>{forms})" for size, forms in _MULTIPLES.items()) + ")"
    f"(?P<gap>s? of |s? |-|)(?P<unit>{'|'.join(_CANONICAL)})"
)


def same_unit(first: str, second: str) -> bool:
    """Return whether two texts name the same unit. "operating hours" is the same as "h"."""
    names = (canonical_unit(text) or unit_in_header(text) or text for text in (first, second))
    return len({name.casefold() for name in names}) == 1


def bracketed(header: str) -> list[str]:
    return re.findall(r"[(\[]([^()\[\]]*)[)\]]", header)


def unit_in_header(header: str) -> str | None:
    """Return the unit named in a header such as "Life (h)", "km_to_failure" or "Cycles (1000s)"."""
    folded = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).casefold()
    tokens = re.findall(r"[^\s()\[\]]+", re.sub(r"\b(?:of|in)\b", "", folded))
    for first, second in pairwise(tokens):
        if unit := canonical_unit(f"{first} {second}") or canonical_unit(f"{second} {first}"):
            # "Failed by 1000 hours" is a moment, not a unit.
            is_moment = first[0].isdecimal() and re.search(r"\b(?:at|by|to|before|after) 1", folded)
            return canonical_unit(second) if is_moment else unit
    if _MULTIPLIER.search(folded):
        return None  # Some multiple of cycles is not cycles.
    if unit := next(filter(None, map(canonical_unit, bracketed(folded))), None):
        return unit
    words = re.findall(r"[^\W\d]+", re.sub(r"'s\b", "", folded))
    units = {canonical_unit(word) for word in words if len(word) > 1}
    if words and words[-1] in ("h", "s", "d") and (len(words) > 1 or words[-1] == "h"):
        units.add(canonical_unit(words[-1]))
    units.discard(None)
    return units.pop() if len(units) == 1 else None


def unit_in_title(title: str) -> str | None:
    """Return the unit named in a line such as "All times are in minutes"."""
    match = re.search(r"(?i)\b(?:time|duration|unit)s?(?: are| is)?(?: in |[:\t] ?)(\w+)", title)
    return canonical_unit(match[1]) if match else None


def other_unit(header: str) -> str | None:
    """Return a unit in the header that qcplan does not know, as in "Life (shots)"."""
    return next((text for text in bracketed(header) if re.fullmatch(r"[a-z]{3,20}s", text)), None)

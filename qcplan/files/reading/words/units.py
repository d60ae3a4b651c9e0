"""The units in which life is measured, and their spellings."""

import re

_SPELLINGS = {
    "milliseconds": "ms msec millisecond",
    "seconds": "s sec secs second sekunden secondes segundos",
    "minutes": "min mins minute minuten minutos",
    "hours": "h hr hrs hour stunden heures horas ساعة ساعات الساعات часы ч",
    "days": "d day tage jours dias días أيام",
    "weeks": "wk wks week wochen semaines semanas",
    "months": "mo mos month monate mois meses",
    "years": "y yr yrs year jahre ans años",
    "km": "kms kilometer kilometers kilometre kilometres",
    "miles": "mi mile",
    "cycles": "cyc cycle zyklen lastwechsel ciclos",
    "revolutions": "rev revs revolution",
    "operations": "ops operation",
    "actuations": "actuation",
}
_CANONICAL = {
    spelling: unit for unit, others in _SPELLINGS.items() for spelling in [unit, *others.split()]
}
_MULTIPLIER = re.compile(r"thousand|million|billion|hundred|000|10\^|\de\d|\b(?:k|m|mio)\b")


def canonical_unit(text: str) -> str | None:
    """The one name of a unit ("h", "hrs" and "Hours" are "hours"), or None if it is unknown."""
    return _CANONICAL.get(text.strip().strip("()[].").strip().casefold())


def unit_in_header(header: str) -> str | None:
    """The unit that a header such as "Life (h)" or "km_to_failure" names."""
    folded = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).casefold()
    if _MULTIPLIER.search(folded):
        return None  # Thousands of cycles are not cycles.
    for bracketed in re.findall(r"[(\[]([^()\[\]]*)[)\]]", folded):
        if unit := canonical_unit(bracketed):
            return unit
    words = re.findall(r"[^\W\d]+", re.sub(r"'s\b", "", folded))
    units = {canonical_unit(word) for word in words if len(word) > 1}
    if words and words[-1] in ("h", "s", "d") and (len(words) > 1 or words[-1] == "h"):
        units.add(canonical_unit(words[-1]))
    units.discard(None)
    return units.pop() if len(units) == 1 else None

"""Read what people type at a prompt, which is looser than what they type as options."""

import os
import re
from decimal import Decimal
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.units import SECONDS_IN, canonical_unit, same_unit, unit_name
from qcplan.planning.requirements.life import complement, parse_basis
from qcplan.tasks.values import parse_aql, parse_chance, parse_defective, parse_number, typed
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import latin_numerals, percent

_POWERS = {"k": 3, "K": 3, "thousand": 3, "M": 6, "million": 6}
_QUANTITY = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][-+]?\d+)?)\s*(?:(k|K|M|thousand|million)\b)?\s*(.*)",
    re.DOTALL,
)
_AT_LEAST = r"^(?:at least|min(?:imum|\.)?|>=?|≥) *"
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{mark}\d{{3}})+(?:{point}\d*)?"


def text(answer: str) -> str:
    return checks.label(answer, "That")


def _quantity(answer: str, *, is_whole: bool = False, is_share: bool = False) -> tuple[float, str]:
    """Split an answer into a number and the words after it. "1,500" is 1500, but "1,500
    %" is 1.5%.
    """
    if not (match := _QUANTITY.fullmatch(latin_numerals(answer).strip())):
        message = _("'{text}' is not a number. Begin with the number, as in the example.")
        raise InputError(message.format(text=answer[:40]))
    digits, multiple, rest = match.groups()
    marks = {" ": "[.,]", "'": "[.,]"}
    if not (is_share or multiple):
        marks[","] = r"\."
        if is_whole or digits.count(".") > 1 or "," in digits:
            marks[r"\."] = ","
    for mark, point in marks.items():
        if re.fullmatch(_GROUPED.format(mark=mark, point=point), digits):
            digits = re.sub(mark, "", digits)
            break
    value = Decimal(repr(parse_number(digits.replace(",", "."))))
    return parse_number(str(value.scaleb(_POWERS.get(multiple, 0)))), rest


def _not_alone(rest: str) -> InputError:
    return InputError(_("Give the number alone, without '{text}'.").format(text=rest[:20]))


def ambiguous(large: str, small: str) -> InputError:
    message = _("That could mean {large} or {small}. Write the one you mean.")
    return InputError(message.format(large=large, small=small))


def number(answer: str, *units: str) -> float:
    """Read a number, which may be followed by one of `units`."""
    value, rest = _quantity(answer)
    if rest and rest.casefold() not in units:
        raise _not_alone(rest)
    return value


def positive(answer: str, *units: str) -> float:
    return checks.positive(number(answer, *units), "That")


def measured(answer: str) -> float:
    """Read a measurement. "1,500" is refused, because it is as likely to be 1.5 as 1500."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", answer := latin_numerals(answer).strip()):
        raise ambiguous(answer.replace(",", ""), answer.replace(",", "."))
    return number(answer)


def celsius(answer: str) -> float:
    value, rest = _quantity(answer)
    scale = re.sub(r"^(°|deg(rees?)?) ?", "", rest.casefold())
    if scale in ("f", "fahrenheit"):
        return round((value - 32) / 1.8, 2)
    # A K would be read as a thousand.
    if scale not in ("", "c", "celsius") or answer.strip()[-1] in "kK":
        raise InputError("Give it in °C or in °F, as in 85 C.")
    return value


def whole(answer: str, least: int = 1, most: int = limits.LOT_SIZE) -> int:
    if answer.strip().casefold() in ("none", "zero") and not least:
        return 0
    value, rest = _quantity(answer, is_whole=True)
    if not re.fullmatch(r"(units?|pcs\.?|pieces?|parts?|positions?|failures?)?", rest.casefold()):
        raise _not_alone(rest)
    if not (least <= value <= most and value.is_integer()):
        message = _("That is {value:.15g}. Give a whole number from {least:,} to {most:,}.")
        raise InputError(message.format(value=value, least=least, most=most))
    return int(value)


def counts(answer: str) -> tuple[int, ...]:
    """Read one count, such as "2", or a count for each sample, such as "2, 1"."""
    parts = re.split(r"\s*[,;]\s*|\s+(?:and\s+)?", answer := latin_numerals(answer).strip())
    if any(re.fullmatch(r"0\d+", part) for part in parts) or re.search(r"\d,\d{3}", answer):
        raise InputError(_("Write a large count without a comma or a space, as in 1200."))
    return tuple(whole(part, 0) for part in parts)


def unit(answer: str) -> str:
    if not answer[:1].isalpha():
        raise InputError(f"'{answer:.40}' is no unit. Name one such as hours.")
    return canonical_unit(answer) or text(answer)


def time_and_unit(answer: str) -> tuple[float, str | None]:
    if dotted := re.match(r"([1-9]\d{0,2})\.(\d{3})(?![\d.,])", latin_numerals(answer).strip()):
        small = f"{dotted[0].rstrip('0').rstrip('.')}{'' if dotted[0][-1] == '0' else '0'}"
        raise ambiguous(dotted[1] + dotted[2], small)
    value, rest = _quantity(re.sub(_AT_LEAST, "", answer.strip(), flags=re.IGNORECASE))
    return checks.positive(value, "That"), unit(rest) if rest else None


def time(answer: str, wanted: str | None) -> float:
    """Read a time, and convert it to the unit that is `wanted`: "3 weeks" is 504 hours."""
    if wanted and answer.casefold().endswith(f" {wanted.casefold()}"):
        answer = answer[: -len(wanted)]
    value, named = time_and_unit(answer)
    size, _space, base = (canonical_unit(wanted or "") or wanted or "").rpartition(" ")
    if size in _POWERS and (named or _QUANTITY.sub(r"\2", answer.strip())):
        # "50 million revolutions" is 50 of the unit "million revolutions".
        value, wanted = value / 10 ** _POWERS[size], base
    if named is None or (wanted and same_unit(named, wanted)):
        return value
    if named not in SECONDS_IN or base not in SECONDS_IN:
        message = _("Give it in {unit}.") if wanted else _("Give the number alone.")
        raise InputError(message.format(unit=unit_name(wanted or "")))
    return float(f"{value * SECONDS_IN[named] / SECONDS_IN[base]:.12g}")


def _marked(answer: str) -> str:
    """Rewrite a share in the form that an option takes, such as "90%"."""
    value, rest = _quantity(answer, is_share=True)
    if (sign := re.sub(r"per ?cent$", "%", rest.casefold())) not in ("", "%", "ppm"):
        raise InputError("Give one share, as in 90%.")
    return typed(value) + sign


def chance(answer: str) -> float:
    """Read a probability. A bare number above 1 is a percentage."""
    marked = _marked(answer)
    return parse_chance(f"{marked}%" if marked[-1].isdigit() and float(marked) > 1 else marked)


def defective(answer: str) -> float:
    return parse_defective(_marked(answer))


def aql(answer: str) -> float:
    """Read an AQL. A bare number is a percentage, because the tables write it without a sign."""
    marked = _marked(re.sub(r"^aql\s*", "", answer.strip(), flags=re.IGNORECASE))
    if marked[-1].isdigit() and float(marked) > 100:
        return parse_aql(marked)  # It can only count defects.
    return parse_defective(f"{marked}%" if marked[-1].isdigit() else marked)


def aqls(answer: str) -> dict[str, Any]:
    """Read one AQL, or an AQL for each class, as in "major 2.5, minor 4"."""
    pairs = re.findall(r"([^\W\d][\w-]*)\s*[=: ]\s*([\d.]+(?:,\d+)?\s*%?)", answer)
    if not pairs or answer.casefold().startswith("aql"):
        return {"aql": aql(answer)}
    if len(pairs) < len(re.findall(r"[^\W\d][\w-]*", answer)):
        raise InputError("Give each class one word and its AQL, as in major 2.5, minor 4.")
    return {"classes": tuple((name, aql(value)) for name, value in pairs)}


def basis(answer: str) -> dict[str, Any]:
    if answer.casefold() in ("all", "100", "100%"):
        raise InputError("No sample can show that all units last. Give a share such as 99%.")
    if re.fullmatch(r"L[6-9]\d", answer.strip(), re.IGNORECASE):
        raise InputError(
            "For a lamp, that is a brightness, not a share. Count a dimmer unit as failed, and "
            "give the share that must last, as in 90%."
        )
    if answer[:1].isalpha():
        word = re.sub(r"^l(?=\d)", "B", answer.casefold().removesuffix("life").strip())
        return {"basis": parse_basis("mean" if word in ("average", "mttf") else word)}
    if (share := chance(answer)) < 0.5:
        raise InputError(
            f"If {percent(share)} may fail, write {percent(1 - share)}. If only {percent(share)} "
            f"must last, write B{100 - 100 * share:g}."
        )
    return {} if share == 0.5 else {"reliability": share}


def life(answer: str) -> tuple[dict[str, Any] | None, str]:
    """Split an answer such as "B10 5000 h" or "95% last 1000 h" into its basis and its time."""
    share, answer = r"([\d.,]+ ?%)", answer.strip()
    failing = rf"(?:max(?:imum|\.)? |at most )?{share} (?:may )?fail\w* (?:by|in|within|at) (.*)"
    if match := re.fullmatch(failing, answer, re.IGNORECASE):
        return {"reliability": complement(chance(match[1]))}, match[2]
    meaning = rf"([BL]\d+(?:\.\d+)?|mean|median|average|MTTF|{share})(?![\d.])"
    link = r"(?: life)?(?: must)?(?: last| survive| at| of| is| ?[=:])? *"
    if match := re.fullmatch(f"{meaning}{link}(.*\\d.*)", answer, re.IGNORECASE):
        return basis(match[1]), match[3]
    return None, answer


def span(answer: str) -> list[float]:
    """Read one number or a range, such as "2", "1 to 4" or "2-3"."""
    parts = re.split(r"\s*(?:\bto\b|(?<=\d)\s*-)\s*", answer.strip())
    if len(parts) > 2:
        raise InputError("Give one number, or a range such as 1 to 4.")
    return sorted(positive(part, "x", "times") for part in parts)


def path(answer: str) -> str:
    """Read a file's name, as it is typed or as a terminal pastes a file that is dropped on it."""
    name = os.path.expanduser(answer.strip("'\""))  # noqa: PTH111 - Path's raises on an odd name
    if name == "-":
        raise InputError("Give the name of a file.")
    return name

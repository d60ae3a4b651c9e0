"""Read what people type at a prompt, which is looser than what they type as options."""

import os
import re
from typing import Any

from qcplan import checks
from qcplan.errors import InputError
from qcplan.planning.requirements.life import parse_basis
from qcplan.tasks.values import parse_chance, parse_number
from qcplan.words import number


def text(answer: str) -> str:
    return checks.label(answer, "That")


def unit(answer: str) -> str:
    if answer[:1].isdigit():
        raise InputError("Give only the unit's name. The life comes next.")
    return text(answer)


def time(answer: str, unit: str) -> float:
    """A number, which may be followed by the unit that was asked for."""
    from qcplan.files.reading import canonical_unit

    if match := re.fullmatch(r"(.*[\d.])\s*([^\W\d]+)", answer):
        named, asked = (canonical_unit(name) or name.casefold() for name in (match[2], unit))
        if named != asked:
            raise InputError(f"Give it in {unit}, as a number.")
        answer = match[1]
    return checks.positive(parse_number(answer), "That")


def longer(answer: str, unit: str, life: float) -> float:
    if (value := time(answer, unit)) <= life:
        raise InputError(f"It must be longer than {number(life, 12)}.")
    return value


def with_sign(answer: str) -> str:
    return re.sub(r"per ?cent$", "%", answer, flags=re.IGNORECASE)


def chance(answer: str) -> float:
    """A bare number above 1 can only be a percentage."""
    is_percentage = re.fullmatch(r"\d+(\.\d*)?", answer) and float(answer) > 1
    return parse_chance(f"{answer}%" if is_percentage else with_sign(answer))


def basis(answer: str) -> dict[str, Any]:
    if answer.casefold() in ("all", "100", "100%"):
        raise InputError("No sample can show that all units last. Give a share such as 99%.")
    if answer[:1].isalpha():
        return {"basis": parse_basis("mean" if answer.casefold() == "average" else answer)}
    return {} if (share := chance(answer)) == 0.5 else {"reliability": share}


def numbers(answer: str) -> list[float]:
    """Such as "2", "1 to 4" or "2-3"."""
    parts = re.sub(r"\bto\b|(?<=\d)\s*-", " ", answer).split()
    return [parse_number(part) for part in parts[:3]]


def path(answer: str) -> str:
    """As typed, or as a terminal pastes a dropped file."""
    return os.path.expanduser(answer.strip("'\""))  # noqa: PTH111 - Path's raises on an odd name

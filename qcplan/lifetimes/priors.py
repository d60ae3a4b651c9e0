"""Priors and loss functions, as they are typed: `power:2`, `invgamma:3,9000`, `mlinex:2`."""

import math
from dataclasses import dataclass

from qcplan.guards import checks
from qcplan.guards.errors import InputError

# Beyond this K of the mlinex loss, or below its inverse, the estimate loses its digits.
_LARGEST_K = 1e6


@dataclass(frozen=True)
class Prior:
    """The density x ** -(a + 1) * exp(-b / x). Every prior that qcplan offers has this form."""

    text: str = "jeffreys"
    a: float = 0.0
    b: float = 0.0


@dataclass(frozen=True)
class Loss:
    name: str
    """`squared`, `quadratic` or `mlinex`."""
    k: float = 0.0


def parse_prior(text: str | None, option: str = "`prior`") -> Prior:
    if text is None:
        return Prior()
    name, numbers = _parse(text, option, {"jeffreys": "", "power": "C", "invgamma": "A,B"})
    label = f"{name}:{','.join(f'{number:.12g}' for number in numbers)}"
    if name == "power":
        return Prior(label, numbers[0] - 1)
    if name == "invgamma":
        if min(numbers) <= 0:
            raise InputError(f"{option} {text}: give two numbers above 0, as in invgamma:3,9000.")
        return Prior(label, *numbers)
    return Prior()


def parse_loss(text: str | None) -> Loss | None:
    if text is None:
        return None
    loss = _parse(text, "`loss`", {"squared": "", "quadratic": "", "mlinex": "K"})
    if loss[0] == "mlinex" and not 1 / _LARGEST_K <= abs(loss[1][0]) <= _LARGEST_K:
        raise InputError(f"`loss='{text}'`: give a K that is neither 0 nor huge, as in mlinex:2.")
    return Loss(loss[0], *loss[1])


def _parse(text: str, option: str, forms: dict[str, str]) -> tuple[str, list[float]]:
    typed, _, arguments = str(text).partition(":")
    name = checks.choice(typed, option.lstrip("-").replace("-", " "), forms)
    try:
        numbers = [float(part) for part in arguments.split(",")] if arguments else []
    except ValueError:
        numbers = [math.nan]
    needed = len(forms[name].split(",")) if forms[name] else 0
    if len(numbers) != needed or not all(map(math.isfinite, numbers)):
        usage = f"{name}:{forms[name]}, with a number for each letter" if needed else f"just {name}"
        raise InputError(f"{option} '{text}' cannot be read. Write {usage}.")
    return name, numbers

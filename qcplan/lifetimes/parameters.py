"""How a family declares its parameters and its probability paper."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from qcplan.numerics.arrays import Array, floats


@dataclass(frozen=True)
class Parameter:
    """A parameter that lies strictly between `low` and `high`; by default, any positive number.

    One with a `default` is always known: it is never estimated, and may equal a bound.
    """

    name: str
    _: KW_ONLY
    low: float = 0.0
    high: float = math.inf
    default: float | None = None

    def allows(self, value: Any) -> Array:
        values = floats(value)
        if self.default is None:
            return np.asarray((values > self.low) & (values < self.high))
        return np.asarray((values >= self.low) & (values <= self.high) & np.isfinite(values))

    @property
    def domain(self) -> str:
        """The allowed values in words, such as "above 0"."""
        above, below = ("above", "below") if self.default is None else ("at least", "at most")
        sides = [(above, self.low), (below, self.high)]
        rules = [f"{word} {bound:g}" for word, bound in sides if math.isfinite(bound)]
        return " and ".join(rules) or "of any sign"


def is_unbounded(parameter: Parameter) -> bool:
    return math.isinf(parameter.low) and math.isinf(parameter.high)


def to_line(parameter: Parameter, value: Any) -> Array:
    """The value on a rising scale without bounds, where a search can move freely."""
    low, high, values = parameter.low, parameter.high, floats(value)
    if is_unbounded(parameter):
        return values
    with np.errstate(all="ignore"):
        above = np.log(values - low) if math.isfinite(low) else 0.0
        return floats(above - np.log(high - values) if math.isfinite(high) else above)


def from_line(parameter: Parameter, position: Array) -> Array:
    low, high = parameter.low, parameter.high
    if is_unbounded(parameter):
        return position
    with np.errstate(over="ignore"):
        if math.isinf(high):
            return floats(low + np.exp(position))
        if math.isinf(low):
            return floats(high - np.exp(-position))
        return floats(low + (high - low) / (1 + np.exp(-position)))


def line_slope(parameter: Parameter, value: Any) -> Array:
    """How fast the value moves with its position on the line."""
    low, high, values = parameter.low, parameter.high, floats(value)
    above = values - low if math.isfinite(low) else np.ones_like(values)
    below = high - values if math.isfinite(high) else 1.0
    return floats(above * below / (high - low if math.isfinite(high - low) else 1.0))


@dataclass(frozen=True)
class Derived:
    """Another form of the quality parameter: `factor * quality ** power`.

    `power` is a number, or the name of the parameter that holds it.
    """

    name: str
    _: KW_ONLY
    power: float | str = 1.0
    factor: float = 1.0


def power_of(derived: Derived, params: Mapping[str, Any]) -> Array:
    return floats(params[derived.power] if isinstance(derived.power, str) else derived.power)


@dataclass(frozen=True)
class Paper:
    """Probability paper: axes on which every member of a family is a straight line."""

    probability: Callable[[Array], Array]
    """Turns a fraction failed into a height on the paper."""
    _: KW_ONLY
    log_time: bool

"""How a family declares its parameters and its probability paper."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from qcplan.numerics.arrays import Array, floats


@dataclass(frozen=True)
class Parameter:
    """The declaration of one parameter of a family.

    Parameters
    ----------
    name : str
        The name by which users give the value, and by which formulas read it.
    low, high : float
        The value lies strictly between these bounds. By default it is any positive number.
    default : float, optional
        A parameter with a default is always known. It is never estimated, and may equal a bound.

    Examples
    --------
    >>> Parameter("shape").domain
    'above 0'
    >>> Parameter("location", default=0.0).domain
    'at least 0'
    """

    name: str
    _: KW_ONLY
    low: float = 0.0
    high: float = math.inf
    default: float | None = None

    def allows(self, value: Any) -> Array:
        """Return whether each value lies in this parameter's domain."""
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
    """Transform the value to a rising scale without bounds, on which a search can move freely."""
    low, high, values = parameter.low, parameter.high, floats(value)
    if is_unbounded(parameter):
        return values
    with np.errstate(all="ignore"):
        above = np.log(values - low) if math.isfinite(low) else 0.0
        return floats(above - np.log(high - values) if math.isfinite(high) else above)


def from_line(parameter: Parameter, position: Array) -> Array:
    """Transform a position on the scale of `to_line` back to the parameter's value."""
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
    """Return the derivative of `from_line` at this value."""
    low, high, values = parameter.low, parameter.high, floats(value)
    above = values - low if math.isfinite(low) else np.ones_like(values)
    below = high - values if math.isfinite(high) else 1.0
    return floats(above * below / (high - low if math.isfinite(high - low) else 1.0))


@dataclass(frozen=True)
class Derived:
    """Another form of the quality parameter, equal to `factor * quality ** power`.

    Users may give it in place of the quality parameter, and fits report it.

    Parameters
    ----------
    name : str
        The name of this form.
    power : float or str
        A number, or the name of the parameter that holds the power.
    factor : float
        The multiplier.

    Examples
    --------
    >>> rate = Derived("rate", power=-1)
    >>> rate in qcplan.family("exponential").derived
    True
    >>> qcplan.family("exponential")(rate=0.001).params
    {'scale': 1000.0}
    """

    name: str
    _: KW_ONLY
    power: float | str = 1.0
    factor: float = 1.0


def power_of(derived: Derived, params: Mapping[str, Any]) -> Array:
    return floats(params[derived.power] if isinstance(derived.power, str) else derived.power)


@dataclass(frozen=True)
class Paper:
    """Probability paper: the axes on which every member of a family is a straight line.

    Parameters
    ----------
    probability : function
        It turns a fraction failed into a height on the paper.
    log_time : bool
        Whether the time axis is logarithmic.

    Examples
    --------
    >>> import numpy as np
    >>> weibull_paper = Paper(lambda p: np.log(-np.log1p(-p)), log_time=True)
    >>> round(float(weibull_paper.probability(0.5)), 4)  # log(log(2))
    -0.3665
    """

    probability: Callable[[Array], Array]
    _: KW_ONLY
    log_time: bool

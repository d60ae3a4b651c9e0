"""Failure probability against true life, as a table that needs no plugin to read.

It holds log cumulative hazard against log life ratio, on which a Weibull is a straight line
and other families are gentle curves.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.interpolation import interpolate
from qcplan.numerics.roots import LOG_RANGE
from qcplan.planning.counting.goal import stacked
from qcplan.planning.oc import Side

# Each value is read off the polynomial through this many knots.
_POINTS = 6


@dataclass(frozen=True)
class Curve:
    log_ratios: tuple[float, ...]
    log_hazards: tuple[tuple[float, ...], ...]
    """One row for each weighted shape. Without weights, the least and the greatest hazard."""
    weights: tuple[float, ...] | None
    others: tuple["Curve", ...] = ()
    """Further scenarios, such as other families, in each of which the risks must hold."""

    def __post_init__(self) -> None:
        sizes = {len(row) for row in self.log_hazards}
        rows = 2 if self.weights is None else len(self.weights)
        if (
            sizes != {len(self.log_ratios)}
            or len(self.log_hazards) != rows
            or any(other.others for other in self.others)
            or len(self.log_ratios) < _POINTS
            or not (np.diff(self.log_ratios) > 0).all()
        ):
            raise InputError("its life curve is not a table")

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        return floats(self.log_ratios), floats(self.log_hazards)

    @property
    def scenarios(self) -> tuple["Curve", ...]:
        return (self, *self.others)

    @property
    def is_certain(self) -> bool:
        return len(self.log_hazards) == 1 and not self.others

    def one_case(self) -> "Curve":
        """Return the first scenario alone. A range gives way to the hazard in its middle."""
        if self.weights is not None:
            return Curve(self.log_ratios, self.log_hazards, self.weights)
        return Curve(self.log_ratios, (tuple(self._arrays[1].mean(axis=0).tolist()),), (1.0,))

    def fractions(self, log_ratios: Any, side: Side | None = None) -> tuple[Array, Array]:
        """Return failure probabilities (shapes, ratios), and a row of weights for each scenario.

        Where the worst shape counts, `side` says for whom it is worst. By default that is the
        consumer up to the specified life, and the producer beyond it. The probability is then
        capped, so that it never rises with life.
        """
        return stacked([curve.own_fractions(log_ratios, side) for curve in self.scenarios])

    def own_fractions(self, log_ratios: Any, side: Side | None) -> tuple[Array, Array]:
        at = np.atleast_1d(floats(log_ratios))
        values = read_table(*self._arrays, at)
        if self.weights is not None:
            return failing(values), floats(self.weights)
        least, greatest = values
        if side is None:
            specified = read_table(*self._arrays, np.zeros(1))[0]
            chosen = np.where(at <= 0, least, np.minimum(greatest, specified))
        else:
            chosen = least if side == "consumer" else greatest
        return failing(chosen[None]), np.ones(1)


def failing(log_hazards: Array) -> Array:
    return floats(-np.expm1(-np.exp(np.minimum(log_hazards, LOG_RANGE))))


def read_table(knots: Array, table: Array, at: Array) -> Array:
    """Interpolate each row of the table. Beyond its ends, a row goes on in a straight line."""
    before = np.minimum(at - knots[0], 0) * (table[:, 1:2] - table[:, :1]) / (knots[1] - knots[0])
    after = np.maximum(at - knots[-1], 0) * np.diff(table[:, -2:]) / (knots[-1] - knots[-2])
    return floats(interpolate(knots, table, at, _POINTS) + before + after)

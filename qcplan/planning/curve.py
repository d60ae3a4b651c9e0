"""Failure probability against true life, as a table that needs no plugin to read.

It holds log cumulative hazard against log life ratio, on which a Weibull is a straight line
and other families are gentle curves.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from qcplan.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.interpolation import interpolate
from qcplan.numerics.roots import LOG_RANGE, find_root
from qcplan.planning.lots import Lots

Side = Literal["consumer", "producer"]

_POINTS = 6
# The table spans life ratios up to 1e12 each way, or until the curve has run its course.
_REACH = 27.6
_SETTLED = 1e-7


@dataclass(frozen=True)
class Curve:
    log_ratios: tuple[float, ...]
    log_hazards: tuple[tuple[float, ...], ...]
    """A row for each weighted shape. Without weights, two: the least and the greatest."""
    weights: tuple[float, ...] | None

    def __post_init__(self) -> None:
        sizes = {len(row) for row in self.log_hazards}
        rows = 2 if self.weights is None else len(self.weights)
        if (
            sizes != {len(self.log_ratios)}
            or len(self.log_hazards) != rows
            or len(self.log_ratios) < _POINTS
            or not (np.diff(self.log_ratios) > 0).all()
        ):
            raise InputError("its life curve is not a table")

    @cached_property
    def _arrays(self) -> tuple[Array, Array]:
        return floats(self.log_ratios), floats(self.log_hazards)

    def fractions(self, log_ratios: Any, side: Side | None = None) -> tuple[Array, Array]:
        """Failure probabilities (shapes, ratios), and the shapes' weights.

        Where the worst shape counts, `side` says for whom. By default that is the consumer up
        to the specified life and the producer beyond it, held level so that p never rises.
        """
        at = np.atleast_1d(floats(log_ratios))
        values = _read(*self._arrays, at)
        if self.weights is not None:
            return _fraction(values), floats(self.weights)
        least, greatest = values
        if side is None:
            specified = _read(*self._arrays, np.zeros(1))[0]
            chosen = np.where(at <= 0, least, np.minimum(greatest, specified))
        else:
            chosen = least if side == "consumer" else greatest
        return _fraction(chosen[None]), np.ones(1)


def _fraction(log_hazards: Array) -> Array:
    return floats(-np.expm1(-np.exp(np.minimum(log_hazards, LOG_RANGE))))


def _read(knots: Array, table: Array, at: Array) -> Array:
    """Beyond the table, each row goes on in a straight line."""
    before = np.minimum(at - knots[0], 0) * (table[:, 1:2] - table[:, :1]) / (knots[1] - knots[0])
    after = np.maximum(at - knots[-1], 0) * np.diff(table[:, -2:]) / (knots[-1] - knots[-2])
    return floats(interpolate(knots, table, at, _POINTS) + before + after)


def tabulate(lots: Lots, time: float, good_ratio: float | None) -> Curve:
    """Exact at the specified life and at the good one; between knots, to about 1e-7 of p."""

    def exact(log_ratios: Array) -> Array:
        with np.errstate(all="ignore"):
            values = np.log(lots.hazards(time, np.exp(log_ratios)))
        # No lot is that short-lived, or that long-lived: all fail, or none.
        values = np.where(np.isnan(values), -np.sign(log_ratios) * LOG_RANGE, values)
        if lots.weights is None:
            values = np.stack([values.min(axis=0), values.max(axis=0)])
        return np.asarray(np.clip(values, -LOG_RANGE, LOG_RANGE))

    weights = np.full(2, 0.5) if lots.weights is None else lots.weights
    floor = max(_SETTLED * float(weights @ _fraction(exact(np.zeros(1)))[:, 0]), 1e-300)
    knots = _first_knots(exact, weights, floor, good_ratio)
    table = exact(knots)
    tolerance, most = (1e-8, 600) if len(weights) <= 2 else (1e-5, 100)
    for _ in range(16):
        middles = (knots[1:] + knots[:-1]) / 2
        truth = exact(middles)
        missed = weights @ np.abs(_fraction(_read(knots, table, middles)) - _fraction(truth))
        error = missed / np.maximum(weights @ _fraction(truth), 1e3 * floor)
        worst = np.argsort(-error)[: min((error > tolerance).sum(), most - len(knots), most // 5)]
        if not len(worst):
            break
        knots = np.insert(knots, worst + 1, middles[worst])
        table = np.insert(table, worst + 1, truth[:, worst], axis=1)
    rows = table if len(weights) <= 2 else table.round(10)
    kept = None if lots.weights is None else tuple(weights.tolist())
    return Curve(tuple(knots.tolist()), tuple(map(tuple, rows.tolist())), kept)


def _first_knots(exact: Any, weights: Array, floor: float, good_ratio: float | None) -> Array:
    targets = np.log([-np.log(_SETTLED), floor])

    def excess(log_ratios: Array) -> Array:
        return floats(
            targets - np.log(-np.log1p(-np.minimum(weights @ _fraction(exact(log_ratios)), 1)))
        )

    ends = find_root(excess, np.zeros(2), reach=_REACH, tolerance=1e-5)
    low, high = np.where(np.isnan(ends), [-_REACH, _REACH], ends)
    gap = max(high - low, 1e-9) / 8
    anchors = np.unique(np.log([1.0, good_ratio or 1.0]))
    # Dense where the curve moves, and ever sparser out to the two lives that must be exact.
    strides = gap * 2.0 ** np.arange(45)
    before, after = low - strides, low + 8 * gap + strides
    knots = np.r_[before[before > anchors[0]], low + gap * np.arange(9), after[after < anchors[-1]]]
    crowded = (np.abs(knots[:, None] - anchors) < gap / 4).any(axis=1)
    ends = np.isin(knots, (low, low + 8 * gap)) & ~np.isclose(
        knots[:, None], anchors, 0, gap / 1e3
    ).any(axis=1)
    return np.unique(np.r_[knots[~crowded | ends], anchors])

"""Tabulate the probability of failure, so that a saved plan opens without its plugin."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import LOG_RANGE, find_root
from qcplan.planning.counting.curve import Curve, failing, read_table
from qcplan.planning.doubt.lots import PossibleLots

# The table spans life ratios up to 1e12 each way, or until p is this near its end.
_REACH, _SETTLED = 27.6, 1e-7
# Relative error and most knots: for one shape, and for many, whose table must stay small.
_FINE, _COARSE = (1e-8, 600), (1e-5, 100)
_ROUNDS = 16


def tabulate(scenarios: Sequence[PossibleLots], time: float, good_ratio: float | None) -> Curve:
    first, *others = (_curve(lots, time, good_ratio) for lots in scenarios)
    return replace(first, others=tuple(others))


def _curve(lots: PossibleLots, time: float, good_ratio: float | None) -> Curve:
    """Tabulate one scenario.

    It is exact at the specified and the good life, and within about 1e-7 of p between the knots.
    """

    def exact(log_ratios: Array) -> Array:
        with np.errstate(all="ignore"):
            values = np.log(lots.hazards(time, np.exp(log_ratios)))
        # No lot is that short-lived, or that long-lived: all fail, or none.
        values = np.where(np.isnan(values), -np.sign(log_ratios) * LOG_RANGE, values)
        if lots.weights is None:
            values = np.stack([values.min(axis=0), values.max(axis=0)])
        return np.asarray(np.clip(values, -LOG_RANGE, LOG_RANGE))

    weights = np.full(2, 0.5) if lots.weights is None else lots.weights
    floor = max(_SETTLED * float(weights @ failing(exact(np.zeros(1)))[:, 0]), 1e-300)
    knots = _first_knots(exact, weights, floor, good_ratio)
    table = exact(knots)
    tolerance, most = _FINE if len(weights) <= 2 else _COARSE
    for _ in range(_ROUNDS):
        middles = (knots[1:] + knots[:-1]) / 2
        truth = exact(middles)
        missed = weights @ np.abs(failing(read_table(knots, table, middles)) - failing(truth))
        error = missed / np.maximum(weights @ failing(truth), 1e3 * floor)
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
            targets - np.log(-np.log1p(-np.minimum(weights @ failing(exact(log_ratios)), 1)))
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

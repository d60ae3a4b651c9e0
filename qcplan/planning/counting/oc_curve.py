"""The OC curve of a plan that counts failures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import betainccinv, expit, logit

from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.interpolation import interpolate
from qcplan.numerics.roots import find_root, highest_point
from qcplan.planning.counting.curve import Curve
from qcplan.planning.counting.goal import TIE
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.counting.masses import log_binomial
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.oc import LOG_RATIO_REACH, OCCurve, Point, Side
from qcplan.planning.sensitivity import DETECTION, Sensitivity

# A curve under doubt needs many qualities. Above this many, they are interpolated from a grid.
_EXACT_LEVELS = 700
# That grid, from -1 to 1, is densest in the middle, where the OC curve is steep.
_GRID = np.sinh(np.linspace(-2.5, 2.5, _EXACT_LEVELS)) / 6
# This far from the middle in log odds, beyond the log of the sample size, no curve moves.
_FLAT = 12
# The AOQ peaks a little below the middle. A finite lot's peak is within a few units of that.
_PEAK_LOG_ODDS, _PEAK_UNITS = np.linspace(-_FLAT, 8, 161), np.arange(-20, 21)
# The band of shapes leaves out this share of them on each side.
_BAND_TAIL = 0.10
# A binomial count is summed over these steps, each of at most one standard deviation.
_AROUND_THE_MEAN = np.arange(-12, 13)
_SAME_CHANCE = 1e-11


def _counts_found(bad: Array) -> tuple[Array, Array]:
    """Return how many of a finite lot's `bad` units can be found, and the chance of each number."""
    column = bad[:, None]
    steps = np.maximum(np.floor(np.sqrt(column * DETECTION * (1 - DETECTION))), 1)
    counts = np.round(column * DETECTION) + steps * _AROUND_THE_MEAN
    chances = np.exp(log_binomial(counts, column, DETECTION))
    return np.clip(counts, 0, column), chances / chances.sum(axis=1, keepdims=True)


@dataclass(frozen=True)
class CountedOCCurve(OCCurve):
    """The OC curve of a procedure. In a life test, `curve` gives the fraction that fails."""

    procedure: Procedure
    curve: Curve | None = None

    @property
    def by_ratio(self) -> bool:
        return self.curve is not None

    @property
    def is_band(self) -> bool:
        return self.curve is not None and (self.curve.weights is None or bool(self.curve.others))

    def inside_band(self) -> "CountedOCCurve":
        return replace(self, curve=self.curve.one_case()) if self.curve and self.is_band else self

    @property
    def sample_varies(self) -> bool:
        return not self.procedure.is_fixed

    @property
    def rectified_lot(self) -> int | None:
        """The lot's size, if inspecting a rejected lot in full would find every bad unit."""
        model = self.procedure.model
        return model.lot_size if model.detection == 1 else None

    @cached_property
    def middle(self) -> float:
        steps = self.procedure.boundaries
        return float(logit(min(steps.reject[-1] / steps.units[-1], 0.9)))

    def _over(self, measure: Callable[[Array], Array], levels: Array) -> Array:
        distinct, back = np.unique(levels, return_inverse=True)
        if len(distinct) <= _EXACT_LEVELS or len(self.procedure.boundaries.units) == 1:
            return measure(distinct)[back].reshape(levels.shape)
        grid = expit(self.middle + _GRID * (np.log(self.procedure.most_units) + _FLAT))
        knots = np.unique(self.procedure.model.level(np.r_[0.0, grid, 1.0]))
        return interpolate(knots, measure(knots), distinct, 4)[back].reshape(levels.shape)

    def _lots(
        self, values: Array, by_ratio: bool, side: Side | None = None
    ) -> tuple[Array, Array, Array]:
        """Return fractions and levels (shapes by values), and weights (scenarios by shapes)."""
        model = self.procedure.model
        found = 1.0 if side == "producer" else model.detection
        if not by_ratio:
            is_good = self.good is not None and self.curve is None and values <= self.good
            levels = model.level(values * found, ~np.asarray(is_good))
            return values[None], levels[None], np.ones((1, 1))
        assert self.curve is not None
        fractions, weights = self.curve.fractions(np.log(values), side)
        round_up = values <= 1 if side is None else side == "consumer"
        return fractions, model.level(fractions * found, round_up), weights

    def _chances(
        self, values: Array, by_ratio: bool, side: Side | None
    ) -> tuple[Array, Array, tuple[Array, Array, Array]]:
        """Return the chance of acceptance at each value, the scenario that gives it,
        and `_lots`.
        """
        _, levels, weights = lots = self._lots(values, by_ratio, side)
        each = weights @ self._over(self.procedure.acceptance, levels)
        for_consumer = values <= 1 if side is None else side == "consumer"
        rows = np.where(for_consumer, each.argmax(axis=0), each.argmin(axis=0))
        pa = each[rows, np.arange(len(values))]
        if side is None and len(weights) > 1:
            # Held level beyond the specified life, so that a longer life never fares worse.
            held = self.acceptance(np.ones(1), True, "consumer")
            pa = np.where(for_consumer, pa, np.maximum(pa, held))
        return pa, rows, lots

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        return self._chances(values, by_ratio, side)[0]

    def shape_band(self, ratios: Array) -> tuple[Array, Array] | None:
        if self.curve is None or not any(len(c.weights or ()) > 1 for c in self.curve.scenarios):
            return None
        _, levels, weights = self._lots(ratios, True, "consumer")
        order = np.argsort(levels, axis=0)
        below, ordered = weights[:, order].cumsum(axis=1), np.take_along_axis(levels, order, 0)
        most = (below >= 1 - _BAND_TAIL).argmax(axis=1).max(axis=0)
        least = (below >= _BAND_TAIL).argmax(axis=1).min(axis=0)
        ends = (ordered[rows, np.arange(len(ratios))] for rows in (most, least))
        low, high = map(self.procedure.acceptance, ends)
        return low, high

    def fraction_for(self, pa: float) -> float | None:
        model = self.procedure.model
        if not (model.depletes_lot and (lot := model.lot_size)):
            return self._binomial_fraction(pa) or super().fraction_for(pa)

        def too_many(defectives: int) -> bool:
            return bool(self.procedure.acceptance(floats([defectives]))[0] < pa)

        return (smallest_one(too_many, lot * expit(self.middle), 1, lot) - 1) / lot

    def _binomial_fraction(self, pa: float) -> float | None:
        """Try the closed form of a single binomial plan, which is far quicker than a search."""
        steps = self.procedure.boundaries
        n, c = int(steps.units[-1]), int(steps.accept[-1])
        if len(steps.units) > 1 or not 0 <= c < n:
            return None
        p = float(betainccinv(c + 1, n - c, pa))
        found = float(self.acceptance(floats([p]), False)[0])
        return p if 0 < p < 1 and abs(found - pa) <= _SAME_CHANCE * min(pa, 1 - pa) else None

    def good_fraction(self, pa: float) -> float | None:
        model = replace(self.procedure.model, detection=1.0)
        is_same = model == self.procedure.model
        source = self if is_same else replace(self, procedure=replace(self.procedure, model=model))
        return source.fraction_for(pa)

    def sensitivity(self, detection: float) -> Sensitivity:
        found, procedure = super().sensitivity(detection), self.procedure
        if self.bad is None:
            return found
        _, levels, weights = self._lots(floats([self.bad]), self.by_ratio, "consumer")
        if procedure.model.depletes_lot:
            counts, chances = _counts_found(levels[:, 0])
            passing = (self._over(procedure.acceptance, counts) * chances).sum(axis=1)
        else:
            passing = self._over(procedure.acceptance, levels[:, 0] * DETECTION / detection)
        found = replace(found, detection=float((weights @ passing).max()))
        # A lot that is inspected in full, with no unit missed, shows the same count every time.
        is_whole_lot = procedure.boundaries.units[0] == self.rectified_lot
        return replace(found, second_submission=None) if is_whole_lot else found

    def limiting_fraction(self, pa: float) -> float | None:
        model = self.procedure.model
        if not (model.depletes_lot and (lot := model.lot_size)):
            return super().limiting_fraction(pa)

        def enough(defectives: int) -> bool:
            return bool(self.procedure.acceptance(floats([defectives]))[0] <= pa * TIE)

        least = smallest_one(enough, lot * expit(self.middle), 1, lot)
        return least / lot if least <= lot else None

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        procedure, lot = self.procedure, self.rectified_lot
        pa, rows, (fractions, levels, weights) = self._chances(values, by_ratio, None)

        def mean(table: Array) -> Array:
            return floats((weights @ table)[rows, np.arange(len(values))])

        asn = weights.mean(axis=0) @ self._over(procedure.average_sample, levels)
        if procedure.is_fixed:
            asn = asn.round()
        aoq = ati = np.full(len(values), np.nan)
        if lot:
            untested = self._over(lambda each: procedure.untested(each, lot), levels)
            aoq = mean(self._over(lambda each: procedure.outgoing(each, lot), levels))
            ati = lot - mean(untested)
        ratios = values if by_ratio else self._ratios_at(values)
        band = np.full((2, len(values)), np.nan)
        if by_ratio and self.is_band:
            band[:] = [self.acceptance(values, True, side) for side in ("producer", "consumer")]
        curtailed = weights.mean(axis=0) @ self._over(procedure.curtailed_sample, levels)
        return tuple(
            Point(float(p), finite(ratio), float(chance), *map(finite, rest))  # type: ignore[arg-type]
            for p, ratio, chance, *rest in zip(
                mean(fractions),
                ratios,
                np.clip(pa, 0, 1),
                asn,
                aoq,
                ati,
                *band,
                curtailed,
                strict=True,
            )
        )

    def _ratios_at(self, p: Array) -> Array:
        """Return the life ratio at which each fraction fails.

        It is NaN if the shape is in doubt.
        """
        curve = self.curve
        if curve is None or not curve.is_certain:
            return np.full(len(p), np.nan)
        inside = np.where((p > 0) & (p < 1), p, np.nan)
        roots = find_root(
            lambda x: inside - curve.fractions(x)[0][0], np.zeros(len(p)), reach=LOG_RATIO_REACH
        )
        return floats(np.exp(roots))

    @cached_property
    def aoql(self) -> float | None:
        procedure, lot = self.procedure, self.rectified_lot
        if not lot:
            return None

        def aoq(p: Array) -> Array:
            return procedure.outgoing(procedure.model.level(p), lot)

        peak = highest_point(aoq, np.r_[expit(self.middle + _PEAK_LOG_ODDS), 1.0], zooms=6)
        whole = np.clip(np.round(peak * lot) + _PEAK_UNITS, 0, lot) / lot
        return float(aoq(np.r_[peak, whole]).max())

    def cautions(self, fractions: Array, points: tuple[Point, ...]) -> Iterator[str]:
        model = self.procedure.model
        if (model.level(fractions, True) != model.level(fractions, False)).any():
            yield (
                f"A lot of {model.lot_size:,} holds a whole number of defectives, so `p` was "
                "rounded up to one (down, at the plan's good quality or better)."
            )
        if model.depletes_lot and len(points) > len(fractions) and self.curve:
            yield (
                f"A lot of {model.lot_size:,} holds a whole number of failing units: rounded up "
                "as far as the specified life, and down beyond it."
            )
        if len(fractions) and self.curve and not self.curve.is_certain:
            yield (
                "`p` fixes the fraction that fails, so doubt about the shape plays no part. "
                "Use `ratio` for the curve that the plan was designed on."
            )

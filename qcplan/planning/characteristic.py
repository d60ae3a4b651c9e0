"""The operating characteristic: how a procedure treats lots of every quality."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.interpolation import interpolate
from qcplan.numerics.roots import find_root, highest_point
from qcplan.planning.curve import Curve, Side
from qcplan.planning.integers import smallest_one
from qcplan.planning.procedure import Procedure

# More qualities than this, as a curve under doubt has, are read off a grid of this many.
_EXACT_LEVELS = 700


@dataclass(frozen=True)
class Point:
    p: float
    """The fraction that fails the test."""
    ratio: float | None
    """True life over specified life."""
    pa: float
    asn: float
    aoq: float | None
    ati: float | None
    pa_low: float | None
    """Where the worst shape counts: the least and the greatest `pa` over the shapes."""
    pa_high: float | None


@dataclass(frozen=True)
class OC:
    points: tuple[Point, ...]
    aoql: float | None
    warnings: tuple[str, ...]
    _source: "Characteristic"


@dataclass(frozen=True)
class Characteristic:
    """`bad` and `good` are the risk points: life ratios if there is a curve, else fractions."""

    procedure: Procedure
    curve: Curve | None = None
    bad: float | None = None
    good: float | None = None

    def _over(self, measure: Callable[[Array], Array], levels: Array) -> Array:
        distinct, back = np.unique(levels, return_inverse=True)
        if len(distinct) <= _EXACT_LEVELS or len(self.procedure.boundaries.units) == 1:
            return measure(distinct)[back].reshape(levels.shape)
        model = self.procedure.model
        whole = float(model.level(1.0))
        reach = np.log(self.procedure.most_units)
        grid = 1 / (
            1
            + np.exp(
                -np.sinh(np.linspace(-2.5, 2.5, _EXACT_LEVELS)) * (reach + 12) / 6 - self._middle
            )
        )
        knots = np.unique(np.r_[0.0, model.level(grid), whole])
        return interpolate(knots, measure(knots), distinct, 4)[back].reshape(levels.shape)

    @cached_property
    def _middle(self) -> float:
        """The log odds of the quality that is accepted half of the time."""
        steps = self.procedure.boundaries
        p = min(steps.reject[-1] / steps.units[-1], 0.9)
        return float(np.log(p / (1 - p)))

    def _lots(
        self, values: Array, by_ratio: bool, side: Side | None = None
    ) -> tuple[Array, Array, Array]:
        """Fractions, levels (both shapes x values) and weights."""
        model = self.procedure.model
        if not by_ratio:
            is_good = self.good is not None and self.curve is None and values <= self.good
            return values[None], model.level(values, ~np.asarray(is_good))[None], np.ones(1)
        assert self.curve is not None
        fractions, weights = self.curve.fractions(np.log(values), side)
        return fractions, model.level(fractions, values <= 1), weights

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        _, levels, weights = self._lots(values, by_ratio, side)
        return floats(weights @ self._over(self.procedure.acceptance, levels))

    def ratio_for(self, pa: float, side: Side) -> float | None:
        """The life ratio that is accepted with probability `pa`; None if there is none."""
        curve, procedure = self.curve, self.procedure
        assert curve is not None

        def excess(log_ratio: Array) -> Array:
            fractions, weights = curve.fractions(log_ratio, side)
            levels = procedure.model.level(fractions[:, 0], round_up=side == "consumer")
            return floats(weights @ procedure.acceptance(levels) - pa)

        root = find_root(excess, 0.0, step=0.5, reach=200, tolerance=1e-11)
        return finite(np.exp(root))

    def fraction_for(self, pa: float) -> float | None:
        """The greatest fraction defective that is accepted with probability `pa`, or more."""
        model = self.procedure.model
        if model.depletes_lot and (lot := model.lot_size):
            guess = lot / (1 + np.exp(-self._middle))
            too_many = smallest_one(
                lambda bad: self.procedure.acceptance(floats([bad]))[0] < pa, guess, 1, lot
            )
            return (too_many - 1) / lot

        def excess(log_odds: Array) -> Array:
            return floats(
                pa - self.acceptance(np.atleast_1d(1 / (1 + np.exp(-log_odds))), False)[0]
            )

        root = find_root(excess, self._middle, reach=60, tolerance=1e-11)
        return finite(1 / (1 + np.exp(-root)))

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        procedure, lot = self.procedure, self.procedure.model.lot_size
        fractions, levels, weights = self._lots(values, by_ratio)
        pa = np.clip(weights @ self._over(procedure.acceptance, levels), 0, 1)
        asn = weights @ self._over(procedure.average_sample, levels)
        if len(procedure.boundaries.units) == 1 and not procedure.boundaries.unit_by_unit:
            asn = asn.round()
        aoq = ati = np.full(len(values), np.nan)
        if lot:
            untested = self._over(lambda each: procedure.untested(each, lot), levels)
            aoq, ati = weights @ (fractions * untested) / lot, lot - weights @ untested
        ratios = values if by_ratio else self._ratios_at(values)
        band = np.full((2, len(values)), np.nan)
        if by_ratio and self.curve and self.curve.weights is None:
            band[:] = [self.acceptance(values, True, side) for side in ("producer", "consumer")]
        return tuple(
            Point(
                float(row[0]), finite(row[1]), float(row[2]), float(row[3]), *map(finite, row[4:])
            )
            for row in zip(weights @ fractions, ratios, pa, asn, aoq, ati, *band, strict=True)
        )

    def _ratios_at(self, p: Array) -> Array:
        """Where the shape is in doubt, a fraction failing belongs to no one life."""
        curve = self.curve
        if curve is None or len(curve.log_hazards) > 1:
            return np.full(len(p), np.nan)
        inside = np.where((p > 0) & (p < 1), p, np.nan)
        roots = find_root(lambda x: inside - curve.fractions(x)[0][0], np.zeros(len(p)), reach=200)
        return floats(np.exp(roots))

    @cached_property
    def aoql(self) -> float | None:
        procedure, lot = self.procedure, self.procedure.model.lot_size
        if not lot:
            return None

        def aoq(p: Array) -> Array:
            return floats(p * procedure.untested(procedure.model.level(p), lot) / lot)

        odds = np.exp(self._middle + np.linspace(-12, 8, 161))
        peak = highest_point(aoq, np.r_[odds / (1 + odds), 1.0], zooms=6)
        # In a finite lot the peak is at a whole number of defectives.
        whole = np.clip(np.round(peak * lot) + np.arange(-20, 21), 0, lot) / lot
        return float(aoq(np.r_[peak, whole]).max())

    @cached_property
    def span(self) -> tuple[float, float]:
        """The range of ratios, or of fractions, that shows the whole curve."""
        if self.curve is None:
            model, last = self.procedure.model, self.fraction_for(0.005)
            step = 1 / float(model.level(1.0)) if model.depletes_lot else 0.0
            return 0.0, min(
                max((1.0 if last is None else last) + step, self.bad or 0.0, 1e-12), 1.0
            )
        low = self.ratio_for(0.005, "consumer") or self.ratio_for(0.05, "consumer") or 0.1
        high = self.ratio_for(0.995, "producer") or self.ratio_for(0.95, "producer") or 100.0
        return min(low, 1.0), max(high, self.good or 1.0, 1.0001)

    def spaced(self, count: int) -> Array:
        """Values across the whole curve, for drawing it."""
        return floats((np.geomspace if self.curve else np.linspace)(*self.span, count))

    def _showcase(self) -> Array:
        """Round values across the whole curve, and the risk points."""
        low, high = self.span
        if self.curve is None:
            scale = 10 ** np.floor(np.log10(high / 16))
            step = scale * next(size for size in (1, 2, 2.5, 5, 10) if size * scale * 16 >= high)
            values, digits = np.minimum(np.arange(np.ceil(high / step) + 1) * step, 1.0), 6
        else:
            values = np.geomspace(low, high, 13)
            digits = int(np.clip(2 - np.log10(np.log(high / low) / 3), 2, 8))
        marks = [mark for mark in (self.bad, self.good) if mark is not None]
        return np.unique([*(float(f"{value:.{digits}g}") for value in values), *marks])

    def oc(self, p: Iterable[float], ratio: Iterable[float], warnings: Iterable[str]) -> OC:
        fractions = floats([_fraction(value) for value in np.atleast_1d(np.array(p, dtype=object))])
        ratios = floats(
            [checks.positive(r, "`ratio`") for r in np.atleast_1d(np.array(ratio, dtype=object))]
        )
        checks.whole(len(fractions) + len(ratios), "The number of points", 0, limits.OC_POINTS)
        if len(ratios) and self.curve is None:
            raise InputError(
                "`ratio` compares lives, and this plan has no life test. "
                "Use --p, or give `distribution`, `life` and `test_time`."
            )
        points = self.points(fractions, False) if len(fractions) else ()
        points += self.points(ratios, True) if len(ratios) else ()
        points = points or self.points(self._showcase(), self.curve is not None)
        return OC(points, self.aoql, (*warnings, *self._cautions(fractions, points)), self)

    def _cautions(self, fractions: Array, points: tuple[Point, ...]) -> list[str]:
        model, cautions = self.procedure.model, []
        if (model.level(fractions, True) != model.level(fractions, False)).any():
            cautions.append(
                f"A lot of {model.lot_size:,} holds a whole number of defectives, so --p was "
                "rounded up to one (down, at the plan's good quality or better)."
            )
        if model.depletes_lot and len(points) > len(fractions) and self.curve:
            cautions.append(
                f"A lot of {model.lot_size:,} holds a whole number of failing units: rounded up "
                "as far as the specified life, and down beyond it."
            )
        if len(fractions) and self.curve and len(self.curve.log_hazards) > 1:
            cautions.append(
                "--p fixes the fraction that fails, so doubt about the shape plays no part. "
                "Use `ratio` for the curve that the plan was designed on."
            )
        return cautions


def _fraction(value: object) -> float:
    if not 0 <= (p := checks.real(value, "--p")) <= 1:
        raise InputError(f"--p is {100 * p:g}%. Give a share from 0% to 100%.")
    return p

"""Turn a lot's life into a unit's probability of failure, for one shape or for many."""

from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution, indexed, parameter
from qcplan.lifetimes.matching import failing_by, with_mean, with_quality
from qcplan.lifetimes.parameters import from_line, to_line
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.requirements.life import Life

# A range of shapes is searched at this many points. An odd number has a middle.
RANGE_POINTS = 257


@dataclass(frozen=True)
class PossibleLots:
    """The lots that a supplier might offer, with one row for each shape that is in doubt.

    The parameters of `shapes` are columns. With `weights`, a risk is averaged over the rows.
    Without them, the worst row counts.
    """

    shapes: Distribution
    life: Life
    weights: Array | None
    factors: Any = 1.0
    """How many hours of use an hour on test stands for: one number, or a column."""

    def members(self, ratios: Any) -> Distribution:
        """Return the distributions whose life is each ratio times the specified life.

        Their parameters are arrays of shapes by ratios.
        """
        lives, fraction = floats(ratios) * self.life.value, self.life.fraction_failed
        if fraction is not None:
            return failing_by(self.shapes, lives, fraction)
        if self.life.basis == "mean":
            return with_mean(self.shapes, lives)
        if self.shapes.quality != "scale":
            raise InputError(
                f"{self.shapes.name} has no scale that moves with quality. Choose another `basis`."
            )
        return with_quality(self.shapes, lives)

    def hazards(self, time: float, ratios: Any, members: Distribution | None = None) -> Array:
        """The cumulative hazard by `time` on test: (shapes, ratios). NaN where no lot exists."""
        ratios = np.atleast_1d(floats(ratios))
        members = members or self.members(ratios)
        lives, fraction = ratios * self.life.value, self.life.fraction_failed
        time = time * self.factors
        with np.errstate(all="ignore"):
            solved = ~np.isnan(members.params[members.quality])
            hazards = np.where(solved, -members.log_reliability(time), np.nan)
            if fraction is not None:
                # Testing to the life itself needs no model, and no rounding must say otherwise.
                hazards = np.where(np.abs(lives / time - 1) < 1e-15, -np.log1p(-fraction), hazards)
        return np.atleast_2d(hazards + 0.0)

    @property
    def is_scale_free(self) -> bool:
        """Whether only the ratio of test time to life matters, and so not the time unit."""
        in_use = replace(self, factors=1.0)
        here, stretched = (in_use.hazards(0.8 * k * self.life.value, k) for k in (1.0, 7.0))
        return bool(np.allclose(here, stretched, rtol=1e-7, atol=0) and (here > 0).all())

    def one(self, row: int) -> "PossibleLots":
        shapes = indexed(self.shapes, (row, 0))
        plain = {name: float(value) for name, value in shapes.params.items()}
        factor = self.factors[row, 0] if np.ndim(self.factors) else self.factors
        return PossibleLots(shapes.with_params(**plain), self.life, np.ones(1), float(factor))

    def only(self, kept: Array) -> "PossibleLots":
        weights = None if self.weights is None else self.weights[kept] / self.weights[kept].sum()
        factors = self.factors[kept] if np.ndim(self.factors) else self.factors
        return PossibleLots(indexed(self.shapes, kept), self.life, weights, factors)

    def fractions(self, hazards: Array, *, bad: bool) -> tuple[Array, Array]:
        """The failure probabilities that count for one side's risk, and their weights."""
        fractions = -np.expm1(-hazards)
        if self.weights is not None:
            return fractions, self.weights
        return (np.min if bad else np.max)(fractions, axis=0, keepdims=True), np.ones(1)

    def specified(self) -> Distribution:
        """Return the distribution of a lot at the specified life. There must be only one shape."""
        member = self.members(1.0)
        quality = float(member.params[member.quality])
        if np.isnan(quality):
            self.refuse()
        return with_quality(member, quality)

    def refuse(self) -> NoReturn:
        first = float(np.max(with_quality(self.shapes, self.life.value).earliest()))
        name, life = self.shapes.name, self.life
        if life.value <= first:
            raise InputError(
                f"No {name} unit can fail before {first:g}, so no lot has a {life.name} of "
                f"{life.value:g}. Give a longer `life`, or a smaller location."
            )
        raise InputError(
            f"No {name} lot of this shape has a {life.name} of {life.value:g} that can be "
            "computed. Check the shape, or choose another `basis`."
        )


def across(nominal: PossibleLots, name: str, low: float, high: float) -> PossibleLots:
    domain = parameter(nominal.shapes, name)
    first, last = to_line(domain, [low, high])
    values = from_line(domain, np.linspace(first, last, RANGE_POINTS))
    values[[0, -1]] = low, high
    shapes = nominal.shapes.with_params(**{name: values[:, None]})
    return PossibleLots(shapes, nominal.life, None, nominal.factors)

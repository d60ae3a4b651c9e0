"""The workings of one fit: what the rest of qcplan may use of it, beyond its public results."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from qcplan.fitting.estimators.lindley import is_expansion
from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty.bounds import (
    Bounds,
    CredibleBounds,
    Measure,
    ProfileBounds,
    lower_bound,
)
from qcplan.fitting.uncertainty.profile import region
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.numerics.arrays import finite


@dataclass(frozen=True, eq=False)
class Inference:
    problem: Problem
    method: str
    estimates: Estimates
    distribution: Distribution
    confidence: float

    @property
    def known(self) -> Distribution:
        return self.problem.known

    @cached_property
    def surface(self) -> Surface:
        """The log-likelihood, whatever the method."""
        return Surface(Space(self.known), self.problem.data)

    @cached_property
    def bounds(self) -> Bounds | None:
        known, posterior = self.known, self.estimates.posterior
        if self.distribution.unknown:
            return lower_bound(known, self.problem.data, self.confidence)
        if posterior is not None and not is_expansion(posterior):
            return CredibleBounds(posterior, self.confidence)
        edge = region(self.surface, self.confidence) if known.unknown else None
        return ProfileBounds(edge) if edge else None

    @cached_property
    def intervals(self) -> Mapping[str, tuple[float | None, float | None]]:
        spans = {
            name: self.bounds.of_parameter(name) if self.bounds else (math.nan, math.nan)
            for name in self.known.unknown
        }
        return FrozenMap({name: (finite(a), finite(b)) for name, (a, b) in spans.items()})

    def span(self, measure: Measure) -> tuple[float, float]:
        """The interval of anything that depends on the parameters; NaN where there is none."""
        return self.bounds.of(measure) if self.bounds else (math.nan, math.nan)

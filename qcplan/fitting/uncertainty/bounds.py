"""A fit's uncertainty, by whichever means suits it, behind one small interface."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from qcplan.fitting.uncertainty import posterior_summary
from qcplan.fitting.uncertainty.profile import Region
from qcplan.lifetimes.batch import Batch, last_seen_working
from qcplan.lifetimes.distribution import Distribution, parameter
from qcplan.lifetimes.estimator import Posterior
from qcplan.lifetimes.matching import solve_quality
from qcplan.numerics.arrays import Array, floats, weighted_sum

Measure = Callable[[Distribution], Array]
"""A function of a distribution that grows with life, on a scale without bounds."""


class Bounds(Protocol):
    kind: ClassVar[str]

    def of_parameter(self, name: str) -> tuple[float, float]: ...

    def of(self, measure: Measure) -> tuple[float, float]: ...


@dataclass(frozen=True)
class ProfileBounds:
    kind: ClassVar[str] = "profile likelihood"
    region: Region

    def of_parameter(self, name: str) -> tuple[float, float]:
        return self.region.parameter_span(name)

    def of(self, measure: Measure) -> tuple[float, float]:
        low, high = self.region.span(measure(self.region.members))
        return float(low), float(high)


@dataclass(frozen=True)
class CredibleBounds:
    kind: ClassVar[str] = "credible"
    posterior: Posterior
    confidence: float

    @property
    def _levels(self) -> list[float]:
        return [(1 - self.confidence) / 2, (1 + self.confidence) / 2]

    def of_parameter(self, name: str) -> tuple[float, float]:
        low, high = posterior_summary.parameter_quantiles(self.posterior, name, self._levels)[0]
        return float(low), float(high)

    def of(self, measure: Measure) -> tuple[float, float]:
        values = measure(self.posterior.nodes)
        low, high = posterior_summary.quantiles(self.posterior, values, self._levels)[0]
        return float(low), float(high)


@dataclass(frozen=True)
class LowerBound:
    """The result of a test without failures: life is at least that of the member `poorest`."""

    kind: ClassVar[str] = "one-sided"
    poorest: Distribution

    def of_parameter(self, name: str) -> tuple[float, float]:
        return float(self.poorest.params[name]), parameter(self.poorest, name).high

    def of(self, measure: Measure) -> tuple[float, float]:
        return float(measure(self.poorest)), np.inf


def lower_bound(known: Distribution, data: Batch, confidence: float) -> LowerBound:
    """Find the quality at which every unit would survive with probability 1 - confidence."""

    def excess(member: Distribution) -> Array:
        survival = member.log_reliability(data.survivor_times[0])
        if data.entries is not None:
            entered = member.log_reliability(data.entries[1][0])
            survival = survival - np.where(data.entries[1][0] > 0, entered, 0.0)
        log_chance = weighted_sum(data.survivor_counts[0], survival)
        return floats(np.log(np.log1p(-confidence) / np.minimum(log_chance, -0.0)))

    return LowerBound(solve_quality(known, excess, last_seen_working(data)[0]))

"""The inner results of one fit, which other parts of qcplan may use but users do not see."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qcplan.fitting.diagnostics.law_tests import LawTests, law_tests
from qcplan.fitting.diagnostics.residuals import seen_from_new
from qcplan.fitting.estimators.lindley import is_expansion
from qcplan.fitting.estimators.mle import MLE
from qcplan.fitting.law import UseCondition
from qcplan.fitting.likelihood import has_density, log_likelihood
from qcplan.fitting.methods import estimate, method_named
from qcplan.fitting.space import SLOPE, Space, unknowns
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty.bounds import (
    Bounds,
    CredibleBounds,
    Measure,
    ProfileBounds,
    lower_bound,
)
from qcplan.fitting.uncertainty.profile import region
from qcplan.lifetimes.batch import Batch, at_stress
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.values.frozen import FrozenMap


@dataclass(frozen=True, eq=False)
class Inference:
    sample: Sample
    problem: Problem
    method: str
    estimates: Estimates
    distribution: Distribution
    confidence: float
    use: UseCondition | None = None

    @property
    def known(self) -> Distribution:
        return self.problem.known

    @property
    def slope(self) -> float | None:
        """The slope of the stress law, or None if there is no law."""
        slopes = self.estimates.params.get(SLOPE)
        return None if slopes is None else float(slopes[0])

    @cached_property
    def loglik(self) -> float | None:
        if self.distribution.unknown:
            return None
        member, threshold = self.distribution, self.space.threshold
        # A density that is only a difference of the CDF cannot be taken at the threshold itself.
        resolution = threshold.resolution if threshold and not has_density(member) else None
        slope = None if self.slope is None else np.array([[self.slope]])
        return finite(log_likelihood(member, self.problem.data, slope, resolution).item())

    @cached_property
    def space(self) -> Space:
        return Space(self.known, self.problem.data)

    @property
    def posterior_space(self) -> Space:
        """The coordinates that a posterior is integrated over."""
        return Space(self.known, self.problem.data, folded=False)

    @property
    def effective_failures(self) -> int:
        """How many failures of a single lot would show the shapes as well as these data do."""
        return self.sample.failures

    @property
    def past_lots(self) -> Distribution:
        """The lots that the data came from, as one member. With several, its scale is an array."""
        return self.distribution

    @cached_property
    def tested(self) -> "Inference | None":
        """The fit whose data show whether the family is right, if there is one."""
        return self

    @cached_property
    def near_peak(self) -> tuple[Array, Array] | None:
        """The likelihood's peak and its axes, if the estimator has already found them."""
        covariance = self.estimates.covariance
        if self.method != MLE.name or covariance is None or self.space.threshold:
            return None
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError, IndexError):
            point = self.space.point(self.estimates.params)
            basis = self.space.basis_of(point, floats(covariance))
            return (point, basis) if np.isfinite(basis).all() else None
        return None

    @cached_property
    def surface(self) -> Surface:
        """The log-likelihood, whatever the method."""
        return Surface(self.space, self.problem.data, near=self.near_peak)

    @cached_property
    def in_use(self) -> Batch:
        """The data, converted to the use stress if they have stresses."""
        return at_stress(self.problem.data, self.slope or 0.0)

    @cached_property
    def law_tests(self) -> LawTests:
        if self.slope is None:
            return LawTests()
        return law_tests(self.known, self.distribution, self.problem.data, self.slope)

    def plain_problem(self, member: Distribution) -> tuple[Distribution, Problem]:
        """Return an estimate and a problem without stresses or late entry, for tests of fit."""
        data = self.in_use
        if data.entries is None:
            return member, replace(self.problem, data=data)
        with np.errstate(all="ignore"):
            problem = Problem(self.known, seen_from_new(member, data))
        if self.known.unknown:
            kept, found = estimate(method_named(self.known, MLE.name), problem)
            if len(kept) and np.isfinite([*found.params.values()]).all():
                member = member.with_params(**{n: float(v[0]) for n, v in found.params.items()})
        return member, problem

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
        """The interval of each unknown parameter, and of a stress law's slope."""
        spans = {
            name: self.bounds.of_parameter(name)
            if self.bounds and name in self.space.names
            else (math.nan, math.nan)
            for name in unknowns(self.known, self.problem.data)
        }
        return FrozenMap({name: (finite(a), finite(b)) for name, (a, b) in spans.items()})

    def span(self, measure: Measure) -> tuple[float, float]:
        """Return the interval of any function of the parameters, with NaN where there is none."""
        return self.bounds.of(measure) if self.bounds else (math.nan, math.nan)

    def life_band(self, fraction: float, distances: Array) -> tuple[Array, Array] | None:
        """Return limits on a B-life at stresses that lie at these distances from that of use."""
        if not isinstance(self.bounds, ProfileBounds):
            return None
        edge = self.bounds.region
        with np.errstate(all="ignore"):
            in_use, slopes = np.log(edge.members.quantile(fraction)), edge.space.slope(edge.edge)
            low, high = np.exp(edge.span(in_use - distances[:, None, None] * slopes))
        return low, high

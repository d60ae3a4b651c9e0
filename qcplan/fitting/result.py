"""A fitted distribution, and all that can be asked of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qcplan import checks, limits
from qcplan.errors import FitError
from qcplan.fitting import cautions
from qcplan.fitting.diagnostics.goodness import Goodness, Progress, goodness
from qcplan.fitting.estimators.lindley import is_chance, is_expansion
from qcplan.fitting.likelihood import log_likelihood
from qcplan.fitting.methods import method_named
from qcplan.fitting.space import Space
from qcplan.fitting.surface import Surface
from qcplan.fitting.uncertainty import posterior_summary
from qcplan.fitting.uncertainty.bounds import (
    Bounds,
    CredibleBounds,
    ProfileBounds,
    Quantity,
    lower_bound,
)
from qcplan.fitting.uncertainty.profile import region
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution, given
from qcplan.lifetimes.estimator import Estimates, Problem
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import finite


class Estimate(NamedTuple):
    """A value with its interval. None stands for what does not exist or has no limit."""

    value: float | None
    low: float | None
    high: float | None


class PosteriorSummary(NamedTuple):
    mean: float | None
    median: float | None


@dataclass(frozen=True, eq=False)
class Fit:
    """What `fit` returns. Everything but `distribution` is computed when first asked for.

    With no failures there is only a lower bound on life: `distribution.unknown` then still
    names the quality parameter, and values are None beside their lower limits.
    """

    distribution: Distribution
    method: str
    sample: Sample
    confidence: float
    _problem: Problem = field(repr=False)
    _estimates: Estimates = field(repr=False)

    @property
    def known(self) -> Distribution:
        """The distribution as it was given, before the fit."""
        return self._problem.known

    @cached_property
    def loglik(self) -> float | None:
        if self.distribution.unknown:
            return None
        return finite(log_likelihood(self.distribution, self._problem.data).item())

    @property
    def aicc(self) -> float | None:
        size, units = len(self.known.unknown), self.sample.units
        if self.loglik is None or units <= size + 1:
            return None
        return 2 * size * units / (units - size - 1) - 2 * self.loglik

    @property
    def standard_errors(self) -> Mapping[str, float | None]:
        """From the observed information; empty for methods that have none."""
        if (covariance := self._estimates.covariance) is None:
            return FrozenMap({})
        # A variance of zero has underflowed.
        variances = covariance[0].diagonal().tolist()
        errors = (finite(math.sqrt(item)) if item > 1e-300 else None for item in variances)
        return FrozenMap(dict(zip(self.known.unknown, errors, strict=True)))

    @cached_property
    def _surface(self) -> Surface:
        return Surface(Space(self.known), self._problem.data)

    @cached_property
    def _bounds(self) -> Bounds | None:
        posterior = self._estimates.posterior
        if self.distribution.unknown:
            return lower_bound(self.known, self._problem.data, self.confidence)
        if posterior is not None and not is_expansion(posterior):
            return CredibleBounds(posterior, self.confidence)
        edge = region(self._surface, self.confidence) if self.known.unknown else None
        return ProfileBounds(edge) if edge else None

    @property
    def interval_kind(self) -> str | None:
        """`profile likelihood`, `credible` or `one-sided`; None where there are no intervals."""
        return self._bounds.kind if self._bounds else None

    @cached_property
    def intervals(self) -> Mapping[str, tuple[float | None, float | None]]:
        """For each estimated parameter, at `confidence`."""
        spans = {
            name: self._bounds.of_parameter(name) if self._bounds else (math.nan, math.nan)
            for name in self.known.unknown
        }
        return FrozenMap({name: (finite(a), finite(b)) for name, (a, b) in spans.items()})

    @cached_property
    def posterior(self) -> Mapping[str, PosteriorSummary]:
        """For each estimated and derived parameter; empty unless the method is Bayesian."""
        posterior, summaries = self._estimates.posterior, {}
        if posterior is not None:
            values = {**posterior.nodes.params, **posterior.nodes.derived_params}
            for name in values.keys() - {*given(self.known), *self.known.params}:
                if is_expansion(posterior):
                    with np.errstate(all="ignore"):
                        mean, median = posterior_summary.mean(posterior, values[name])[0], None
                    if mean <= 0 < np.min(values[name]):
                        mean = math.nan
                elif np.ndim(values[name]):
                    mean = posterior_summary.parameter_mean(posterior, name)[0]
                    median = finite(
                        posterior_summary.parameter_quantiles(posterior, name, [0.5]).item()
                    )
                else:
                    continue
                summaries[name] = PosteriorSummary(finite(mean), median)
            summaries = {name: summaries[name] for name in values if name in summaries}
        return FrozenMap(summaries)

    def reliability(self, time: float) -> Estimate:
        """The share that survives `time`. For Bayes methods, its posterior mean."""
        time, posterior = checks.time(time, "`at`"), self._estimates.posterior
        if posterior is not None:
            mean = posterior_summary.mean(posterior, posterior.nodes.reliability(time))
            value = float(np.clip(mean[0], 0, 1)) if is_chance(mean[0]) else math.nan
        else:
            value = (
                math.nan
                if self.distribution.unknown
                else self.distribution.reliability(time).item()
            )
        with np.errstate(all="ignore"):
            span = self._span(lambda member: -np.log(-member.log_reliability(time)))
            low, high = np.exp(-np.exp(-np.array(span)))
        return Estimate(finite(value), finite(low), finite(high))

    def b_life(self, percent: float) -> Estimate:
        """The time by which `percent` of the units have failed: `b_life(10)` is B10."""
        fraction = checks.probability(checks.real(percent, "percent") / 100, "The B-life's share")
        value = (
            math.nan if self.distribution.unknown else self.distribution.quantile(fraction).item()
        )
        with np.errstate(all="ignore"):
            if value <= 0 or cautions.allows_negative_lives(self.known):
                low, high = self._span(lambda member: member.quantile(fraction))
            else:
                low, high = np.exp(self._span(lambda member: np.log(member.quantile(fraction))))
        return Estimate(finite(value), finite(low), finite(high))

    def _span(self, quantity: Quantity) -> tuple[float, float]:
        return self._bounds.of(quantity) if self._bounds else (math.nan, math.nan)

    def goodness(
        self, replicates: int = 0, *, seed: int = 0, progress: Progress | None = None
    ) -> Goodness:
        """KS, AD and chi-squared; with `replicates`, such as 999, their bootstrap p-values."""
        if not self.sample.failures:
            raise FitError("No unit failed, so there is no fit to test.")
        replicates = checks.whole(replicates, "replicates", 0, limits.BOOTSTRAP_REPLICATES)
        seed = checks.whole(seed, "`seed`", 0, limits.SEED)
        method = method_named(self.known, self.method)
        return goodness(self.distribution, method, self._problem, replicates, seed, progress)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Rows that were left out, and reasons to distrust this fit."""
        return (*self.sample.warnings, *cautions.about(self))

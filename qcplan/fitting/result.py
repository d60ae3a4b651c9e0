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
from qcplan.fitting.inference import Inference
from qcplan.fitting.likelihood import log_likelihood
from qcplan.fitting.methods import method_named
from qcplan.fitting.uncertainty import posterior_summary
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution, given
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
    _inference: Inference = field(repr=False)

    @property
    def inference(self) -> Inference:
        """The workings, for qcplan's own modules. They may change in any release."""
        return self._inference

    @property
    def known(self) -> Distribution:
        """The distribution as it was given, before the fit."""
        return self.inference.problem.known

    @cached_property
    def loglik(self) -> float | None:
        if self.distribution.unknown:
            return None
        return finite(log_likelihood(self.distribution, self.inference.problem.data).item())

    @property
    def aicc(self) -> float | None:
        size, units = len(self.known.unknown), self.sample.units
        if self.loglik is None or units <= size + 1:
            return None
        return 2 * size * units / (units - size - 1) - 2 * self.loglik

    @property
    def standard_errors(self) -> Mapping[str, float | None]:
        """From the observed information; empty for methods that have none."""
        if (covariance := self.inference.estimates.covariance) is None:
            return FrozenMap({})
        # A variance of zero has underflowed.
        variances = covariance[0].diagonal().tolist()
        errors = (finite(math.sqrt(item)) if item > 1e-300 else None for item in variances)
        return FrozenMap(dict(zip(self.known.unknown, errors, strict=True)))

    @property
    def interval_kind(self) -> str | None:
        """`profile likelihood`, `credible` or `one-sided`; None where there are no intervals."""
        return self.inference.bounds.kind if self.inference.bounds else None

    @property
    def intervals(self) -> Mapping[str, tuple[float | None, float | None]]:
        """For each estimated parameter, at `confidence`."""
        return self.inference.intervals

    @cached_property
    def posterior(self) -> Mapping[str, PosteriorSummary]:
        """For each estimated and derived parameter; empty unless the method is Bayesian."""
        posterior, summaries = self.inference.estimates.posterior, {}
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
        time, posterior = checks.time(time, "`at`"), self.inference.estimates.posterior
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
            span = self.inference.span(lambda member: -np.log(-member.log_reliability(time)))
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
                low, high = self.inference.span(lambda member: member.quantile(fraction))
            else:
                low, high = np.exp(
                    self.inference.span(lambda member: np.log(member.quantile(fraction)))
                )
        return Estimate(finite(value), finite(low), finite(high))

    def goodness(
        self, replicates: int = 0, *, seed: int = 0, progress: Progress | None = None
    ) -> Goodness:
        """KS, AD and chi-squared; with `replicates`, such as 999, their bootstrap p-values."""
        if not self.sample.failures:
            raise FitError("No unit failed, so there is no fit to test.")
        replicates = checks.whole(replicates, "replicates", 0, limits.BOOTSTRAP_REPLICATES)
        seed = checks.whole(seed, "`seed`", 0, limits.SEED)
        method = method_named(self.known, self.method)
        return goodness(
            self.distribution, method, self.inference.problem, replicates, seed, progress
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Rows that were left out, and reasons to distrust this fit."""
        return (*self.sample.warnings, *cautions.about(self.inference))

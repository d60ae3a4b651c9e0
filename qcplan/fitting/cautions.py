"""Reasons to distrust a fit that did converge."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from qcplan.fitting.goodness import goodness
from qcplan.fitting.lindley import is_expansion
from qcplan.fitting.methods import method_named
from qcplan.fitting.quadrature import cut_share
from qcplan.fitting.screening import earliest, shapes_of
from qcplan.lifetimes.batch import width
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Posterior, Problem
from qcplan.words import counted, listed

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit


def allows_negative_lives(known: Distribution) -> bool:
    return earliest(known) < 0


def about(fit: Fit) -> Iterator[str]:
    if fit.distribution.unknown:
        yield "No unit failed, so there is no estimate of life, only a lower bound."
        return
    yield from fit.distribution.warnings()
    failures, posterior = fit.sample.failures, fit._estimates.posterior
    if shapes_of(fit.known) and failures < 5:
        yield (
            f"With only {counted(failures, 'failure')}, the {listed(shapes_of(fit.known))} is "
            "poorly known, and intervals cover less often than they state."
        )
    if posterior is not None and not is_expansion(posterior):
        yield from about_posterior(posterior)
    elif posterior is not None and failures < 10:
        yield "Lindley's approximation is rough below 10 failures. --method bayes is exact."
    yield from _about_intervals(fit)
    if failures and _fits_badly(fit):
        yield (
            f"The data do not follow this {fit.distribution.name} distribution well "
            "(Anderson-Darling test). Look at the probability plot, and try --dist auto."
        )


def about_posterior(posterior: Posterior) -> Iterator[str]:
    with np.errstate(all="ignore"):
        if cut_share(posterior.weights)[0] > 0.01:
            yield (
                "The data leave the parameters so open that the posterior's tail had to be cut "
                "off, and the result depends on the cut. Hold a parameter known, or add data."
            )


def _about_intervals(fit: Fit) -> Iterator[str]:
    if fit.known.unknown and fit.interval_kind is None:
        yield "There are no intervals, because the likelihood of these data has no peak."
    for name, (low, high) in fit.intervals.items():
        value = fit.distribution.params[name]
        if (low is not None and value < low) or (high is not None and value > high):
            yield (
                f"The {fit.method} estimate of the {name} lies outside its own interval. "
                "Compare the methods with --method all."
            )


def _fits_badly(fit: Fit) -> bool:
    """Rejected at 1%. The bootstrap runs only where the statistic could be significant."""
    data, member, mle = fit._problem.data, fit.distribution, method_named(fit.known, "mle")
    statistic = fit.goodness().ad.statistic
    if statistic < 0.8 * fit.sample.failures / fit.sample.units:
        return False
    if max(width(data), data.failure_counts.sum()) > 1000:
        # Too slow to resample; no true model comes near this distance.
        return statistic > 10 * fit.sample.units / fit.sample.failures
    p_value = goodness(member, mle, Problem(fit.known, data), 199, 0, None).ad.p_value
    return p_value is not None and p_value <= 0.01

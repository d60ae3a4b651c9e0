"""Whether the data speak clearly against a fitted family. A true one is seldom accused."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy.special import chdtri

from qcplan.fitting.goodness import goodness
from qcplan.fitting.methods import method_named
from qcplan.lifetimes.batch import Batch, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Problem

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

_MOST_TO_RESAMPLE = 1000


def fits_badly(fit: Fit) -> bool:
    data = fit._problem.data
    with np.errstate(all="ignore"):
        member = _judged_member(fit)
        large = max(width(data), data.failure_counts.sum()) > _MOST_TO_RESAMPLE
        if large and not data.interval_counts.any():
            return _misplaces_failures(member, fit._surface.data)
        return _is_too_distant(member, fit, resample=not large)


def _judged_member(fit: Fit) -> Distribution:
    """The likeliest, so that a rough method is not held against the family; but a prior is."""
    surface = fit._surface
    is_judged = fit.method == "mle" or fit._estimates.posterior is not None or not fit.known.unknown
    if is_judged or not surface.peak.found[0]:
        return fit.distribution
    return surface.space.member(surface.peak.point[0])


def _is_too_distant(member: Distribution, fit: Fit, resample: bool) -> bool:
    """Anderson-Darling at 1%. The bootstrap runs only where the statistic could be significant."""
    problem, mle = Problem(fit.known, fit._problem.data), method_named(fit.known, "mle")
    failures, units = fit.sample.failures, fit.sample.units
    statistic = goodness(member, mle, problem, 0, 0, None).ad.statistic
    if statistic < 0.8 * failures / units:
        return False
    p_value = goodness(member, mle, problem, 199, 0, None).ad.p_value if resample else None
    if p_value is not None:
        return p_value <= 0.01
    # Turnbull's estimate nears the truth only as the cube root of the sample size.
    return bool(statistic > max(10, 2 * units ** (1 / 3)) * units / failures)


def _misplaces_failures(member: Distribution, data: Batch) -> bool:
    """Failures seen against those that the hazard predicts, in spans of age, at 0.1%.

    Under any right censoring this is at most chi-squared with one degree of freedom a span.
    """
    failures = data.failures[0]
    ages, row = np.unique(data.failure_times[0], return_inverse=True)
    failed = np.cumsum(np.bincount(row, data.failure_counts[0]))
    spans = int(np.clip(failures // 20, 1, 10))
    shares = np.r_[np.arange(1, spans) / spans, [0.02, 0.98] if failures >= 1000 else []]
    lasts = np.unique(np.searchsorted(failed, shares * failures))
    lasts = lasts[lasts < len(ages) - 1]
    # Midway between ages, so that rounded times fall on the side where they belong.
    edges = np.r_[(ages[lasts] + ages[lasts + 1]) / 2, np.inf]
    times = np.r_[data.failure_times[0], data.survivor_times[0]]
    counts = np.r_[data.failure_counts[0], data.survivor_counts[0]]
    predicted = -member.log_reliability(np.minimum(times, edges[:, None])) @ counts
    seen, expected = (np.diff(a, prepend=0) for a in (np.r_[failed[lasts], failures], predicted))
    statistic = ((seen - expected) ** 2 / np.maximum(expected, 1)).sum()
    # Among very many failures, a miss of 3% is significant but does no harm.
    return not statistic < chdtri(len(edges), 0.001) + 0.001 * failures

"""Test whether the data clearly reject a fitted family. False alarms are rare."""

import numpy as np
from scipy.special import chdtri

from qcplan.fitting.diagnostics.empirical import schedule
from qcplan.fitting.diagnostics.goodness import Bootstrap, anderson_darling
from qcplan.fitting.inference import Inference
from qcplan.fitting.methods import method_named
from qcplan.fitting.threshold import threshold_names
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import Batch, at_stress, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Problem
from qcplan.numerics.arrays import Array, floats

# Above this many rows or failures the bootstrap is slow, and the score test has power.
_MOST_TO_RESAMPLE = 1000
_AD_LEVEL, _SCORE_LEVEL = 0.01, 0.001
# Of the bootstrap's 199 samples, the first few usually show that it cannot reject.
_ROUNDS = (24, 175)
# The index is the number of unknowns. Multiplied by the share that failed, each value is at least a
# fifth below Anderson-Darling's 1% point in the usual families: 3.9, 1.5 and 1.0 (Stephens, 1974).
_LEAST_SIGNIFICANT = (2.5, 1.2, 0.8)
# Among very many failures, a hazard that is out by 3% is significant but does no harm: 0.03 ** 2.
_HARMLESS = 0.001
# Spans hold enough failures for the chi-squared law. Large samples add a short one at each tail.
_FAILURES_A_SPAN, _MOST_SPANS, _TAILS, _FAILURES_FOR_TAILS = 15, 10, (0.02, 0.98), 1000
# A direction with less than this share of the information is rounding noise.
_NO_INFORMATION = 1e-10
# This bounds the memory.
_ROWS_AT_ONCE = 4000


def fits_badly(fit: Inference) -> bool:
    data = fit.in_use
    with np.errstate(all="ignore"):
        member = _judged_member(fit)
        if max(width(data), data.failure_counts.sum()) <= _MOST_TO_RESAMPLE:
            verdict = _anderson_darling_rejects(member, fit)
            # Where units are watched only briefly, that test is blind to a wrong trend with age.
            if verdict or (verdict is not None and data.entries is None):
                return verdict
        # Merged intervals are too coarse for this test; merged times are not.
        binned = at_stress(fit.surface.data, fit.slope or 0.0)
        tested = data if data.interval_counts.any() else binned
        return _score_test_rejects(member, tested, _span_edges(binned))


def _judged_member(fit: Inference) -> Distribution:
    """Return the member to test.

    It is the MLE, so that a rough method is not blamed on the family. A Bayesian fit is tested as
    it is, so that a wrong prior shows.
    """
    is_judged = fit.method == "mle" or fit.estimates.posterior is not None or not fit.known.unknown
    if is_judged or not fit.surface.peak.found[0]:
        return fit.distribution
    return fit.space.member(fit.surface.peak.point[0])


def _anderson_darling_rejects(member: Distribution, fit: Inference) -> bool | None:
    """Return whether the bootstrap test rejects, or None if the censoring cannot be repeated."""
    member, problem = fit.plain_problem(member)
    data = problem.data
    if data.interval_counts.any() and schedule(data) is None:
        return None
    # The bootstrap runs only where the statistic could be significant.
    observed = anderson_darling(member, data).item()
    least = _LEAST_SIGNIFICANT[min(len(fit.known.unknown), len(_LEAST_SIGNIFICANT) - 1)]
    if observed < least * data.failures[0] / data.units[0]:
        return False
    # Many resamples have no estimate of a threshold. Holding it makes alarms rarer still.
    known = fit.known.with_params(**{n: member.params[n] for n in threshold_names(fit.known)})
    mle = method_named(known, "mle")
    larger = drawn = 0
    try:
        bootstrap = Bootstrap(member, mle, Problem(known, data), anderson_darling, seed=0)
        for replicates in _ROUNDS:
            simulated = bootstrap.run(replicates)
            larger, drawn = larger + int((simulated >= observed).sum()), drawn + len(simulated)
            if (1 + larger) / (1 + sum(_ROUNDS)) > _AD_LEVEL:
                return False
    except FitError:
        return None
    return (1 + larger) / (1 + drawn) <= _AD_LEVEL


def _score_test_rejects(member: Distribution, data: Batch, edges: Array) -> bool:
    """The score test for a free factor on the hazard in each span of age.

    Under any censoring it is at most chi-squared, with one degree of freedom a span.
    """
    total, information = np.zeros(len(edges)), np.zeros((len(edges), len(edges)))
    for first in range(0, width(data), _ROWS_AT_ONCE):
        block = np.s_[:, first : first + _ROWS_AT_ONCE]
        scores, counts = _scores(member, data[block], edges)
        total += scores @ counts
        information += scores * counts @ scores.T
    if not np.isfinite(information).all():
        return True
    statistic = total @ np.linalg.pinv(information, _NO_INFORMATION, hermitian=True) @ total
    return bool(statistic > chdtri(len(edges), _SCORE_LEVEL) + _HARMLESS * data.failures[0])


def _scores(member: Distribution, data: Batch, edges: Array) -> tuple[Array, Array]:
    """Return the slope of each row's log-likelihood in each span's log factor, and the counts."""
    by_edge = -member.log_reliability(edges)[:, None]

    def exposure(times: Array) -> Array:
        met = np.minimum(-member.log_reliability(times), by_edge)
        return floats(np.diff(met, axis=0, prepend=0))

    spans = np.searchsorted(edges, data.failure_times[0])
    failed = np.eye(len(edges))[:, spans] - exposure(data.failure_times)
    entered = np.where(data.interval_starts > 0, exposure(data.interval_starts), 0.0)
    inside = exposure(data.interval_ends) - entered
    used = inside.sum(axis=0)
    # An interval too narrow to hold any hazard is an exact failure.
    holding = np.eye(len(edges))[:, np.searchsorted(edges, data.interval_ends[0])]
    vague = np.where(used > 0, inside / np.expm1(used), holding) - entered
    counts = np.concatenate([data.failure_counts, data.survivor_counts, data.interval_counts], 1)
    scores = np.concatenate([failed, -exposure(data.survivor_times), vague], axis=1)
    if data.entries is not None:
        ages = np.concatenate(data.entries, axis=1)
        scores = scores + np.where(ages > 0, exposure(ages), 0.0)
    return scores, counts[0]


def _span_edges(data: Batch) -> Array:
    """Return the upper ends of spans with equally many failures, with a short span at each tail."""
    failures, midpoints = data.failures[0], (data.interval_starts + data.interval_ends)[0] / 2
    ages, row = np.unique(np.r_[data.failure_times[0], midpoints], return_inverse=True)
    failed = np.cumsum(np.bincount(row, np.r_[data.failure_counts[0], data.interval_counts[0]]))
    spans = int(np.clip(failures // _FAILURES_A_SPAN, 1, _MOST_SPANS))
    shares = np.r_[np.arange(1, spans) / spans, _TAILS if failures >= _FAILURES_FOR_TAILS else []]
    lasts = np.unique(np.searchsorted(failed, shares * failures))
    lasts = lasts[lasts < len(ages) - 1]
    # Midway between ages, so that rounded times fall on the side where they belong.
    return floats(np.r_[(ages[lasts] + ages[lasts + 1]) / 2, np.inf])

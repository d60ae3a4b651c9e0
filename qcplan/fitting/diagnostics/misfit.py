"""Whether the data speak clearly against a fitted family. False alarms are rare."""

import numpy as np
from scipy.special import chdtri

from qcplan.fitting.diagnostics.empirical import schedule
from qcplan.fitting.diagnostics.goodness import goodness
from qcplan.fitting.inference import Inference
from qcplan.fitting.methods import method_named
from qcplan.lifetimes.batch import Batch, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Problem
from qcplan.numerics.arrays import Array, floats

_MOST_TO_RESAMPLE = 1000
_ROWS_AT_ONCE = 4000


def fits_badly(fit: Inference) -> bool:
    data = fit.problem.data
    with np.errstate(all="ignore"):
        member = _judged_member(fit)
        if max(width(data), data.failure_counts.sum()) <= _MOST_TO_RESAMPLE:
            verdict = _anderson_darling_rejects(member, fit)
            if verdict is not None:
                return verdict
        # Merged intervals are too coarse for this test; merged times are not.
        binned = fit.surface.data
        tested = data if data.interval_counts.any() else binned
        return _score_test_rejects(member, tested, _span_edges(binned))


def _judged_member(fit: Inference) -> Distribution:
    """The likeliest, so that a rough method is not held against the family; but a prior is."""
    surface = fit.surface
    is_judged = fit.method == "mle" or fit.estimates.posterior is not None or not fit.known.unknown
    if is_judged or not surface.peak.found[0]:
        return fit.distribution
    return surface.space.member(surface.peak.point[0])


def _anderson_darling_rejects(member: Distribution, fit: Inference) -> bool | None:
    """Anderson-Darling at 1%; None if the censoring cannot be repeated."""
    problem, mle = (
        Problem(fit.known, fit.problem.data),
        method_named(fit.known, "mle"),
    )
    if problem.data.interval_counts.any() and schedule(problem.data) is None:
        return None
    statistic = goodness(member, mle, problem, 0, 0, None).ad.statistic
    # The bootstrap runs only where the statistic could be significant.
    if statistic < 0.8 * problem.data.failures[0] / problem.data.units[0]:
        return False
    p_value = goodness(member, mle, problem, 199, 0, None).ad.p_value
    return None if p_value is None else p_value <= 0.01


def _score_test_rejects(member: Distribution, data: Batch, edges: Array) -> bool:
    """The score test, at 0.1%, for a free factor on the hazard in each span of age.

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
    statistic = total @ np.linalg.pinv(information, 1e-10, hermitian=True) @ total
    # Among very many failures, a miss of 3% is significant but does no harm.
    return bool(statistic > chdtri(len(edges), 0.001) + 0.001 * data.failures[0])


def _scores(member: Distribution, data: Batch, edges: Array) -> tuple[Array, Array]:
    """The slope of each row's log-likelihood in each span's log factor, and the rows' counts."""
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
    return np.concatenate([failed, -exposure(data.survivor_times), vague], axis=1), counts[0]


def _span_edges(data: Batch) -> Array:
    """The upper ends of spans of equally many failures, with a short one at each tail."""
    failures, midpoints = data.failures[0], (data.interval_starts + data.interval_ends)[0] / 2
    ages, row = np.unique(np.r_[data.failure_times[0], midpoints], return_inverse=True)
    failed = np.cumsum(np.bincount(row, np.r_[data.failure_counts[0], data.interval_counts[0]]))
    spans = int(np.clip(failures // 15, 1, 10))
    shares = np.r_[np.arange(1, spans) / spans, [0.02, 0.98] if failures >= 1000 else []]
    lasts = np.unique(np.searchsorted(failed, shares * failures))
    lasts = lasts[lasts < len(ages) - 1]
    # Midway between ages, so that rounded times fall on the side where they belong.
    return floats(np.r_[(ages[lasts] + ages[lasts + 1]) / 2, np.inf])

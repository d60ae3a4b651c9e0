"""The methods of moments and of L-moments: match the sample's centre, spread and skew."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qcplan.fitting import condense
from qcplan.fitting.diagnostics.positions import positions
from qcplan.fitting.search import search
from qcplan.fitting.space import Space
from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.defining.from_cdf import LEVELS, expectation, quantile_table
from qcplan.lifetimes.distribution import Distribution, overrides
from qcplan.lifetimes.estimator import Estimates, Estimator, Problem
from qcplan.numerics.arrays import Array, floats

Summary = tuple[Array, Array, Array]
"""The centre, the spread and the skew of a sample or a distribution."""
Mismatch = Callable[[Summary, Summary], Array]
# A narrower relative spread would magnify the rounding of the mean too much.
_LEAST_SPREAD = 1e-3
# The mean is computed at these log shapes, to see whether it moves by more than rounding.
_TRIAL_SHAPES, _ROUNDING = np.linspace(-3, 5, 33), 1e-9
# The squared misses of a match add up to less than this.
_MATCHED = 1e-10


def _sample_moments(data: Batch) -> Summary:
    shares = data.failure_counts / data.failures[:, None]
    mean = (shares * data.failure_times).sum(axis=1)
    deviation = data.failure_times / mean[:, None] - 1
    second, third = ((shares * deviation**power).sum(axis=1) for power in (2, 3))
    return mean, mean * np.sqrt(second), third / second**1.5


def _model_moments(member: Distribution) -> Summary:
    moments = member.moments()
    return moments.mean, np.sqrt(moments.variance), moments.skewness


def _sample_lmoments(data: Batch) -> Summary:
    ranked = positions(data)
    below, n = ranked.ranks - 1, ranked.units
    shares = ranked.counts * ranked.times / n
    b0, b1 = shares.sum(axis=1), (shares * below / (n - 1)).sum(axis=1)
    b2 = (shares * below * (below - 1) / ((n - 1) * (n - 2))).sum(axis=1)
    return b0, 2 * b1 - b0, (6 * b2 - 6 * b1 + b0) / (2 * b1 - b0)


def _model_lmoments(member: Distribution) -> Summary:
    table = quantile_table(member)
    median = table[..., LEVELS == 0.5]
    table = table - median
    # Only the mean reaches far into a heavy tail, and most families know theirs exactly.
    exact = overrides(member, "moments")
    l1 = member.moments().mean - median[..., 0] if exact else expectation(table)
    l2 = l1 - expectation(table * 2 * (1 - LEVELS))
    l3 = l1 - expectation(table * 6 * LEVELS * (1 - LEVELS))
    return l1 + median[..., 0], l2, l3 / l2


def _centre(model: Summary, sample: Summary) -> Array:
    # In units of the sample's spread, so that nearly equal lives are matched as closely.
    return floats(np.log(model[0] / sample[0]) / np.fmax(sample[1] / sample[0], _LEAST_SPREAD))


def _spread(model: Summary, sample: Summary) -> Array:
    return floats(np.log(model[1] / sample[1]))


def _relative_spread(model: Summary, sample: Summary) -> Array:
    return floats(np.log(model[1] / model[0] * sample[0] / sample[1]))


def _relative_lspread(model: Summary, sample: Summary) -> Array:
    # As odds, because l2 / l1 levels off towards 1 in a skewed sample.
    return floats(np.log(model[1] / (model[0] - model[1]) * (sample[0] - sample[1]) / sample[1]))


def _skew(model: Summary, sample: Summary) -> Array:
    return floats(np.arcsinh(model[2]) - np.arcsinh(sample[2]))


def _equations(
    space: Space, model: Callable[[Distribution], Summary], relative_spread: Mismatch
) -> list[list[Mismatch]]:
    """Return the sets of equations to try in turn."""
    if space.size > 1 or space.has_quality:
        in_order: list[Mismatch] = [_centre, relative_spread, _skew]
        return [in_order[: space.size]]
    # With the quality known, the mean may not move with the shape, or may give two answers.
    means = np.broadcast_to(model(space.member(_TRIAL_SHAPES[:, None]))[0], len(_TRIAL_SHAPES))
    means = means[np.isfinite(means)]
    rises = np.diff(means) / np.abs(means[1:])
    if (np.abs(rises) < _ROUNDING).all():
        return [[_spread]]
    monotone = (rises > 0).all() or (rises < 0).all()
    return [[_centre], [relative_spread]] if monotone else [[relative_spread]]


def _solve(
    problem: Problem,
    of_sample: Callable[[Batch], Summary],
    of_model: Callable[[Distribution], Summary],
    relative_spread: Mismatch,
) -> Estimates:
    space, data = Space(problem.known), problem.data
    sample = of_sample(data)
    data = condense.condensed(data, space.known)
    points = np.full((len(data), space.size), np.nan)

    def closeness(at: Array, rows: Array, among: Array, equations: list[Mismatch]) -> Array:
        centre, spread, skew = (column[among[rows], None] for column in sample)
        model = of_model(space.member(at))
        misses = [np.square(miss(model, (centre, spread, skew))) for miss in equations]
        return -np.broadcast_to(sum(misses), at.shape[:2])

    for equations in _equations(space, of_model, relative_spread) if space.size <= 3 else []:
        among = np.flatnonzero(np.isnan(points[:, 0]))
        if len(among):
            peaks = search(space, data[among], partial(closeness, among=among, equations=equations))
            points[among] = np.where((peaks.value > -_MATCHED)[:, None], peaks.point, np.nan)
    return Estimates(
        space.params(points),
        failure=f"No {space.known.name} distribution was found that has this sample's moments. "
        "Use `method='mle'`.",
    )


def _by_moments(problem: Problem) -> Estimates:
    return _solve(problem, _sample_moments, _model_moments, _relative_spread)


def _by_lmoments(problem: Problem) -> Estimates:
    return _solve(problem, _sample_lmoments, _model_lmoments, _relative_lspread)


MOMENTS = Estimator("moments", _by_moments, data="complete")
LMOMENTS = Estimator("lmoments", _by_lmoments, data="complete")

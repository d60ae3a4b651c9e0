"""Whether to believe a stress law: two likelihood-ratio tests against freer models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from qcplan.fitting.condense import condensed
from qcplan.fitting.likelihood import log_likelihood
from qcplan.fitting.space import Space
from qcplan.lifetimes.batch import Batch, of_kinds, with_times
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import maximise

# More stresses than this are a continuous measurement, with too few units at each to compare.
MOST_LEVELS = 12
# Every search here starts near its peak, so one that takes longer has none.
_ITERATIONS = 40


@dataclass(frozen=True)
class RatioTest:
    statistic: float
    """Twice the gain in log-likelihood of the freer model."""
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True)
class LawTests:
    """The two tests of a stress law. A test that these data cannot make is None."""

    common_shape: RatioTest | None = None
    """The test of one shape for all stresses against a shape for each stress."""
    law: RatioTest | None = None
    """The test of the law against a free scale for each stress."""


def levels(data: Batch) -> dict[float, Batch]:
    """Split a single sample by stress. The result is empty if there are too many stresses."""
    assert data.stresses is not None
    stresses = data.stresses
    distinct = np.unique(np.concatenate(stresses, axis=1))

    def rows_at(level: float) -> Batch:
        masks = [column[0] == level for column in stresses]
        return replace(of_kinds(data, lambda c, kind: c[:, masks[kind]]), stresses=None)

    return {level: rows_at(level) for level in distinct} if len(distinct) <= MOST_LEVELS else {}


def law_tests(known: Distribution, member: Distribution, data: Batch, slope: float) -> LawTests:
    """Run both tests. All times are first converted to the use stress, where the law says that they
    follow one distribution.
    """
    space = Space(known)
    samples = {
        level: condensed(_in_use(rows, slope * level), known)
        for level, rows in levels(data).items()
    }

    def best(chosen: Sequence[float]) -> float:
        return _common_shape_peak(space, [samples[s] for s in chosen], space.point(member.params))

    with np.errstate(all="ignore"):
        # With no failure, a free scale grows until that stress adds nothing to the likelihood.
        failing = [level for level, rows in samples.items() if rows.failures[0]]
        free = best(failing) if len(samples) > 2 else np.nan
        under_law = sum(log_likelihood(member, rows).item() for rows in samples.values())
        law = _ratio_test(free - under_law, len(samples) - 2)
        if space.size == 1:
            return LawTests(law=law)
        apart = {s: best([s]) for s, rows in samples.items() if rows.failures[0] >= space.size}
        fitted = [level for level, value in apart.items() if np.isfinite(value)]
        if len(fitted) < 2:
            return LawTests(law=law)
        gain = sum(apart[level] for level in fitted) - best(fitted)
    return LawTests(_ratio_test(gain, (len(fitted) - 1) * (space.size - 1)), law)


def _in_use(rows: Batch, log_factor: float) -> Batch:
    return with_times(rows, lambda times, _: times * np.exp(log_factor))


def _common_shape_peak(space: Space, samples: Sequence[Batch], near: Array) -> float:
    """Return the greatest log-likelihood with shared shapes and a free scale for each sample."""
    shapes, failures = space.size - 1, sum(rows.failures[0] for rows in samples)

    def per_failure(points: Array, _: Array) -> Array:
        each = (
            space.log_likelihood(points[..., [*range(shapes), shapes + index]], rows)
            for index, rows in enumerate(samples)
        )
        return floats(sum(each) / failures)

    start = np.r_[near[:shapes], np.full(len(samples), near[-1])][None]
    basis = np.eye(start.size)[None]
    peak = maximise(per_failure, start, basis, step=space.step, iterations=_ITERATIONS)
    return float(peak.value[0] * failures)


def _ratio_test(gain: float, freedom: int) -> RatioTest | None:
    if not np.isfinite(gain):
        return None
    statistic = float(max(2 * gain, 0.0))
    return RatioTest(statistic, freedom, float(chdtrc(freedom, statistic)))

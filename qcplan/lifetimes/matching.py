"""Solve a distribution's quality parameter from a life that it must have."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qcplan.lifetimes.defining import from_cdf
from qcplan.lifetimes.distribution import Distribution, overrides, parameter
from qcplan.lifetimes.parameters import from_line, is_unbounded, to_line
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import LOG_RANGE, find_root

# A quality is a scale if these quantiles follow it, over these sizes, to within rounding.
_TRIAL_SHARES, _TRIAL_SCALES, _ROUNDING = (0.03, 0.6, 0.99), (1e-3, 1e5), 1e-9
# These are errors on a log scale: too small to need a search, small enough to be a solution, and
# small enough to start a search from.
_EXACT, _SOLVED, _NEAR = 1e-12, 1e-6, 1e-3
# A quality without bounds is searched over all floats, and may be far smaller than its guess.
_FREE_REACH, _FREE_TOLERANCE, _LOG_TOLERANCE = 1e300, 1e-18, 1e-15


def with_quality(distribution: Distribution, value: Any) -> Distribution:
    return distribution.with_params(**{distribution.quality: value})


def failing_by(distribution: Distribution, time: Any, fraction: Any) -> Distribution:
    """Return the member of which `fraction` fails by `time`. Its quality is NaN if none does."""
    with np.errstate(all="ignore"):
        target = np.log(-np.log1p(-floats(fraction)))

    def excess(member: Distribution) -> Array:
        return floats(target - np.log(-member.log_reliability(time)))

    if overrides(distribution, "quantile"):
        return solve_quality(distribution, excess, time, lambda unit: unit.quantile(fraction))
    return solve_quality(distribution, excess, time)


def with_mean(distribution: Distribution, mean: Any) -> Distribution:
    def mean_of(member: Distribution) -> Any:
        return member.moments().mean if overrides(member, "moments") else from_cdf.mean(member)

    def excess(member: Distribution) -> Array:
        return floats(np.log(np.maximum(mean_of(member), 0.0) / mean))

    if not overrides(distribution, "moments") and _quality_is_a_scale(distribution):
        # A numerical mean is too slow, and too noisy, to search on when there is no need.
        unit = with_quality(distribution, 1.0)
        with np.errstate(all="ignore"):
            scale = (floats(mean) - unit.earliest()) / (mean_of(unit) - unit.earliest())
        return with_quality(distribution, np.where(scale > 0, scale, np.nan)[()])
    return solve_quality(distribution, excess, mean, mean_of)


def _quality_is_a_scale(distribution: Distribution) -> bool:
    domain = parameter(distribution, distribution.quality)
    if (domain.low, domain.high) != (0, np.inf):
        return False
    unit = with_quality(distribution, 1.0)
    first = floats(unit.earliest())
    if not np.isfinite(first).all():
        return False
    for time in map(unit.quantile, _TRIAL_SHARES):
        for scale in _TRIAL_SCALES:
            failed = with_quality(distribution, scale).cdf(first + scale * (time - first))
            if not np.allclose(failed, unit.cdf(time), rtol=_ROUNDING, atol=0, equal_nan=True):
                return False
    return True


def solve_quality(
    distribution: Distribution,
    excess: Callable[[Distribution], Array],
    time: Any,
    life_of: Callable[[Distribution], Array] | None = None,
) -> Distribution:
    """Return the member at which `excess` is zero. `excess` must rise with quality.

    Most quality parameters are scales, so it first tries the scale that stretches `life_of` to
    `time`.
    """
    domain = parameter(distribution, distribution.quality)
    guess = floats(time)
    with np.errstate(all="ignore"):
        if life_of is not None and domain.allows(1.0):
            unit = with_quality(distribution, 1.0)
            first = np.nan_to_num(unit.earliest(), neginf=0.0)
            stretched = floats((guess - first) / (life_of(unit) - first))
            stretched = np.where(domain.allows(stretched), stretched, np.nan)
            miss = np.abs(excess(with_quality(distribution, stretched)))
            if (miss < _EXACT).all():
                return with_quality(distribution, stretched[()])
            guess = np.where(miss < _NEAR, stretched, guess)
        value = _search(distribution, excess, guess)
        if np.isnan(value).any() and (np.isfinite(domain.high) or np.isinf(domain.low)):
            # A quality that is no time at all, such as a log of one, may overflow at the guess.
            neutral = from_line(domain, floats(1.0))
            value = np.where(np.isnan(value), _search(distribution, excess, neutral), value)
    return with_quality(distribution, value[()])


def _search(
    distribution: Distribution, excess: Callable[[Distribution], Array], guess: Array
) -> Array:
    domain = parameter(distribution, distribution.quality)
    free = is_unbounded(domain)
    position = find_root(
        lambda x: excess(with_quality(distribution, from_line(domain, x))),
        np.nan_to_num(to_line(domain, guess), posinf=0.0, neginf=0.0),
        step=np.abs(guess) / 4 if free else 1.0,
        reach=_FREE_REACH if free else LOG_RANGE,
        tolerance=_FREE_TOLERANCE if free else _LOG_TOLERANCE,
    )
    value = from_line(domain, position)
    # A jump across zero, where a formula overflows, is no solution.
    return np.where(np.abs(excess(with_quality(distribution, value))) < _SOLVED, value, np.nan)

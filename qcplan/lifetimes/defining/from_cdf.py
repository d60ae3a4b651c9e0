"""Numerical methods that give a family its density, quantiles and moments from its CDF alone."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np

from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root, highest_point

# This stands for Distribution, which imports this module and so cannot be imported here.
Member: TypeAlias = Any

# The trapezoid rule over logit(p) converges geometrically: this step is good to about 1e-11.
_STEP = 0.75
_INTERVALS = 80
# A kink in the CDF, or the gap in a mixture, needs far more nodes. One member can afford them.
_REFINEMENT = 64
_REFINEMENT_SHARED = 1600
# Below this log reliability, 1 - cdf has fewer than three digits left.
LAST_RESOLVED = -30.0
# The lowest level is about 1e-16. Of the unrefined levels, these lie near 5% and 95%.
_FIRST_LOGIT, _EARLY, _LATE = -36, 44, 52
# The relative rounding of a CDF near 1, and of a log reliability.
_CDF_NOISE, _LOG_NOISE = 1e-16, 1e-15
# The first step of a finite difference is a share of the age or, if the distribution has no
# earliest time, a share of its spread.
_OF_THE_AGE, _OF_THE_SPREAD = 1e-4, 1e-3
# A step is too long if the curve bends by this share of its rise, plus this many times the noise.
_MOST_BEND, _NOISE_MARGIN = 1e-3, 30
# A long step is shortened by this factor, at most this often, and to no less than this share of the
# time.
_SHORTER, _MOST_RETRIES, _SHORTEST = 0.03, 5, 1e-13
# If the CDF is rounded, the rise over a step should be seven digits above its noise, but small
# beside the cumulative hazard.
_CLEAR_OF_NOISE, _OF_THE_HAZARD, _GREATEST_RISE, _MOST_LONGER = 1e7, 0.02, 0.3, 300
# Below this log reliability, 1 - cdf has no slope left at all.
_LAST_MEASURABLE = LAST_RESOLVED - 4
# The density at the start is finite if its log changes by less than _LEVEL between these shares.
_FIRST_SHARES, _LEVEL = (1e-9, 1e-11), 1e-4
# A quantile is found once it is within one rounding step of the CDF, up to a factor of 2.
_CDF_STEP, _GREATEST_NOISE = 1.2e-16, 0.7
# Near the end of the range of a float.
_HUGE = 1e300
# As shares of the sum, a tail may be in doubt by the first value, and is ignored below the second.
_DOUBTFUL, _NEGLIGIBLE = 1e-5, 4e-13
# Terms are compared this many levels apart. If they keep this share of their size, the sum
# diverges.
_TAIL_STRIDE, _NOT_FALLING = 4, 0.9996
# Raw moments are used only where the variance is 1% of the squared mean, or more.
_LEAST_SECOND_MOMENT = 1.01
# The mode is looked for from about 1e-11 to 1 - 1e-8. The first levels there are noisy.
_MODE_LEVELS, _NOISY_LEVELS, _AS_HIGH = np.s_[128:576], 80, 1e-7


@cache
def rule(refinement: int) -> tuple[Array, Array]:
    """Return the shares failed at which `expectation` takes its values, and their weights."""
    logits = _FIRST_LOGIT + _STEP / refinement * np.arange(_INTERVALS * refinement + 1)
    levels = 1 / (1 + np.exp(-logits))
    return levels, _STEP / refinement * levels / (1 + np.exp(logits))


LEVELS = rule(1)[0]


def has_rounded_tail(distribution: Member) -> bool:
    """Whether reliability is only 1 - cdf, and so is lost in rounding at about 1e-16."""
    return not (_defines(distribution, "reliability") or _defines(distribution, "log_reliability"))


def _defines(distribution: Member, function: str) -> bool:
    return sum(function in vars(base) for base in type(distribution).__mro__) > 1


def hazard(distribution: Member, t: Array) -> Array:
    return _hazard(distribution, t, distribution.log_reliability(t))


def _hazard(distribution: Member, t: Array, log_reliability: Array) -> Array:
    first = floats(distribution.earliest())
    if np.isfinite(first).all():
        step = _OF_THE_AGE * (t - first)
    else:
        early, late = np.moveaxis(_quantiles(distribution, np.array([0.25, 0.75])), -1, 0)
        step = _OF_THE_SPREAD * (late - early) + _OF_THE_AGE * np.abs(t - early)
    return _slope(distribution, t, log_reliability, step)


def _slope(member: Member, t: Array, height: Array, step: Array, depth: int = 0) -> Array:
    """Differentiate by five points. Try again wherever the step proves too long or too short."""
    # A step that a float can hold exactly.
    step, log_r = np.maximum((t + step) - t, np.spacing(np.abs(t))), member.log_reliability
    near, far = log_r(t - step) - log_r(t + step), log_r(t - 2 * step) - log_r(t + 2 * step)
    slope = np.array(np.maximum((8 * near - far) / (12 * step), 0.0))
    rounded = has_rounded_tail(member)
    noise = _CDF_NOISE * np.exp(-height) if rounded else -_LOG_NOISE * height
    measurable = (height < 0) & (height > (_LAST_MEASURABLE if rounded else -np.inf))
    bend = np.abs(far - 2 * near)
    too_long = ~(np.isfinite(bend) & (bend <= _MOST_BEND * near + _NOISE_MARGIN * noise))
    factor = np.where(too_long, _SHORTER, 1.0)
    if rounded and depth == 0:
        wanted = np.minimum(
            _CLEAR_OF_NOISE * noise, np.minimum(-_OF_THE_HAZARD * height, _GREATEST_RISE)
        )
        factor = np.where(
            too_long, factor, np.clip(wanted / np.maximum(near, noise), 1, _MOST_LONGER)
        )
    again = measurable & (factor != 1) & (step > _SHORTEST * np.abs(t))
    if depth < _MOST_RETRIES and again.any():

        def chosen(values: Any) -> Array:
            return floats(np.broadcast_to(values, again.shape)[again])

        arrays = {name: chosen(value) for name, value in member.params.items() if np.ndim(value)}
        rest = (chosen(t), chosen(height), chosen(step * factor))
        slope[again] = _slope(member.with_params(**arrays), *rest, depth + 1)
    return slope


def log_pdf(distribution: Member, t: Array) -> Array:
    log_reliability, first = distribution.log_reliability(t), floats(distribution.earliest())
    density = np.log(_hazard(distribution, t, log_reliability)) + log_reliability
    # Where the CDF has rounded to 1, no slope is left to measure.
    density = np.where(~np.isfinite(density) & (log_reliability < LAST_RESOLVED), -np.inf, density)
    if np.isfinite(first).all() and (t == first).any():
        density = np.where(t == first, _log_pdf_at_start(distribution, first), density)
    return floats(density)


def _log_pdf_at_start(distribution: Member, first: Array) -> Array:
    """Estimate the log density at the earliest time from the trend of F(t) / t towards it.

    A finite difference cannot be taken there.
    """
    soonest = np.nextafter(first, np.inf)
    times = (np.maximum(distribution.quantile(p), soonest) for p in _FIRST_SHARES)
    near, nearer = (np.log(distribution.cdf(time) / (time - first)) for time in times)
    return floats(np.where(np.abs(nearer - near) < _LEVEL, near, np.sign(nearer - near) * np.inf))


def quantile(distribution: Member, p: Array, *, rough_start: bool = False) -> Array:
    """Invert the CDF. With `rough_start`, match p only to 1e-16, the accuracy of 1 - exp(-x)."""
    first = floats(distribution.earliest())
    target = np.log(-np.log1p(-p))
    size = np.abs(floats(getattr(distribution, distribution.quality)))
    size = np.where(size > 0, size, 1.0)

    # A CDF is a staircase at the scale of its rounding, and hunting for the edge of a step is slow.
    noise = np.minimum(_CDF_STEP / ((1 - p) * np.exp(target)), _GREATEST_NOISE)
    is_noisy = np.where(p > 0.5, has_rounded_tail(distribution), rough_start)
    noise = np.where(is_noisy, noise, 0.0)

    def excess(t: Array) -> Array:
        miss = np.log(-distribution.log_reliability(t)) - target
        return np.where(np.abs(miss) < noise, 0.0, miss)

    if np.isfinite(first).all():
        times = first + np.exp(find_root(lambda x: excess(first + np.exp(x)), np.log(size)))
        times = np.where(np.isnan(times) & (excess(first + 1 / _HUGE) > 0), first, times)
    else:
        times = find_root(excess, size, step=size, reach=_HUGE)
    return np.where(p == 0, first, np.where(p == 1, np.inf, times))


def _quantiles(distribution: Member, levels: Array) -> Array:
    dimensions = max(map(np.ndim, distribution.params.values()), default=0)
    levels = levels.reshape(-1, *[1] * dimensions)
    if _defines(distribution, "quantile") or np.isinf(distribution.earliest()).any():
        return np.moveaxis(floats(distribution.quantile(levels)), 0, -1)
    with np.errstate(all="ignore"):
        return np.moveaxis(quantile(distribution, levels, rough_start=True), 0, -1)


def quantile_table(distribution: Member) -> Array:
    """Return the quantiles at LEVELS, along a new last axis."""
    return _quantiles(distribution, LEVELS)


def expectation(values: Array) -> Array:
    """Return the mean of values taken at LEVELS.

    It is infinite if the integral diverges, and NaN if a tail cannot be estimated.
    """
    refinement = (values.shape[-1] - 1) // _INTERVALS
    with np.errstate(all="ignore"):
        terms = values * rule(refinement)[1]
        size = np.abs(terms).sum(axis=-1)
        late, early = (
            _tail(side, size, _TAIL_STRIDE * refinement) for side in (terms, terms[..., ::-1])
        )
        return floats(terms.sum(axis=-1) + late + early)


def _tail(terms: Array, size: Array, stride: int) -> Array:
    """Estimate the sum beyond the last term, which for a power-law tail is a geometric series."""
    last, before, earlier = (terms[..., -1 - stride * back] for back in range(3))
    fall, earlier_fall = last / before, before / earlier
    ratio, earlier_ratio = fall ** (1 / stride), earlier_fall ** (1 / stride)
    tail = last * ratio / (1 - ratio)
    doubt = np.abs(tail * (ratio - earlier_ratio) / (1 - ratio))
    tail = np.where(doubt > _DOUBTFUL * size, np.nan, tail)
    endless = np.where(fall > earlier_fall * _NOT_FALLING, np.sign(last) * np.inf, np.nan)
    tail = np.where(fall > _NOT_FALLING, endless, tail)
    return np.where(np.abs(last) * stride <= _NEGLIGIBLE * size, 0.0, tail)


def mean(distribution: Member) -> Array:
    """Return the mean life.

    For many members at once it is more accurate than `moments`, because a plan's risks rest on it.
    """
    members = np.broadcast(0, *distribution.params.values()).size
    refinement = min(max(_REFINEMENT_SHARED // max(members, 1), 1), _REFINEMENT)
    return expectation(_quantiles(distribution, rule(refinement)[0]))


def moments(distribution: Member) -> tuple[Array, Array, Array, Array]:
    single = all(np.ndim(value) == 0 for value in distribution.params.values())
    refinement = _REFINEMENT if single else 1
    table = _quantiles(distribution, rule(refinement)[0])
    mean = expectation(table)
    with np.errstate(all="ignore"):
        unit = (table[..., _LATE * refinement] - table[..., _EARLY * refinement])[..., None]
        deviation = (table - mean[..., None]) / unit
        central = floats([expectation(deviation**power) for power in (2, 3, 4)])
        if np.isnan(central).any():
            # A power-law tail is a geometric series only when measured from its origin.
            origin = np.nan_to_num(floats(distribution.earliest()), neginf=0.0)[..., None]
            retried = _central_from_raw((table - origin) / unit)
            central = np.where(np.isnan(central), retried, central)
        second, third, fourth = central
        variance = np.where(np.isinf(mean), np.inf, second * unit[..., 0] ** 2)
        return mean[()], variance[()], (third / second**1.5)[()], (fourth / second**2 - 3)[()]


def _central_from_raw(values: Array) -> Array:
    m1, m2, m3, m4 = (expectation(values**power) for power in (1, 2, 3, 4))
    third, fourth = m3 - 3 * m1 * m2 + 2 * m1**3, m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
    # Nearly equal lives would cancel away the digits.
    return np.where(m2 > _LEAST_SECOND_MOMENT * m1**2, [m2 - m1**2, third, fourth], np.nan)


def mode(distribution: Member) -> float:
    times = _quantiles(distribution, rule(8)[0][_MODE_LEVELS])
    first = float(distribution.earliest())
    density = np.where(times > first, distribution.log_pdf(times), np.inf)
    if np.isfinite(first):
        # The earliest differences may be noisy, where the limit at the start is not.
        at_start = np.fmax(density[0], distribution.log_pdf(first))
        if at_start >= np.nanmax(density[_NOISY_LEVELS:]) - _AS_HIGH:
            return first
    return highest_point(distribution.log_pdf, times)

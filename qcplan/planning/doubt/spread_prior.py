"""A prior on the shape that means the same in every family: flat in the log of the spread."""

import numpy as np

from qcplan.fitting.result import Fit
from qcplan.fitting.screening import earliest
from qcplan.fitting.uncertainty.prior_density import is_positive
from qcplan.lifetimes.distribution import Distribution, parameter, shapes_of
from qcplan.lifetimes.parameters import from_line, to_line
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array, floats

# The step of a central difference, and the slope below which a shape does not move the spread.
_STEP, _NO_SLOPE = 1e-3, 1e-6


def log_factor(fit: Fit, member: Distribution) -> Array:
    """The log of this prior over the usual one: 1/x on a positive shape, and flat on others."""
    names = shapes_of(fit.known)
    if not names or earliest(fit.known) < 0:
        return np.zeros(())
    if len(names) > 1 or not abs(_spread_and_slope(fit.distribution, names[0])[1]) > _NO_SLOPE:
        spread, slope = _log_spread(member), floats(1.0)
    else:
        spread, slope = _spread_and_slope(member, names[0])
    # Under heavy censoring by time, a flat prior acts as if there were one failure fewer.
    return floats(np.log(np.abs(slope)) - np.sqrt(stopped_by_clock(fit.sample)) * spread)


def stopped_by_clock(sample: Sample) -> float:
    """The share of the units that survived to a time at which none failed."""
    failure_times = sample.end[sample.start == sample.end]
    stopped = (sample.end == np.inf) & ~np.isin(sample.start, failure_times)
    return float(sample.counts[stopped].sum() / sample.units)


def _log_spread(member: Distribution) -> Array:
    """The spread is ln(t75 / t25), with lives counted from the earliest possible one."""
    lower, upper = (member.quantile(share) - member.earliest() for share in (0.25, 0.75))
    return floats(np.log(np.log(upper / lower)))


def _spread_and_slope(member: Distribution, name: str) -> tuple[Array, Array]:
    domain, value = parameter(member, name), member.params[name]
    low, high = (from_line(domain, to_line(domain, value) + step) for step in (-_STEP, _STEP))
    before, after = (_log_spread(member.with_params(**{name: end})) for end in (low, high))
    width = np.log(high / low) if is_positive(domain) else high - low
    return (before + after) / 2, floats((after - before) / width)

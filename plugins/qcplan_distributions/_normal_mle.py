"""Maximum likelihood for normal values, of which some are only known to be exceeded."""

import math

import numpy as np
from scipy.special import erfcx

from qcplan.plugin import Array, Batch
from qcplan_distributions._two_unknowns import carried, peak, total


def mean_and_sd(values: Array) -> tuple[float, float]:
    """Return the maximum likelihood mean and standard deviation of one complete sample."""
    mean = float(values.sum()) / len(values)
    gaps = values - mean
    return mean, math.sqrt(gaps.dot(gaps) / len(values))


def normal_mle(data: Batch, failed: Array, running: Array) -> tuple[Array, Array, Array] | None:
    """Return the mean, the sd and their covariance, from the values of failures and survivors."""
    r, units, counts = data.failures, data.units, data.survivor_counts
    centre = (total(data.failure_counts, failed) + total(counts, running)) / units
    failed, running = failed - centre[:, None], running - centre[:, None]
    squares = total(data.failure_counts, failed**2)
    spread = np.sqrt((squares + total(counts, running**2)) / units)
    first, second = total(data.failure_counts, failed) / spread, squares / spread**2
    x = running / spread[:, None]

    # In a = mean / sd and b = 1 / sd, the log-likelihood is concave (Olsen, 1978).
    def derivatives(a: Array, b: Array) -> tuple[Array, Array, Array, Array, Array]:
        z = b[:, None] * x - a[:, None]
        hazard = math.sqrt(2 / math.pi) / erfcx(z / math.sqrt(2))
        pull = counts * hazard
        bend = pull * (hazard - z)
        return (
            b * first - r * a + pull.sum(axis=1),
            r / b - b * second + a * first - total(pull, x),
            r + bend.sum(axis=1),
            -first - total(bend, x),
            r / b**2 + second + total(bend * x, x),
        )

    found = peak(derivatives, np.zeros(len(r)), np.ones(len(r)))
    if found is None or not (found[1] > 0).all():
        return None
    a, b, covariance = found
    sd = spread / b
    return centre + sd * a, sd, carried(covariance, [[sd, -sd * a / b], [0 * sd, -sd / b]])

"""Log probabilities of counts, accurate to rounding at any sample size.

Differences of log factorials lose six digits at a billion units, so these use the
saddle-point form of Loader (2000).
"""

from typing import Any

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from qcplan.numerics.arrays import Array, floats

# From here on, four terms of Stirling's series are exact to rounding.
_SERIES_FROM = 25


def _stirling_term(n: Array) -> Array:
    """Return log(n!) - n log n + n."""
    inverse = 1 / (n * n)
    series = (1 / 12 - inverse * (1 / 360 - inverse * (1 / 1260 - inverse / 1680))) / n
    direct = gammaln(n + 1) - xlogy(n, n) + n
    return floats(np.where(n < _SERIES_FROM, direct, series + np.log(2 * np.pi * n) / 2))


def _deviance(count: Array, expected: Array, excess: Array) -> Array:
    """Return count * log(count / expected). `excess` is their difference, computed accurately."""
    close = np.abs(excess) < expected / 2
    ratio = np.where(count > 0, count / expected, 1.0)
    return np.where(close, xlog1py(count, excess / expected), xlogy(count, ratio))


def log_binomial(k: Any, n: Any, p: Any) -> Array:
    k, n, p = floats(k), floats(n), floats(p)
    with np.errstate(all="ignore"):
        excess = np.where(p <= 0.5, k - n * p, n * (1 - p) - (n - k))
        ways = _stirling_term(n) - _stirling_term(k) - _stirling_term(n - k)
        mass = ways - _deviance(k, n * p, excess) - _deviance(n - k, n * (1 - p), -excess)
    return np.where((k >= 0) & (k <= n), mass, -np.inf)


def log_poisson(k: Any, mean: Any) -> Array:
    k, mean = floats(k), floats(mean)
    with np.errstate(all="ignore"):
        mass = k - mean - _deviance(k, mean, k - mean) - _stirling_term(k)
    return np.where(k >= 0, mass, -np.inf)


def log_hypergeometric(k: Any, n: Any, defectives: Any, lot: Any) -> Array:
    share = floats(n) / lot
    split = log_binomial(k, defectives, share) + log_binomial(n - k, lot - defectives, share)
    return floats(split - log_binomial(n, lot, share))

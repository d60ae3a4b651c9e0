"""The chance that a variables plan accepts a skewed lot.

The measurements are Pearson III: a gamma of shape a = 4 / skew². The mean of a gamma sample is
independent of V = (s / mean)², so the chance of acceptance is one integral over V. A gamma with
the first two moments of V stands in for its distribution. With sigma known, the chance is exact.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import expit, gammainc, gammaincc, gammainccinv, gammaincinv, ndtr, ndtri

from qcplan.numerics.arrays import Array, floats

# The integral over V is a sum over these normal scores.
_SCORES = np.linspace(-7, 7, 113)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
# These shares of the units outside lie in the short tail. They crowd where the width is least.
_IN_SHORT_TAIL = expit(np.sinh(np.linspace(-4.3, 4.3, 101)))
# The best lot between two limits is looked for at so many places.
_PLACES = 401


@dataclass(frozen=True, eq=False)
class SkewedLots:
    """The limits on the scale of a gamma whose scale is 1.

    Each row is a share outside the limits, and each column a way to have it.
    """

    shape: float
    lower: Array
    upper: Array

    def acceptance(self, n: int, k: float, *, sigma_known: bool) -> Array:
        """Return the chance that the mean is k standard deviations inside both limits."""
        if sigma_known:
            margin = k * math.sqrt(self.shape)
            return self._mean_between(n, self.lower + margin, self.upper - margin)
        margins = k * _variations(n, self.shape)
        lower, upper = self.lower[..., None], self.upper[..., None]
        least = np.where(lower > 0, lower / np.maximum(1 - margins, 1e-100), 0.0)
        return floats(self._mean_between(n, least, upper / (1 + margins)) @ _WEIGHTS)

    def _mean_between(self, n: int, least: Array, most: Array) -> Array:
        below, above = (gammainc(n * self.shape, n * np.maximum(at, 0)) for at in (least, most))
        return floats(np.maximum(above - below, 0))


def one_tail(p: Array, skew: float, *, either: bool) -> SkewedLots:
    """Put the share `p` in the long tail and, for `either`, also in the short tail instead."""
    shape, none = 4 / skew**2, np.full(len(p), np.inf)
    lower, upper = [-none], [gammainccinv(shape, p)]
    if either:
        lower, upper = [*lower, gammaincinv(shape, p)], [*upper, none]
    return SkewedLots(shape, np.stack(lower, axis=1), np.stack(upper, axis=1))


def lognormal_tail(p: Array, skew: float) -> SkewedLots:
    """Put the upper limit as far out as a lognormal of this skewness needs for the share `p`.

    Below about 2%, that is further than the gamma needs, so such a lot passes more often. The
    sample is still taken as a gamma's, which overstates that chance a little.
    """
    gamma, variation = one_tail(p, skew, either=False), 2 * math.sinh(math.asinh(skew / 2) / 3)
    sigma = math.sqrt(math.log1p(variation**2))
    scores = np.expm1(-sigma * ndtri(p[:, None]) - sigma**2 / 2) / variation
    upper = np.maximum(gamma.upper, gamma.shape + scores * math.sqrt(gamma.shape))
    return SkewedLots(gamma.shape, gamma.lower, upper)


def between_limits(p: Array, skew: float, width: float) -> SkewedLots:
    """Place two limits, `width` standard deviations apart, so that the share `p` is outside.

    There are two such places. If no lot is that good, both are the best lot.
    """
    shape, found = 4 / skew**2, []
    width *= math.sqrt(shape)
    # The best lot has its mode, which is below its mean, somewhere between the limits.
    starts = np.linspace(max(shape - 1 - width, 0), shape, _PLACES)
    least = (gammainc(shape, starts) + gammaincc(shape, starts + width)).min()
    for share in np.clip(p, max(least, 1e-200), 1 - 1e-12):
        lower = gammaincinv(shape, share * _IN_SHORT_TAIL)
        upper = gammainccinv(shape, share * _IN_SHORT_TAIL[::-1])
        widths = upper - lower
        best = int(widths.argmin())
        long = np.interp(width, widths[best::-1], upper[best::-1])
        short = np.interp(width, widths[best:], lower[best:])
        found.append((long - width, short))
    return SkewedLots(shape, floats(found), floats(found) + width)


@lru_cache(maxsize=256)
def _variations(n: int, shape: float) -> Array:
    """Return the values of s / mean at the normal scores, for a gamma sample of n."""
    total = n * shape
    mean = 1 / (shape + 1 / n)
    square = (6 * shape / n + 2 * shape**2 / (n - 1) + shape**2) / math.prod(
        (total + step) / n for step in range(4)
    )
    scale = (square - mean**2) / mean
    return floats(np.sqrt(scale * gammaincinv(mean / scale, ndtr(_SCORES))))

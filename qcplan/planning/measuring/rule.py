"""The rule of a variables plan, and its exact chance of accepting a normal lot.

Q is the distance from the sample's mean to a limit, in standard deviations. Each Q must reach k.
With two limits, the two estimated shares outside must also sum to no more than k alone gives.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy.special import betainc, betaincinv, chdtri, gammaln, ndtr, ndtri, xlogy

from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.measuring.skew import SkewedLots, between_limits, lognormal_tail, one_tail

# Each split is the share of the nonconforming units that lie beyond the further limit.
_SPLITS = floats([0, 0.005, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5])
# The integral over the sample's standard deviation has so many nodes, and leaves out this chance.
_NODES, _NEGLECTED = 64, 1e-15
# A normal tail is ignored beyond the first number of standard deviations. The second number stands
# for infinity.
_FAR, _ENDLESS = 8.0, 40.0
# Points on the edge of the region that two limits accept.
_EDGE_POINTS = 200
# The risks under skew are computed at these shares of the greatest skewness.
_SKEW_STEPS = floats([0.25, 0.5, 0.75, 1])

MeasuredLots = tuple[Array, Array, tuple[SkewedLots, ...]]


@cache
def _quadrature() -> tuple[Array, Array]:
    """Return nodes and weights on 0 to 1. They crowd near 0, where the integrand has a root."""
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    return ((nodes + 1) / 2) ** 2, weights * (nodes + 1) / 2


def _upper_point(p: Array) -> Array:
    return floats(np.clip(-ndtri(p), -_ENDLESS, _ENDLESS))


@dataclass(frozen=True)
class MeasuringSetup:
    """What is known of the lot before it is measured."""

    two_limits: bool
    sigma_known: bool
    half_width: float
    """Half of the distance between two limits, in known standard deviations."""
    skew: float = 0.0
    """The risks must hold for every skewness up to this."""

    @property
    def least_n(self) -> int:
        # With three units, the estimated share outside is not least in the middle.
        return (2 if self.two_limits else 1) * (1 if self.sigma_known else 2)

    def lots(self, p: Array) -> MeasuredLots:
        """Return the lots that have each share `p` outside, as `MeasuringRule.acceptance` takes."""
        skewed = [self.skewed_lots(p, self.skew * step) for step in _SKEW_STEPS if self.skew]
        if self.skew and not (self.two_limits and self.sigma_known):
            skewed.append(lognormal_tail(p, self.skew))
        return *self.normal_lots(p), tuple(skewed)

    def skewed_lots(self, p: Array, skew: float) -> SkewedLots:
        if self.two_limits and self.sigma_known:
            return between_limits(p, skew, 2 * self.half_width)
        return one_tail(p, skew, either=self.two_limits)

    def normal_lots(self, p: Array) -> tuple[Array, Array]:
        """Return the distances from a lot's mean to its nearer and its further limit.

        There is a row for each share outside, and a column for each way in which that share can
        split between the limits.
        """
        if not self.two_limits:
            return _upper_point(p)[:, None], np.full((len(p), 1), np.inf)
        if not self.sigma_known:
            far = -ndtri(p[:, None] * _SPLITS)
            return _upper_point(p[:, None] * (1 - _SPLITS)), far
        width, share = 2 * self.half_width, np.clip(p, 1e-300, 1 - 1e-15)
        near = find_root(
            lambda z: share - ndtr(-(inner := np.minimum(z, width / 2))) - ndtr(inner - width),
            _upper_point(share),
            reach=_ENDLESS,
            tolerance=1e-11,
        )
        # No lot is better than one whose mean is in the middle.
        near = np.fmin(near, width / 2)[:, None]
        return near, width - near


@dataclass(frozen=True)
class MeasuringRule:
    n: int
    k: float
    setup: MeasuringSetup

    def outside(self, q: Any) -> Array:
        """Return the minimum-variance unbiased estimate of the share beyond a limit, from its Q."""
        n = self.n
        if self.setup.sigma_known:
            return floats(ndtr(-q * math.sqrt(n / (n - 1))))
        x = np.clip(0.5 - q * math.sqrt(n) / (2 * (n - 1)), 0, 1)
        return floats(betainc(n / 2 - 1, n / 2 - 1, x))

    def q_for(self, share: Any) -> Array:
        """Return the Q at which `outside` gives this share, but never less than k."""
        n = self.n
        if self.setup.sigma_known:
            q = _upper_point(share) / math.sqrt(n / (n - 1))
        else:
            q = (0.5 - betaincinv(n / 2 - 1, n / 2 - 1, share)) * 2 * (n - 1) / math.sqrt(n)
        return floats(np.maximum(q, self.k) if self.allowed else np.full(np.shape(q), self.k))

    @cached_property
    def allowed(self) -> float:
        """The most that the two estimated shares outside may sum to."""
        return float(self.outside(self.k))

    @cached_property
    def middle_q(self) -> float:
        """The least Q that passes when the mean is halfway between two limits."""
        return float(self.q_for(self.allowed / 2))

    def accepts(self, qs: tuple[float, ...]) -> bool:
        if min(qs) < self.k:
            return False
        return len(qs) == 1 or float(self.outside(floats(qs)).sum()) <= self.allowed

    def other_q(self, q: Any) -> Array:
        """Return the least Q that passes at one limit, given the Q at the other."""
        return self.q_for(np.maximum(self.allowed - self.outside(q), 0))

    @cached_property
    def _edge(self) -> tuple[Array, Array]:
        far = self.middle_q + _FAR / 2 * np.linspace(0, 1, _EDGE_POINTS) ** 2
        near = self.other_q(far)
        return np.sqrt(np.maximum.accumulate(np.maximum(near + far - 2 * self.middle_q, 0))), near

    def nearer_q(self, total: Any) -> Array:
        """Return the least Q that passes at the nearer limit, if the two Qs sum to `total`."""
        beyond = np.sqrt(np.maximum(total - 2 * self.middle_q, 0))
        return floats(np.interp(beyond, *self._edge))

    def acceptance(self, near: Array, far: Array, skewed: tuple[SkewedLots, ...] = ()) -> Array:
        """Return the chance of acceptance: a row for each share outside, a column for each lot."""
        normal, setup = self._normal_acceptance(near, far), self.setup
        if not skewed:
            return normal
        is_known = setup.sigma_known
        k = self.fixed_q if is_known else self.k
        # A skewed lot has all its bad units at one limit, as the first normal lot has. Splitting
        # them between two limits is taken to change the chance as it does for a normal lot.
        splitting = (normal - normal[:, :1])[:, None, :]
        chances = (each.acceptance(self.n, k, sigma_known=is_known) for each in skewed)
        columns = ((each[..., None] + splitting).reshape(len(normal), -1) for each in chances)
        return floats(np.clip(np.concatenate([normal, *columns], axis=1), 0, 1))

    @property
    def fixed_q(self) -> float:
        """With sigma known, the least Q that passes at the nearer limit."""
        setup = self.setup
        return float(self.nearer_q(2 * setup.half_width)) if setup.two_limits else self.k

    def acceptance_if_wider(self, p: float, factor: float) -> float:
        """Return the chance that a lot passes whose sigma is `factor` times the known one."""
        wider = replace(self.setup, half_width=self.setup.half_width / factor)
        near, far = (float(each[0, 0]) for each in wider.normal_lots(floats([p])))
        root_n, margin = math.sqrt(self.n), self.fixed_q / factor
        return max(float(ndtr(root_n * (near - margin)) - ndtr(root_n * (margin - far))), 0.0)

    def _normal_acceptance(self, near: Array, far: Array) -> Array:
        """Return the chance that a lot passes.

        Its mean lies `near` and `far` standard deviations inside the two limits.
        """
        root_n, width = math.sqrt(self.n), (near + far)[..., None]
        spread, weights = self._spreads(near, width[..., 0])
        margin = spread * (self.nearer_q(width / spread) if self.setup.two_limits else self.k)
        inside = ndtr(root_n * (near[..., None] - margin)) - ndtr(
            root_n * (margin - far[..., None])
        )
        return floats(np.clip((np.maximum(inside, 0) * weights).sum(axis=-1), 0, 1))

    def _spreads(self, near: Array, width: Array) -> tuple[Array, Array]:
        """Return values of the sample's standard deviation over the lot's, and their chances."""
        if self.setup.sigma_known:
            return np.ones(1), np.ones(1)
        freedom, (nodes, weights) = self.n - 1, _quadrature()
        least, most = np.sqrt(chdtri(freedom, floats([1 - _NEGLECTED, _NEGLECTED])) / freedom)
        top = np.minimum(most, (near + _FAR / math.sqrt(self.n)) / self.k)
        if self.setup.two_limits:
            top = np.minimum(top, width / (2 * self.middle_q))
        length = np.maximum(top - least, 0)[..., None]
        spread, half = least + length * (1 - nodes), freedom / 2
        log_density = xlogy(half, half * spread**2) - half * spread**2 - gammaln(half)
        return spread, 2 * np.exp(log_density) / spread * length * weights

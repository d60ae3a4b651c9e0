"""The exact chance of acceptance and expected length of a test on a Poisson process.

Times are in units of the MTBF to reject, and a rate is that MTBF over the true one.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc, gammaincc, gammaln, xlogy

from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root


class _Span(NamedTuple):
    """The time from one boundary to the next."""

    start: float
    length: float
    counts: Array
    """The counts of failures at which a test may still be running."""
    shares: Array
    """For each count, the share of the ways to reach it that no boundary has stopped."""


def _mass(count: Array, mean: Array | float) -> Array:
    return floats(np.exp(xlogy(count, mean) - mean - gammaln(count + 1)))


@dataclass(frozen=True, eq=False)
class Staircase:
    """With k failures, accept at `accept[k]`; reject if the k-th came before `reject[k]`.

    One failure beyond the last rejects. Neither array ever falls.
    """

    accept: Array
    reject: Array

    @property
    def is_fixed(self) -> bool:
        return bool(self.accept[0] == self.accept[-1] and not self.reject.any())

    @cached_property
    def _walk(self) -> tuple[list[_Span], Array]:
        """The spans, and each count's share at its accept time.

        Neither depends on the true MTBF.
        """
        edges = np.unique(np.r_[0.0, self.accept, self.reject])
        lowest = self.accept.searchsorted(edges, "right")
        beyond = self.reject.searchsorted(edges[1:])
        every = np.arange(len(self.accept))
        # Any rate gives the same shares; one that follows the boundaries keeps them accurate.
        means = edges * len(every) / edges[-1]
        free, gains = _mass(every, means[:, None]), _mass(every, np.diff(means)[:, None])
        chances, accepted, spans = free[0].copy(), np.zeros(len(every)), []
        free[free == 0] = np.inf
        for index, (low, high) in enumerate(zip(lowest.tolist(), beyond.tolist(), strict=False)):
            alive, start, next_low = chances[low:high], edges[index], lowest[index + 1]
            shares = alive / free[index, low:high]
            spans.append(_Span(start, edges[index + 1] - start, every[low:high], shares))
            chances[low:high] = np.convolve(alive, gains[index, : high - low])[: high - low]
            accepted[low:next_low] = chances[low:next_low] / free[index + 1, low:next_low]
        return spans, accepted

    def acceptance(self, rates: Array) -> Array:
        if self.is_fixed:
            return floats(gammaincc(len(self.accept), rates * self.accept[0]))
        counts = np.arange(len(self.accept))
        return floats(np.minimum(_mass(counts, rates[:, None] * self.accept) @ self._walk[1], 1))

    def rate_bound(self, failures: int, chance: float) -> float:
        """Return the rate at which the test accepts with at most `failures` with this `chance`.

        That orders the outcomes by the stage at which they accept, so it is an exact upper
        confidence bound on the rate after a pass.
        """
        counts, times = np.arange(failures + 1), self.accept[: failures + 1]
        shares = self._walk[1][: failures + 1]

        def excess(log_rate: Array) -> Array:
            return floats(chance - _mass(counts, np.exp(log_rate) * times) @ shares)

        start = np.log((failures + 1) / times[-1])
        return float(np.exp(find_root(excess, start, step=0.25, tolerance=1e-12)))

    def expected_time(self, rates: Array) -> Array:
        """Return the average length of the test, which stops at the failure that rejects."""
        if self.is_fixed:
            last, time = len(self.accept), self.accept[0]
            stopped = last / rates * gammainc(last + 1, rates * time)
            return floats(time * self.acceptance(rates) + stopped)
        total, column = np.zeros(len(rates)), rates[:, None]
        for start, length, counts, shares in self._walk[0]:
            # The expected failures in a span, up to the one that rejects, are its time x rate.
            arrivals = gammainc(np.arange(1, len(counts) + 1), column * length).cumsum(axis=1)
            total += (_mass(counts, column * start) * shares * arrivals[:, ::-1]).sum(axis=1)
        return floats(total / rates)


def fixed_length(time: float, c: int) -> Staircase:
    return Staircase(np.full(c + 1, time), np.zeros(c + 1))

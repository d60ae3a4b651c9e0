"""The shortest fixed test, and the sequential one that holds the same two risks.

Times are in units of the MTBF to reject, and `ratio` is the good MTBF over it.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import gammainc, gammainccinv, gammaincinv

from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.timing.process import Staircase, fixed_length

# A sequential test is cut off at this many times the fixed one's rejection number. A later
# cut-off saves little more on average, and makes the longest test longer.
_CUT_OFF = 1.3
# The lines move until both risks are within this share below their limits, or stop coming nearer.
_SLACK, _MOVES = 0.004, 60


def fixed_time(c: int, consumer_risk: float) -> float:
    """Return a fixed test's length: half the chi-squared point on 2c + 2 degrees of freedom."""
    return float(gammainccinv(c + 1, consumer_risk))


def least_c(ratio: float, consumer_risk: float, producer_risk: float, most: int) -> int:
    """Return the least c of a fixed test that holds both risks, or `most + 1` if none does."""

    def holds(c: int) -> bool:
        return bool(gammainc(c + 1, fixed_time(c, consumer_risk) / ratio) <= producer_risk)

    return smallest_one(holds, 0, 0, most)


def sequential_test(
    ratio: float, limits: tuple[float, float], c: int, printed: Callable[[Array], Array]
) -> Staircase:
    """Wald's lines, moved until the exact risks meet the consumer's and the producer's `limits`.

    `c` is that of the fixed test. `printed` rounds times up to what the sheet shows.
    """
    last, rates = math.ceil(_CUT_OFF * (c + 1)) - 1, floats([1, 1 / ratio])
    # A fixed test with `last` failures holds both risks at any length between these two.
    shortest, longest = fixed_time(last, limits[0]), ratio * gammaincinv(last + 1, limits[1])
    cut_off = min(math.sqrt(shortest * longest), _CUT_OFF * shortest)
    evidence, slope = np.arange(last + 1) * math.log(ratio), 1 - 1 / ratio

    def lines(gaps: Array) -> Staircase:
        accept = printed(np.minimum((evidence + gaps[0]) / slope, cut_off))
        reject = printed(np.maximum((evidence - gaps[1]) / slope, 0) * (evidence > 0))
        # A count that is rejected whenever it is reached ends the table.
        rows = 1 + int(np.argmin(np.r_[reject[1:] < accept[:-1], False]))
        return Staircase(accept[:rows], reject[:rows])

    found = [fixed_length(float(printed(floats([shortest]))[0]), last)]
    gaps = -np.log(limits)
    for _ in range(_MOVES):
        passing = (test := lines(gaps)).acceptance(rates)
        used = np.maximum([passing[0], 1 - passing[1]], 1e-300) / limits
        if used.max() <= 1:
            found.append(test)
            if used.min() >= 1 - _SLACK:
                break
        # By Wald's approximation, each risk falls as exp(-gap).
        gaps = gaps + np.clip(np.log(used / (1 - _SLACK / 2)), -1, 1)
        gaps[0] = max(gaps[0], _SLACK)
    plain = fixed_length(float(printed(floats([fixed_time(c, limits[0])]))[0]), c)
    if 1 - plain.acceptance(rates)[1] <= limits[1]:
        found.append(plain)
    return min(found[-2:], key=lambda each: each.expected_time(rates).sum())

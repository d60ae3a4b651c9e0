"""Tell a reading that is out of specification from one that is more likely a typing slip."""

import math

from qcplan.planning.measuring.limits import Limits

# A unit this many tolerances beyond a limit is rarer than a missed key or a misplaced point.
_TOLERANCES = 3
# With one limit there is no tolerance, so a reading is compared with the limit itself.
_FACTOR = 3


def plausible_range(limits: Limits) -> tuple[float, float]:
    """Return the least and the greatest reading that are recorded without a query."""
    if limits.lower is not None and limits.upper is not None:
        margin = _TOLERANCES * limits.width
        return limits.lower - margin, limits.upper + margin
    ((side, limit),) = limits.by_side.items()
    if limit == 0:
        return -math.inf, math.inf
    least, most = sorted((limit / _FACTOR, limit * _FACTOR))
    return (least, math.inf) if side == "lower" else (-math.inf, most)

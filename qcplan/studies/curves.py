"""A rated system's reliability over its whole life, beside that of one part."""

import numpy as np

from qcplan.studies.rating import SystemRating, SystemReliability, reliability_rows
from qcplan.studies.system import System, quantiles

Rows = tuple[SystemReliability, ...]
_SHARES = np.array([0.002, 0.5, 0.995])


def curves(rating: SystemRating) -> tuple[Rows, Rows]:
    """The system's rows and one part's, at the same times."""
    member, fit = rating.distribution, rating._fit
    typical = member
    if fit and member.unknown:
        typical = member.with_params(**{member.quality: fit.intervals[member.quality][0]})
    early, median, late = np.nan_to_num(quantiles(rating.system, typical, _SHARES), posinf=1e150)
    asked = [row.time for row in rating.reliability]
    last = min(max(min(late, 30 * median), *asked, 0.0) or 1.0, 1e150)
    # The steep part gets its own points, in case a time that was asked for lies far beyond it.
    steep = np.linspace(np.clip(early, 0, last), np.clip(late, 0, last), 40)
    times = tuple(np.unique([*np.linspace(0, last, 30), *steep]).tolist())
    system_rows = reliability_rows(rating.system, member, fit, times)[0]
    return system_rows, reliability_rows(System(), member, fit, times)[0]

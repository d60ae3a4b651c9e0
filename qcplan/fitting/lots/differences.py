"""Whether the past lots differ more than chance alone would make them differ."""

import numpy as np
from scipy.special import chdtrc, fdtrc

from qcplan.fitting.lots.scales import LotSet, Unknowns
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import highest_point

# The best common scale is sought this many standard errors around the lots' own, and each zoom
# places it ten times more closely.
_REACH, _ZOOMS = 12, 4


def p_value_of_one_scale(lots: LotSet, shared: Unknowns, freedom: float) -> float:
    """Test a scale for each lot against one for all, by the F test of an analysis of deviance.

    `shared` is one point, whose shapes rest on `freedom` degrees of freedom.
    """
    scaled, others = lots.has_scale, len(lots.has_scale) - 1

    def common(positions: Array) -> Array:
        nodes = np.tile(positions, (len(scaled), 1, 1))
        return floats(lots.log_likelihood(shared, nodes).sum(axis=0)[0])

    with np.errstate(all="ignore"):
        own = lots.scales(shared)
        peaks, margin = own.positions[scaled], _REACH * own.errors[scaled].max()
        best = highest_point(
            common, np.linspace(peaks.min() - margin, peaks.max() + margin), _ZOOMS
        )
        # A lot with no scale of its own reaches a likelihood of 1, at one end of the line.
        apart = lots.log_likelihood(shared, own.positions[..., None])[scaled].sum()
        deviance = max(2 * (apart - common(floats([best]))[0]), 0.0)
    return float(fdtrc(others, freedom, deviance / others) if shared else chdtrc(others, deviance))

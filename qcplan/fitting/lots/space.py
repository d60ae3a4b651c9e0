"""The likelihood of what all lots share, once their scales are integrated out."""

import numpy as np

from qcplan.fitting.lots.population import population
from qcplan.fitting.lots.scales import NODES, LotSet
from qcplan.fitting.space import Space
from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array

# The integrals are less smooth than a formula, so a search takes longer steps.
_STEP = 3e-3
# This bounds the memory.
_VALUES_AT_ONCE = 1_000_000


class LotSpace(Space):
    """The shapes, and a stress law's slope, as coordinates without bounds."""

    def __init__(self, typical: Distribution, data: Batch, lots: LotSet) -> None:
        """`typical` has a scale, which no likelihood uses, and leaves the shapes unknown."""
        super().__init__(typical, data)
        self.lots, self.step = lots, _STEP

    def log_likelihood(self, points: Array, data: Batch) -> Array:
        """Return the integrated log-likelihood at points (rows, m, k). The lots replace `data`."""
        flat = points.reshape(points.shape[0] * points.shape[1], self.size)
        step, lots = 1 + _VALUES_AT_ONCE // (self.lots.rows * len(NODES)), self.lots
        total = np.zeros(len(flat))
        with np.errstate(all="ignore"):
            for first in range(0, len(flat), step):
                at = self.params(flat[first : first + step])
                total[first : first + step] = (
                    population(lots, at).log_likelihood
                    if lots.depends_on_clock
                    else lots.log_flat_integral(at)
                )
        return total.reshape(points.shape[:2])

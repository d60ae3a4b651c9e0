"""The OC curve of an MTBF plan."""

from dataclasses import dataclass, replace

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.oc import OCCurve, Point, Side
from qcplan.planning.sensitivity import DETECTION, Sensitivity
from qcplan.planning.timing.process import Staircase


@dataclass(frozen=True)
class MTBFOCCurve(OCCurve):
    life_name = "MTBF"
    test: Staircase
    mtbf: float
    """The specified MTBF on test, at the least acceleration."""
    spread: float = 1.0
    """The greatest acceleration over the least."""
    speed: float = 1.0
    """The acceleration that this curve is for, over the least."""

    @property
    def by_ratio(self) -> bool:
        return True

    @property
    def is_band(self) -> bool:
        return self.spread > 1

    def inside_band(self) -> "MTBFOCCurve":
        return replace(self, spread=1.0, speed=self.speed * self.spread**0.5)

    def _rates(self, ratios: Array, side: Side | None) -> Array:
        """Return the failure rates on test that are worst for `side`.

        By default that is the consumer up to the specified MTBF and the producer beyond it, but
        no better lot is shown as worse than the specified one.
        """
        least, greatest = self.speed / ratios, self.speed * self.spread / ratios
        if side is None:
            return floats(np.where(ratios <= 1, least, np.minimum(greatest, self.speed)))
        return least if side == "consumer" else greatest

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        if not by_ratio:
            raise InputError("An MTBF plan has no share defective. Use `ratio` in place of `p`.")
        return self.test.acceptance(self._rates(values, side))

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        passing = self.acceptance(values, by_ratio).tolist()
        times = (self.test.expected_time(self._rates(values, None)) * self.mtbf).tolist()
        lows = highs = [None] * len(values)
        if self.is_band:
            lows = self.acceptance(values, True, "producer").tolist()
            highs = self.acceptance(values, True, "consumer").tolist()
        return tuple(
            Point(None, ratio, pa, None, pa_low=low, pa_high=high, expected_time=time)
            for ratio, pa, low, high, time in zip(
                values.tolist(), passing, lows, highs, times, strict=True
            )
        )

    def sensitivity(self, detection: float) -> Sensitivity:
        missed = float(self.test.acceptance(floats([DETECTION / detection]))[0])
        return replace(super().sensitivity(detection), detection=missed)

    def fraction_for(self, pa: float) -> None:
        return None

"""The OC curve of an MTBF plan."""

from collections.abc import Iterable
from dataclasses import dataclass

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.oc import OCCurve, Point, Side
from qcplan.planning.timing.process import Staircase


@dataclass(frozen=True)
class MTBFOCCurve(OCCurve):
    life_name = "MTBF"
    test: Staircase
    mtbf: float

    @property
    def by_ratio(self) -> bool:
        return True

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        if not by_ratio:
            raise InputError("An MTBF plan has no share defective. Use `ratio` in place of `p`.")
        return self.test.acceptance(1 / values)

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        passing = self.acceptance(values, by_ratio)
        times = self.test.expected_time(1 / values) * self.mtbf
        rows: Iterable[tuple[float, ...]] = zip(
            values.tolist(), passing.tolist(), times.tolist(), strict=True
        )
        return tuple(Point(None, ratio, pa, None, expected_time=time) for ratio, pa, time in rows)

    def fraction_for(self, pa: float) -> None:
        return None

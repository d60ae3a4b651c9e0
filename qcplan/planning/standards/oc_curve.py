"""The OC curve of an AQL plan beside its scheme's, and of several classes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.roots import find_root, highest_point
from qcplan.planning.counting.oc_curve import CountedOCCurve
from qcplan.planning.oc import OC, OCCurve, Point, Side
from qcplan.planning.sensitivity import Sensitivity, worst_of
from qcplan.planning.standards.scheme import Scheme
from qcplan.wording.words import bounding, number

# The AOQ peaks between these multiples of the rate that is accepted half of the time.
_AROUND_PEAK = np.geomspace(0.05, 5, 41)


@dataclass(frozen=True, kw_only=True)
class AQLOCCurve(CountedOCCurve):
    scheme: Scheme | None = None

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        points = super().points(values, by_ratio)
        if self.scheme is None:
            return points
        model = self.procedure.model
        long_run = (each.tolist() for each in self.scheme.long_run(model, values * model.detection))
        return tuple(
            replace(point, scheme_pa=pa, scheme_asn=asn)
            for point, pa, asn in zip(points, *long_run, strict=True)
        )


class DefectsOCCurve(AQLOCCurve):
    """The OC curve of a count of defects. Its `p` is the defects per unit, and may exceed 1."""

    share_name = "defects per 100 units"
    greatest_share = 100.0

    def share(self, p: float | None, digits: int = 3, *, up: bool | None = None) -> str:
        rate = p and 100 * p
        return number(rate, digits) if up is None else bounding(rate, digits, up=up)

    def fraction_for(self, pa: float) -> float | None:
        def excess(log_rate: Array) -> Array:
            return floats(pa - self.acceptance(np.exp(np.atleast_1d(log_rate)), False)[0])

        return finite(np.exp(find_root(excess, self.middle, tolerance=1e-11)))

    @cached_property
    def aoql(self) -> float | None:
        if not (lot := self.rectified_lot):
            return None

        def aoq(rates: Array) -> Array:
            return self.procedure.outgoing(rates, lot)

        return float(aoq(floats([highest_point(aoq, self.fraction_for(0.5) * _AROUND_PEAK)]))[0])  # type: ignore[operator]


@dataclass(frozen=True)
class ClassesOCCurve(OCCurve):
    """The OC curves of a plan with classes of defect. Each class has a curve of its own."""

    classes: Mapping[str, OCCurve]

    @property
    def curves(self) -> Mapping[str, OCCurve]:
        return self.classes

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        """Return the chance that a lot passes with this quality in every class, if independent."""
        each = [curve.acceptance(values, by_ratio) for curve in self.classes.values()]
        return floats(np.prod(each, axis=0))

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        return self.oc(values, (), ()).points

    def sensitivity(self, detection: float) -> Sensitivity:
        return worst_of(curve.sensitivity(detection) for curve in self.classes.values())

    def oc(self, p: Iterable[float], ratio: Iterable[float], warnings: Iterable[str]) -> OC:
        found = {name: curve.oc(p, ratio, warnings) for name, curve in self.classes.items()}
        points = (replace(p, defect_class=name) for name, oc in found.items() for p in oc.points)
        notes = dict.fromkeys(text for each in found.values() for text in each.warnings)
        return OC(tuple(points), None, tuple(notes), self)

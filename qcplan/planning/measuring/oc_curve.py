"""The OC curve of a variables plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from qcplan.numerics.arrays import Array, floats
from qcplan.planning.measuring.given import share_accepted
from qcplan.planning.measuring.rule import MeasuringRule
from qcplan.planning.oc import OCCurve, Point, Side
from qcplan.planning.sensitivity import SIGMA_FACTOR, SKEW, Sensitivity
from qcplan.wording.words import percent


@dataclass(frozen=True)
class VariablesOCCurve(OCCurve):
    share_name = "out of specification"
    rule: MeasuringRule

    @property
    def middle(self) -> float:
        return float(log_ndtr(-self.rule.k) - log_ndtr(self.rule.k))

    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        """Return the chance of acceptance.

        With two limits or a skew, it lies in a band. The curve takes the band's low edge at the
        AQL, and its high edge at the RQL.
        """
        passing = self.rule.acceptance(*self.rule.setup.lots(values))
        good, bad = self.good or 0.0, self.bad or 1.0
        if self.rule.setup.skew:
            return self._through_wide_band(values, passing, good, bad)
        weight = np.clip((values - good) / (bad - good or 1.0), 0, 1)
        return floats(passing.min(axis=1) + weight * np.ptp(passing, axis=1))

    def good_fraction(self, pa: float) -> float | None:
        return share_accepted(self.rule, pa, "producer")

    def _through_wide_band(self, values: Array, passing: Array, good: float, bad: float) -> Array:
        """Between the two qualities, scale the band's high edge down, so that the curve falls."""
        if self.good is None:
            return floats(passing.max(axis=1))
        at_good, at_bad = self.rule.acceptance(*self.rule.setup.lots(floats([good, bad])))
        low, high, end = passing.min(axis=1), passing.max(axis=1), at_bad.max()
        between = end + (high - end) * (at_good.min() - end) / (at_good.max() - end or 1.0)
        between = np.clip(between, low, high)
        return floats(np.where(values >= bad, high, np.where(values <= good, low, between)))

    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]:
        pairs = zip(values.tolist(), self.acceptance(values, by_ratio).tolist(), strict=True)
        return tuple(Point(p, None, pa, float(self.rule.n)) for p, pa in pairs)

    def sensitivity(self, detection: float) -> Sensitivity:
        found, rule = super().sensitivity(detection), self.rule
        if self.bad is None:
            return found
        bad, setup = floats([self.bad]), rule.setup
        near, far = setup.normal_lots(bad)
        skewed = rule.acceptance(near, far, (setup.skewed_lots(bad, SKEW),))[:, near.shape[1] :]
        wider = rule.acceptance_if_wider(self.bad, SIGMA_FACTOR) if setup.sigma_known else None
        return replace(found, skew=float(skewed.max()), sigma=wider)

    def cautions(self, fractions: Array, points: tuple[Point, ...]) -> Iterator[str]:
        if (fractions < (best := 2 * ndtr(-self.rule.setup.half_width))).any():
            yield (
                f"With this sigma, no lot has less than {percent(best)} outside the limits. "
                "A smaller `p` is shown as that lot."
            )

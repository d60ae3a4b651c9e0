"""Test the readings of earlier lots together for a skew that one sample is too small to show."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln, ndtr, ndtri

from qcplan.guards import limits
from qcplan.numerics.arrays import floats
from qcplan.planning.kinds.variables import VariablesPlan
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.plan import Plan
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import number, percent

# The test is repeated for every characteristic, whenever a report is printed, so it must be strict.
_LEVEL = 0.01
# The skew to allow for is an upper bound with this confidence, rounded up to one decimal.
_CONFIDENCE = 0.9
_LEAST_READINGS, _LEAST_LOTS = 3, 2
# Readings that differ by less than this share of their size differ only by rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class PastSkew:
    """The skewness that earlier lots share. A positive one has its long tail at high readings."""

    lots: int
    readings: int
    skewness: float
    normal_error: float
    """The standard error of `skewness`, if every lot is normal."""
    observed_error: float
    """The standard error that the lots' disagreement shows. One wild reading makes it large."""

    @property
    def side(self) -> str:
        """The side of the long tail: "lower" or "upper"."""
        return "upper" if self.skewness > 0 else "lower"

    def error_at(self, skew: float) -> float:
        """Return the standard error if the readings follow a gamma of this skewness.

        The factor is that of a large sample, which errs on the safe side for small ones.
        """
        factor = math.sqrt(1 + 3 / 2 * skew**2 + 5 / 16 * skew**4)
        return max(self.normal_error * factor, self.observed_error)

    def exceeds(self, allowed: float, ends: Limits) -> bool:
        """Tell whether the skew toward a limit is clearly more than `allowed`."""
        excess = (abs(self.skewness) - allowed) / self.error_at(allowed)
        return self.side in ends.by_side and bool(len(ends.by_side) * ndtr(-excess) < _LEVEL)

    @property
    def to_allow_for(self) -> float:
        """The `skew` that a plan should hold its risks for."""
        size = abs(self.skewness)
        return math.ceil(10 * (size + ndtri(_CONFIDENCE) * self.error_at(size))) / 10


def past_skew(lots: Iterable[Sequence[float]]) -> PastSkew | None:
    """Combine the sample skewness of each lot. Return None if too few lots show any scatter.

    Each lot is taken about its own mean and in its own standard deviation, so lots may differ in
    both. The weights make the test the most powerful one of that kind against a small skew.
    """
    sizes, skews = [], []
    for values in map(floats, lots):
        if (size := len(values)) < _LEAST_READINGS:
            continue
        mean = values.sum() / size
        if (length := math.hypot(*(values - mean).tolist())) > _ROUNDING * abs(mean):
            scaled = (values - mean) / length
            sizes.append(size)
            skews.append(math.sqrt(size) * (scaled**2 @ scaled))
    if len(sizes) < _LEAST_LOTS:
        return None
    n, sample_skews = floats(sizes), floats(skews)
    # In a normal lot, a sample skewness has this variance (Fisher, 1930). A small skewness of the
    # lot moves the sample's mean skewness by itself times the weight times that variance.
    variances = 6 * (n - 2) / ((n + 1) * (n + 3))
    weights = n / 6 * (2 / n) ** 1.5 * np.exp(gammaln(n / 2 + 1) - gammaln((n - 1) / 2))
    information = float(weights**2 @ variances)
    skewness = float(weights @ sample_skews) / information
    residuals = weights * (sample_skews - skewness * weights * variances)
    observed = math.sqrt(residuals @ residuals * len(n) / (len(n) - 1)) / information
    return PastSkew(len(n), sum(sizes), skewness, information**-0.5, observed)


def skew_note(lots: Iterable[Sequence[float]], plan: Plan) -> str:
    """Warn if earlier lots are more skewed than `plan` allows for. Otherwise return "".

    `lots` holds the readings of each lot. A plan that counts units holds for any skew.
    """
    if not isinstance(plan, VariablesPlan) or (found := past_skew(lots)) is None:
        return ""
    if not found.exceeds(plan.requirement.skew or 0.0, plan.limits):
        return ""
    tail = (
        _("The readings of {lots:,} lots have a long tail toward the upper limit.")
        if found.side == "upper"
        else _("The readings of {lots:,} lots have a long tail toward the lower limit.")
    )
    size, sentences = abs(found.skewness), [tail.format(lots=found.lots)]
    if found.to_allow_for > limits.SKEW:
        remedy = _(
            "Their skewness is about {skewness}, which is too much for a variables plan. Use a "
            "plan that counts the units outside the limits."
        )
        return joined([*sentences, remedy.format(skewness=number(size, 2))], " ")
    setup = replace(plan.rule.setup, skew=size)
    risk = plan.rule.acceptance(*setup.lots(np.full(1, plan.consumer.p))).max()
    harm = _(
        "Their skewness is about {skewness}. With that, the consumer's risk is about {risk}, not "
        "the stated {stated}."
    ).format(skewness=number(size, 2), risk=percent(risk, 2), stated=percent(plan.consumer.risk, 2))
    remedy = _("To allow for it, give {option}, or count the units outside the limits.")
    return joined([*sentences, harm, remedy.format(option=f"`skew={found.to_allow_for:g}`")], " ")

"""The OC curve shows how a plan treats lots of every quality."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from scipy.special import expit, ndtri

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.sensitivity import Sensitivity, at_either_try
from qcplan.values import notebook
from qcplan.values.plain import NOT_IN_JSON
from qcplan.wording.words import counted, percent

Side = Literal["consumer", "producer"]

# Searches go this far, in the log of a life ratio and in the log odds of a fraction.
LOG_RATIO_REACH, _LOG_ODDS_REACH = 200, 60
# A drawn curve leaves out this much of the chance of acceptance at each end. If the curve never
# gets that far, the wider tail is used.
_TAIL, _WIDER_TAIL = 0.005, 0.05
_FRACTION_ROWS, _RATIO_ROWS = 16, 13


@dataclass(frozen=True)
class Point:
    p: float | None
    """The fraction that fails the test."""
    ratio: float | None
    """True life over specified life."""
    pa: float
    asn: float | None
    aoq: float | None = None
    ati: float | None = None
    pa_low: float | None = None
    """If the lives are in doubt, `pa_low` and `pa_high` are the least and the greatest `pa`."""
    pa_high: float | None = None
    asn_curtailed: float | None = None
    """The average sample if inspection stops as soon as rejection is certain."""
    expected_time: float | None = None
    """The average length of an MTBF test, summed over all units."""
    scheme_pa: float | None = None
    """The share of lots accepted in a long run under the switching rules."""
    scheme_asn: float | None = None
    defect_class: str | None = None


@dataclass(frozen=True, repr=False)
class OC(notebook.Shown):
    points: tuple[Point, ...]
    aoql: float | None
    warnings: tuple[str, ...]
    source: "OCCurve" = field(repr=False, metadata=NOT_IN_JSON)

    def __repr__(self) -> str:
        return f"<OC at {counted(len(self.points), 'point')}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the whole curve on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)


@dataclass(frozen=True, kw_only=True)
class OCCurve(ABC):
    """Computes a plan's chance of acceptance at any quality.

    `bad` and `good` are the qualities at which the risks are stated. They are life ratios if
    `by_ratio`, and otherwise fractions defective.
    """

    life_name: ClassVar[str] = "life"
    share_name: ClassVar[str] = "defective"
    greatest_share: ClassVar[float] = 1.0

    bad: float | None = None
    good: float | None = None

    @abstractmethod
    def acceptance(self, values: Array, by_ratio: bool, side: Side | None = None) -> Array:
        """Return the chance of acceptance. Under doubt, `side` says whose worst case to take."""

    @abstractmethod
    def points(self, values: Array, by_ratio: bool) -> tuple[Point, ...]: ...

    def share(self, p: float | None, digits: int = 3, *, up: bool | None = None) -> str:
        """Return a `p` as it is written before `share_name`."""
        return percent(p, digits, up=up)

    @property
    def curves(self) -> Mapping[str, "OCCurve"]:
        """The curves to show: one with no name, or one for each class of defect."""
        return {"": self}

    @property
    def by_ratio(self) -> bool:
        """Whether quality is a life, and not only a fraction that fails."""
        return False

    @property
    def is_band(self) -> bool:
        """Whether the chance of acceptance is known only to lie between two curves."""
        return False

    def inside_band(self) -> "OCCurve":
        """Return the curve of one case inside the band, or this curve if there is no band."""
        return self

    @property
    def sample_varies(self) -> bool:
        """Whether some lots take fewer units than others."""
        return False

    @property
    def aoql(self) -> float | None:
        return None

    @property
    def middle(self) -> float:
        """Roughly, the log odds of the fraction defective that is accepted half of the time."""
        return 0.0

    def shape_band(self, ratios: Array) -> tuple[Array, Array] | None:
        """Return the least and greatest chance over the middle 80% of the averaged shapes."""
        return None

    def cautions(self, fractions: Array, points: tuple[Point, ...]) -> Iterable[str]:
        return ()

    def ratio_for(self, pa: float, side: Side) -> float | None:
        """Return the life ratio that is accepted with probability `pa`, or None."""

        def excess(log_ratio: Array) -> Array:
            # On this scale the curve is almost straight, which halves the steps.
            found = self.acceptance(np.exp(np.atleast_1d(log_ratio)), True, side)[0]
            return floats(ndtri(np.clip(found, 0, 1)) - ndtri(pa))

        root = find_root(excess, 0.0, step=0.5, reach=LOG_RATIO_REACH, tolerance=1e-11)
        return finite(np.exp(root))

    def fraction_for(self, pa: float) -> float | None:
        """Return the greatest fraction defective that is accepted with probability `pa` or more."""

        def excess(log_odds: Array) -> Array:
            return floats(pa - self.acceptance(np.atleast_1d(expit(log_odds)), False)[0])

        return finite(expit(find_root(excess, self.middle, reach=_LOG_ODDS_REACH, tolerance=1e-11)))

    def good_fraction(self, pa: float) -> float | None:
        """Return the same as `fraction_for`, but for an inspection that misses no bad unit."""
        return self.fraction_for(pa)

    def sensitivity(self, detection: float) -> Sensitivity:
        """Return the consumer's risks if an assumption fails. The curve is for this `detection`."""
        if self.bad is None:
            return Sensitivity()
        stated = float(self.acceptance(floats([self.bad]), self.by_ratio, "consumer")[0])
        return Sensitivity(second_submission=at_either_try(stated), stated=stated)

    def limiting_fraction(self, pa: float) -> float | None:
        """Return the least fraction defective that is accepted with probability `pa` or less."""
        return self.fraction_for(pa)

    @cached_property
    def span(self) -> tuple[float, float]:
        """The range of ratios, or of fractions, that shows the whole curve."""
        if not self.by_ratio:
            return 0.0, max(self.limiting_fraction(_TAIL) or 1.0, self.bad or 0.0, 1e-12)
        low = self.ratio_for(_TAIL, "consumer") or self.ratio_for(_WIDER_TAIL, "consumer")
        high = self.ratio_for(1 - _TAIL, "producer") or self.ratio_for(1 - _WIDER_TAIL, "producer")
        return min(low or 0.1, 1.0), max(high or 100.0, self.good or 1.0, 1.0001)

    def spaced(self, count: int) -> Array:
        """Return evenly spaced qualities across the whole curve, for drawing it."""
        return floats((np.geomspace if self.by_ratio else np.linspace)(*self.span, count))

    def _round_values(self) -> Array:
        """Return round qualities across the whole curve, together with `bad` and `good`."""
        low, high = self.span
        if self.by_ratio:
            values = np.geomspace(low, high, _RATIO_ROWS)
            digits = int(np.clip(2 - np.log10(np.log(high / low) / 3), 2, 8))
        else:
            least = high / _FRACTION_ROWS
            steps = 10 ** np.floor(np.log10(least)) * floats([1, 2, 2.5, 5, 10])
            step = steps[steps >= least][0]
            values, digits = np.minimum(np.arange(np.ceil(high / step) + 1) * step, max(high, 1)), 6
        marks = [mark for mark in (self.bad, self.good) if mark is not None]
        return np.unique([*(float(f"{value:.{digits}g}") for value in values), *marks])

    def oc(self, p: Iterable[float], ratio: Iterable[float], warnings: Iterable[str]) -> OC:
        fractions = floats([_fraction(value, self.greatest_share) for value in checks.several(p)])
        ratios = floats([checks.positive(value, "`ratio`") for value in checks.several(ratio)])
        checks.whole(len(fractions) + len(ratios), "The number of points", 0, limits.OC_POINTS)
        if len(ratios) and not self.by_ratio:
            raise InputError(
                "`ratio` compares lives, and this plan has no life distribution. "
                "Use `p`, or give `distribution`, `life` and `test_time`."
            )
        points = self.points(fractions, False) if len(fractions) else ()
        points += self.points(ratios, True) if len(ratios) else ()
        points = points or self.points(self._round_values(), self.by_ratio)
        return OC(points, self.aoql, (*warnings, *self.cautions(fractions, points)), self)


def _fraction(value: object, most: float) -> float:
    if not 0 <= (p := checks.real(value, "`p`")) <= most:
        raise InputError(f"`p` is {100 * p:g}%. Give a share from 0% to {most:.0%}.")
    return p

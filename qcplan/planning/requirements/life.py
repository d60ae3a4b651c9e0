"""A life that a lot must reach, and the test that is to show it."""

from __future__ import annotations

import hashlib
import re
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, cast

from qcplan import checks
from qcplan.errors import InputError
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.registry import FamilyLike, as_distribution
from qcplan.lifetimes.sample import Sample
from qcplan.words import percent

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

SHAPE_RISKS = ("average", "worst", "ignore")


@dataclass(frozen=True)
class Life:
    """A specified life: `Life(1000)`, `Life(1000, "B10")` or `Life(1000, reliability=0.9)`.

    `basis` is `median` (the default), `mean`, `scale` or a B-life.
    """

    value: float
    basis: str | None = None
    _: KW_ONLY
    reliability: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", checks.positive(self.value, "`life`"))
        if self.reliability is None:
            object.__setattr__(self, "basis", parse_basis(self.basis or "median"))
        elif self.basis is not None:
            raise InputError("`basis` and `reliability` both say what the life is. Give one.")
        else:
            checks.probability(self.reliability, "`reliability`")

    @property
    def fraction_failed(self) -> float | None:
        """The share that has failed by this life; None for a mean or a scale."""
        if self.reliability is not None:
            return complement(self.reliability)
        if self.basis and self.basis.startswith("B"):
            return float(self.basis[1:]) / 100
        return 0.5 if self.basis == "median" else None

    @property
    def name(self) -> str:
        """Such as "median life" or "B10 life"."""
        if self.reliability is not None:
            return f"{percent(self.reliability, 10)}-survival life"
        return "scale" if self.basis == "scale" else f"{self.basis} life"


def complement(share: float) -> float:
    """1 - share, in decimal, so that 90% confidence is a risk of exactly 0.1."""
    return float(1 - Decimal(repr(float(share))))


def parse_basis(text: str) -> str:
    if match := re.fullmatch(r"[Bb]([0-9]*\.?[0-9]+(?:e-[0-9]+)?)", str(text).strip()):
        if not 1e-9 <= float(match[1]) < 100:
            raise InputError(
                f"There is no {text:.40} life. Give a percentage below 100, as in B10."
            )
        return f"B{float(match[1]):.12g}"
    return checks.choice(text, "basis", ("median", "mean", "scale", "B10"))


@dataclass(frozen=True)
class LifeTest:
    """Units run until `test_time`; leave it out to have it found for a given sample size.

    `distribution` is a family with its shape, or a Fit from past lifetimes, in
    which case the plan carries the doubt about the shape as `shape_risk` says.
    """

    distribution: FamilyLike | Fit
    life: Life
    test_time: float | None = None
    _: KW_ONLY
    good_life: float | None = None
    unit: str | None = None
    """Default: that of the past lifetimes, else hours."""
    acceleration: float = 1.0
    shape_risk: str | None = None
    shape_range: tuple[float, float] | None = None
    rivals: tuple[Fit, ...] = ()
    """Fits of other families, such as `ranking.rivals`, under which to state the risks too."""

    def __post_init__(self) -> None:
        if not isinstance(self.life, Life):
            object.__setattr__(self, "life", Life(self.life))
        for name in ("test_time", "good_life", "acceleration"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.positive(value, f"`{name}`"))
        if self.good_life is not None and self.good_life <= self.life.value:
            raise InputError(
                f"`good_life={self.good_life:g}` is no better than `life={self.life.value:g}`, "
                "which must be rejected. Give a longer good life."
            )
        if self.unit is not None:
            object.__setattr__(
                self, "unit", " ".join(checks.label(self.unit, "`unit`").split()) or None
            )
        if self.shape_risk is not None:
            risk = checks.choice(self.shape_risk, "shape risk", SHAPE_RISKS)
            object.__setattr__(self, "shape_risk", risk)
        if self.shape_range is not None:
            self._check_range()

    @property
    def fit(self) -> Fit | None:
        if isinstance(self.distribution, str | type | Distribution):
            return None
        # Only a test that holds a fit pays for importing the fitters.
        from qcplan.fitting.result import Fit

        return self.distribution if isinstance(self.distribution, Fit) else None

    @property
    def time_unit(self) -> str:
        return self.unit or (self.fit.sample.unit if self.fit else None) or "hours"

    @property
    def good_ratio(self) -> float | None:
        return self.good_life and self.good_life / self.life.value

    def recorded(self) -> dict[str, Any]:
        """Its fields in a plan's requirement."""
        fit, same = self.fit, ("good_life", "test_time", "acceleration", "shape_range")
        known = fit.known if fit else as_distribution(cast(FamilyLike, self.distribution))
        return {name: getattr(self, name) for name in same} | {
            "life": self.life.value,
            "basis": self.life.basis,
            "reliability": self.life.reliability,
            "unit": self.time_unit,
            "distribution": known.name,
            "params": FrozenMap(known.params),
            "data_digest": fit and _digest(fit.sample),
        }

    def remedies(self, too_close: bool) -> list[str]:
        """What to try if there is no plan."""
        steps = ["Give a longer `test_time`"]
        if too_close:
            steps = ["Give a longer `good_life`", "bring `test_time` closer to `life`"]
        return (
            [*steps, "narrow the doubt about the shape"] if self.shape_range or self.fit else steps
        )

    def _check_range(self) -> None:
        ends = tuple(checks.real(end, "`shape_range`") for end in self.shape_range or ())
        if len(ends) != 2 or not ends[0] <= ends[1]:
            raise InputError("`shape_range` takes two numbers, the lower first, as in 1.2 3.")
        if self.shape_risk not in (None, "worst"):
            raise InputError(
                f"`shape_range` implies `shape_risk='worst'`, not {self.shape_risk}. Drop one."
            )
        object.__setattr__(self, "shape_range", ends)


def _digest(sample: Sample) -> str:
    columns = (sample.start, sample.end, sample.counts, sample.entry, sample.stress)
    numbers = b"|".join(b"" if each is None else each.astype("<f8").tobytes() for each in columns)
    return hashlib.sha256(numbers).hexdigest()

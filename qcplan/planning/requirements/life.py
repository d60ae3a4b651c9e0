"""A life that a lot must reach, and the test that is to show it."""

from __future__ import annotations

import hashlib
import math
import re
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, cast

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.registry import FamilyLike, as_distribution
from qcplan.lifetimes.sample import Sample, sample_from
from qcplan.planning.requirements.stress import Acceleration
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import percent

if TYPE_CHECKING:
    from qcplan.fitting.diagnostics.comparison import Ranking
    from qcplan.fitting.diagnostics.support import Supported
    from qcplan.fitting.result import Fit

SHAPE_RISKS = ("average", "worst", "ignore")


@dataclass(frozen=True)
class Life:
    """The life that a specification asks for. A lot whose life is no longer must be rejected.

    Parameters
    ----------
    value : float
        The life, in the test's unit of time.
    basis : str, optional
        What the life measures: "median" (the default), "mean", "scale", or a B-life such as
        "B10", by which 10% have failed.
    reliability : float, optional
        In place of `basis`, the fraction of units that must survive the life.

    Examples
    --------
    >>> qcplan.Life(1000, "B10").fraction_failed
    0.1
    >>> qcplan.Life(1000, reliability=0.95).name
    '95%-survival life'
    """

    value: float
    basis: str | None = None
    _: KW_ONLY
    reliability: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", checks.positive(self.value, "`life`"))
        if self.reliability is None:
            object.__setattr__(
                self, "basis", parse_basis("median" if self.basis is None else self.basis)
            )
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
        """The name of this life, such as "median life" or "B10 life"."""
        if self.reliability is not None:
            return f"{percent(self.reliability, 10)}-survival life"
        return "scale" if self.basis == "scale" else f"{self.basis} life"


def complement(share: float) -> float:
    """Return 1 - share. It is computed in decimal, so that 1 - 0.9 is exactly 0.1."""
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
class LifeTest(Acceleration):
    """The requirement of a life test, for `design`.

    Parameters
    ----------
    distribution : Sample, Fit, Distribution, str or None
        What is known about the lives. With past lifetimes, the plan holds for every family that
        they support. A `Fit` names the family, and a distribution such as `Weibull(shape=2)`
        gives its shape too. None will do for a test that lasts exactly the specified life.
    life : Life or float
        The specified life. A plain number is a median life.
    test_time : float, optional
        How long each unit runs. Leave it out, and give `n` to `design`, to have it found.
    good_life : float, optional
        A lot with this life must be accepted.
    unit : str, optional
        The unit of time. By default it is that of the past lifetimes, and without them hours.
    shape_risk : {"average", "worst", "ignore"}, optional
        How to allow for the doubt about a fitted shape. The default is "average".
    shape_range : (float, float), optional
        The risks must hold for every shape in this range.
    families : list of str, optional
        With past lifetimes, the family is one of these.
    rivals : list of Fit, optional
        With a `Fit`, the plan also states its risks under these. By default they are all the
        families that the fit's data support.
    acceleration : float
        One hour on test stands for this many hours of use.
    acceleration_range : (float, float), optional
        The risks must hold for every acceleration in this range.
    law : {"arrhenius", "power"}, optional
        How stress shortens life.
    use_stress, test_stress : float, optional
        The stress in use, and on test. For the Arrhenius law they are in °C.
    activation_energy, exponent : float, optional
        The known slope of the Arrhenius law, in eV, or of the power law. Without it, the slope is
        fitted to past lifetimes from several stresses.

    Examples
    --------
    Each unit of a bad lot survives with chance 0.5 ** (1 / 4), so 14 all survive under 10% of the
    time:

    >>> test = qcplan.LifeTest(qcplan.family("weibull")(shape=2), qcplan.Life(1000), 500)
    >>> qcplan.design(test).n
    14
    """

    distribution: FamilyLike | Fit | Sample | Ranking | Supported | None
    life: Life
    test_time: float | None = None
    _: KW_ONLY
    good_life: float | None = None
    unit: str | None = None
    shape_risk: str | None = None
    shape_range: tuple[float, float] | None = None
    families: tuple[str, ...] = ()
    rivals: tuple[Fit, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.life, Life):
            object.__setattr__(self, "life", Life(self.life))
        for name in ("test_time", "good_life"):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.positive(value, f"`{name}`"))
        for name in ("families", "rivals"):
            values = getattr(self, name)
            object.__setattr__(self, name, () if values is None else (*checks.several(values),))
        object.__setattr__(self, "distribution", self._fitted(self.distribution))
        self.check_against(self.fit)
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

    def _fitted(self, source: Any) -> Any:
        if self._is_named:
            if self.families:
                raise InputError("`families` needs past lifetimes in place of a `distribution`.")
            return source
        # Only a test that holds data pays for importing the fitters.
        from qcplan.fitting.diagnostics import comparison, support
        from qcplan.fitting.result import Fit, within_lots

        rivals = (checks.instance(rival, Fit, "Each of the `rivals`") for rival in self.rivals)
        object.__setattr__(self, "rivals", tuple(map(within_lots, rivals)))
        if isinstance(source, Fit):
            return within_lots(source)
        if isinstance(source, support.Supported):
            return replace(source, fits=tuple(map(within_lots, source.fits)))
        if isinstance(source, comparison.Ranking):
            return support.rivals_of(source.best, self.families, source.fits)
        law = {} if self.slope else {"law": self.law, "use_stress": self.use_stress}
        return support.supported_families(self.in_use(sample_from(source)), self.families, **law)  # type: ignore[arg-type]

    @property
    def _is_named(self) -> bool:
        return isinstance(self.distribution, str | type | Distribution | None)

    @property
    def supported(self) -> Supported | None:
        """The families that the past lifetimes support, if none was named."""
        is_many = not self._is_named and hasattr(self.distribution, "fits")
        return cast("Supported", self.distribution) if is_many else None

    @property
    def fit(self) -> Fit | None:
        """The fit that was given, or else the best fit to the past lifetimes."""
        if self.supported:
            return self.supported.fits[0]
        return None if self._is_named else cast("Fit", self.distribution)

    @property
    def needs_distribution(self) -> bool:
        """Whether the plan depends on a distribution. A test of exactly a B-life does not."""
        if self.test_time is None or self.good_life or self.acceleration_range:
            return True
        in_use = self.test_time * self.factor(self.fit)
        return self.life.fraction_failed is None or not math.isclose(in_use, self.life.value)

    @property
    def time_unit(self) -> str | None:
        return self.unit or (self.fit.sample.unit if self.fit else "hours")

    @property
    def good_ratio(self) -> float | None:
        return self.good_life and self.good_life / self.life.value

    def recorded(self) -> dict[str, Any]:
        """Return the fields that this test gives to a plan's requirement."""
        fit, same = self.fit, ("good_life", "test_time", "shape_range")
        fits = self.supported.fits if self.supported else [fit] if fit else []
        known = [each.known for each in fits]
        if not known and self.distribution is not None:
            known = [as_distribution(cast(FamilyLike, self.distribution))]
        return {
            **super().recorded(),
            **{name: getattr(self, name) for name in same},
            "life": self.life.value,
            "basis": self.life.basis,
            "reliability": self.life.reliability,
            "unit": self.time_unit,
            "distribution": ",".join(sorted(each.name for each in known)) or None,
            "params": FrozenMap(known[0].params) if known else None,
            "data_digest": fit and _digest(fit),
        }

    def remedies(self, too_close: bool) -> list[str]:
        """List what the user can try if there is no plan."""
        steps = ["Give a longer `test_time`"]
        if too_close:
            steps = ["Give a longer `good_life`", "bring `test_time` closer to `life`"]
        return (
            [*steps, "narrow the doubt about the shape"] if self.shape_range or self.fit else steps
        )

    def _check_range(self) -> None:
        ends = checks.pair(self.shape_range, "`shape_range`", checks.real)
        if self.shape_risk not in (None, "worst"):
            raise InputError(
                f"`shape_range` implies `shape_risk='worst'`, not {self.shape_risk}. Drop one."
            )
        object.__setattr__(self, "shape_range", ends)


def _digest(fit: Fit) -> str:
    sample, order = fit.sample, dict[str, int]()
    columns = (sample.start, sample.end, sample.counts, sample.entry, sample.stress)
    numbers = b"|".join(b"" if each is None else each.astype("<f8").tobytes() for each in columns)
    if fit.by_lot and fit.by_lot.params:
        # Which rows share a lot then changes the plan. What the lots are called does not.
        numbers += repr([order.setdefault(name, len(order)) for name in sample.lots or ()]).encode()
    return hashlib.sha256(numbers).hexdigest()

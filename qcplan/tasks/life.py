"""The inputs that describe a life test, for designs, OC curves and tables."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

from qcplan.lifetimes.sample import Sample
from qcplan.planning.requirements.life import Life, LifeTest
from qcplan.planning.requirements.stress import Acceleration
from qcplan.tasks.request import Request, input_
from qcplan.tasks.sources import BAYES_FIELDS, LAW_FIELDS, Source, SourceInputs
from qcplan.tasks.values import CHANCE, NUMBER, TEXT, WHOLE


@dataclass(frozen=True, kw_only=True)
class LifeInputs(SourceInputs):
    title = "The life"
    life: float | None = input_(NUMBER, "The specified life. A lot this poor must be rejected.")
    basis: str | None = input_(TEXT, "What the life is: median (default), mean, scale, B10...", "B")
    reliability: float | None = input_(CHANCE, "In place of `basis`: this share must survive it.")
    shape_risk: str | None = input_(
        TEXT,
        "How to allow for doubt about a fitted shape.",
        "HOW",
        choices=("average", "worst", "ignore"),
        default="average",
    )
    shape_range: tuple[float, float] | None = input_(
        NUMBER, "Hold the risks for all these shapes.", "LO HI", pair=True
    )

    @property
    def is_family_open(self) -> bool:
        """Whether the past lifetimes decide which families count.

        Giving a shape fixes the family.
        """
        if self.distribution is None:
            return self.data is not None and not self.given("shape", "param", "shape_range")
        return self.data is not None and (self.is_auto or "," in self.distribution)

    def source(self, confidence: float = 0.95) -> Source:
        if not self.is_family_open:
            return super().source(confidence)
        from qcplan.fitting.diagnostics.support import supported_families
        from qcplan.fitting.methods import methods

        typed = "" if self.is_auto else self.distribution or ""
        names, sample = [name.strip() for name in typed.split(",") if name.strip()], self.sample()
        found = supported_families(sample, names, self.known_params(), **self.law_to_fit())
        if self.given("method", *BAYES_FIELDS):
            # A family that lacks the method keeps its own estimate. No averaged risk depends on it.
            name = (self.method or "mle").strip().casefold()
            able = [each for each in found.fits if name in methods(each.known)] or [*found.fits]
            fits = (
                self.fitted(sample, f.known, confidence) if f in able else f for f in found.fits
            )
            found = replace(found, fits=tuple(fits))
        return Source(found.fits[0].distribution, found.fits[0], supported=found)

    def test_fields(self) -> list[str]:
        """List the given inputs that go to the life test unchanged."""
        return self.given("shape_risk", "shape_range")

    def life_test(self, source: Source | None) -> LifeTest:
        return LifeTest(
            (source.supported or source.fit or source.distribution) if source else None,
            Life(1.0 if self.life is None else self.life, self.basis, reliability=self.reliability),
            **{name: getattr(self, name) for name in self.test_fields()},
        )


@dataclass(frozen=True, kw_only=True)
class StressInputs(Request):
    title = "A test under stress"
    acceleration: float | None = input_(NUMBER, "One test hour counts as this many of use.")
    acceleration_range: tuple[float, float] | None = input_(
        NUMBER, "Hold the risks for all these factors.", "LO HI", pair=True
    )
    test_stress: float | None = input_(NUMBER, "The stress at which the test runs.", "S")
    activation_energy: float | None = input_(NUMBER, "Arrhenius: the known slope, in eV.", "E")
    exponent: float | None = input_(NUMBER, "Power law: the known slope.", "M")


@dataclass(frozen=True, kw_only=True)
class LifeTestInputs(StressInputs, LifeInputs):
    title = "The life"
    good_life: float | None = input_(NUMBER, "A lot this good must pass. In the unit of the life.")
    test_time: float | None = input_(NUMBER, "When the test stops.", "T")
    unit: str | None = input_(
        TEXT, "A label, such as mm. For a life, the default is that of `data`, or hours.", "U"
    )

    idle_without_data: ClassVar[tuple[str, ...]] = ("method", *BAYES_FIELDS)

    def test_fields(self) -> list[str]:
        return [
            *super().test_fields(),
            *self.given("good_life", "test_time", "unit"),
            *self._stress(),
        ]

    def _stress(self) -> dict[str, Any]:
        return {
            name: getattr(self, name) for name in self.given(*StressInputs.inputs(), *LAW_FIELDS)
        }

    def sample(self) -> Sample:
        return Acceleration(**self._stress()).in_use(super().sample())

    def law_to_fit(self) -> dict[str, Any]:
        return {} if self.given("activation_energy", "exponent") else super().law_to_fit()

    def life_fields(self) -> list[str]:
        """List the inputs of a life test that were given."""
        return self.given(*LifeTestInputs.inputs(), *self.reading)


@dataclass(frozen=True, kw_only=True)
class LotInputs(Request):
    title = "The lot"
    lot_size: int | None = input_(WHOLE, "Gives AOQ and ATI, and bounds the sample.")
    model: str | None = input_(
        TEXT,
        "How failures are counted.",
        "M",
        choices=("binomial", "hypergeometric", "poisson"),
        default="binomial",
    )

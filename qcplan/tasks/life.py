"""The inputs that describe a life test, for designs, OC curves and tables."""

from dataclasses import dataclass, replace

from qcplan.planning.requirements.life import Life, LifeTest
from qcplan.tasks.request import Request, input_
from qcplan.tasks.sources import Source, SourceInputs
from qcplan.tasks.values import CHANCE, NUMBER, TEXT, WHOLE


@dataclass(frozen=True, kw_only=True)
class LifeInputs(SourceInputs):
    title = "The life"
    life: float | None = input_(NUMBER, "The specified life. A lot this poor must be rejected.")
    basis: str | None = input_(TEXT, "What the life is: median (default), mean, scale, B10...", "B")
    reliability: float | None = input_(CHANCE, "In place of `basis`: this share must survive it.")
    shape_risk: str | None = input_(
        TEXT, "Doubt about a fitted shape: average (default), worst or ignore.", "HOW"
    )
    shape_range: tuple[float, float] | None = input_(
        NUMBER, "Hold the risks for all these shapes.", "LO HI", pair=True
    )

    def life_test(self, source: Source) -> LifeTest:
        """A test of any length."""
        return LifeTest(
            source.fit or source.distribution,
            Life(1.0 if self.life is None else self.life, self.basis, reliability=self.reliability),
            shape_risk=self.shape_risk,
            shape_range=self.shape_range,
            rivals=source.ranking.rivals if source.ranking else (),
        )


@dataclass(frozen=True, kw_only=True)
class LifeTestInputs(LifeInputs):
    title = "The life"
    good_life: float | None = input_(NUMBER, "A lot this good must pass.")
    test_time: float | None = input_(NUMBER, "When the test stops.", "T")
    unit: str | None = input_(TEXT, "A label. Default: that of `data`, else hours.", "U")
    acceleration: float | None = input_(NUMBER, "One test hour counts as this many of use.")

    def life_test(self, source: Source) -> LifeTest:
        names = self.given("good_life", "test_time", "unit", "acceleration")
        return replace(super().life_test(source), **{name: getattr(self, name) for name in names})

    def life_fields(self) -> list[str]:
        """Those that were given."""
        return self.given(*LifeTestInputs.inputs(), *self.reading)


@dataclass(frozen=True, kw_only=True)
class LotInputs(Request):
    title = "The lot"
    lot_size: int | None = input_(WHOLE, "Gives AOQ and ATI, and bounds the sample.")
    model: str | None = input_(TEXT, "binomial (default), hypergeometric or poisson.", "M")

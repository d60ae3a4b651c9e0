"""Where a lifetime distribution comes from: its name and known values, and past lifetimes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from qcplan.guards.errors import InputError
from qcplan.lifetimes import registry
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.sample import Sample
from qcplan.tasks.reader_fields import READER_FIELDS, ReaderInputs
from qcplan.tasks.request import Input, Request, input_
from qcplan.tasks.values import FILE, NUMBER, PARAMETER, TEXT

if TYPE_CHECKING:
    from qcplan.fitting.diagnostics.comparison import Ranking
    from qcplan.fitting.diagnostics.support import Supported
    from qcplan.fitting.result import Fit

BAYES_FIELDS = ("prior", "shape_prior", "loss")
LAW_FIELDS = ("law", "use_stress")


@dataclass(frozen=True)
class Source:
    """The distribution to work with, and the fit and ranking that it came from, if any."""

    distribution: Distribution
    fit: Fit | None = None
    ranking: Ranking | None = None
    supported: Supported | None = None
    """If the family is not known, all the families that the plan must hold for."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings about the choice of family. A fit carries its own warnings."""
        ranked = self.ranking.warnings if self.ranking else ()
        used = (
            [f.distribution for f in self.supported.fits] if self.supported else [self.distribution]
        )
        return (*(text for each in used for text in registry.clash_warnings(each.name)), *ranked)

    @property
    def summary(self) -> str | None:
        """A summary of the past lifetimes that were read."""
        return self.fit.sample.summary if self.fit else None


@dataclass(frozen=True, kw_only=True)
class FamilyInputs(Request):
    title = "The distribution"
    distribution: str | None = input_(
        TEXT, "A family of lifetimes. `qcplan plugins list` shows them all.", "NAME"
    )
    shape: float | None = input_(NUMBER, "The shape, if it is known.")
    param: tuple[tuple[str, float], ...] = input_(
        PARAMETER, "A known parameter, as shape=2.", repeatable=True
    )

    def known_params(self) -> dict[str, float]:
        params = {} if self.shape is None else {"shape": self.shape}
        for name, value in self.param:
            if params.setdefault(name, value) != value:
                raise InputError(f"The {name} is given twice, with different values. Give it once.")
        return params

    @property
    def is_auto(self) -> bool:
        return str(self.distribution).strip().casefold() == "auto"

    def named_distribution(self) -> Distribution:
        if self.distribution is None:
            raise InputError(
                "`distribution` is missing. Name a distribution from `qcplan plugins list`."
            )
        if self.is_auto:
            raise InputError(
                "`distribution='auto'` chooses from past lifetimes. Give them, or name a family."
            )
        if "," in self.distribution:
            raise InputError(
                "`distribution` takes several families only for a plan with `data`. Name one."
            )
        return registry.family(self.distribution)(**self.known_params())


@dataclass(frozen=True, kw_only=True)
class FileInputs(Request):
    """A request that may read a data file."""

    reading: Mapping[str, Any] = field(default_factory=dict)
    """The keywords for the reader."""

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        return replace(super().of(values), reading=ReaderInputs.of(values).values())

    @classmethod
    def input_named(cls, name: str) -> Input:
        return READER_FIELDS.get(name) or super().input_named(name)

    def values(self) -> dict[str, Any]:
        return super().values() | dict(self.reading)


@dataclass(frozen=True, kw_only=True)
class SourceInputs(FamilyInputs, FileInputs):
    title = "Past lifetimes"
    data: Any = input_(FILE, "Past lifetimes, to estimate what is not known.")
    method: str | None = input_(TEXT, "How to fit them. Default: mle.", "M")
    prior: str | None = input_(TEXT, "jeffreys (default), power:C or invgamma:A,B.", "PRIOR")
    shape_prior: str | None = input_(TEXT, "invgamma:C,D on the shape.", "PRIOR")
    loss: str | None = input_(TEXT, "squared, quadratic or mlinex:K.", "LOSS")
    law: str | None = input_(
        TEXT,
        "How stress shortens life. Arrhenius takes °C.",
        "LAW",
        choices=("arrhenius", "power"),
        label="Stress law",
    )
    use_stress: float | None = input_(NUMBER, "The stress at which the part will be used.", "S")

    idle_without_data: ClassVar[tuple[str, ...]] = ("method", *BAYES_FIELDS, *LAW_FIELDS)

    def sample(self) -> Sample:
        from qcplan.reading import read_lifetimes

        return read_lifetimes(self.data, **self.reading)

    def source(self, confidence: float = 0.95) -> Source:
        """Return the distribution to work with. With `data`, its unknown parameters are fitted."""
        if self.data is None:
            self.refuse_idle("`data`", *self.idle_without_data, *self.reading)
            return Source(self.named_distribution())
        from qcplan.fitting.diagnostics.comparison import rank_families

        known, ranking = None if self.is_auto else self.named_distribution(), None
        sample = self.sample()
        if known is None:
            params = self.known_params()
            ranking = rank_families(sample, params, confidence=confidence, **self.law_to_fit())
            known = ranking.best.known
        result = self.fitted(sample, known, confidence)
        return Source(result.distribution, result, ranking)

    def law_to_fit(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in LAW_FIELDS}

    def fitted(self, sample: Sample, known: Distribution, confidence: float) -> Fit:
        from qcplan.fitting.fit import fit

        options = {name: getattr(self, name) for name in BAYES_FIELDS} | self.law_to_fit()
        return fit(sample, known, self.method or "mle", confidence=confidence, **options)

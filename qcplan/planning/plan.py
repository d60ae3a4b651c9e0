"""A finished plan. It holds plain values only, so it works without its data or its plugin."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from qcplan.planning.characteristic import OC, Characteristic
from qcplan.planning.curve import Curve
from qcplan.planning.evidence import Doubt, Evidence
from qcplan.planning.identity import plan_id
from qcplan.planning.kinds import check_model
from qcplan.planning.models import model_named
from qcplan.planning.procedure import Stage, procedure_of
from qcplan.planning.requirement import Life, label
from qcplan.version import __version__

if TYPE_CHECKING:
    from qcplan.planning.tradeoffs import Alternative, Saving


@dataclass(frozen=True)
class Risk:
    p: float
    """The fraction that fails the test, in a lot of this quality."""
    risk: float
    """What the plan achieves."""
    limit: float
    asn: float
    """The average number of units tested, on such a lot."""


@dataclass(frozen=True)
class Lot:
    """The distribution of a lot at the specified life."""

    name: str
    params: Mapping[str, float]


@dataclass(frozen=True)
class Requirement:
    """What was asked for. None stands for what was not given, or does not apply."""

    consumer_risk: float
    producer_risk: float
    model: str
    lot_size: int | None = None
    rql: float | None = None
    aql: float | None = None
    life: float | None = None
    basis: str | None = None
    reliability: float | None = None
    good_life: float | None = None
    test_time: float | None = None
    unit: str | None = None
    acceleration: float | None = None
    shape_risk: str | None = None
    shape_range: tuple[float, ...] | None = None
    n: int | None = None
    c: int | None = None
    c2: int | None = None
    second_ratio: float | None = None
    group_size: int | None = None
    group_rule: str | None = None


@dataclass(frozen=True)
class Labels:
    """Text for the report. It is no part of the plan's id, so one plan serves many lots."""

    product: str = ""
    lot: str = ""
    supplier: str = ""

    def __post_init__(self) -> None:
        for name in ("product", "lot", "supplier"):
            object.__setattr__(self, name, label(getattr(self, name), f"`{name}`"))


@dataclass(frozen=True)
class Plan:
    kind: str
    stages: tuple[Stage, ...] = field(repr=False)
    test_time: float | None
    distribution: Lot | None
    consumer: Risk
    producer: Risk | None
    requirement: Requirement = field(repr=False)
    doubt: Doubt | None = field(default=None, repr=False)
    evidence: Evidence | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    labels: Labels = field(default_factory=Labels, repr=False)
    version: str = field(default=__version__, repr=False)
    command: str | None = field(default=None, repr=False)
    """The command line that gives this plan, if one made it."""
    _curve: Curve | None = field(default=None, repr=False)

    @property
    def n(self) -> int:
        """The first stage's sample."""
        return self.stages[0].n

    @property
    def c(self) -> int | None:
        """The first stage's acceptance number."""
        return self.stages[0].accept

    @property
    def groups(self) -> int | None:
        """The number of testers, in a group plan."""
        size = self.requirement.group_size
        return self.n // size if size else None

    @property
    def life(self) -> Life | None:
        asked = self.requirement
        return Life(asked.life, asked.basis, reliability=asked.reliability) if asked.life else None

    @cached_property
    def id(self) -> str:
        """A fingerprint of all that the plan states."""
        return plan_id(self)

    def labelled(
        self, *, product: str | None = None, lot: str | None = None, supplier: str | None = None
    ) -> Plan:
        """The same plan with other text for its report."""
        texts = {"product": product, "lot": lot, "supplier": supplier}
        changed = {name: text for name, text in texts.items() if text is not None}
        return replace(self, labels=replace(self.labels, **changed)) if changed else self

    def oc(
        self,
        *,
        p: Iterable[float] = (),
        ratio: Iterable[float] = (),
        lot_size: int | None = None,
        model: str | None = None,
    ) -> OC:
        """At fractions failing `p` and life ratios `ratio`; with neither, the whole curve."""
        asked, source, warnings = self.requirement, self._characteristic, self.warnings
        if lot_size is not None or model is not None:
            size = asked.lot_size if lot_size is None else lot_size
            source = self._characteristic_under(model or asked.model, size)
            chosen = source.procedure.model
            if chosen.name != asked.model or (chosen.depletes_lot and size != asked.lot_size):
                warnings += ("This is not the model or lot that the plan's risks were stated for.",)
        return source.oc(p, ratio, warnings)

    @cached_property
    def _characteristic(self) -> Characteristic:
        return self._characteristic_under(self.requirement.model, self.requirement.lot_size)

    def _characteristic_under(self, model_name: str, lot_size: int | None) -> Characteristic:
        asked, model = self.requirement, model_named(model_name, lot_size)
        check_model(self.kind, asked.group_rule, model)
        testers = self.groups if asked.group_rule == "each" else 1
        procedure = procedure_of(self.stages, model, testers or 1)
        if asked.life is None:
            return Characteristic(procedure, None, asked.rql, asked.aql)
        good = asked.good_life and asked.good_life / asked.life
        return Characteristic(procedure, self._curve, 1.0, good)

    @cached_property
    def good_life_ratio(self) -> float | None:
        """The least true life, over the specified one, that meets the producer's risk."""
        passing = 1 - self.requirement.producer_risk
        return self._characteristic.ratio_for(passing, "producer") if self._curve else None

    @cached_property
    def good_p(self) -> float | None:
        """The greatest fraction failing that meets the producer's risk."""
        return self._characteristic.fraction_for(1 - self.requirement.producer_risk)

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        """With no good quality given: the next few plans, which are kinder to good lots."""
        from qcplan.planning.tradeoffs import alternatives

        return alternatives(self)

    @cached_property
    def savings(self) -> tuple[Saving, ...]:
        """For a single plan with both risks: the staged plans that test fewer, if quick to find."""
        from qcplan.planning.tradeoffs import savings

        return savings(self)

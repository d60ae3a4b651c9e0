"""A finished plan. It holds plain values only, so it works without its data or its plugin."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np

from qcplan.guards import checks
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.units import unit_name
from qcplan.planning.counting.curve import Curve
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.procedure import Stage
from qcplan.planning.decision import Decision, Results
from qcplan.planning.doubt.evidence import Doubt, Evidence, FamilyRisk, LongerTest
from qcplan.planning.identity import format_1_id, plan_id
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.oc import OC, OCCurve
from qcplan.planning.requirements.life import Life
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.sensitivity import Sensitivity
from qcplan.values import notebook
from qcplan.version import __version__
from qcplan.wording.translation import joined
from qcplan.wording.words import number, rounded


@dataclass(frozen=True)
class Risk:
    """One side's risk: the consumer's at the bad quality, or the producer's at the good one."""

    p: float | None
    """The fraction that fails the test, in a lot of this quality."""
    risk: float
    """The chance that the plan decides wrongly on such a lot."""
    limit: float
    asn: float | None
    """The average number of units tested, on such a lot."""


@dataclass(frozen=True)
class SpecifiedLot:
    """The distribution of a lot at the specified life."""

    name: str
    params: Mapping[str, float]


@dataclass(frozen=True)
class Labels:
    """Text for the report. It is not part of the plan's id, so one plan serves many lots."""

    product: str = ""
    lot: str = ""
    supplier: str = ""

    def __post_init__(self) -> None:
        for name in ("product", "lot", "supplier"):
            object.__setattr__(self, name, checks.label(getattr(self, name), f"`{name}`"))


@dataclass(frozen=True)
class Alternative:
    n: int
    c: int
    consumer_risk: float
    good_life_ratio: float | None
    good_p: float | None


@dataclass(frozen=True)
class Saving:
    kind: str
    asn: float
    """The average sample at good quality."""
    most_units: int


@dataclass(frozen=True)
class PlanSize:
    units: int
    """The most units that the plan takes. It is 0 if their number is free."""
    time: float | None


class OptionalParts:
    """What a plan answers when it is asked for a part that its type does not have.

    A type of plan that has one of these parts declares it again, as a field.
    """

    stages: tuple[Stage, ...] = ()
    test_time: float | None = None
    distribution: SpecifiedLot | None = None
    consumer: Risk | None = None
    producer: Risk | None = None
    doubt: Doubt | None = None
    evidence: Evidence | None = None
    curve: Curve | None = None
    families: tuple[FamilyRisk, ...] = ()
    longer_tests: tuple[LongerTest, ...] = ()
    history_acceptance: float | None = None
    format_1: str | None = None


@dataclass(frozen=True, kw_only=True)
class Plan(OptionalParts, notebook.Shown, ABC):
    """A sampling plan: a rule that accepts or rejects a lot, and the risks of that rule.

    `design` makes a plan, and `load_plan` opens a saved one. Each type of plan is a subclass, and
    its fields are saved with the rest. An attribute that does not apply is None or empty.

    Attributes
    ----------
    id : str
        The fingerprint that ties a printed sheet to this plan.
    kind : str
        The kind of sampling, such as "single", "double" or "variables".
    n, c : int or None
        The first sample's size, and its acceptance number.
    test_time : float or None
        How long each unit runs.
    consumer, producer : Risk or None
        Each has the quality `p` of the lot, the `risk` at that quality, and its `limit`.
    requirement : Requirement
        What was asked for.
    sensitivity : Sensitivity
        The consumer's risk if an assumption fails: `skew`, `sigma`, `detection`,
        `any_distribution` and `second_submission`. Each is None where it does not apply.
    warnings : tuple of str
        What the user must know before using the plan.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.05, aql=0.01))
    >>> plan.n, plan.c, round(plan.consumer.risk, 3)
    (132, 3, 0.099)
    """

    type_name: ClassVar[str]
    """The name of this type's module in `kinds`. Two types may share a `kind`, as "single"."""
    judged_by: ClassVar[tuple[str, ...]]
    """The fields of `Results` by which this type of plan can be judged."""
    rows_type: ClassVar[type] = Sample
    """The class into which a file of results is read for this type of plan."""
    allows_for: ClassVar[str] = "detection"
    """The failed assumption for which it can hold its risks: "detection" or "skew"."""

    kind: str
    requirement: Requirement
    warnings: tuple[str, ...] = ()
    labels: Labels = field(default_factory=Labels)
    version: str = __version__
    command: str | None = None
    """The command line that gives this plan, if one made it."""
    without_allowance: PlanSize | None = None
    """With `skew` or `detection`: the size of the plan that does not allow for it."""

    def __init_subclass__(cls) -> None:
        # Or else each kind's dataclass would write one that lists its every field.
        cls.__repr__ = Plan.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        numbers = (
            f", {name}={number(value, 6)}"
            for name, value in self.numbers().items()
            if value is not None
        )
        return f"<{type(self).__name__} {self.id}{''.join(numbers)}>"

    def numbers(self) -> dict[str, float | None]:
        """Return the few numbers that say most about the plan, for its `repr`."""
        return {"n": self.n, "c": self.c, "test_time": self.test_time}

    def plot(self, ax: Any = None) -> Any:
        """Draw the OC curve on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)

    @classmethod
    def designed(cls, test: Any, common: Requirement, kind: Kind) -> Plan:
        """Design the plan for a `Specification`. `common` holds the arguments of `design`."""
        raise NotImplementedError

    @abstractmethod
    def oc_curve_under(self, model_name: str, lot_size: int | None) -> OCCurve: ...

    @abstractmethod
    def decide(self, results: Results) -> Decision: ...

    @abstractmethod
    def check(self) -> None:
        """Refuse a saved plan whose parts contradict each other, with a clause that says how."""

    def is_judged_by(self, rows: object) -> bool:
        """Say whether these results from a file are of a form that this plan can judge."""
        return isinstance(rows, self.rows_type)

    def results_of(self, values: Any) -> dict[str, Any]:
        """Return the fields of `Results` that plain numbers from Python stand for."""
        return {"failures": tuple(np.atleast_1d(np.array(values, dtype=object)).tolist())}

    def rule_values(self) -> Any:
        """Return the rule's numbers as the sheet prints them. The id is computed from them."""
        return self.stages, self.duration

    @property
    def n(self) -> int | None:
        """The first stage's sample."""
        return self.stages[0].n if self.stages else self.requirement.n

    @property
    def c(self) -> int | None:
        """The first stage's acceptance number."""
        return self.stages[0].accept if self.stages else None

    @property
    def groups(self) -> int | None:
        """The number of testers, in a group plan."""
        return None

    @property
    def grouped_by(self) -> Literal["stage", "tester"] | None:
        """What a file of results must say of each unit, besides its result."""
        return None

    @property
    def limits(self) -> Limits | None:
        """The specification limits and their unit, if the plan measures each unit."""
        return None

    @property
    def life(self) -> Life | None:
        asked = self.requirement
        return Life(asked.life, asked.basis, reliability=asked.reliability) if asked.life else None

    @property
    def specified_life(self) -> float | None:
        """The specified life or MTBF. The ratios of the OC curve are multiples of it."""
        return self.requirement.life

    def with_unit(self, time: str) -> str:
        return joined((time, unit_name(self.requirement.unit or "")))

    @property
    def duration(self) -> str:
        """The test time as text, with its unit. A time that `design` found is rounded up."""
        if self.test_time is None:
            return ""
        if self.requirement.test_time is None:
            return self.with_unit(rounded(self.test_time, 4, up=True))
        return self.with_unit(number(self.test_time, 12))

    @cached_property
    def id(self) -> str:
        """A fingerprint of what was asked for, and of the rule."""
        if self.format_1:
            return format_1_id(self.format_1)
        return plan_id(self.type_name, self.kind, self.requirement, self.rule_values())

    def labelled(
        self, *, product: str | None = None, lot: str | None = None, supplier: str | None = None
    ) -> Self:
        """Return the same plan, with this `product`, `lot` or `supplier` to print on its report."""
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
        """Return the OC curve at the fractions failing `p`, and at the life ratios `ratio`.

        With neither, the points span the whole curve. `lot_size` and `model` replace the plan's
        own.
        """
        asked, source, warnings = self.requirement, self.oc_curve, self.warnings
        if lot_size is not None or model is not None:
            name = str(asked.model if model is None else model).strip().casefold()
            size = asked.lot_size if lot_size is None else lot_size
            source = self.oc_curve_under(name, size)
            if name != asked.model or (name == "hypergeometric" and size != asked.lot_size):
                warnings += ("This is not the model or lot that the plan's risks were stated for.",)
        return source.oc(p, ratio, warnings)

    @cached_property
    def oc_curve(self) -> OCCurve:
        return self.oc_curve_under(self.requirement.model, self.requirement.lot_size)

    @property
    def size(self) -> PlanSize:
        return PlanSize(sum(stage.n for stage in self.stages) or self.n or 0, self.test_time)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """The consumer's risk if one of the plan's assumptions fails."""
        found = self.oc_curve.sensitivity(self.requirement.detection or 1.0)
        return replace(found, any_distribution=self.risk_in_any_distribution())

    def risk_in_any_distribution(self) -> float | None:
        """Return an upper bound on a life test's consumer's risk, however the lives scatter."""
        return None

    @cached_property
    def good_life_ratio(self) -> float | None:
        """The least true life, over the specified one, that meets the producer's risk."""
        source, passing = self.oc_curve, 1 - self.requirement.producer_risk
        return source.ratio_for(passing, "producer") if source.by_ratio else None

    @cached_property
    def good_p(self) -> float | None:
        """The greatest fraction failing that meets the producer's risk."""
        return self.oc_curve.good_fraction(1 - self.requirement.producer_risk)

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        """The next few plans with a larger c, if no good quality was given. They pass more lots."""
        return ()

    @cached_property
    def savings(self) -> tuple[Saving, ...]:
        """Other kinds of plan that meet the same risks with fewer units, if quick to find."""
        return ()

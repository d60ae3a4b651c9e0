"""A request for a plan: which inputs go together, what is missing, and the plan itself."""

from dataclasses import dataclass, replace
from typing import Self

from scipy.special import betainccinv

from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import option_for, shapes_of
from qcplan.planning.counting.kind import Kind
from qcplan.planning.design import design
from qcplan.planning.kinds.table import kind_named
from qcplan.planning.plan import Labels, Plan
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.planning.requirements.life import LifeTest, complement
from qcplan.planning.requirements.specification import Specification
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.mtbf import MTBFInputs
from qcplan.tasks.kinds.specification import SpecificationInputs
from qcplan.tasks.kinds.variables import VariablesInputs
from qcplan.tasks.labels import LabelInputs
from qcplan.tasks.life import LifeTestInputs, LotInputs
from qcplan.tasks.request import Request, input_
from qcplan.tasks.values import (
    AQL,
    CHANCE,
    DEFECTIVE,
    NUMBER,
    TEXT,
    WHOLE,
    PerHundred,
    parse_defective,
)
from qcplan.wording.words import rounded


@dataclass(frozen=True, kw_only=True)
class RiskInputs(Request):
    title = "Quality and risks"
    rql: float | None = input_(
        DEFECTIVE, "In place of a life: the share defective to reject, as 5%."
    )
    aql: float | None = input_(AQL, "The share defective to accept, as 0.65% or 100ppm.")
    consumer_risk: float | None = input_(CHANCE, "Of accepting a bad lot. Default: 10%.")
    confidence: float | None = input_(CHANCE, "100% minus the consumer's risk.")
    producer_risk: float | None = input_(CHANCE, "Of rejecting a good lot. Default: 5%.")


@dataclass(frozen=True, kw_only=True)
class AllowanceInputs(Request):
    title = "Hold the risks when an assumption fails"
    skew: float | None = input_(
        NUMBER, "Variables: hold the risks for every skewness up to this, as 0.5.", "S"
    )
    detection: float | None = input_(
        CHANCE, "Counts: the inspection finds only this share of the bad units, as 90%."
    )


@dataclass(frozen=True, kw_only=True)
class KindInputs(Request):
    title = "The kind of plan"
    c: int | None = input_(
        WHOLE,
        "Fix the failures allowed. 0 gives a zero acceptance plan. Default: 0, or the best for a "
        "good lot.",
        label="Acceptance number (failures allowed)",
    )
    n: int | None = input_(WHOLE, "Fix the sample: find the test time, or rate a given plan.")
    positions: int | None = input_(WHOLE, "Life tests: the units that the rig can run at once.")
    kind: str | None = input_(
        TEXT,
        "Double and sequential plans take fewer units on average.",
        "K",
        choices=("single", "double", "group", "sequential", "variables"),
        default="single",
        label="Kind of plan",
    )
    c2: int | None = input_(WHOLE, "Double: fix the failures allowed in both samples together.")
    second_ratio: float | None = input_(NUMBER, "Double: second sample over first. Default: 1.")
    group_size: int | None = input_(WHOLE, "Group: units to a tester.")
    group_rule: str | None = input_(
        TEXT,
        "Group: the acceptance number is for all failures, or for each tester's.",
        "RULE",
        choices=("total", "each"),
    )


_IN_ANY_PLAN = (*LabelInputs.inputs(), *AllowanceInputs.inputs())
SPECIFICATIONS: tuple[type[SpecificationInputs], ...] = (VariablesInputs, MTBFInputs, AQLInputs)


@dataclass(frozen=True, kw_only=True)
class DesignRequest(
    LabelInputs,
    AllowanceInputs,
    KindInputs,
    LotInputs,
    RiskInputs,
    LifeTestInputs,
    AQLInputs,
    MTBFInputs,
    VariablesInputs,
):
    def specified(self) -> type[SpecificationInputs] | None:
        """Return the class of inputs that the request uses, or None for a life or
        pass/fail test.
        """
        self._refuse_bare_aqls()
        given = self.values()
        own = next((each for each in SPECIFICATIONS if each.is_asked(given)), None)
        for name in given:
            if own and name not in (*own.inputs(), *own.shares, *_IN_ANY_PLAN):
                raise InputError(f"`{name}` has no place in {own.plan_name}. Leave it out.")
        return own

    def _refuse_bare_aqls(self) -> None:
        for name, aql in (("aql", self.aql), *(("classes", aql) for _, aql in self.classes)):
            counts_defects = str(self.count).strip().casefold() == "defects"
            if aql and isinstance(aql, PerHundred) and not counts_defects:
                try:
                    parse_defective(aql.text)
                except InputError as error:
                    raise InputError(f"`{name}`: {error}") from None

    def settings(self) -> Kind:
        return kind_named(self.kind or "single", self.values())

    def missing_shapes(self) -> list[str]:
        if self.data or self.shape_range or self.distribution is None:
            return []
        return shapes_of(self.named_distribution())

    def as_meant(self) -> Self:
        """Complete a request that gives only a reliability, or only a plan's numbers.

        A contract often says no more than that. The missing requirement follows from what it says.
        """
        if self.specified():
            return self
        said = {*self.life_fields(), *self.given("rql", "aql")}
        if self.reliability is not None and said <= {"reliability", "aql"}:
            return replace(self, reliability=None, rql=complement(self.reliability))
        is_bare = said <= {"test_time", "unit"} and self.given("c", "test_time")
        if self.n is None or not is_bare or not 0 <= (c := self.c or 0) < self.n:
            return self
        # The upper confidence bound of Clopper and Pearson, which a lot that passes has shown.
        bound = float(betainccinv(c + 1, self.n - c, self.consumer_limit))
        if (bound := bound / (self.detection or 1)) >= 1:
            raise InputError(
                "With this `detection`, so small a sample shows nothing. Give a larger `n`."
            )
        share = min(float(rounded(bound, 3, up=True)), (1 + bound) / 2)
        if self.test_time is None:
            return replace(self, rql=share)
        return replace(self, life=self.test_time, reliability=complement(share))

    @property
    def consumer_limit(self) -> float:
        return self.consumer_risk or complement(self.confidence or 0.9)

    @property
    def needs_distribution(self) -> bool:
        """Whether the plan needs a lifetime distribution, or was given one that it can use."""
        is_whole = self.distribution is not None and not self.missing_shapes()
        if is_whole or self.given("data", "shape", "param", "shape_range", "shape_risk", "method"):
            return True
        if self.life is None:
            return len(self.given("reliability", "test_time")) < 2
        return self.life_test(None).needs_distribution

    def missing(self) -> list[str]:
        """List the inputs that must still be given, each as a message names it."""
        if (meant := self.as_meant()) is not self:
            return meant.missing()
        Labels(**self.labels())
        if own := self.specified():
            return own.lacking(self.values())
        attributes, timed = self.given("rql", "aql"), self.life_fields()
        if attributes and timed:
            raise InputError(
                f"`{attributes[0]}` describes a pass/fail test and `{timed[0]}` a life test. "
                "Use one kind."
            )
        needed: dict[str, object] = {"`rql` (or `lot_size`, for the AQL tables)": self.rql}
        if not attributes:
            has_shape = self.given("shape", "param", "data", "shape_range")
            needed = {
                "`life`" if timed else "`life` (or `rql`, for a pass/fail test)": self.life,
                "`test_time` (or `n`)": self.given("test_time", "n") or None,
            }
            if self.needs_distribution and not self.is_family_open:
                hint = "" if has_shape else " with its `shape`, or `data`"
                needed[f"`distribution`{hint}"] = self.distribution
                needed |= {
                    f"{option_for(name)} (or `data`)": None for name in self.missing_shapes()
                }
        if self.settings().needs_good_quality:
            needed |= {"`aql`": self.aql} if attributes else {"`good_life`": self.good_life}
        return [name for name, value in needed.items() if value is None]

    def plan(self) -> Plan:
        if len(self.given("consumer_risk", "confidence")) > 1:
            raise InputError("`consumer_risk` and `confidence` say the same thing. Give only one.")
        meant, about_source = self.as_meant(), tuple[str, ...]()
        test: AttributeTest | LifeTest | Specification
        if own := self.specified():
            test, about_source = own.specification(self.values()), own.cautions(self.values())
        elif meant.rql is not None:
            test = AttributeTest(meant.rql, self.aql)
        elif meant.needs_distribution:
            source = meant.source()
            test, about_source = meant.life_test(source), source.warnings
        else:
            test = meant.life_test(None)
        plan = design(
            test,
            consumer_risk=self.consumer_limit,
            producer_risk=self.producer_risk or 0.05,
            c=self.c,
            n=self.n,
            kind=self.settings(),
            lot_size=self.lot_size,
            model=self.model or "binomial",
            skew=self.skew,
            detection=self.detection,
            positions=self.positions,
        )
        return self.stamped(replace(plan, warnings=(*about_source, *plan.warnings)))

    def stamped(self, plan: Plan) -> Plan:
        """Return the plan with this request's labels, and the command that gives it again."""
        again = replace(
            self, **(self.specified() or SpecificationInputs).settled(self.values(), plan)
        )
        return replace(plan.labelled(**self.labels()), command=again.command_line("design"))

"""Several classes of defect, each with its own AQL plan. The lot must pass in all of them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.procedure import Stage
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Decision, Results
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.findings import SwitchingOutcome, VerdictFindings
from qcplan.planning.kinds.aql import AQLPlan, Standard, requirement_of, with_outcome
from qcplan.planning.plan import Plan, Risk
from qcplan.planning.requirements.aql import AQLRequirement, AQLTest
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.standards.lookup import Lookup
from qcplan.planning.standards.oc_curve import ClassesOCCurve
from qcplan.planning.standards.tables import TIGHTENED
from qcplan.wording.counts import in_class
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import counted, suggestion

_OWN_FIELDS = ("kind", "stages", "consumer", "producer", "standard", "why")


@dataclass(frozen=True)
class DefectClass:
    name: str
    n: int
    c: int | None
    kind: str
    stages: tuple[Stage, ...]
    consumer: Risk
    producer: Risk
    standard: Standard
    why: str | None


def _largest_sample(asked: AQLRequirement, aqls: Iterable[float | None], inspection: str) -> int:
    """Return the largest first sample that any of these AQLs takes under this inspection."""
    lookups = (Lookup(replace(asked, aql=aql), inspection) for aql in aqls if aql)
    return max((each.stages()[0].n for each in lookups if each.is_known), default=0)


@dataclass(frozen=True, kw_only=True)
class ClassesPlan(Plan):
    type_name: ClassVar[str] = "aql_classes"
    judged_by: ClassVar[tuple[str, ...]] = ("data", "defects", "tested")
    rows_type: ClassVar[type] = DefectCounts

    requirement: AQLRequirement = field(repr=False)
    standard: Standard
    classes: tuple[DefectClass, ...] = field(repr=False)

    @classmethod
    def designed(cls, test: AQLTest, common: Requirement, kind: Kind) -> Self:
        asked = requirement_of(test, common, kind)
        aqls = test.classes or {}
        severities = {name: test.severity(name) for name in aqls}
        plans = {
            name: AQLPlan.looked_up(replace(asked, aql=aql), severities[name])
            for name, aql in aqls.items()
            if aql
        }
        largest = max(plan.n for plan in plans.values())
        for name in aqls.keys() - plans.keys():
            # Its own rejections must not leave it with the sample of reduced inspection.
            n = max(largest, _largest_sample(asked, aqls.values(), severities[name].inspection))
            plans[name] = AQLPlan.looked_up(replace(asked, aql=0.0, n=n), severities[name])
        plans = {name: plans[name] for name in aqls}
        first, *others = (plan.standard for plan in plans.values())
        is_shared = all(each.inspection == first.inspection for each in others)
        return cls(
            kind="double" if any(plan.grouped_by for plan in plans.values()) else "single",
            requirement=asked,
            warnings=tuple(dict.fromkeys(w for plan in plans.values() for w in plan.warnings)),
            standard=replace(first, aql=None, inspection=first.inspection if is_shared else None),
            classes=tuple(
                DefectClass(name, plan.n, plan.c, *(getattr(plan, own) for own in _OWN_FIELDS))
                for name, plan in plans.items()
            ),
        )

    @cached_property
    def plans(self) -> Mapping[str, AQLPlan]:
        """Each class's own plan, by the name of the class."""
        return {
            each.name: AQLPlan(
                requirement=replace(
                    self.requirement, aql=each.standard.aql, n=None if each.standard.aql else each.n
                ),
                **{own: getattr(each, own) for own in _OWN_FIELDS},
            )
            for each in self.classes
        }

    @property
    def n(self) -> int:
        """The units to draw. A class with a smaller sample takes the first of them."""
        return max(each.n for each in self.classes)

    @property
    def lot_size_starts(self) -> tuple[int, ...]:
        return self.requirement.lot_size_starts

    @cached_property
    def good_p(self) -> None:
        return None

    def rule_values(self) -> object:
        return [(name, plan.id) for name, plan in self.plans.items()]

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> ClassesOCCurve:
        return ClassesOCCurve(
            {n: plan.oc_curve_under(model_name, lot_size) for n, plan in self.plans.items()}
        )

    def check(self) -> None:
        if not 0 < len({*map(name_key, self.plans)}) == len(self.classes):
            raise InputError("its classes do not each have a name of their own")
        for plan in self.plans.values():
            plan.check()

    def results_of(self, values: Any) -> dict[str, Any]:
        if not isinstance(values, Mapping):
            raise InputError("This plan has classes. Give the count of each, by its name.")
        return {
            "defects": tuple(
                (name, count)
                for name, counts in values.items()
                for count in super(ClassesPlan, self).results_of(counts)["failures"]
            )
        }

    def decide(self, results: Results) -> Decision:
        counts: dict[str, list[int]] = {name_key(name): [] for name in self.plans}
        for name, count in results.defects or ():
            if name_key(str(name)) not in counts:
                raise InputError(
                    f"`defects` names '{name!s:.60}', which is no class of this plan. "
                    + suggestion(str(name), self.plans)
                )
            counts[name_key(str(name))].append(count)
        if (tested := results.tested) is not None:
            tested = checks.whole(tested, "`tested`", 0, self.requirement.lot_size)
        found = {}
        for name, plan in self.plans.items():
            own = counts[name_key(name)]
            if isinstance(results.data, DefectCounts):
                typed, tested = results.data.typed(name, plan.n)
                own = list(typed)
            found[name] = self._of_class(name, own, tested, is_counted=results.data is not None)
        verdicts = {each.verdict for each in found.values()}
        verdict = next(each for each in (REJECT, CONTINUE, ACCEPT) if each in verdicts)
        outcomes = (self._outcome(name, each) for name, each in found.items())
        return Decision(
            verdict,
            joined((in_class(n, d.reason) for n, d in found.items() if d.verdict == verdict)),
            sum(each.failures for each in found.values()),
            max(each.tested for each in found.values()),
            tuple(in_class(n, text) for n, each in found.items() for text in each.warnings),
            findings=VerdictFindings(tuple(outcomes)),
        )

    def _outcome(self, name: str, decision: Decision) -> SwitchingOutcome:
        outcome = replace(decision.findings.switching[0], name=name)
        if self.plans[name].standard.aql or outcome.inspection == TIGHTENED:
            return outcome
        aqls = (each.standard.aql for each in self.classes)
        is_enough = outcome.tested >= _largest_sample(self.requirement, aqls, TIGHTENED)
        return replace(outcome, passes_tightened=outcome.passes_tightened and is_enough)

    @property
    def allowing_none(self) -> list[str]:
        """The classes that have one sample, but are rejected by a defect in the second too."""
        is_double = self.kind == "double"
        return [each.name for each in self.classes if is_double and not each.standard.aql]

    def _found_in_second_sample(
        self, plan: AQLPlan, counts: list[int], tested: int | None
    ) -> Decision:
        found = checks.whole(counts[0], "`defects`", 0, limits.SAMPLE_SIZE) + counts[1]
        both = max(sum(stage.n for stage in each.stages) for each in self.classes)
        reason = _("The second sample has a defect of this class. The plan allows none.")
        decision = Decision(REJECT, reason, found, tested or both)
        return with_outcome(decision, plan.lookup, False, False)

    def _of_class(
        self, name: str, counts: list[int], tested: int | None, *, is_counted: bool
    ) -> Decision:
        """Judge one class. Of the units `tested`, it takes as many as its own samples hold."""
        plan = self.plans[name]
        if not counts:
            inspection, approved = plan.lookup.inspection, self.requirement.allow_reduced
            outcome = SwitchingOutcome(name, CONTINUE, None, 0, inspection, approved)
            findings = VerdictFindings((replace(outcome, switches=plan.lookup.switches),))
            reason = _("No count was given. Give it, even if it is 0.")
            return Decision(CONTINUE, reason, 0, 0, findings=findings)
        try:
            if len(counts) == 2 and name in self.allowing_none:
                if checks.whole(counts[1], "`defects`", 0, limits.SAMPLE_SIZE):
                    return self._found_in_second_sample(plan, counts, tested)
                counts, tested = counts[:1], tested and min(tested, plan.n)
            if len(counts) > len(plan.stages):
                samples = counted(len(plan.stages), "sample")
                raise InputError(f"it has {samples}, but `failures` gives {len(counts)} counts.")
            planned = sum(stage.n for stage in plan.stages[: len(counts)])
            own = None if tested is None or tested >= planned else tested
            # A file that has more units than any class takes must not pass for one sample.
            own = tested if is_counted and (tested or 0) > max(self.n, planned) else own
            return plan.decide(Results(failures=tuple(counts), tested=own))
        except InputError as error:
            raise InputError(f"Class {name}: {error}".replace("`failures`", "`defects`")) from None

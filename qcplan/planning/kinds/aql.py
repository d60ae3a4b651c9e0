"""A single or double plan from the AQL tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import floats
from qcplan.planning.counting import tally
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.one_sample_plan import OneSamplePlan
from qcplan.planning.counting.procedure import Stage, checked_stages, procedure_of
from qcplan.planning.counting.tally import Tally
from qcplan.planning.decision import ACCEPT, Decision, Results
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.findings import SwitchingOutcome
from qcplan.planning.kinds.counted import Finding
from qcplan.planning.kinds.double import stage_of_rows
from qcplan.planning.plan import Risk
from qcplan.planning.requirements.aql import AQLRequirement, AQLTest, Severity
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.standards.built_in import FILES
from qcplan.planning.standards.lookup import LIMITING_CHANCE, Lookup
from qcplan.planning.standards.oc_curve import AQLOCCurve
from qcplan.planning.standards.scheme import lenient
from qcplan.planning.standards.table_checks import fault_in
from qcplan.planning.standards.tables import INSPECTIONS, TIGHTENED
from qcplan.wording.counts import (
    Counted,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import percent

_PRODUCER_RISK = 0.05


@dataclass(frozen=True)
class Standard:
    name: str
    """The key of a built-in standard, or the name of the user's own table."""
    level: str
    inspection: str | None
    """Normal, tightened or reduced. It is None if the plan's classes have different ones."""
    code_letter: str
    aql: float | None

    @classmethod
    def of(cls, lookup: Lookup) -> Self:
        asked = lookup.asked
        name = asked.table.name if asked.table else asked.standard
        return cls(name, asked.level, lookup.inspection, lookup.letter, asked.aql)


def check_table(lookup: Lookup) -> None:
    """Refuse a saved plan whose table has no plan for it."""
    asked = lookup.asked
    checks.choice(asked.count, "`count`", ("defectives", "defects"))
    checks.choice(lookup.inspection, "`inspection`", INSPECTIONS)
    if asked.table is None and asked.standard not in FILES:
        raise InputError(f"this qcplan has no standard '{asked.standard:.40}'")
    if (asked.table and any(map(fault_in, asked.table.lines))) or not lookup.is_known:
        raise InputError("its table has no sound plan for it")


def with_outcome(
    decision: Decision, lookup: Lookup, ends_reduced: bool, passes_tightened: bool
) -> Decision:
    """Add what the decision means for the switching rules to its findings."""
    outcome = SwitchingOutcome(
        "",
        decision.verdict,
        decision.failures,
        decision.tested,
        lookup.inspection,
        lookup.asked.allow_reduced,
        ends_reduced=ends_reduced,
        passes_tightened=passes_tightened,
        switches=lookup.switches,
    )
    return replace(decision, findings=replace(decision.findings, switching=(outcome,)))


def requirement_of(test: AQLTest, asked: Requirement, kind: Kind) -> AQLRequirement:
    refuse_unused(asked, "a plan from the AQL tables", "n", "model", "c2")
    defaults = {
        "consumer_risk": LIMITING_CHANCE,
        "producer_risk": _PRODUCER_RISK,
        "second_ratio": 1,
    }
    for name, usual in defaults.items():
        if getattr(asked, name) not in (None, usual):
            raise InputError(f"The AQL tables fix the plan and its risks. Leave out `{name}`.")
    if asked.c or (asked.c == 0 and kind.name == "double"):
        raise InputError(
            "With the AQL tables, `c` can only be 0, for a single plan that allows no defect. "
            "Leave it out to get the table's plan."
        )
    return test.recorded(asked, kind.name)


def check_within_lot(tested: int, lot_size: int) -> None:
    if tested > lot_size:
        raise InputError(
            f"{tested:,} units were inspected, but the plan is for a lot of {lot_size:,}. "
            "Design it for this lot's `lot_size`."
        )


def narrow_pass() -> str:
    return _("The lot passes narrowly, so the next lot gets normal inspection.")


def _too_weak(passing: float) -> tuple[str, ...]:
    if passing <= LIMITING_CHANCE:
        return ()
    return (
        f"With this `detection`, even a lot that is all defective passes {percent(passing)} of the "
        "time. Inspect more units, or find more of the bad ones.",
    )


@dataclass(frozen=True, kw_only=True)
class AQLPlan(OneSamplePlan):
    type_name: ClassVar[str] = "aql"
    judged_by: ClassVar[tuple[str, ...]] = ("data", "failures", "tested")

    requirement: AQLRequirement = field(repr=False)
    standard: Standard
    why: str | None = field(default=None, repr=False)
    """Why the lot log calls for this inspection."""

    @classmethod
    def designed(cls, test: AQLTest, common: Requirement, kind: Kind) -> Self:
        return cls.looked_up(requirement_of(test, common, kind), test.severity())

    @classmethod
    def looked_up(cls, asked: AQLRequirement, severity: Severity) -> Self:
        lookup = Lookup(asked, severity.inspection)
        source = lookup.curve(stages := lookup.stages())
        if stages[-1].reject > sum(stage.n for stage in stages) and not asked.counts_defects:
            raise InputError(
                f"The table's plan rejects at {stages[-1].reject:,}, which is more than the units "
                "that it inspects, so it would accept any lot. Correct the table, or give "
                "`count='defects'` if a unit can have several."
            )
        # The limiting quality is where the plan passes one lot in ten, with some units missed.
        found = asked.detection or 1.0
        limiting = (source.fraction_for(LIMITING_CHANCE) or 1.0) / found
        bad, good, procedure = (
            limiting if asked.counts_defects else min(limiting, 1.0),
            asked.aql or 0.0,
            source.procedure,
        )
        qualities = floats([bad * found, good])
        passing = LIMITING_CHANCE if bad == limiting else float(procedure.acceptance(qualities)[0])
        samples = procedure.average_sample(qualities).tolist()
        rejected = float(procedure.rejection(qualities)[1])
        producer = Risk(good, rejected, asked.producer_risk, samples[1])
        return cls(
            kind="single" if len(stages) == 1 else "double",
            stages=stages,
            consumer=Risk(bad, passing, LIMITING_CHANCE, samples[0]),
            producer=None if asked.aql is None else producer,
            requirement=asked,
            warnings=(*severity.warnings, *_too_weak(passing)),
            standard=Standard.of(lookup),
            why=severity.why,
        )

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.requirement, str(self.standard.inspection))

    @property
    def lot_size_starts(self) -> tuple[int, ...]:
        return self.requirement.lot_size_starts

    @cached_property
    def alternatives(self) -> tuple[()]:
        """The table fixes the plan, so no other is offered."""
        return ()

    @property
    def deciding_stages(self) -> tuple[Stage, ...]:
        return lenient(self.stages)

    @property
    def is_whole_lot(self) -> bool:
        return self.n == self.requirement.lot_size

    @property
    def grouped_by(self) -> Literal["stage"] | None:
        return "stage" if len(self.stages) > 1 else None

    def rule_values(self) -> object:
        return self.stages, self.standard.inspection

    @cached_property
    def oc_curve(self) -> AQLOCCurve:
        return self.oc_curve_under(self.requirement.model, self.requirement.lot_size)

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> AQLOCCurve:
        model = model_named(model_name, lot_size, self.requirement.detection)
        source = self.lookup.curve(self.stages)
        if self.requirement.counts_defects and model.name != self.requirement.model:
            raise InputError("Counts of defects are Poisson. Leave out `model`.")
        return replace(
            source,
            procedure=procedure_of(self.deciding_stages, model),
            bad=self.consumer.p,
            scheme=self.lookup.scheme() if lot_size == self.requirement.lot_size else None,
        )

    def check(self) -> None:
        asked = self.requirement
        check_table(self.lookup)
        if not 1 <= len(self.stages) <= 2 or not self.consumer.p:
            raise InputError("its parts do not belong to one plan")
        for stage in self.stages:
            checks.whole(stage.n, "its sample", 1, asked.lot_size)
        # A unit can have several defects, so a small sample rules out no count.
        checked_stages(stage._replace(n=limits.SAMPLE_SIZE) for stage in self.deciding_stages)

    @property
    def what_counts(self) -> Counted:
        return "defects" if self.requirement.counts_defects else "defectives"

    def from_counts(self, counts: Sequence[int], tested: int | None, running: bool) -> Finding:
        if not self.requirement.counts_defects:
            return super().from_counts(counts, tested, running)
        # A unit can have several defects, so only the units are checked against the sample.
        parts = tally.from_counts([0] * len(counts), [s.n for s in self.stages], tested, running)
        found = [checks.whole(count, "`failures`", 0, limits.SAMPLE_SIZE) for count in counts]
        return self.by_stages([Tally(k, p.units - k) for k, p in zip(found, parts, strict=True)])

    def from_rows(self, sample: Sample) -> Finding:
        if self.requirement.counts_defects:
            raise InputError(
                "This plan counts defects, and a unit can have several. Give their number with "
                "`failures`."
            )
        parts = stage_of_rows(sample, self.n) if self.grouped_by else None
        return self.by_stages(tally.from_rows(None, sample, parts))

    def bounds(self, total: Tally) -> tuple[float | None, float | None]:
        if self.grouped_by or self.is_whole_lot or self.requirement.counts_defects:
            return None, None
        return super().bounds(total)

    def is_judged_by(self, rows: object) -> bool:
        if isinstance(rows, DefectCounts):
            return self.requirement.counts_defects and list(rows.classes) == [""]
        return isinstance(rows, Sample | self.rows_type)

    def decide(self, results: Results) -> Decision:
        if isinstance(results.data, DefectCounts):
            counts, tested = results.data.typed("", self.n)
            results = Results(failures=counts, tested=tested)
        decision, last = super().decide(results), self.stages[-1]
        check_within_lot(decision.tested, self.requirement.lot_size)
        accepted = decision.verdict == ACCEPT
        if is_marginal := accepted and decision.failures > (last.accept or 0):
            total = self.tally_text(Tally(decision.failures, decision.tested - decision.failures))
            between = _(
                "That is above the accept number, {c:,}, but below the reject number, {r:,}."
            ).format(c=last.accept, r=last.reject)
            decision = replace(decision, reason=joined([total, between, narrow_pass()]))
        would_pass = accepted and self._passes_tightened(decision)
        return with_outcome(decision, self.lookup, is_marginal, would_pass)

    def _passes_tightened(self, decision: Decision) -> bool:
        """Whether these results would have passed the tightened plan too."""
        tightened = Lookup(self.requirement, TIGHTENED)
        if self.standard.inspection == TIGHTENED or not tightened.is_known:
            return self.standard.inspection == TIGHTENED
        n, accept, _ = tightened.stages()[0]
        return decision.tested >= n and decision.failures <= (accept or 0)

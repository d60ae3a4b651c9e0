"""What the plans that count failures in stages share: their OC curve, and their verdict."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.counting import tally
from qcplan.planning.counting.curve import Curve
from qcplan.planning.counting.goal import Goal, Quality, quality
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.oc_curve import CountedOCCurve
from qcplan.planning.counting.procedure import Stage, checked_stages, procedure_of
from qcplan.planning.counting.tally import SAME_TIME, Tally
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Decision, Results
from qcplan.planning.doubt.evidence import Doubt, Evidence, FamilyRisk, LongerTest
from qcplan.planning.oc import Side
from qcplan.planning.plan import Plan, Risk, SpecifiedLot
from qcplan.wording.counts import (
    Counted,
    allowed,
    found_in,
    rejecting,
    too_many,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import counted, number

# A test that ran longer than this share of its time may have counted late failures.
_OVERRUN = 1.001


@dataclass(frozen=True)
class Finding:
    verdict: str
    reason: str
    units: Tally
    """The units that the verdict rests on."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class CountedPlan(Plan):
    judged_by: ClassVar[tuple[str, ...]] = ("data", "failures", "tested", "elapsed")
    settings_type: ClassVar[type[Kind]]

    stages: tuple[Stage, ...] = field()
    consumer: Risk = field()
    producer: Risk | None = None

    @abstractmethod
    def from_rows(self, sample: Sample) -> Finding: ...

    def from_counts(self, counts: Sequence[int], tested: int | None, running: bool) -> Finding:
        sizes = [stage.n for stage in self.stages]
        return self.by_stages(tally.from_counts(counts, sizes, tested, running))

    def bounds(self, total: Tally) -> tuple[float | None, float | None]:
        """Return a lower confidence bound on the life, and an upper one on the fraction failing."""
        return None, None

    @property
    def n(self) -> int:
        return self.stages[0].n

    @property
    def deciding_stages(self) -> tuple[Stage, ...]:
        """The stages, changed if need be so that the last one decides every count."""
        return self.stages

    @property
    def what_counts(self) -> Counted:
        return "failures"

    def rejecting(self, stage: Stage) -> str:
        """Say when to reject the lot, while this stage is not finished."""
        return rejecting(self.what_counts, stage.reject)

    def tally_text(self, total: Tally) -> str:
        return found_in(self.what_counts, total.failed, total.units)

    @property
    def separate_testers(self) -> int:
        """How many test rigs must each pass on their own, in a group plan. Otherwise it is 1."""
        return 1

    @cached_property
    def settings(self) -> Kind:
        return self.settings_type.from_inputs(vars(self.requirement))

    @cached_property
    def oc_curve(self) -> CountedOCCurve:
        return self.oc_curve_under(self.requirement.model, self.requirement.lot_size)

    def oc_curve_under(self, model_name: str, lot_size: int | None) -> CountedOCCurve:
        asked = self.requirement
        model = model_named(model_name, lot_size, asked.detection)
        self.settings.check(asked, model)
        procedure = procedure_of(self.stages, model, self.separate_testers)
        if self.curve is None or asked.life is None:
            bad = self.life.fraction_failed if self.life else asked.rql
            return CountedOCCurve(procedure, bad=bad, good=asked.aql)
        good = asked.good_life and asked.good_life / asked.life
        return CountedOCCurve(procedure, self.curve, bad=1.0, good=good)

    def goal(self) -> Goal:
        """Rebuild, from the plan's own saved values, the goal that it was searched for."""
        source, asked = self.oc_curve, self.requirement
        model = source.procedure.model

        def lot(point: float, side: Side) -> Quality:
            if source.curve is None:
                return quality(model, point, bad=side == "consumer")
            fractions, weights = source.curve.fractions(math.log(point), side)
            return quality(model, fractions[:, 0], weights, bad=side == "consumer")

        assert source.bad is not None
        good = None if source.good is None else lot(source.good, "producer")
        return Goal(
            model, lot(source.bad, "consumer"), asked.consumer_risk, good, asked.producer_risk
        )

    def check(self) -> None:
        asked = self.requirement
        checked_stages(self.stages)
        has_distribution = self.distribution is not None
        if self.life is None:
            is_consistent = self.test_time is None and asked.rql is not None
            is_consistent &= not has_distribution
        else:
            # Only a test of a B-life or a median can do without a distribution.
            is_consistent = self.test_time is not None and asked.rql is None
            is_consistent &= has_distribution or bool(self.life.fraction_failed)
        is_consistent &= has_distribution == (self.curve is not None)
        if not is_consistent or self.settings.name != self.kind:
            raise InputError("its parts do not belong to one plan")
        if asked.good_life is not None and not asked.good_life > (asked.life or math.inf):
            raise InputError("its good life is no longer than its specified life")

    def decide(self, results: Results) -> Decision:
        sample = results.data if isinstance(results.data, Sample) else None
        found = self._from_file(sample) if sample else self._from_typed(results)
        total = found.units
        failed = tally.failed_units(self.test_time, sample) if sample else ()
        return Decision(
            found.verdict, found.reason, total.failed, total.units, found.warnings,
            *self.bounds(total), failed_units=failed,
        )  # fmt: skip

    def _from_file(self, sample: Sample) -> Finding:
        found = self.from_rows(sample)
        if (has_unknown_time := tally.found_at_a_check(self.test_time, sample)).any():
            verdict_if_times_exact = found.verdict
            units = counted(sample.counts[has_unknown_time].sum(), "unit")
            sample = replace(
                sample, start=np.where(has_unknown_time, 0.0, sample.start), entry=None
            )
            if (found := self.from_rows(sample)).verdict != verdict_if_times_exact:
                raise InputError(
                    f"{units} had failed when the test was checked at "
                    f"{self.with_unit(number(sample.end[has_unknown_time].min()))}, perhaps before "
                    f"{self.duration}, and the verdict depends on that. Give start and end "
                    "columns: when each was last seen working, and first seen failed. If nobody "
                    "knows, count them with `failures`."
                )
        return replace(found, warnings=(*self._late_failures(sample), *found.warnings))

    def _from_typed(self, results: Results) -> Finding:
        counts, elapsed, time = results.failures or (), results.elapsed, self.test_time
        if elapsed is not None and time is None:
            raise InputError("This plan has no test time. Leave out `elapsed`.")
        share = 1.0 if elapsed is None else checks.time(elapsed, "`elapsed`") / (time or 1)
        most, part = (self.groups, "tester") if self.groups else (len(self.stages), "stage")
        if not 1 <= len(counts) <= most:
            raise InputError(
                f"The plan has {counted(most, part)}, but `failures` was given {len(counts)} times."
            )
        found = self.from_counts(counts, results.tested, running=share < 1 - SAME_TIME)
        if found.verdict == CONTINUE and found.units.unfinished and time:
            left = self.with_unit(number(time * (1 - share)))
            running = _("The test has {time} to run.").format(time=left)
            return replace(found, reason=joined([running, found.reason]))
        if share > _OVERRUN and found.units.failed:
            return replace(found, warnings=(*found.warnings, ran_too_long(self.duration)))
        return found

    def _late_failures(self, sample: Sample) -> Iterator[str]:
        failed, survived = tally.outcomes(self.test_time, sample)
        if late := int(sample.counts[survived & (sample.end < math.inf)].sum()):
            yield joined(
                [
                    ngettext(
                        "{n:,} unit failed after {time}, which counts as surviving.",
                        "{n:,} units failed after {time}, which counts as surviving.",
                        late,
                    ).format(n=late, time=self.duration),
                    _(
                        "If those times are only when the failures were found, this verdict may be "
                        "wrong. Then record when each unit was last seen working, and first seen "
                        "failed."
                    ),
                ]
            )
        stop = (self.test_time or math.inf) * (1 + SAME_TIME)
        if vague := int(sample.counts[failed & (sample.end > stop)].sum()):
            yield joined(
                [
                    ngettext(
                        "{n:,} unit failed between two inspections, perhaps only after {time}.",
                        "{n:,} units failed between two inspections, perhaps only after {time}.",
                        vague,
                    ).format(n=vague, time=self.duration),
                    _("To be safe, that counts as failing."),
                ]
            )

    def to_do(self, units: Tally, size: int) -> str:
        """Tell the inspector what is left to do in one part of the test."""
        missing, sentences = size - units.units, []
        if running := units.unfinished:
            unfinished = ngettext(
                "{n:,} unit has not yet run for {time}.",
                "{n:,} units have not yet run for {time}.",
                running,
            )
            sentences += [
                unfinished.format(n=running, time=self.duration),
                _("Run each to the full time, or replace any that was taken off early."),
            ]
        if missing > 0:
            more = ngettext("Test {n:,} more unit.", "Test {n:,} more units.", missing)
            if self.test_time:
                more = ngettext(
                    "Test {n:,} more unit for {time}.", "Test {n:,} more units for {time}.", missing
                )
            sentences.append(more.format(n=missing, time=self.duration))
        return joined(sentences)

    def by_stages(self, tallies: Sequence[Tally]) -> Finding:
        total, surplus_units, notes = Tally(), 0, tuple[str, ...]()
        parts = zip(self.deciding_stages, [*tallies, Tally()], strict=False)
        for index, (stage, part) in enumerate(parts):
            total, surplus_units = total + part, surplus_units + max(part.finished - stage.n, 0)
            if part.units > stage.n:
                notes += (more_than_planned(part.units, stage.n),)
            final_warnings = notes
            if any(later.units for later in tallies[index + 1 :]):
                final_warnings += (
                    _("The first sample decided the lot, so the second was not counted."),
                )
            if total.failed - surplus_units >= stage.reject:
                reason = joined([self.tally_text(total), too_many(stage.reject)])
                return Finding(REJECT, reason, total, final_warnings)
            most = -1 if stage.accept is None else stage.accept
            if part.finished >= stage.n and total.failed <= most:
                reason = joined([self.tally_text(total), allowed(most)])
                return Finding(ACCEPT, reason, total, final_warnings)
            could_accept = part.finished >= stage.n and total.failed - surplus_units <= most
            if surplus_units and (could_accept or total.failed >= stage.reject):
                size = total.finished - surplus_units
                message = _(
                    "{tested:,} units were tested where the plan takes {n:,}, and the verdict "
                    "depends on which count. Give only the {n:,} that were drawn first."
                )
                raise InputError(message.format(tested=total.finished, n=size))
            if part.finished < stage.n:
                reason = joined(
                    [
                        self.tally_text(total),
                        _("Take the second sample.") if index and not part.units else "",
                        self.to_do(part, stage.n),
                        _("Count both samples together.") if index else "",
                        self.rejecting(stage),
                    ]
                )
                return Finding(CONTINUE, reason, total, notes)
        raise InputError("The plan's last stage does not decide the lot. Design it again.")


@dataclass(frozen=True, kw_only=True)
class SearchedPlan(CountedPlan):
    """A plan that qcplan searched for. It has these fields if it is a life test."""

    test_time: float | None = None
    distribution: SpecifiedLot | None = None
    doubt: Doubt | None = None
    """How the plan allows for doubt about the shape, and what that costs."""
    evidence: Evidence | None = None
    """The fit to the past lifetimes that the plan rests on."""
    curve: Curve | None = None
    """The fraction that fails the test, for each true life. The OC curve is built on it."""
    families: tuple[FamilyRisk, ...] = ()
    longer_tests: tuple[LongerTest, ...] = ()
    history_acceptance: float | None = None
    """How often a lot like the past lifetimes passes."""
    format_1: str | None = field(default=None, compare=False)
    """If the plan came from a format 1 file, the fields that its id covers, as they were saved."""

    @property
    def time_in_use(self) -> float | None:
        """The least time in use that the test stands for."""
        asked = self.requirement
        factor = min(asked.acceleration_range or [asked.acceleration or 1.0])
        return self.test_time and self.test_time * factor

    def risk_in_any_distribution(self) -> float | None:
        if self.life is None or self.time_in_use is None or self.life.basis == "scale":
            return None
        if self.curve is None:
            return self.consumer.risk
        ratio, failing = self.time_in_use / self.life.value, self.life.fraction_failed
        if ratio < 1 - SAME_TIME:
            return 1.0
        # By Markov's inequality, at most 1 / ratio of the units outlast `ratio` mean lives.
        least = max(1 - 1 / ratio, 0.0) if failing is None else failing
        return float(self.oc_curve.acceptance(np.array([least]), False, "consumer")[0])


def ran_too_long(time: str) -> str:
    caution = _("The test ran too long. Count only the failures in the first {time}.")
    return caution.format(time=time)


def more_than_planned(n: int, planned: int) -> str:
    return _(
        "{n:,} units are recorded, but the plan takes {planned:,}. The plan's risks are stated for "
        "its own sample."
    ).format(n=n, planned=planned)

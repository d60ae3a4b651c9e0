"""The form in which the results of one characteristic are entered."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from qcplan.guards import limits
from qcplan.inspection.lots.progress import Progress, has_two_samples, is_life_test
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.inspection.slips import plausible_range
from qcplan.lifetimes.units import unit_name
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.products import rules
from qcplan.tasks.values import typed
from qcplan.web.forms import FormField
from qcplan.wording.translation import gettext as _

READINGS, UNITS, COUNT = "readings", "units", "count"
# The names of a unit's fields end in its place in the sample, and a class's in its index.
UNIT, CONFIRMED, DEFECT, CLASS = "unit-", "confirmed-", "defect-", "class-"


@dataclass(frozen=True)
class UnitCell:
    place: int
    """Its place in the characteristic's sample, from 1."""
    number: int
    """The number that the inspector wrote on it when it was pulled."""
    recorded: str | None = None
    has_failed: bool = False


@dataclass(frozen=True)
class CheckForm:
    progress: Progress
    first_unit: int
    way: str
    """`readings`, `units` for pass or fail unit by unit, or `count`."""

    @classmethod
    def of(cls, progress: Progress, first_unit: int, wanted: str | None) -> "CheckForm":
        ways = _ways(progress)
        return cls(progress, first_unit, wanted if wanted in ways else ways[0])

    @property
    def planned(self) -> PlannedCharacteristic:
        return self.progress.planned

    @property
    def ways(self) -> list[str]:
        return _ways(self.progress)

    @property
    def sample(self) -> int | None:
        return self.progress.current.number if has_two_samples(self.planned) else None

    @property
    def plausible(self) -> tuple[float, float] | None:
        return plausible_range(ends) if (ends := self.planned.plan.limits) else None

    @property
    def failures_to_reject(self) -> int | None:
        """How many more failed units reject this sample, if one number says that."""
        stages = self.planned.plan.stages if "" in self.planned.parts else ()
        if not 0 < len(stages) <= 2:
            return None
        samples = self.progress.samples[: self.progress.current.number]
        found = sum(sum(each.so_far.failures.values()) for each in samples)
        return stages[len(samples) - 1].reject - found

    @property
    def limits_text(self) -> str:
        """The limits as numbers, so that nobody has to add up a tolerance."""
        return rules.specification(replace(self.planned, specification=""))

    @property
    def keypad(self) -> str:
        """A phone's keypad for decimals has no minus sign."""
        ends = self.planned.plan.limits
        return "text" if ends and min(ends.by_side.values()) < 0 else "decimal"

    @property
    def rules(self) -> dict[str, list[str]]:
        """The sentences of the rule, by class of defect."""
        return {name: self._rule(part, bool(name)) for name, part in self.planned.parts.items()}

    def _rule(self, plan: Plan, is_class: bool) -> list[str]:
        if plan.limits and not plan.stages:
            return [_("Measure each unit. The verdict follows from their mean and their spread.")]
        if self.sample == 2 and not is_class and not plan.test_time:
            first = self.progress.samples[0].so_far.failures[""]
            message = _(
                "Failed in the first sample: {first}. With {n} or more now, the check fails."
            )
            return [message.format(first=first, n=plan.stages[-1].reject - first)]
        sentences = rules.rule(plan, self.first_unit, is_class=is_class)
        if plan.limits:
            # The page counts the readings outside the limits itself.
            sentences[0] = _("Measure each unit. The page counts those outside the limits.")
        if rules.is_one_by_one(plan) or (not plan.stages and words_for(plan).rule_tables()):
            # The sheet sends the inspector to a table here, which the page looks up itself.
            sentences[-1] = _("Save the results as you go. The page says when you can stop.")
        if is_class:
            sentences.insert(0, rules.units_text(self.first_unit, rules.first_sample(plan)) + ".")
        return sentences

    @property
    def cells(self) -> list[UnitCell]:
        """The units of this sample that were recorded singly, and the next ones to record."""
        sample, ends, before = self.progress.current, self.planned.plan.limits, self.first_unit - 1
        found = [UnitCell(at, before + at) for at in sample.free_units[: limits.UNITS_IN_A_FORM]]
        for each in sample.readings:
            is_out = bool(ends.is_outside(each.value) if ends else each.failures)
            text = typed(each.value) if ends else each.defect or each.defect_class
            found.append(UnitCell(each.unit, before + each.unit, text, is_out))
        return sorted(found, key=lambda cell: cell.place)

    @property
    def fields(self) -> list[FormField]:
        """The fields for totals. No result has a default, so that nothing passes by a slip."""
        return [*self._amounts(), *self._counts()] if self.way == COUNT else []

    def _amounts(self) -> Iterator[FormField]:
        plan, size = self.planned.plan, self.progress.current.size
        hint = _("The plan asks for {n}.").format(n=size) if size else ""
        if rules.is_one_by_one(plan):
            hint = _("The plan needs {n} at most.").format(n=size)
        if not is_life_test(self.planned):
            yield FormField("tested", _("How many units did you check?"), hint, keypad="numeric")
            return
        # The units on test are a recorded fact, which a later read-out need not repeat.
        on_test = str(self.progress.current.so_far.tested or "")
        label = _("How many units were put on test?")
        yield FormField("tested", label, hint, default=on_test, keypad="numeric")
        hint = _("In {unit}.") if on_test else _("In {unit}. Type 0 if the test starts now.")
        hint = hint.format(unit=unit_name(plan.requirement.unit or ""))
        if "total_time" in plan.judged_by:
            label = _("How long have they run so far, all added up?")
            yield FormField("total_time", label, hint, keypad="decimal")
        else:
            yield FormField("elapsed", _("How long have they run so far?"), hint, keypad="decimal")

    def _counts(self) -> Iterator[FormField]:
        plan, hint = self.planned.plan, _("Type 0 if there is none.")
        if "" not in self.planned.parts:
            label = _("How many units have a defect of class {name}?")
            if rules.counts_defects(plan):
                label = _("How many defects of class {name} did you find?")
            for index, name in enumerate(self.planned.parts):
                yield FormField(f"{CLASS}{index}", label.format(name=name), hint, keypad="numeric")
        elif plan.grouped_by == "tester":
            hint = _("Give one number for each tester, as in 0, 1, 0.")
            yield FormField("failures", _("How many units have failed in each tester?"), hint)
        else:
            label = _("How many of them failed?")
            if rules.counts_defects(plan):
                label = _("How many defects did you find?")
            elif is_life_test(self.planned):
                label = _("How many failures have there been so far?")
            yield FormField("failures", label, hint, keypad="numeric")


def _ways(progress: Progress) -> list[str]:
    """Return the ways in which the results can be typed. The first is the usual one."""
    plan = progress.planned.plan
    if plan.limits and progress.takes_readings:
        return [READINGS]
    # One tap cannot say that a unit has several defects.
    if not progress.takes_readings or rules.counts_defects(plan):
        return [COUNT]
    is_by_unit = rules.is_one_by_one(plan) or progress.current.readings
    return [UNITS, COUNT] if is_by_unit else [COUNT, UNITS]

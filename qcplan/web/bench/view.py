"""What the page of one inspection shows: its checks, the units to pull, and its entries."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from qcplan.guards import limits
from qcplan.inspection.lots.progress import Progress, is_life_test, shown_by
from qcplan.inspection.lots.records import GivenVerdict, Observation
from qcplan.planning.decision import CONTINUE
from qcplan.reporting.products import rules
from qcplan.storage.log.inspection import Inspection
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import number


@dataclass(frozen=True)
class CheckView:
    number: int
    """Its place in the product's list, from 1."""
    progress: Progress
    given: GivenVerdict
    first_unit: int

    @property
    def name(self) -> str:
        return self.given.name or _("The check")

    @property
    def specification(self) -> str:
        """What a good unit is. A life test's rule says that, in terms of the test's own time."""
        planned = self.progress.planned
        return "" if is_life_test(planned) else rules.specification(planned)

    @cached_property
    def units(self) -> range:
        """The numbers of the units in the sample that takes the next results."""
        sample = self.progress.current
        start = self.first_unit + sample.offset
        return range(start, start + (sample.size or 0))

    @property
    def units_text(self) -> str:
        return rules.units_text(self.units.start, len(self.units)) if self.units else ""

    @property
    def all_units_text(self) -> str:
        """The units of all its samples so far."""
        count = self.units.stop - self.first_unit
        return rules.units_text(self.first_unit, count) if self.units else ""

    @cached_property
    def state(self) -> str:
        """`accept`, `reject`, `running`, `second`, `begun` or `waiting`."""
        if self.given.verdict != CONTINUE:
            return self.given.verdict
        if self.given.time_left is not None:
            return "running"
        if self.progress.needs_second_sample:
            return "second"
        return "begun" if self.progress.observations else "waiting"

    @property
    def so_far(self) -> str:
        """What is recorded of the sample that takes the next results."""
        results = self.progress.current.results
        return self.summary(Observation(self.name, results)) if results else ""

    @property
    def recorded(self) -> list[str]:
        """What is recorded of each sample that counts."""
        samples = self.progress.samples[: self.progress.current.number]
        found = (Observation(self.name, e.results, (), e.number) for e in samples if e.results)
        return [*map(self.summary, found)]

    def summary(self, observation: Observation) -> str:
        """Say in a line what an entry holds."""
        parts = [_("Second sample")] if observation.sample == 2 else []
        parts += (
            self._of_totals(observation) if observation.results else self._of_units(observation)
        )
        defects = (observation.defect, *(each.defect for each in observation.readings))
        return joined([*parts, *dict.fromkeys(defects)], " · ")

    def _of_totals(self, observation: Observation) -> Iterator[str]:
        planned = self.progress.planned
        assert observation.results
        found = shown_by(planned, observation.results)
        yield ngettext("{n} unit", "{n} units", found.tested).format(n=found.tested)
        if is_life_test(planned) and found.time is not None:
            yield planned.plan.with_unit(number(found.time, 12))
        for name, count in found.failures.items():
            words = _("{name}: {n}") if name else _("failed: {n}")
            yield words.format(name=name, n=count)

    def _of_units(self, observation: Observation) -> Iterator[str]:
        readings, ends = observation.readings, self.progress.planned.plan.limits
        yield ngettext("{n} unit", "{n} units", len(readings)).format(n=len(readings))
        if ends:
            values = [each.value or 0.0 for each in readings]
            yield _("{least} to {most}").format(
                least=number(min(values), 12), most=ends.text(max(values))
            )
        else:
            yield _("failed: {n}").format(n=sum(each.failures or 0 for each in readings))


@dataclass(frozen=True)
class LotView:
    inspection: Inspection

    @cached_property
    def checks(self) -> list[CheckView]:
        lot = self.inspection
        return [
            CheckView(at, lot.progress(given.name), given, lot.first_unit(given.name))
            for at, given in enumerate(lot.characteristics, 1)
        ]

    @cached_property
    def by_name(self) -> dict[str, CheckView]:
        return {each.given.name: each for each in self.checks}

    @property
    def used_up(self) -> list[CheckView]:
        """The checks that have damaged their units."""
        return [
            c for c in self.checks if c.progress.planned.destructive and c.progress.observations
        ]

    @property
    def choices(self) -> list[tuple[str, str]]:
        """The checks, as the values and the texts of a list to choose from."""
        return [(name, name) for name in self.by_name]

    @property
    def takes_results(self) -> bool:
        return self.inspection.is_open and not self.inspection.is_single_check

    def chosen(self, number: int | None, after: int = 0) -> CheckView | None:
        """Return the check of this number, or else the next that waits for the inspector."""
        if number is not None and 1 <= number <= len(self.checks):
            return self.checks[number - 1]
        if not self.takes_results or self.inspection.verdict != CONTINUE:
            return None
        in_turn = [*self.checks[after:], *self.checks[:after]]
        return next((c for c in in_turn if c.state in ("second", "begun", "waiting")), None)

    @cached_property
    def units_to_pull(self) -> list[int]:
        """The numbers of the units that the unfinished checks need now."""
        if not self.takes_results or self.inspection.verdict != CONTINUE:
            return []
        waiting = (c for c in self.checks if c.state in ("second", "begun", "waiting"))
        return sorted({unit for each in waiting for unit in each.units})

    @property
    def pull_list(self) -> dict[int, list[tuple[int, int]]]:
        """Each of those units' position and number, by carton. With no cartons, the key is 0."""
        lot, found = self.inspection, dict[int, list[tuple[int, int]]]()
        places = lot.carton_positions or [(0, position) for position in lot.units]
        wanted = (n for n in self.units_to_pull[: limits.UNITS_TO_PULL_SHOWN] if n <= len(places))
        for carton, position, unit in sorted((*places[n - 1], n) for n in wanted):
            found.setdefault(carton, []).append((position, unit))
        return found

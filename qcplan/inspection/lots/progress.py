"""Put together what the entries say of one characteristic, and judge that."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import compress, count
from typing import Any

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.inspection.lots.records import GivenVerdict, Observation, UnitReading
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.lifetimes.units import SECONDS_IN, canonical_unit
from qcplan.planning.counting import tally
from qcplan.planning.decision import CONTINUE, Results
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.judge import Judgement, judgement
from qcplan.wording.translation import gettext as _

_LONGEST_SECONDS = 100 * SECONDS_IN["years"]


@dataclass(frozen=True)
class SoFar:
    """What one sample has shown so far."""

    tested: int = 0
    failures: Mapping[str, int] = field(default_factory=dict)
    """By class of defect. The one key is empty if there are no classes."""
    time: float | None = None
    """How long the units have run: each of them, or all together in an MTBF test."""
    values: tuple[float, ...] = ()
    """The measurements."""
    serials: tuple[str, ...] = ()
    tested_by_class: Mapping[str, int] = field(default_factory=dict)
    """A file may give each class of defect its own number of units."""
    failed_serials: tuple[str, ...] = ()
    """The units that a file names as failed. Measurements are told by their `values`."""

    def tested_in(self, defect_class: str) -> int:
        return self.tested_by_class.get(defect_class, self.tested)


@dataclass(frozen=True)
class SampleProgress:
    """One sample: its latest totals, and the single units that were recorded after them."""

    planned: PlannedCharacteristic
    number: int
    totals: Results | None = None
    readings: tuple[UnitReading, ...] = ()

    @property
    def size(self) -> int | None:
        """The units that the plan takes in this sample, if it fixes their number."""
        if not has_two_samples(self.planned):
            return self.planned.most_units or None
        stages = (part.stages[self.number - 1 :] for part in self.planned.parts.values())
        return max(rest[0].n for rest in stages if rest)

    @property
    def offset(self) -> int:
        """The units that come before this sample."""
        return self.planned.plan.n or 0 if self.number == 2 else 0

    @property
    def in_totals(self) -> SoFar:
        return shown_by(self.planned, self.totals) if self.totals else SoFar()

    @property
    def results(self) -> Results | None:
        """The totals and the single units together, as the plan takes them."""
        readings, before, plan = self._counted_readings(), self.in_totals, self.planned.plan
        if not readings:
            return self.totals
        if plan.limits and len(before.values) == before.tested:
            values = [*before.values, *(each.value for each in readings)]
            places = (*range(1, before.tested + 1), *(r.unit - self.offset for r in readings))
            names = [
                *before.serials,
                *(str(self.offset + p) for p in places[len(before.serials) :]),
            ]
            return Results(Measurements(np.array(values), serials=tuple(names)))
        failures = dict.fromkeys(self.planned.parts, 0) | dict(before.failures)
        for each in readings:
            failures[each.defect_class or next(iter(failures))] += self._failures(each)
        if len(plan.stages) > 2 and self.totals is None:
            # A sequential plan must see the order in which the units failed.
            return Results(failures=tuple(map(self._failures, readings)), tested=len(readings))
        return as_counts([failures], before.tested + len(readings))

    def _counted_readings(self) -> list[UnitReading]:
        """Where the order of the units matters, those after a gap wait until it is filled."""
        readings = sorted(self.readings, key=lambda each: each.unit)
        if not needs_order(self.planned):
            return readings
        places = count(self.offset + self.in_totals.tested + 1)
        return [each for each, place in zip(readings, places, strict=False) if each.unit == place]

    def _failures(self, reading: UnitReading) -> int:
        if limits := self.planned.plan.limits:
            return int(limits.is_outside(reading.value))
        part = self.planned.parts.get(reading.defect_class)
        is_beyond_class = reading.defect_class and part and reading.unit > (part.n or 0)
        return 0 if is_beyond_class else reading.failures or 0

    @property
    def so_far(self) -> SoFar:
        return shown_by(self.planned, found) if (found := self.results) else SoFar()

    @property
    def is_complete(self) -> bool:
        found, full = self.so_far, self.planned.plan.test_time
        has_run = not (is_life_test(self.planned) and full) or is_full_time(found.time, full)
        return self.size is not None and found.tested >= self.size and has_run

    @property
    def free_units(self) -> list[int]:
        """The places of the units that have no result yet."""
        taken = {each.unit for each in self.readings}
        places = range(self.offset + self.in_totals.tested + 1, self.offset + (self.size or 0) + 1)
        return [place for place in places if place not in taken]


def has_two_samples(planned: PlannedCharacteristic) -> bool:
    return any(len(part.stages) == 2 for part in planned.parts.values())


def is_life_test(planned: PlannedCharacteristic) -> bool:
    return planned.plan.test_time is not None or "total_time" in planned.plan.judged_by


def needs_order(planned: PlannedCharacteristic) -> bool:
    return len(planned.plan.stages) > 2 or "" not in planned.parts


def is_full_time(time: float | None, full: float) -> bool:
    return time is None or time >= full * (1 - tally.SAME_TIME)


def shown_by(planned: PlannedCharacteristic, results: Results) -> SoFar:
    """Sum up the results of one sample."""
    plan, rows = planned.plan, results.data
    if isinstance(rows, Measurements):
        outside = int(plan.limits.is_outside(rows.values).sum()) if plan.limits else 0
        values = tuple(rows.values.tolist())
        return SoFar(len(values), {"": outside}, None, values, rows.serials or ())
    if isinstance(rows, Sample):
        (found,), full = tally.from_rows(plan.test_time, rows), plan.test_time
        failed, survived = tally.outcomes(full, rows)
        # Units that were taken off early and replaced do not hold the test back.
        is_running = found.unfinished and found.finished < (plan.n or 0)
        time = float(rows.start[~failed & ~survived].max()) if is_running else full
        serials = rows.serials or ()
        lost = tuple(filter(None, compress(serials, failed)))
        return SoFar(found.units, {"": found.failed}, time, (), serials, failed_serials=lost)
    if isinstance(rows, DefectCounts):
        own = {name: samples for name, samples in rows.classes.items() if samples}
        units = {name: sum(each.tested for each in samples) for name, samples in own.items()}
        defects = {name: sum(each.found for each in samples) for name, samples in own.items()}
        return SoFar(rows.units, defects, tested_by_class=units, failed_serials=rows.failed_serials)
    if isinstance(rows, UnitTimes):
        return SoFar(
            rows.units, {"": rows.failures}, rows.total_time, failed_serials=rows.failed_serials
        )
    failures = dict(results.defects or [("", sum(results.failures or ()))])
    time = results.total_time if results.elapsed is None else results.elapsed
    return SoFar(results.tested or 0, failures, time)


def as_counts(samples: list[Mapping[str, int]], tested: int | None) -> Results:
    if "" in samples[0]:
        return Results(failures=tuple(each[""] for each in samples), tested=tested)
    return Results(defects=tuple(pair for each in samples for pair in each.items()), tested=tested)


@dataclass(frozen=True)
class Progress:
    """One characteristic of one inspection, as its valid entries leave it."""

    planned: PlannedCharacteristic
    samples: tuple[SampleProgress, SampleProgress]
    observations: tuple[Observation, ...] = field(repr=False)

    @classmethod
    def of(cls, planned: PlannedCharacteristic, observations: Iterable[Observation]) -> "Progress":
        observations = tuple(observations)
        totals: dict[int, Results | None] = {1: None, 2: None}
        readings: dict[int, list[UnitReading]] = {1: [], 2: []}
        for each in observations:
            sample = each.sample or 1
            if each.results:
                totals[sample], readings[sample] = each.results, []
            readings[sample] += each.readings
        first, second = (SampleProgress(planned, n, totals[n], (*readings[n],)) for n in (1, 2))
        return cls(planned, (first, second), observations)

    @property
    def needs_second_sample(self) -> bool:
        """Whether the first sample is complete and has not decided the lot."""
        first = self.samples[0]
        if not (has_two_samples(self.planned) and first.is_complete):
            return False
        found = self._judged(first.results)
        has_every_class = all(
            name in first.so_far.failures and first.so_far.tested_in(name) >= (part.n or 0)
            for name, part in self.planned.parts.items()
        )
        return found is not None and found.verdict == CONTINUE and has_every_class

    @property
    def current(self) -> SampleProgress:
        """The sample that takes the next results."""
        return self.samples[self.needs_second_sample]

    @property
    def takes_readings(self) -> bool:
        """Whether its results can be recorded unit by unit."""
        has_staggered_samples = has_two_samples(self.planned) and "" not in self.planned.parts
        return not (is_life_test(self.planned) or has_staggered_samples)

    def judgement(self) -> Judgement | None:
        """Judge all that has been found. The second sample waits until the first calls for it."""
        first, second = (each.results for each in self.samples)
        if forbidden := self._forbidden_in_second_sample():
            one, two = (each.so_far for each in self.samples)
            known = dict.fromkeys(forbidden, 0) | dict(one.failures)
            return self._judged(as_counts([known, forbidden], one.tested + two.tested))
        if first and second and self.needs_second_sample:
            return self._judged(self._both(first, second))
        return self._judged(first)

    def _forbidden_in_second_sample(self) -> dict[str, int]:
        """A class that allows no defect is rejected by one, whatever the first sample said."""
        found = self.samples[1].so_far.failures
        names = getattr(self.planned.plan, "allowing_none", ())
        return {name: found[name] for name in names if found.get(name)}

    def _judged(self, results: Results | None) -> Judgement | None:
        if results is None:
            return None
        plan, values = self.planned.plan, shown_by(self.planned, results).values
        if "tested" not in plan.judged_by:
            results = replace(results, tested=None)
        try:
            return judgement(plan, results)
        except InputError:
            # The first few readings may well be equal, though a whole sample must not be.
            if len(set(values)) == 1 and 1 < len(values) < (plan.n or 0):
                return None
            raise

    def _both(self, first: Results, second: Results) -> Results:
        if isinstance(first.data, Sample) and isinstance(second.data, Sample):
            return Results(_joined(first.data, second.data))
        one, two = (each.so_far for each in self.samples)
        if "" in self.planned.parts:
            both = as_counts([one.failures, two.failures], self.samples[1].offset + two.tested)
            return replace(both, elapsed=two.time)
        # Each class has its own second sample, and its count is used once it can decide the class.
        decisive = {
            name: found
            for name, found in two.failures.items()
            if len(stages := self.planned.parts[name].stages) == 2
            and (-1 if stages[0].accept is None else stages[0].accept) < one.failures[name]
            and (
                two.tested_in(name) >= stages[1].n or one.failures[name] + found >= stages[1].reject
            )
        }
        return as_counts([one.failures, decisive], None)

    def verdict(self, at: str) -> GivenVerdict:
        """Give the verdict, with the end of a life test counted from the time `at`."""
        if (found := self.judgement()) is None:
            tested = self.samples[0].so_far.tested
            reason = _("The measurements are not complete yet.") if tested else ""
            return GivenVerdict(self.planned.name, tested=tested, reason=reason)
        given = replace(given_verdict(self.planned.name, found), defects=self._named_defects())
        is_counted = self.needs_second_sample or self._forbidden_in_second_sample()
        if self.samples[1].results and not is_counted:
            note = _("The second sample is not counted, since the first does not call for it.")
            given = replace(given, warnings=(*given.warnings, note))
        if found.verdict != CONTINUE or not (left := self._time_left(found)):
            return given
        unit = canonical_unit(self.planned.plan.requirement.unit or "") or ""
        seconds = left * SECONDS_IN.get(unit, 0)
        if not 0 < seconds < _LONGEST_SECONDS:
            return replace(given, time_left=left)
        end = datetime.fromisoformat(at) + timedelta(seconds=seconds)
        return replace(given, time_left=left, ends_at=end.isoformat(timespec="seconds"))

    def _named_defects(self) -> tuple[tuple[str, int], ...]:
        """A name that comes with totals is for the failures that those totals add."""
        found = Counter[str]()
        for at, each in enumerate(self.observations):
            for reading in (reading for reading in each.readings if reading.defect):
                found[reading.defect] += 1 if reading.failures is None else reading.failures
            if each.results and each.defect:
                before = Progress.of(self.planned, self.observations[:at]).samples
                old = before[(each.sample or 1) - 1].so_far.failures
                new = shown_by(self.planned, each.results).failures
                found[each.defect] += sum(new.values()) - sum(old.values())
        return tuple((+found).items())

    def _time_left(self, found: Judgement) -> float | None:
        so_far, full = self.current.so_far, self.planned.plan.test_time
        if mtbf := found.findings.mtbf:
            return (mtbf.time_left or 0) / (so_far.tested or found.tested or 1)
        is_running = full and so_far.tested and not is_full_time(so_far.time, full)
        return (full or 0) - (so_far.time or 0) if is_running else None


def given_verdict(name: str, found: Judgement) -> GivenVerdict:
    findings = replace(found.findings, logged=None)
    counts = (found.tested, found.failures)
    return GivenVerdict(name, found.verdict, *counts, found.reason, found.warnings, findings)


def _joined(first: Sample, second: Sample) -> Sample:
    both = (first, second)
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(each, name) for each in both])
        for name in ("start", "end", "counts")
    }
    return Sample(
        **columns,
        groups=tuple(str(n) for n, each in enumerate(both, 1) for _row in each.start),
        serials=tuple(s for each in both for s in each.serials or [""] * len(each.start)),
        unit=first.unit or second.unit,
        warnings=(*first.warnings, *second.warnings),
    )

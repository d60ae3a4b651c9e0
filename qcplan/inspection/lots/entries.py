"""What an entry must say, and how it must fit the entries before it."""

import operator
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.progress import (
    Progress,
    SampleProgress,
    SoFar,
    has_two_samples,
    is_full_time,
    is_life_test,
    needs_order,
    shown_by,
)
from qcplan.inspection.lots.records import GivenVerdict, Observation, UnitReading
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, Results
from qcplan.planning.defect_counts import DefectCounts
from qcplan.planning.judge import check_given
from qcplan.planning.kinds.double import stage_of_rows
from qcplan.planning.measuring.limits import measured
from qcplan.wording.fields import as_typed
from qcplan.wording.names import name_key
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import number, suggestion


def admit(
    planned: PlannedCharacteristic,
    earlier: Sequence[Observation],
    before: GivenVerdict,
    new: Observation,
    lot_size: int,
    at: str,
) -> tuple[list[Observation], GivenVerdict]:
    """Return the new results as they are stored, and the verdict that follows from them all."""
    admitted: list[Observation] = []
    try:
        new = replace(new, characteristic=planned.name)
        for each in _by_sample(Progress.of(planned, earlier), _complete(planned, new)):
            progress = Progress.of(planned, [*earlier, *admitted])
            # A second sample that comes together with the first is kept, even if it cannot count.
            if each.sample == 2 and not admitted:
                _check_second_is_due(progress)
            _check_fits(progress, each, lot_size)
            admitted.append(each)
        after = Progress.of(planned, [*earlier, *admitted]).verdict(at)
        if (before.verdict, after.verdict) in (
            (REJECT, ACCEPT),
            (REJECT, CONTINUE),
            (ACCEPT, CONTINUE),
        ):
            raise _conflict(_("The earlier results have decided it, and more cannot undo that."))
    except InputError as error:
        raise InputError(as_typed(planned.name) + ": " + str(error)) from None
    return admitted, after


def _conflict(cause: str) -> InputError:
    return InputError(joined((cause, _("If an earlier entry is wrong, make it void first."))))


def _complete(planned: PlannedCharacteristic, new: Observation) -> Observation:
    """Refuse results that leave anything to be assumed, and spell classes as the plan does."""
    if (new.results is None) == (not new.readings):
        raise InputError(_("Give its totals so far, or the results of single units, but not both."))
    if new.sample is not None:
        if not has_two_samples(planned) and new.sample != 1:
            raise InputError(_("Its plan has only one sample. Leave out `sample`."))
        checks.whole(new.sample, "`sample`", 1, 2)
    new = replace(new, defect=checks.label(new.defect, "`defect`").strip())
    if (results := new.results) is None:
        return replace(new, readings=tuple(_reading(planned, each) for each in new.readings))
    plan, given = planned.plan, [name for name, value in vars(results).items() if value is not None]
    check_given(plan, [name for name in given if name != "tested"])
    if results.data is not None:
        return new
    if results.tested is None and "total_time" not in plan.judged_by:
        raise InputError(_("Say how many units were tested, with `tested`."))
    if results.elapsed is None and plan.test_time and "elapsed" in plan.judged_by:
        raise InputError(_("Say how long the units have run, with `elapsed`."))
    return replace(new, results=_checked_numbers(planned, results))


def _checked_numbers(planned: PlannedCharacteristic, results: Results) -> Results:
    def whole(value: object, name: str) -> int:
        return checks.whole(value, f"`{name}`", 0, limits.SAMPLE_SIZE)

    found: dict[str, Any] = {}
    for name, value in vars(results).items():
        if value is None:
            continue
        if name == "failures":
            found[name] = tuple(whole(each, name) for each in value)
        elif name == "defects":
            found[name] = tuple((_class_named(planned, c), whole(k, name)) for c, k in value)
        elif name == "tested":
            found[name] = whole(value, name)
        else:
            found[name] = (measured if name == "mean" else checks.time)(value, f"`{name}`")
    return Results(**found)


def _class_named(planned: PlannedCharacteristic, name: str) -> str:
    for known in planned.parts:
        if name_key(known) == name_key(str(name)):
            return known
    if "" in planned.parts:
        raise InputError(_("Its plan has no classes of defect. Leave out the class."))
    cause = _("It has no class of defect '{name}'.").format(name=str(name)[:60])
    raise InputError(joined((cause, suggestion(str(name), planned.parts))))


def _reading(planned: PlannedCharacteristic, reading: UnitReading) -> UnitReading:
    if not Progress.of(planned, ()).takes_readings:
        raise InputError(_("Its results cannot be given unit by unit. Give its totals so far."))
    unit = checks.whole(reading.unit, _("The unit's number"), 1, planned.most_units)
    defect = checks.label(reading.defect, "`defect`").strip()
    if planned.plan.limits:
        return UnitReading(unit, measured(reading.value, "`measurement`"), defect=defect)
    if reading.value is not None or reading.failures is None:
        raise InputError(_("It is not measured. Say of each unit whether it passed or failed."))
    most = limits.SAMPLE_SIZE if getattr(planned.plan.requirement, "counts_defects", False) else 1
    failures = checks.whole(int(reading.failures), _("A unit's count of failures"), 0, most)
    kind = _class_named(planned, reading.defect_class) if failures else ""
    return UnitReading(unit, failures=failures, defect=defect, defect_class=kind)


def _by_sample(progress: Progress, new: Observation) -> Iterator[Observation]:
    """Split results into those of each sample. Which sample they are is never guessed."""
    planned, results, first = progress.planned, new.results, progress.planned.plan.n or 0
    if not has_two_samples(planned):
        yield replace(new, sample=1)
    elif results is None:
        for sample in (1, 2):
            own = tuple(each for each in new.readings if 1 + (each.unit > first) == sample)
            yield from [replace(new, sample=sample, readings=own)] if own else []
    elif both := _both_samples(planned, results, new.sample):
        yield from (replace(new, sample=n, results=each) for n, each in both.items())
    elif new.sample is None and (progress.needs_second_sample or progress.samples[1].results):
        raise InputError(
            _(
                "The first sample is recorded, and calls for a second. Give `sample=2` if these "
                "are the second sample's own results, or `sample=1` if they are the first's."
            )
        )
    elif new.sample == 2 and results.tested == first + (progress.samples[1].size or 0):
        # No second sample is that large, so the number counts both samples, as it does in `judge`.
        yield replace(new, results=replace(results, tested=progress.samples[1].size))
    else:
        yield replace(new, sample=new.sample or 1)


def _both_samples(
    planned: PlannedCharacteristic, results: Results, sample: int | None
) -> dict[int, Results]:
    """Return the results by sample if they themselves tell the samples apart, or else nothing."""
    rows, first = results.data, planned.plan.n or 0
    if isinstance(rows, DefectCounts):
        return _counted_samples(rows) if max(map(len, rows.classes.values())) > 1 else {}
    if isinstance(rows, Sample) and rows.groups:
        stages = stage_of_rows(rows, first) + 1
    elif isinstance(rows, Measurements) and len(rows.values) > first and sample is None:
        stages = 1 + (np.arange(len(rows.values)) >= first)
    else:
        return _typed_samples(planned, results)
    return {n: Results(_rows_where(rows, stages == n)) for n in (1, 2) if n in stages}


def _counted_samples(rows: DefectCounts) -> dict[int, Results]:
    found = {}
    for at in (0, 1):
        own = {name: each[at : at + 1] for name, each in rows.classes.items()}
        if classes := {name: each for name, each in own.items() if each and each[0].tested}:
            found[at + 1] = Results(replace(rows, classes=classes))
    return found


def _typed_samples(planned: PlannedCharacteristic, results: Results) -> dict[int, Results]:
    counts: dict[str, list[int]] = {}
    for name, found in results.defects or [("", each) for each in results.failures or ()]:
        counts.setdefault(name, []).append(found)
    if (samples := max(map(len, counts.values()), default=1)) == 1:
        return {}
    first = planned.plan.n or 0
    if samples > 2 or (results.tested or 0) <= first:
        raise InputError(
            _("Give one count for each of the two samples, and the units of both in `tested`.")
        )

    def part(at: int, tested: int, elapsed: float | None) -> Results:
        own = tuple((name, each[at]) for name, each in counts.items() if len(each) > at)
        typed: dict[str, Any] = {"defects": own} if results.defects else {"failures": (own[0][1],)}
        return Results(**typed, tested=tested, elapsed=elapsed)

    second = part(1, (results.tested or 0) - first, results.elapsed)
    return {1: part(0, first, planned.plan.test_time), 2: second}


def _rows_where(rows: Sample | Measurements, kept: Any) -> Sample | Measurements:
    columns: dict[str, Any] = {}
    for name in ("values", "start", "end", "counts", "entry", "stress", "serials", "lots"):
        if (column := getattr(rows, name, None)) is not None:
            found = np.asarray(column)[kept]
            columns[name] = tuple(found.tolist()) if isinstance(column, tuple) else found
    if isinstance(rows, Sample):
        columns["groups"] = None
    return replace(rows, **columns)


def _check_second_is_due(progress: Progress) -> None:
    if not progress.needs_second_sample:
        found = progress.judgement()
        raise InputError(
            _("The first sample has decided it, so no second sample counts.")
            if found and found.verdict != CONTINUE
            else _("The first sample is not complete. Record all of it before the second.")
        )


def _check_fits(progress: Progress, new: Observation, lot_size: int) -> None:
    sample = progress.samples[(new.sample or 1) - 1]
    if new.results is None:
        return _check_readings(sample, new.readings)
    if (tested := shown_by(progress.planned, new.results).tested) + sample.offset > lot_size:
        message = _("{tested} units were tested, but the lot has {lot_size}. Check the number.")
        raise InputError(message.format(tested=tested + sample.offset, lot_size=lot_size))
    if sample.number == 2:
        _check_other_units(progress.samples[0].so_far, shown_by(progress.planned, new.results))
    if sample.totals or sample.readings:
        _check_totals(sample, new.results)
        _check_still_failed(sample, new.results)


def first_sample_again() -> str:
    return _("These units were in the first sample. The second sample needs other units.")


def _check_other_units(first: SoFar, second: SoFar) -> None:
    # Each sample's rows may be numbered from 1, so a small number does not name a unit.
    rows = {"", *map(str, range(first.tested + second.tested + 1))}
    shared = {*map(name_key, first.serials)} & {*map(name_key, second.serials)}
    if shared - rows or (len(set(second.values)) > 2 and second.values == first.values):
        raise InputError(first_sample_again())


def _check_still_failed(sample: SampleProgress, results: Results) -> None:
    """A unit that failed must not pass later, since another's failure would then hide it."""
    planned, new = sample.planned, shown_by(sample.planned, results)
    # The sheet numbers the units of a destructive check from another start.
    readings = () if planned.destructive else sample.readings
    failed = [*sample.in_totals.failed_serials, *(str(r.unit) for r in readings if r.failures)]
    listed, still = {*map(name_key, new.serials)}, {*map(name_key, new.failed_serials)}
    for serial in failed:
        is_known = name_key(serial) in listed if listed else bool(still)
        if is_known and name_key(serial) not in still:
            message = _("Unit {serial} is recorded as failed, but has not failed in these results.")
            raise _conflict(message.format(serial=serial))


def _check_readings(sample: SampleProgress, readings: Iterable[UnitReading]) -> None:
    if sample.totals and sample.totals.mean is not None:
        raise _conflict(_("Its mean is recorded, so single readings cannot be added."))
    # A file that left a unit out gives no place to the next reading.
    has_gap = str(sample.offset + sample.in_totals.tested + 1) in sample.in_totals.serials
    if has_gap or len(sample.in_totals.tested_by_class) > 1:
        raise InputError(_("Its results so far came in a file. Give the rest in the same way."))
    taken, covered = {each.unit for each in sample.readings}, sample.in_totals.tested
    for unit in sorted(each.unit for each in readings):
        if unit in taken or unit <= sample.offset + covered:
            raise _conflict(_("Unit {unit} already has a result.").format(unit=unit))
        if needs_order(sample.planned) and unit - 1 not in (*taken, sample.offset + covered):
            message = _("Its units must be recorded in order, and unit {unit} has no result yet.")
            raise InputError(message.format(unit=unit - 1))
        taken.add(unit)


def _check_totals(sample: SampleProgress, results: Results) -> None:
    """Totals replace all that came before, so they must hold all of it."""
    planned, old = sample.planned, sample.so_far
    new = shown_by(planned, results)
    units = max([old.tested, *(each.unit - sample.offset for each in sample.readings)])
    if new.tested < units and not (results.tested is None and results.data is None):
        message = _("This gives {new} units, but {old} are recorded. Give all the units so far.")
        raise _conflict(message.format(new=new.tested, old=units))
    for name, failures in old.failures.items():
        if name not in new.failures:
            raise _conflict(_("Give the count of class {name} too.").format(name=name))
        if new.tested_by_class and new.tested_in(name) < old.tested_by_class.get(name, 0):
            raise _conflict(_("This gives fewer units in class {name}.").format(name=name))
        if new.failures[name] < failures:
            message = _("This gives {new} failed, but {old} are recorded. Give the total so far.")
            cause = message.format(new=new.failures[name], old=failures)
            raise _conflict(joined((as_typed(name), cause), ": "))
    if planned.plan.groups and sample.totals:
        before, now = sample.totals.failures or (), results.failures or ()
        if len(before) == len(now) and any(map(operator.gt, before, now)):
            raise _conflict(_("This gives a tester fewer failures than are recorded for it."))
    if is_life_test(planned) and old.time is not None and new.time is not None:
        full = planned.plan.test_time if results.total_time is None else None
        is_next_run = full and is_full_time(old.time, full) and new.tested > old.tested
        if not (is_next_run or is_full_time(new.time, min(old.time, full or old.time))):
            message = _("This gives a time of {new}, but {old} is recorded. Give the time so far.")
            raise _conflict(message.format(new=number(new.time, 12), old=number(old.time, 12)))
    if lost := Counter(old.values) - Counter(new.values):
        message = _("The reading {value} is recorded, but is not among these. Give them all.")
        raise _conflict(message.format(value=number(next(iter(lost)), 12)))
    named = {*map(name_key, new.serials)} - {""}
    if named and (gone := [s for s in sample.in_totals.serials if s and name_key(s) not in named]):
        message = _("Unit {serial} is recorded, but is not among these. Give all the units so far.")
        raise _conflict(message.format(serial=gone[0]))

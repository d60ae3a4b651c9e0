"""Each kind of plan's rule, applied to tallies, with the reason in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

from qcplan.errors import InputError
from qcplan.planning.plan import Plan
from qcplan.planning.tally import Tally
from qcplan.planning.time_text import duration_text
from qcplan.words import counted

ACCEPT, REJECT, CONTINUE = "accept", "reject", "continue"


@dataclass(frozen=True)
class Decision:
    verdict: str
    reason: str
    counted: Tally
    """The units that the verdict rests on."""
    warnings: tuple[str, ...] = ()


def _failed(tally: Tally) -> str:
    return f"{tally.failed:,} of {counted(tally.units, 'unit')} failed"


def _allows(most: int) -> str:
    return f"at most {most:,}" if most else "none"


def _to_do(plan: Plan, tally: Tally, size: int) -> str:
    """What is left of one part of the test."""
    missing, until = size - tally.finished, duration_text(plan)
    if not tally.unfinished:
        return f"Test {counted(missing, 'more unit')}" + (f" for {until}." if until else ".")
    steps = (
        f"{counted(tally.unfinished, 'unit')} not yet seen to last {until}: run to the full time"
    )
    steps += ", or replace any that were taken off early"
    extra = size - tally.units
    return f"{steps}." + (f" Also test {counted(extra, 'more unit')}." if extra > 0 else "")


def _too_many(tally: Tally, size: int) -> InputError:
    return InputError(
        f"{tally.finished:,} units were tested where the plan takes {size:,}, and the verdict "
        f"depends on which count. Give only the {size:,} that were drawn first."
    )


def _extras(tally: Tally, size: int) -> tuple[str, ...]:
    if tally.units <= size:
        return ()
    return (
        f"{tally.units:,} units are recorded where the plan takes {size:,}. "
        "The plan's risks are stated for its own sample.",
    )


def by_stages(plan: Plan, tallies: Sequence[Tally]) -> Decision:
    total, spare, notes = Tally(), 0, tuple[str, ...]()
    for index, (stage, tally) in enumerate(zip(plan.stages, [*tallies, Tally()], strict=False)):
        later = sum(item.units for item in tallies[index + 1 :])
        total, spare = total + tally, spare + max(tally.finished - stage.n, 0)
        notes += _extras(tally, stage.n)
        unused = ("The first sample decided the lot, so the second was not counted.",) * bool(later)
        if total.failed - spare >= stage.reject:
            reason = f"{_failed(total)}, and the plan rejects at {stage.reject:,}."
            return Decision(REJECT, reason, total, notes + unused)
        accepts = stage.accept is not None and total.failed <= stage.accept
        if tally.finished < stage.n:
            if spare and total.failed >= stage.reject:
                raise _too_many(total, total.finished - spare)
            start = "Take the second sample. " if index and not tally.units else ""
            reason = (
                f"{_failed(total)} so far. {start}{_to_do(plan, tally, stage.n)} "
                f"Reject as soon as {stage.reject:,} in all have failed."
            )
            return Decision(CONTINUE, reason, total, notes)
        if accepts:
            reason = f"{_failed(total)}, and the plan allows {_allows(stage.accept or 0)}."
            return Decision(ACCEPT, reason, total, notes + unused)
        could_accept = stage.accept is not None and total.failed - spare <= stage.accept
        if spare and (could_accept or total.failed >= stage.reject):
            raise _too_many(total, total.finished - spare)
    raise InputError("The plan's last stage does not decide the lot. Design it again.")


def by_testers(plan: Plan, tallies: Sequence[Tally]) -> Decision:
    """Rule `each`: no tester may have more than c failures."""
    testers, c = plan.groups or 1, plan.c or 0
    size, total = plan.n // testers, sum(tallies, Tally())
    if (largest := max(tally.finished for tally in tallies)) > size:
        raise InputError(
            f"A tester has {largest:,} units where the plan has {size:,}. Check the tester column."
        )
    if (worst := max(tally.failed for tally in tallies)) > c:
        reason = f"One tester had {counted(worst, 'failure')}, and each may have {_allows(c)}."
        return Decision(REJECT, reason, total)
    if total.finished < plan.n:
        reason = f"No tester has too many failures so far. {_to_do(plan, total, plan.n)}"
        return Decision(CONTINUE, reason, total)
    return Decision(ACCEPT, f"{_failed(total)}, and no tester had more than {c:,}.", total)


def by_total_of_testers(plan: Plan, total: Tally) -> Decision:
    """Rule `each`, where only the sum is known. That often settles it."""
    testers, c = plan.groups or 1, plan.c or 0
    if total.failed <= c or testers == 1:
        return by_stages(plan, [total])
    if total.failed > testers * c and total.finished <= plan.n:
        reason = f"{_failed(total)}, so some tester had more than the {c:,} that each may have."
        return Decision(REJECT, reason, total)
    raise InputError(
        f"This plan limits each tester's failures, and a total of {total.failed:,} does not settle "
        f"it. Give `failures` once for each of the {testers:,} testers, or a tester column."
    )


def at_unit(plan: Plan, tally: Tally) -> Decision:
    """A sequential plan, after the units in `tally`."""
    stages = plan.stages
    if tally.units > len(stages):
        raise InputError(
            f"This plan always decides by unit {len(stages):,}, not {tally.units:,}. "
            "Give the failures up to the unit at which it decided."
        )
    stage = stages[max(tally.units, 1) - 1]
    if tally.failed >= stage.reject:
        reason = f"{_failed(tally)}, and at that point the plan rejects at {stage.reject:,}."
        return Decision(REJECT, reason, tally)
    if tally.unfinished:
        return Decision(
            CONTINUE, f"{_failed(tally)} so far. {_to_do(plan, tally, tally.units)}", tally
        )
    accepting = (
        unit
        for unit, later in enumerate(stages, start=1)
        if unit >= tally.units and later.accept is not None and later.accept >= tally.failed
    )
    if (unit := next(accepting)) == tally.units:
        reason = (
            f"{_failed(tally)}, and at that point the plan allows {_allows(stage.accept or 0)}."
        )
        return Decision(ACCEPT, reason, tally)
    reason = (
        f"{_failed(tally)} so far. Test the next unit. Accept if no more have failed by unit "
        f"{unit:,}; judge again after each failure."
    )
    return Decision(CONTINUE, reason, tally)


def in_order(plan: Plan, units: Sequence[Tally]) -> Decision:
    """A sequential plan, unit after unit, stopping where the inspector should have."""
    total = Tally()
    for stage, unit in zip(plan.stages, units, strict=False):
        total += unit
        accepts = stage.accept is not None and total.failed <= stage.accept
        if total.unfinished or accepts or total.failed >= stage.reject:
            break
    decision = at_unit(plan, total)
    if decision.verdict == CONTINUE and total.unfinished:
        hoped = in_order(plan, [Tally(unit.failed, 1 - unit.failed) for unit in units])
        if hoped.verdict == REJECT:
            return hoped
        reason = (
            f"Unit {total.units:,} has not run the full {duration_text(plan)}, and units are "
            "judged in order. Finish it, or put its replacement's result in its place."
        )
        return Decision(CONTINUE, reason, total)
    if total.units == len(units) or decision.verdict == CONTINUE:
        return decision
    note = f"The plan decided at unit {total.units:,}, so later units were not counted."
    if decision.verdict == ACCEPT and (later := sum(u.failed for u in units[total.units :])):
        note += (
            f" They include {counted(later, 'failure')}: the verdict is wrong unless the units "
            "are listed in the order in which they were drawn."
        )
    return Decision(decision.verdict, decision.reason, total, (note,))

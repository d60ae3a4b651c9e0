"""A characteristic's specification, sample and rule, in the inspector's words.

A characteristic passes or fails. Only a lot is accepted, so no rule here says "accept".
"""

from collections.abc import Iterator
from typing import Any

from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.stress_laws import stress_law
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.text.assumptions import factor_text
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import number, rounded


def specification(planned: PlannedCharacteristic) -> str:
    """Return what a unit must meet, as the drawing writes it where that is known."""
    plan = planned.plan
    if plan.limits is None:
        is_life = plan.specified_life is not None
        return joined(words_for(plan).asked()[0], ": ") if is_life else _("No defect")
    if text := planned.specification:
        return text if str(plan.limits.unit) in text else f"{text} ({plan.limits.unit})"
    ends = {side: number(limit, 12) for side, limit in plan.limits.by_side.items()}
    if len(ends) > 1:
        return plan.with_unit(_("{lower} to {upper}").format(**ends))
    return plan.with_unit(f"≥ {ends['lower']}" if "lower" in ends else f"≤ {ends['upper']}")


def units_text(first: int, count: int) -> str:
    """Name `count` of the numbered units, from unit number `first`."""
    if count == 1:
        return _("Unit {number}").format(number=first)
    return _("Units {first} to {last}").format(first=first, last=first + count - 1)


def first_sample(plan: Plan) -> int:
    """Return the units to start with. A sequential plan may need all that it can take."""
    return sum(stage.n for stage in plan.stages) if is_one_by_one(plan) else plan.n or 0


def is_one_by_one(plan: Plan) -> bool:
    return len(plan.stages) > 2


def counts_defects(plan: Plan) -> bool:
    return bool(getattr(plan.requirement, "counts_defects", False))


def inspection_of(plan: Plan) -> str | None:
    """Return normal, tightened or reduced, if the plan follows the switching rules."""
    return getattr(getattr(plan, "standard", None), "inspection", None)


def inspection_note(plan: Plan) -> str:
    """Say so if the inspection is not the normal one."""
    notes = {"tightened": _("Tightened inspection"), "reduced": _("Reduced inspection")}
    return notes.get(inspection_of(plan) or "", "")


def rule(plan: Plan, first: int, *, is_class: bool = False) -> list[str]:
    """Return the whole rule of a plan without classes, whose units start at number `first`."""
    if plan.stages:
        return [*_running(plan), _what_to_count(plan, is_class), *_by_count(plan, first)]
    return [*(_by_mean(plan) if plan.limits else _by_total_time(plan))]


def _running(plan: Plan) -> Iterator[str]:
    if plan.groups:
        size = plan.requirement.group_size
        yield ngettext(
            "Put {n} unit in each tester.", "Put {n} units in each tester.", size or 1
        ).format(n=size)
    if plan.test_time:
        yield _("Run each unit for {time}.").format(time=plan.duration)
        yield from _conditions(plan)


def _conditions(plan: Plan) -> Iterator[str]:
    asked = plan.requirement
    if asked.test_stress is not None:
        stress = stress_law(asked.law).text(asked.test_stress)
        yield _("Keep the stress at {stress}.").format(stress=stress)
    elif asked.acceleration_range or asked.acceleration not in (None, 1):
        yield _(
            "Use the accelerated conditions, which wear a unit {factor} times as fast as service."
        ).format(factor=factor_text(plan))
    else:
        yield _("Use the same conditions as in service.")


def _what_to_count(plan: Plan, is_class: bool) -> str:
    if is_class and counts_defects(plan):
        return _("Count the defects of this class.")
    if is_class:
        return _("Count the units with a defect of this class.")
    if plan.limits:
        return _("Count the units outside the limits.")
    if plan.test_time:
        return _("Count the units that fail.")
    return _("Count the defects.") if counts_defects(plan) else _("Count the defective units.")


def _by_count(plan: Plan, first: int) -> Iterator[str]:
    if is_one_by_one(plan):
        yield _(
            "Take one unit at a time. After each, use the table in the record: pass, fail or go on."
        )
        return
    start, last = plan.stages[0], plan.stages[-1]
    if getattr(plan, "limits_each", False) and start.accept:
        yield _("Pass if the count in every tester is {c} or fewer. Otherwise fail.").format(
            c=start.accept
        )
        return
    if start.accept is not None:
        passing = _("Pass at {c} or fewer.") if start.accept else _("Pass at 0.")
        yield passing.format(c=start.accept)
    yield _("Fail at {r} or more.").format(r=start.reject)
    if len(plan.stages) > 1:
        yield _(
            "In between, go on with units {first} to {last}. Then pass if the total is {c} or "
            "fewer, and fail if it is {r} or more."
        ).format(
            first=first + start.n, last=first + start.n + last.n - 1, c=last.accept, r=last.reject
        )
    if last.reject > (last.accept or 0) + 1:
        yield _("A last count in between passes, but the next lot gets normal inspection.")


def _by_mean(plan: Any) -> Iterator[str]:
    words: Any = words_for(plan)
    if sigma := plan.requirement.sigma:
        bounds = {side: plan.with_unit(at) for side, at in words.mean_bounds(sigma).items()}
        if len(bounds) > 1:
            passing = _("Pass if the mean is from {lower} to {upper}. Otherwise fail.")
        elif "lower" in bounds:
            passing = _("Pass if the mean is {lower} or more. Otherwise fail.")
        else:
            passing = _("Pass if the mean is {upper} or less. Otherwise fail.")
        yield passing.format(**bounds)
        yield from _narrow_pass(plan)
        return
    yield _("Work out Q in the record.")
    if pairs := words.long_rule():
        yield _(
            "Pass if both values of Q are {high} or more. Fail if one is below {k}. In between, "
            "use the table in the record."
        ).format(high=pairs.rows[-1][0], k=plan.k_text)
    elif len(plan.limits.by_side) > 1:
        yield _("Pass if both values of Q are {k} or more. Otherwise fail.").format(k=plan.k_text)
    else:
        yield _("Pass if Q is {k} or more. Otherwise fail.").format(k=plan.k_text)
    yield from _narrow_pass(plan)


def _narrow_pass(plan: Plan) -> Iterator[str]:
    if k := getattr(plan, "k_to_stay_reduced", None):
        yield _(
            "If it passes, but the mean is less than {k} standard deviations from a limit, the "
            "next lot gets normal inspection."
        ).format(k=rounded(k, 5, up=True))


def _by_total_time(plan: Any) -> Iterator[str]:
    is_sequential = bool(words_for(plan).rule_tables())
    running = (
        _("Run the units until their times add up to {time} at most.")
        if is_sequential
        else _("Run the units until their times add up to {time}.")
    )
    yield running.format(time=plan.time_text(plan.total_time))
    yield from filter(None, [plan.time_for_each(plan.total_time, plan.n or 0)])
    yield from _conditions(plan)
    yield _("Count the failures.")
    if is_sequential:
        yield _("Use the table in the record: pass, fail or go on.")
    else:
        yield (_("Pass at {c} or fewer.") if plan.c else _("Pass at 0.")).format(c=plan.c)
        yield _("Fail at {r} or more.").format(r=plan.c + 1)

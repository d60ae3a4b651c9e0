"""Warnings about a plan whose arithmetic is right, but which should not be used as it is."""

import math
from collections.abc import Iterator

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.stress_laws import ARRHENIUS
from qcplan.lifetimes.units import canonical_unit
from qcplan.planning.counting.goal import TIE
from qcplan.planning.plan import Plan
from qcplan.wording.words import counted, number, percent

# Few rigs hold more units than the first, and few lots are sampled beyond the second.
MOST_ON_TEST, _MOST_INSPECTED = 10_000, 1_000_000
_HIGH_ENERGY = 2
_TEN_YEARS = {"hours": 87_660, "days": 3_653, "weeks": 522, "months": 120, "years": 10}
WEAK_UNITS = (
    "A test much longer than the specified life takes few units only because it trusts the shape "
    "of the distribution. It can miss a share of weak units."
)


def impractical(plan: Plan) -> Iterator[str]:
    units, asked = sum(stage.n for stage in plan.stages), plan.requirement
    if asked.n is None and units > (MOST_ON_TEST if plan.test_time else _MOST_INSPECTED):
        yield f"This plan cannot be run in practice: it takes {units:,} units. {_remedy(plan)}"
    if asked.law == ARRHENIUS.name and (asked.slope or 0) > _HIGH_ENERGY:
        yield (
            f"An `activation_energy` of {number(asked.slope)} eV is very high: most are below "
            f"{_HIGH_ENERGY}. If it is wrong, the test is far too easy."
        )
    longest = _TEN_YEARS.get(canonical_unit(asked.unit or "") or "")
    if longest and asked.test_time is None and (plan.test_time or 0) > longest:
        yield (
            "This plan cannot be run in practice: it takes over ten years. Give a larger `n`, or "
            "test at a higher stress with `test_stress`."
        )


def _remedy(plan: Plan) -> str:
    if plan.test_time is None:
        return "Give a higher `rql`, or measure the units and use `kind='variables'`."
    faster = "test at a higher stress with `test_stress`, or specify a lower reliability."
    for longer in plan.longer_tests:
        if longer.n <= MOST_ON_TEST // 10:
            time = plan.with_unit(number(longer.test_time, 12))
            return f"A test of {time} takes {longer.n:,}. If that is too long, {faster}"
    return f"Give a longer `test_time`, {faster}"


def runs_needed(plan: Plan, positions: int) -> int:
    """Return how often a rig must be filled to test all the units that the plan may take."""
    return math.ceil((sum(stage.n for stage in plan.stages) or positions) / positions)


def in_several_runs(plan: Plan, positions: int) -> Iterator[str]:
    """Say how to run a life test that takes more units than the rig holds."""
    positions = checks.whole(positions, "`positions`", 1, limits.SAMPLE_SIZE)
    if not (plan.test_time and plan.stages):
        raise InputError("`positions` is for a life test that runs each unit once. Leave it out.")
    if (runs := runs_needed(plan, positions)) > 1:
        yield (
            f"Test in {runs:,} runs of at most {counted(positions, 'unit')}, each for "
            f"{plan.duration}, and count their failures together."
        )


def over_limits(plan: Plan, consumer_remedy: str, producer_remedy: str) -> Iterator[str]:
    """Warn of each risk that is over its limit. Only a plan that the user fixed can have one."""
    sides = (
        ("consumer", plan.consumer, consumer_remedy),
        ("producer", plan.producer, producer_remedy),
    )
    for name, side, remedy in sides:
        if side and side.risk > side.limit * TIE:
            yield (
                f"The {name}'s risk of this plan is {percent(side.risk)}, which is above the "
                f"limit of {percent(side.limit, 6)}. {remedy}"
            )

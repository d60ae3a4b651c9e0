"""Other plans that the user may prefer to the one that they asked for."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from qcplan.errors import InputError
from qcplan.planning.goal import Goal, quality
from qcplan.planning.kinds import Double, Group, Kind, Sequential, Single

if TYPE_CHECKING:
    from qcplan.planning.plan import Plan

_ALTERNATIVES = 4
# Up to these acceptance numbers of the single plan, a search takes some tens of milliseconds.
_QUICK: dict[Kind, int] = {Double(): 20, Sequential(): 8}


@dataclass(frozen=True)
class Alternative:
    n: int
    c: int
    consumer_risk: float
    good_life_ratio: float | None
    good_p: float | None


@dataclass(frozen=True)
class Saving:
    kind: str
    asn: float
    """The average sample at good quality."""
    most_units: int


def _goal(plan: Plan) -> Goal:
    source, asked = plan._characteristic, plan.requirement
    model, lots = source.procedure.model, []
    for point, bad in ((source.bad, True), (source.good, False)):
        if point is None or source.curve is None:
            lots.append(None if point is None else quality(model, point, bad=bad))
        else:
            fractions, weights = source.curve.fractions(
                math.log(point), "consumer" if bad else "producer"
            )
            lots.append(quality(model, fractions[:, 0], weights, bad=bad))
    assert lots[0] is not None
    return Goal(model, lots[0], asked.consumer_risk, lots[1], asked.producer_risk)


def alternatives(plan: Plan) -> tuple[Alternative, ...]:
    asked = plan.requirement
    if plan.producer or len(plan.stages) > 1 or plan.c is None:
        return ()
    goal, found = _goal(plan), list[Alternative]()
    kind = Group(asked.group_size, asked.group_rule or "total") if asked.group_size else Single()
    with suppress(InputError):
        for c in range(plan.c + 1, plan.c + 1 + _ALTERNATIVES):
            procedure = kind._search(goal, c)
            source, passing = (
                replace(plan._characteristic, procedure=procedure),
                1 - asked.producer_risk,
            )
            ratio = source.ratio_for(passing, "producer") if source.curve else None
            risk = goal.consumer_risk(procedure)
            found.append(
                Alternative(procedure.most_units, c, risk, ratio, source.fraction_for(passing))
            )
    return tuple(found)


def savings(plan: Plan) -> tuple[Saving, ...]:
    if plan.kind != Single.name or not plan.producer or not plan.c:
        return ()
    goal, found = _goal(plan), list[Saving]()
    assert goal.good is not None
    shapes = len(goal.bad.weights)
    for kind, quick in _QUICK.items():
        unsuited = kind == Sequential() and goal.model.name == "poisson"
        if plan.c > (quick if shapes == 1 else quick // 2) or shapes > 200 or unsuited:
            continue
        with suppress(InputError):
            procedure = kind._search(goal, None)
            if (average := goal.average_sample(procedure, goal.good)) < 0.95 * plan.n:
                found.append(Saving(kind.name, average, procedure.most_units))
    return tuple(found)

"""The chance that a bad lot passes at one of several tries, whose plans may differ."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from qcplan.inspection.lots.records import InspectionRecord, LotCheck
from qcplan.inspection.products.plan import LotPlan
from qcplan.planning.plan import Plan, Risk
from qcplan.wording.names import same_name

Try = tuple[InspectionRecord, LotPlan]


def risk_of_any_try(this: Try, earlier: Sequence[Try]) -> float | None:
    """Return the chance for the characteristic or class where it is greatest.

    The lot is unchanged, and has the bad quality that the plan of `this` try states.
    """
    risks = []
    for check, name, part in _parts(this):
        if stated := part.consumer:
            chances = [_chance(_same_part(old, check, name), part, stated) for old in earlier]
            risks.append(1 - math.prod(1 - each for each in (stated.risk, *chances)))
    return max(risks) if earlier and risks else None


def _parts(one: Try) -> Iterator[tuple[LotCheck, str, Plan]]:
    record, plan = one
    for check, planned in zip(record.checks, plan.characteristics, strict=True):
        yield from ((check, name, part) for name, part in planned.parts.items())


def _same_part(old: Try, check: LotCheck, name: str) -> Plan | None:
    same = (part for c, own, part in _parts(old) if check.repeats(c) and same_name(own, name))
    return next(same, None)


def _chance(old: Plan | None, new: Plan, stated: Risk) -> float:
    """Return the chance that the old plan passes the lot whose risk the new plan states."""
    if old is None or old.id == new.id:
        return stated.risk
    curve = old.oc_curve
    if curve.by_ratio and new.specified_life and old.specified_life:
        quality = new.specified_life / old.specified_life
    elif stated.p is not None and not (curve.by_ratio or new.oc_curve.by_ratio):
        quality = min(stated.p, curve.greatest_share)
    else:
        return max(stated.risk, old.consumer.risk if old.consumer else 0)
    return float(curve.acceptance(np.array([quality]), curve.by_ratio, "consumer")[0])

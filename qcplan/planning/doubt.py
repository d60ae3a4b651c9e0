"""What doubt about the shape, and about the family, means for a finished plan."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from qcplan.errors import InputError
from qcplan.frozen import FrozenMap
from qcplan.planning.evidence import Doubt, Evidence, Scenario
from qcplan.planning.goal import TIE
from qcplan.planning.kinds import Kind
from qcplan.planning.life_goal import LifeGoal
from qcplan.planning.lots import Lots
from qcplan.planning.procedure import Procedure
from qcplan.planning.shapes import Shapes, shapes_for
from qcplan.words import counted, listed, percent

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit


def _scenario(
    goal: LifeGoal, lots: Lots, shown: Lots, procedure: Procedure, time: float
) -> Scenario:
    risks = goal.under(lots).at(time)
    producer = risks.producer_risk(procedure) if risks.good else None
    params = FrozenMap({name: float(v) for name, v in shown.shapes.params.items()})
    return Scenario(shown.shapes.name, params, risks.consumer_risk(procedure), producer)


def doubt_about(
    shapes: Shapes,
    goal: LifeGoal,
    solved: tuple[Procedure, float],
    asked: tuple[Kind, int | None, int | None],
) -> Doubt | None:
    if shapes.treatment is None or shapes.plausible is None:
        return None
    procedure, time = solved
    hazards = goal.under(shapes.plausible).hazards(time)[:, 0]
    rows = (0, -1) if len(shapes.names) == 1 else (int(np.argmin(hazards)), int(np.argmax(hazards)))
    ends = [shapes.plausible.one(row) for row in rows]
    try:
        known = solved if shapes.treatment == "ignore" else goal.under(shapes.nominal).solve(*asked)
    except InputError:
        known = None
    return Doubt(
        shapes.treatment,
        shapes.names,
        FrozenMap({name: float(shapes.nominal.shapes.params[name]) for name in shapes.names}),
        tuple(_scenario(goal, end, end, procedure, time) for end in ends),
        procedure.most_units,
        known[0].most_units if known else None,
        known[1] if known else None,
    )


def evidence_of(
    fit: Fit, goal: LifeGoal, procedure: Procedure, time: float
) -> tuple[Evidence, list[str]]:
    from qcplan.fitting.diagnostics.paper_plot import paper_plot

    rivals, warnings = [], []
    for rival in goal.test.rivals:
        try:
            shapes = shapes_for(goal.test, rival)
            rivals.append(_scenario(goal, shapes.designed, shapes.nominal, procedure, time))
        except InputError as reason:
            warnings.append(f"The risk under {rival.distribution.name} is not known. {reason}")
    if worse := [item for item in rivals if item.consumer_risk > goal.consumer_limit * TIE]:
        risks = listed(f"{percent(item.consumer_risk)} under {item.name}" for item in worse)
        warnings.append(
            f"The consumer's risk is {risks}, which the data support about as well. To be safe, "
            f"design with `distribution='{max(worse, key=lambda item: item.consumer_risk).name}'`."
        )
    member, sample = fit.distribution, fit.sample
    params = FrozenMap({item.name: member.params.get(item.name) for item in member.parameters})
    evidence = Evidence(
        data=sample.summary,
        failures=sample.failures,
        censored=sample.survivors,
        method=fit.method,
        params=params,
        confidence=fit.confidence,
        interval_kind=fit.interval_kind,
        intervals=fit.intervals,
        rivals=tuple(rivals),
        plot=paper_plot(fit) if sample.failures else None,
    )
    return evidence, warnings


def cautions(doubt: Doubt | None, fit: Fit | None, limit: float) -> Iterator[str]:
    if doubt is None or fit is None:
        return
    names, highest = listed(doubt.parameters), max(end.consumer_risk for end in doubt.ends)
    if doubt.shape_risk == "ignore" and highest > limit * TIE:
        yield (
            f"The stated risk takes the fitted {names} as exact. Within its 80% interval, the "
            f"consumer's risk reaches {percent(highest)}. `shape_risk='average'` allows for that."
        )
    matters = highest > 1.05 * min(end.consumer_risk for end in doubt.ends)
    # These bounds take in every case that misses its target in benchmarks/shape_risk.py.
    scarce = fit.sample.failures < (25 if fit.sample.survivors else 20)
    if doubt.shape_risk != "ignore" and matters and scarce:
        yield (
            f"The {names} rests on only {counted(fit.sample.failures, 'failure')}. With so few, "
            "the long-run consumer's risk can exceed the stated one: in simulations, 10% plans "
            "ran up to 18%. More data, or a test time nearer the life, closes the gap."
        )

"""A life test's procedure, and what the doubt about the lives means for it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.frozen import FrozenMap
from qcplan.lifetimes.distribution import Distribution
from qcplan.planning.counting.curve import Curve
from qcplan.planning.counting.goal import TIE, Goal
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.doubt.evidence import Doubt, Evidence, Scenario
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.lots import Lots
from qcplan.planning.doubt.shapes import Shapes, shapes_for
from qcplan.planning.doubt.tabulation import tabulate
from qcplan.planning.requirements.life import LifeTest
from qcplan.planning.requirements.record import Requirement
from qcplan.words import counted, listed, percent

if TYPE_CHECKING:
    from qcplan.fitting.result import Fit

# A share of the expected failures that comes from negative lives, and is worth a warning.
_NEGATIVE_SHARE = 0.02


@dataclass(frozen=True)
class Assessment:
    procedure: Procedure
    time: float
    goal: Goal
    treatment: str | None
    member: Distribution
    """A lot at the specified life."""
    curve: Curve
    doubt: Doubt | None
    evidence: Evidence | None
    warnings: list[str]


def assess(test: LifeTest, asked: Requirement, kind: Kind, model: Model) -> Assessment:
    fit = test.fit
    shapes = shapes_for(test, fit)
    search = LifeGoal(test, shapes.designed, model, asked.consumer_risk, asked.producer_risk)
    if shapes.treatment == "average" and asked.c is not None:
        most = limits.AVERAGED_ACCEPTANCE_NUMBER
        checks.whole(asked.c, "With `shape_risk='average'`, `c`", 0, most)
    procedure, time = solved = search.solve(kind, asked.n, asked.c)
    goal, member = search.at(time), _specified_lot(shapes, search, time)
    doubt = doubt_about(shapes, search, solved, (kind, asked.n, asked.c))
    evidence, warnings = None, list[str]()
    if fit:
        evidence, about_rivals = evidence_of(fit, search, procedure, time)
        warnings += [*fit.warnings, *about_rivals]
        if fit.sample.unit not in (None, test.time_unit) and not shapes.nominal.is_scale_free:
            warnings.append(
                f"The past lifetimes are in {fit.sample.unit} and the plan is in {test.unit}. A "
                f"{member.name} plan is right only if those are the same: nothing was converted."
            )
    warnings += [*shapes.warnings, *_lot_cautions(member, goal.bad.p)]
    warnings += cautions(doubt, None if test.shape_range else fit, asked.consumer_risk)
    curve = tabulate(shapes.designed, time * test.acceleration, test.good_ratio)
    return Assessment(
        procedure, time, goal, shapes.treatment, member, curve, doubt, evidence, warnings
    )


def _specified_lot(shapes: Shapes, search: LifeGoal, time: float) -> Distribution:
    """Where the worst shape counts, the one that is worst for the consumer."""
    if shapes.designed.weights is not None:
        return shapes.nominal.specified()
    return shapes.designed.one(int(np.argmin(search.hazards(time)[:, 0]))).specified()


def _lot_cautions(member: Distribution, p: float) -> tuple[str, ...]:
    at_start = float(member.cdf(0.0))
    if member.warnings() or at_start <= _NEGATIVE_SHARE * p:
        return member.warnings()
    return (
        f"{percent(at_start / p)} of the failures that this plan expects come from negative "
        "lives, which cannot occur. Choose a distribution of positive lives.",
    )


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

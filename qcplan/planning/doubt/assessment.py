"""A life test's procedure, and all that its plan records of the doubt about the lives."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.planning.counting.goal import NoPlan
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.doubt.evidence import Doubt, Evidence, LongerTest, Scenario
from qcplan.planning.doubt.families import families_for
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.outcome import Outcome, values_of
from qcplan.planning.doubt.shapes import ACCELERATION
from qcplan.planning.doubt.tabulation import tabulate
from qcplan.planning.requirements.life import LifeTest
from qcplan.planning.requirements.record import Requirement
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import listed, number, percent

_ROUND_TIMES = np.array([1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10])
_LONGER_TESTS = 4
# A plan that passes the normal product less often than this is of little use.
_USEFUL = 0.75


@dataclass(frozen=True)
class Assessment:
    outcome: Outcome
    asked: Requirement
    recorded: dict[str, Any]
    """The values to store in the plan, by the name of the plan's field."""
    warnings: tuple[str, ...]


def assess(test: LifeTest, asked: Requirement, kind: Kind, model: Model) -> Assessment:
    families = families_for(test)
    search = LifeGoal(test, families.lots, model, asked.consumer_risk, asked.producer_risk)
    if families.treatment == "average" and asked.c is not None:
        most = limits.AVERAGED_ACCEPTANCE_NUMBER
        checks.whole(asked.c, "With `shape_risk='average'`, `c`", 0, most)
    try:
        outcome = Outcome(families, search, *search.solve(kind, asked.n, asked.c))
    except NoPlan as error:
        if not (ways := [*longer_tests(search, test.test_time or np.inf, kind, asked.c)][-2:]):
            raise
        sizes = listed(f"{way.n:,} units for {number(way.test_time, 12)}" for way in ways)
        cause = f"{error} Longer tests would do, such as {sizes}."
        raise NoPlan(cause, too_close=error.too_close) from None
    passing, about_history = _history(outcome, test.good_life)
    recorded = {
        "test_time": outcome.time,
        "doubt": _doubt(outcome, kind, asked),
        "evidence": _evidence(outcome, passing),
        "curve": tabulate(families.lots, outcome.time, test.good_ratio),
        "families": outcome.by_family,
        "longer_tests": tuple(longer_tests(search, outcome.time, kind, asked.c)),
        "history_acceptance": None if passing is None else float(passing.mean()),
    }
    factor = float(outcome.deciding.nominal.factors)
    asked = replace(asked, shape_risk=families.treatment, acceleration=factor)
    return Assessment(outcome, asked, recorded, (*outcome.cautions(), *about_history))


def longer_tests(search: LifeGoal, time: float, kind: Kind, c: int | None) -> Iterator[LongerTest]:
    """Yield the plans for longer tests, at round times from `time` up to the specified life."""
    if (last := search.life_on_test) <= time:
        return
    if last != search.test.life.value:
        last = float(f"{last:.3g}")
    between = np.geomspace(time, last, _LONGER_TESTS + 1)[1:-1]
    for longer in sorted({*map(_round_time, between), last}):
        if time < longer <= last:
            with suppress(InputError):
                found = kind.quick_search(search.at(longer), c)
                yield LongerTest(longer, found.most_units, int(found.boundaries.accept[0]))


def _round_time(time: float) -> float:
    power = int(np.floor(np.log10(time)))
    nearest = _ROUND_TIMES[np.argmin(np.abs(np.log10(_ROUND_TIMES / time) + power))]
    return float(f"{nearest}e{power}")


def _history(outcome: Outcome, good_life: float | None) -> tuple[Array | None, list[str]]:
    """Return how often each past lot would pass, and a warning if the average is too seldom."""
    best, procedure = outcome.families.best, outcome.procedure
    if best.fit is None or best.fit.distribution.unknown or outcome.is_in_another_unit:
        return None, []
    time = outcome.time * best.nominal.factors
    failing = np.atleast_1d(best.fit.inference.past_lots.cdf(time))
    passing = procedure.acceptance(procedure.model.level(failing))
    if passing.mean() >= _USEFUL:
        return passing, []
    remedy = "Allow more failures with a larger `c`, or give a `good_life`."
    if good_life is not None:
        remedy = "Give a shorter `good_life`, which the past lifetimes reach."
    if np.median(failing) >= best.nominal.specified().cdf(time):
        remedy = "They do not reach the specified life themselves: check `life` and its unit."
    rejected = percent(1 - passing.mean(), 2)
    return passing, [
        f"This plan rejects a lot like the past lifetimes {rejected} of the time. {remedy}"
    ]


def _doubt(outcome: Outcome, kind: Kind, asked: Requirement) -> Doubt | None:
    family, known = outcome.deciding, None
    if family.treatment is None:
        return None
    if family.treatment == "ignore" or asked.is_given:
        known = outcome.procedure, outcome.time
    else:
        with suppress(InputError):
            known = outcome.goal.under(family.nominal).solve(kind, asked.n, asked.c)
    estimate = values_of(family.nominal, family.names)
    return Doubt(
        family.treatment,
        family.names,
        FrozenMap({name: estimate[name] for name in family.names}),
        outcome.ends,
        outcome.procedure.most_units,
        known[0].most_units if known else None,
        known[1] if known else None,
    )


def _evidence(outcome: Outcome, passing: Array | None) -> Evidence | None:
    if (fit := outcome.deciding.fit) is None:
        return None
    from qcplan.fitting.diagnostics.paper_plot import paper_plot

    member, sample, intervals = fit.distribution, fit.sample, dict(fit.intervals)
    params = {item.name: member.params.get(item.name) for item in member.parameters}
    if (law := fit.law) and ACCELERATION in outcome.deciding.names:
        params[law.form.slope_name], intervals[law.form.slope_name] = law.slope, law.interval
    rivals = (
        Scenario(each.name, values_of(family.nominal, ()), each.consumer_risk, each.producer_risk)
        for family, each in zip(outcome.families.supported.designed, outcome.by_family, strict=True)
        if each.name != member.name
    )
    ends = None if passing is None else (float(passing.min()), float(passing.max()))
    return Evidence(
        data=sample.summary,
        failures=sample.failures,
        censored=sample.survivors,
        method=fit.method,
        params=FrozenMap(params),
        confidence=fit.confidence,
        interval_kind=fit.interval_kind,
        intervals=FrozenMap(intervals),
        rivals=tuple(rivals),
        plot=paper_plot(fit) if sample.failures else None,
        by_lot=fit.by_lot,
        lot_acceptance=ends if fit.by_lot else None,
    )

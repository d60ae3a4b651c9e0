"""The search for a life test: of a given length, or the shortest for a given sample."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.counting.goal import Goal, NoPlan, quality, stacked
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.doubt.lots import PossibleLots
from qcplan.planning.requirements.life import LifeTest


@dataclass(frozen=True)
class LifeGoal:
    test: LifeTest
    scenarios: tuple[PossibleLots, ...]
    model: Model
    consumer_limit: float
    producer_limit: float

    @property
    def good_ratio(self) -> float | None:
        return self.test.good_ratio

    @cached_property
    def _ratios(self) -> Array:
        return floats([1.0, self.good_ratio] if self.good_ratio else [1.0])

    @cached_property
    def _members(self) -> list[Distribution]:
        return [lots.members(self._ratios) for lots in self.scenarios]

    @property
    def life_on_test(self) -> float:
        """The specified life, in test time."""
        return self.test.life.value / self.test.factor(self.test.fit)

    def under(self, *scenarios: PossibleLots) -> "LifeGoal":
        return replace(self, scenarios=scenarios)

    def at(self, test_time: float, *, whole_failures: bool = False) -> Goal:
        bad_lots, good_lots = [], []
        for lots, members in zip(self.scenarios, self._members, strict=True):
            hazards = lots.hazards(test_time, self._ratios, members)
            if np.isnan(specified := hazards[:, 0]).any():
                lots.refuse()
            bad_lots.append(lots.fractions(specified, bad=True))
            # A good life that overflows at some far-out shape is taken at its worst.
            better = np.where(np.isnan(hazards[:, -1]), specified, hazards[:, -1])
            good_lots.append(lots.fractions(better, bad=False))
        bad = quality(self.model, *stacked(bad_lots), bad=True)
        if whole_failures:
            bad = replace(bad, levels=self.model.level(bad.fractions, round_up=False))
        good = quality(self.model, *stacked(good_lots), bad=False) if self.good_ratio else None
        return Goal(self.model, bad, self.consumer_limit, good, self.producer_limit)

    def solve(self, kind: Kind, n: int | None, c: int | None) -> tuple[Procedure, float]:
        """Return the procedure, and the time for which it runs."""
        test_time = self.test.test_time
        if test_time is None:
            assert n is not None
            return self._shortest(kind, n, c)
        if n is not None:
            return kind.given(n, c or 0, self.model), test_time
        goal = self.at(test_time)
        if goal.bad.p == 0:
            first = max(
                float(np.min(members.earliest() / lots.factors))
                for lots, members in zip(self.scenarios, self._members, strict=True)
            )
            beyond = f", beyond {first:g}" if first >= test_time else ""
            raise InputError(
                f"The test ends before any unit can fail, so it shows nothing. "
                f"Give a longer `test_time`{beyond}."
            )
        unaveraged = (goal.bad.weights == 1).any(axis=0)
        if (
            goal.good
            and unaveraged.any()
            and goal.good.fractions[unaveraged].max() >= goal.bad.fractions[unaveraged].min()
        ):
            raise NoPlan(
                "By this test time, good lots may fail as often as bad ones.", too_close=True
            )
        return kind.search(goal, c), test_time

    def _shortest(self, kind: Kind, n: int, c: int | None) -> tuple[Procedure, float]:
        units = kind.counted_units(n)
        most, number = min(units - 1, self.at(self.test.life.value).most_failures), c or 0
        kind.given(n, number, self.model)
        while number <= most:
            procedure = kind.of_size(n, number, self.model)
            time = self._time_for(procedure)
            goal = self.at(time)
            if c is not None or goal.protects_producer(procedure):
                return goal.require_producer(procedure, f"`c={number}`"), time
            # A greater c only lengthens the test, so it must at least protect the producer now.
            number = self._least_for_producer(goal, kind, n, number + 1, most)
        raise InputError(
            f"No test of {n:,} units, however long, meets both risks. "
            "Give a larger `n` or a longer `good_life`."
        )

    def _least_for_producer(self, goal: Goal, kind: Kind, n: int, least: int, most: int) -> int:
        return smallest_one(
            lambda c: goal.protects_producer(kind.of_size(n, c, self.model)), least, least, most
        )

    def _time_for(self, procedure: Procedure) -> float:
        def goal(time: float) -> Goal:
            # Rounding a finite lot's failures up would let an instant's test count as one.
            return self.at(time, whole_failures=True)

        def excess(log_time: Array) -> Array:
            return floats(
                self.consumer_limit - goal(float(np.exp(log_time))).consumer_risk(procedure)
            )

        start = np.log(self.life_on_test)
        time = float(np.exp(find_root(excess, start, reach=340)))
        for nudge in 10.0 ** np.arange(-15, -6) if time > 0 else ():
            if goal(time).consumer_risk(procedure) <= self.consumer_limit:
                return time
            time *= 1 + float(nudge)
        raise InputError(
            "No test time gives this sample the consumer's risk asked for. "
            "Change `n` or `c`, or give `test_time` in place of `n`."
        )

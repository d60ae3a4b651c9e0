"""The search for a life test: of a given length, or the shortest for a given sample."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qcplan.errors import InputError
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.counting.goal import Goal, NoPlan, Quality, quality
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.doubt.lots import Lots
from qcplan.planning.requirements.life import LifeTest


@dataclass(frozen=True)
class LifeGoal:
    test: LifeTest
    lots: Lots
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
    def _members(self) -> Distribution:
        return self.lots.members(self._ratios)

    def under(self, lots: Lots) -> "LifeGoal":
        return replace(self, lots=lots)

    def hazards(self, test_time: float) -> Array:
        """(shapes, 1 or 2): at the specified life, and at the good one."""
        return self.lots.hazards(test_time * self.test.acceleration, self._ratios, self._members)

    def at(self, test_time: float, *, whole_failures: bool = False) -> Goal:
        hazards = self.hazards(test_time)
        if np.isnan(hazards[:, 0]).any():
            self.lots.refuse()

        def side(column: int, round_up: bool) -> Quality:
            # A good life that overflows at some far-out shape is taken at its worst.
            known = np.where(np.isnan(hazards[:, column]), hazards[:, 0], hazards[:, column])
            return quality(self.model, *self.lots.fractions(known, bad=column == 0), bad=round_up)

        good = side(1, False) if self.good_ratio else None
        bad = side(0, not whole_failures)
        return Goal(self.model, bad, self.consumer_limit, good, self.producer_limit)

    def solve(self, kind: Kind, n: int | None, c: int | None) -> tuple[Procedure, float]:
        """The procedure, and the time for which it runs."""
        test_time = self.test.test_time
        if test_time is None:
            assert n is not None
            return self._shortest(kind, n, c)
        goal = self.at(test_time)
        if goal.bad.p == 0:
            first = float(np.min(self._members.earliest())) / self.test.acceleration
            beyond = f", beyond {first:g}" if first >= test_time else ""
            raise InputError(
                f"The test ends before any unit can fail, so it shows nothing. "
                f"Give a longer `test_time`{beyond}."
            )
        if goal.good and len(goal.good.weights) == 1 and goal.good.p >= goal.bad.p:
            raise NoPlan(
                "By this test time, good lots may fail as often as bad ones.", too_close=True
            )
        return kind.search(goal, c), test_time

    def _shortest(self, kind: Kind, n: int, c: int | None) -> tuple[Procedure, float]:
        units = kind.counted_units(n)
        most, number = min(units - 1, self.at(self.test.life.value).most_failures), c or 0
        if number >= units:
            raise InputError(f"`c={c}` would pass any {units} units. Give a smaller `c`.")
        while number <= most:
            procedure = kind.of_size(n, number, self.model)
            if procedure.most_units > self.model.most_units:
                raise InputError(
                    f"`n={n}` needs more units than the lot holds. Give a smaller one."
                )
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

        start = np.log(self.test.life.value / self.test.acceleration)
        time = float(np.exp(find_root(excess, start, reach=340)))
        for nudge in 10.0 ** np.arange(-15, -6) if time > 0 else ():
            if goal(time).consumer_risk(procedure) <= self.consumer_limit:
                return time
            time *= 1 + float(nudge)
        raise InputError(
            "No test time gives this sample the consumer's risk asked for. "
            "Change `n` or `c`, or give `test_time` in place of `n`."
        )

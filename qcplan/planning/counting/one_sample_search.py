"""The smallest single or group plan."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import gammainccinv

from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.counting.goal import TIE, Goal, NoPlan
from qcplan.planning.counting.integers import smallest, smallest_one
from qcplan.planning.counting.models import Binomial, Model
from qcplan.planning.counting.procedure import Procedure, any_of, single

_ONE_BELOW = np.array([[1.0], [0.0]])
# Acceptance numbers tried at once. Most plans are in the first block, and doubt makes each slow.
_FIRST_BLOCK, _BLOCK, _BLOCK_IN_DOUBT = 8, 24, 4
# When c passes this number, the search checks once whether any plan exists at all.
_LARGE_C = 100


@dataclass(frozen=True)
class SingleSearch:
    """Searches over testers of `size` units. With `each`, c limits every tester's failures."""

    goal: Goal
    size: int = 1
    each: bool = False

    def procedure(self, testers: float, c: float) -> Procedure:
        separate = int(testers) if self.each else 1
        return single(int(testers) * self.size, int(c), self.goal.model, separate)

    def _consumer_risk(self, testers: Array, c: Array, model: Model, levels: Array) -> Array:
        testers, c, goal = testers[..., None], c[..., None], self.goal
        if self.each:
            with np.errstate(divide="ignore"):
                chances = np.exp(testers * np.log1p(-model.more_than(c, self.size, levels)))
        else:
            limit = goal.consumer_limit if len(levels) == 1 else None
            chances = model.at_most(c, testers * self.size, levels, limit)
        return goal.bad.greatest(chances)

    def _protects_producer(self, testers: Any, c: Any) -> Array:
        goal, testers, c = self.goal, floats(testers)[..., None], floats(c)[..., None]
        assert goal.good is not None
        if self.each:
            chances = any_of(goal.model.more_than(c, self.size, goal.good.levels), testers)
        else:
            chances = goal.model.more_than(c, testers * self.size, goal.good.levels)
        return np.asarray(goal.good.greatest(chances) <= goal.producer_limit * TIE)

    @property
    def most_testers(self) -> int:
        return self.goal.model.most_units // self.size

    def fewest_testers(self, c: Array) -> Array:
        """Return the testers needed for each `c`. It is above `most_testers` if none is enough."""
        goal = self.goal

        def protects(testers: Array) -> Array:
            risk = self._consumer_risk(testers, c, goal.model, goal.bad.levels)
            return np.asarray(risk <= goal.consumer_limit * TIE)

        least, most = 1 if self.each else c // self.size + 1, self.most_testers
        guess = np.ceil(self._guess(c))
        # The guess is nearly always right, and one look at it and the size below proves that.
        if ((guess > least) & (guess <= most)).all():
            below, at = protects(guess - _ONE_BELOW)
            if (at & ~below).all():
                return floats(guess)
        return smallest(protects, guess, least, most)

    def _guess(self, c: Array) -> Array:
        goal, p = self.goal, max(self.goal.bad.p, 1e-200)
        expected = gammainccinv(c + 1, goal.consumer_limit)
        guess = expected / p if goal.model.name == "poisson" else expected * (1 / p - 0.5) + c / 2
        guess = guess / self.size
        if goal.bad.is_certain and not self.each:
            return floats(guess)

        def excess(log_testers: Array) -> Array:
            risk = self._consumer_risk(np.exp(log_testers), c, Binomial(), goal.bad.fractions)
            return floats(np.log(goal.consumer_limit / risk))

        start = np.log(np.clip(guess, 1, 1e9))
        refined = find_root(excess, start, step=0.3, reach=25, tolerance=1e-5)
        return floats(np.exp(np.nan_to_num(refined, nan=25)))

    def find(self, c: int | None) -> Procedure:
        return self.best() if c is None and self.goal.good else self.given(c or 0)

    def given(self, c: int) -> Procedure:
        if self.each and c >= self.size:
            raise InputError(
                f"A tester of {self.size} can never have more than {c} failures, so every lot "
                "would pass. Give a smaller `c`, or a larger `group_size`."
            )
        testers = self.fewest_testers(floats([c]))[0]
        if testers > self.most_testers:
            self.goal.refuse_size(too_close=False)
        return self.goal.require_producer(self.procedure(testers, c), f"`c={c}`")

    def best(self) -> Procedure:
        """Find the smallest plan that holds both risks.

        A larger c can fail where a smaller one works, so every c is either tried or proved too
        small.
        """
        goal = self.goal
        most = min(goal.most_failures, self.size - 1) if self.each else goal.most_failures
        first, longest = 0, _BLOCK if goal.bad.is_certain else _BLOCK_IN_DOUBT
        while first <= most:
            block = longest if first else min(longest, _FIRST_BLOCK)
            c = np.arange(first, min(first + block, most + 1), dtype=float)
            testers = self.fewest_testers(c)
            possible = testers <= self.most_testers
            met = possible & self._protects_producer(np.minimum(testers, self.most_testers), c)
            if met.any():
                return self.procedure(testers[met.argmax()], c[met.argmax()])
            if not possible[-1]:
                goal.refuse_size(too_close=bool(first or possible[0]))
            following = self._next(testers[-1], int(c[-1]), most)
            if first < _LARGE_C <= following and self._is_hopeless(most):
                break
            first = following
        raise NoPlan(
            f"No plan that allows up to {most:,} failures can tell the good lots from the bad.",
            too_close=True,
        )

    def _next(self, testers: float, c: int, most: int) -> int:
        """Return the next c to try.

        Later plans test at least as many units, so their c must at least protect the producer with
        these testers.
        """
        return smallest_one(
            lambda trial: self._protects_producer(testers, trial), c + 1, c + 1, most
        )

    def _is_hopeless(self, most: int) -> bool:
        """Return whether even the largest c misses by so much that no smaller c can work."""
        testers = self.fewest_testers(floats([most]))[0]
        if self.each or testers > self.most_testers:
            return False
        return not self._protects_producer(testers - 1, most + 1)

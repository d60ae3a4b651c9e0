"""The double plan: a second sample is taken if the first does not decide the lot.

The search finds the least average sample at good quality. It splits ranges of the first sample's
size, best first. Within a range [a, b] a plan can work only if it protects the producer at a and
the consumer at b, which bounds its average sample from below. The first single size to reach the
front of the queue is therefore optimal.
"""

import heapq
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.planning.counting import tally
from qcplan.planning.counting.goal import TIE, Goal, NoPlan, Quality
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.counting.recursion import Boundaries
from qcplan.planning.counting.staged_kind import StagedKind, best_single
from qcplan.planning.kinds.counted import Finding, SearchedPlan
from qcplan.planning.requirements.record import Requirement

_ORDINALS = {"first": 1, "i": 1, "a": 1, "second": 2, "ii": 2, "b": 2}
# Counts further than this above a good lot's mean have a chance below 1e-11.
_SIGMAS, _SPARE_COUNTS = 7, 10


@dataclass(frozen=True)
class Double(StagedKind):
    """The double plan, for the `kind` of `design`. A second sample decides a doubtful lot.

    Parameters
    ----------
    c2 : int, optional
        The failures to allow in both samples together. By default the search chooses it.
    second_ratio : float
        The size of the second sample, as a multiple of the first.

    Examples
    --------
    >>> test = qcplan.AttributeTest(rql=0.10, aql=0.015)
    >>> first, second = qcplan.design(test, kind=qcplan.Double(second_ratio=2)).stages
    >>> second.n == 2 * first.n
    True
    """

    name: ClassVar[str] = "double"
    inputs: ClassVar[Mapping[str, str]] = {"c2": "c2", "second_ratio": "second_ratio"}
    c2: int | None = None
    second_ratio: float = 1.0

    def __post_init__(self) -> None:
        if self.c2 is not None:
            vars(self)["c2"] = checks.whole(self.c2, "`c2`", 1, limits.STAGED_ACCEPTANCE_NUMBER * 3)
        vars(self)["second_ratio"] = ratio = checks.real(self.second_ratio, "`second_ratio`")
        if not 0.1 <= ratio <= 5:
            raise InputError(f"`second_ratio` is {ratio:g}. Give one from 0.1 to 5.")

    def _second_number(self, c: int) -> int:
        checks.whole(c, "`c`", 0, limits.STAGED_ACCEPTANCE_NUMBER)
        if self.c2 is not None and self.c2 <= c:
            raise InputError(
                f"`c2={self.c2}` counts the failures of both samples, so it must exceed `c={c}`."
            )
        return self.c2 or c + 1

    def check(self, asked: Requirement, model: Model) -> None:
        super().check(asked, model)
        if asked.n and asked.good_life and None in (asked.c, self.c2):
            raise InputError(
                "The shortest double test needs its acceptance numbers. Give `c` and `c2`, "
                "or `test_time` in place of `n`."
            )

    def search(self, goal: Goal, c: int | None) -> Procedure:
        second = self._second_number(c or 0)
        if goal.good is None or (c is not None and self.c2 is not None):
            return given_numbers(goal, self.second_ratio, c or 0, second)
        return DoubleSearch(goal, self.second_ratio, best_single(goal), c, self.c2).best()

    def of_size(self, n: int, c: int, model: Model) -> Procedure:
        second = self._second_number(c)
        return double(n, self.second_ratio, c, second + 1, second, model)


class DoublePlan(SearchedPlan):
    type_name, settings_type = "double", Double

    @property
    def grouped_by(self) -> Literal["stage"]:
        return "stage"

    def from_rows(self, sample: Sample) -> Finding:
        return self.by_stages(
            tally.from_rows(self.test_time, sample, stage_of_rows(sample, self.n))
        )


def stage_of_rows(sample: Sample, first: int) -> Array:
    if sample.groups is None:
        if sample.units > first:
            raise InputError(
                f"The file has {sample.units:,} units, more than the first sample's {first:,}. "
                "Add a column named stage that says 1 or 2 for each."
            )
        return np.zeros(len(sample.counts), dtype=int)
    numbers = {name: _stage_number(name) for name in set(sample.groups)}
    return np.array([numbers[name] - 1 for name in sample.groups])


def _stage_number(name: str) -> int:
    word = re.sub(r"stage|sample|[\s#._-]", "", name.casefold().removesuffix(".0"))
    digits = re.fullmatch(r"(\d{1,6})(st|nd)?", word)
    number = int(digits[1]) if digits else _ORDINALS.get(word, 0)
    if not 1 <= number <= 2:
        raise InputError(f"'{name:.40}' is no stage of this plan. Number them from 1 to 2.")
    return number


def second_size(first: int, ratio: float) -> int:
    return math.ceil(round(first * ratio, 6))


def double(n1: int, ratio: float, c1: int, r1: int, c2: int, model: Model) -> Procedure:
    units = np.array([n1, n1 + second_size(n1, ratio)])
    return Procedure(Boundaries(units, np.array([c1, c2]), np.array([r1, c2 + 1])), model)


def _largest_first(goal: Goal, ratio: float) -> int:
    most = goal.model.most_units
    too_many = smallest_one(lambda n: n + second_size(n, ratio) > most, most / (1 + ratio), 1, most)
    return too_many - 1


def given_numbers(goal: Goal, ratio: float, c1: int, c2: int) -> Procedure:
    def procedure(n1: int) -> Procedure:
        return double(n1, ratio, c1, c2 + 1, c2, goal.model)

    most, guess = _largest_first(goal, ratio), (c1 + 2) / max(goal.bad.p, 1e-12)
    n1 = smallest_one(lambda n: goal.protects_consumer(procedure(n)), guess, c1 + 1, most)
    if n1 > most:
        goal.refuse_size(too_close=False)
    return goal.require_producer(procedure(n1), f"`c={c1}` and `c2={c2}`")


class _Candidate(NamedTuple):
    average: float
    smallest: int
    largest: int
    c1: int
    r1: int
    c2: int


@dataclass(frozen=True)
class DoubleSearch:
    goal: Goal
    ratio: float
    single: Procedure
    """The best single plan, which shows the sizes and counts that matter."""
    c1: int | None = None
    c2: int | None = None

    def best(self) -> Procedure:
        most, reach = _largest_first(self.goal, self.ratio), 2 * self.single.most_units + 10
        if self.c1 is not None or self.c2 is not None:
            reach += math.ceil(3 * ((self.c1 or self.c2 or 0) + 1) / self.goal.bad.p)
        reach = min(most, reach)
        queue = [found] if reach and (found := self._bound(1, reach)) else []
        while queue:
            _, smallest, largest, c1, r1, c2 = heapq.heappop(queue)
            if smallest == largest:
                return double(smallest, self.ratio, c1, r1, c2, self.goal.model)
            middle = (smallest + largest) // 2
            for found in filter(
                None, (self._bound(smallest, middle), self._bound(middle + 1, largest))
            ):
                heapq.heappush(queue, found)
        if self.c1 is None and self.c2 is None:
            self.goal.refuse_size(too_close=True)
        raise NoPlan("No double plan with that `c` or `c2` meets both risks.", too_close=True)

    def _counts(self, n1: int) -> int:
        """Return how many counts to consider. More failures are too unlikely in a good lot."""
        assert self.goal.good is not None
        units = n1 + second_size(n1, self.ratio)
        rate = max(self.single.boundaries.reject[0] / self.single.most_units, self.goal.good.p)
        needed = max(
            math.ceil(units * rate + _SIGMAS * math.sqrt(units * rate) + _SPARE_COUNTS),
            (self.c1 or 0) + 2,
        )
        return max(min(needed, units), self.c2 or 0, 2) + 1

    def _mass(self, lot: Quality, counts: int, units: int) -> Array:
        masses = self.goal.model.log_mass(np.arange(counts), units, lot.levels[:, None])
        return np.asarray(lot.weights @ np.exp(masses))

    def _tables(self, lot: Quality, n1: int, counts: int) -> tuple[Array, Array]:
        """Return P(first <= j), and P(first <= j and total <= t) at [t, j], for each scenario."""
        units, k = n1 + second_size(n1, self.ratio), np.arange(counts)
        sizes, reference = np.array([[n1], [units - n1], [units]]), min(counts / 2 / units, 0.5)
        first, second, total = self.goal.model.log_free_mass(k, sizes, reference)
        gained = k[:, None] - k
        log_split = first + np.where(gained >= 0, second[gained], -np.inf)
        split = np.exp(log_split - np.where(total > -np.inf, total, np.inf)[:, None])
        joint = split * self._mass(lot, counts, units)[..., None]
        return self._mass(lot, counts, n1).cumsum(axis=1), joint.cumsum(axis=1).cumsum(axis=2)

    def _bound(self, smallest: int, largest: int) -> _Candidate | None:
        """Return the least average sample that any plan with a first sample in this range has."""
        goal, counts = self.goal, self._counts(largest)
        assert goal.good is not None
        bad_first, bad_both = self._tables(goal.bad, largest, counts)
        c1 = np.flatnonzero(bad_first.max(axis=0)[:-1] <= goal.consumer_limit * TIE)
        c1 = c1 if self.c1 is None else c1[c1 == self.c1]
        c2 = np.arange(1, counts)[:, None] if self.c2 is None else np.array([[self.c2]])
        if not len(c1):
            return None
        good_first, good_both = self._tables(goal.good, smallest, counts)
        # The greatest count that goes on to the second sample: as low as the producer allows.
        wanted = 1 - goal.producer_limit * TIE - good_first[:, None, c1] + good_both[:, c2, c1]
        goes_on = np.max(
            [
                [both[t].searchsorted(row) for t, row in zip(c2[:, 0], rows, strict=True)]
                for both, rows in zip(good_both, wanted, strict=True)
            ],
            axis=0,
        )
        goes_on = np.maximum(goes_on, c1 + 1)
        allowed, goes_on = goes_on <= c2, np.minimum(goes_on, counts - 1)
        risk = bad_first[:, None, c1] + bad_both[:, c2, goes_on] - bad_both[:, c2, c1]
        allowed &= risk.max(axis=0) <= goal.consumer_limit * TIE
        if not allowed.any():
            return None
        unrejected = self._mass(goal.good, counts, largest).mean(axis=0).cumsum()
        undecided = unrejected[goes_on] - good_first.mean(axis=0)[c1]
        again = np.where(allowed, np.maximum(undecided, 0.0), np.inf)
        row, column = np.unravel_index(again.argmin(), again.shape)
        average = smallest + second_size(smallest, self.ratio) * float(again[row, column])
        numbers = int(c1[column]), int(goes_on[row, column]) + 1, int(c2[row, 0])
        return _Candidate(average, smallest, largest, *numbers)

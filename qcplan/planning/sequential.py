"""A truncated sequential plan: Wald's two lines, moved until the exact risks are met."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from qcplan import limits
from qcplan.errors import InputError
from qcplan.planning.goal import Goal
from qcplan.planning.integers import smallest_one
from qcplan.planning.procedure import Procedure
from qcplan.planning.recursion import Boundaries

# The average sample at good quality, over the single plan's, that is worth the trouble.
WORTHWHILE = 0.75
_ROUNDS = 25


@dataclass(frozen=True)
class _Lines:
    """Accept at slope * n - below failures, reject at slope * n + above; decide at `last`."""

    goal: Goal
    slope: float
    last: int
    final_accept: int

    def procedure(self, below: float, above: float) -> Procedure:
        counts = np.arange(self.final_accept + 1)
        accept_from = np.maximum(np.ceil((counts + below) / self.slope), counts + 1)
        # The last unit at which each count still rejects.
        reject_until = np.floor((counts + 1 - above) / self.slope)[:-1]
        units = np.unique(np.clip(np.r_[accept_from, reject_until, self.last], 0, self.last))
        units = units[units > 0].astype(np.int64)
        accept = np.searchsorted(accept_from, units, side="right") - 1
        reject = np.searchsorted(reject_until, units) + 1
        accept[-1], reject[-1] = self.final_accept, self.final_accept + 1
        end = int(np.argmax(reject <= accept + 1)) + 1
        accept = np.minimum(accept, reject - 1)
        return Procedure(Boundaries(units[:end], accept[:end], reject[:end], True), self.goal.model)

    def tightest(self, guess_below: float, guess_above: float) -> Procedure | None:
        """Widening either line raises the other side's risk, so alternate from the inside."""
        goal, notch = self.goal, max(guess_below, guess_above, 1.0) / 400
        most = math.ceil((self.final_accept + 2) / notch)
        below, above = 1, max(1, int(guess_above / notch / 4))
        guesses = guess_below / notch, guess_above / notch

        def at(below: int, above: int) -> Procedure:
            return self.procedure(below * notch, above * notch)

        def suits_consumer(trial: int) -> bool:
            return goal.protects_consumer(at(trial, above))

        def suits_producer(trial: int) -> bool:
            return goal.protects_producer(at(below, trial))

        for _ in range(_ROUNDS):
            if (below := smallest_one(suits_consumer, guesses[0], below, most)) > most:
                break
            if suits_producer(above):
                return at(below, above)
            if (above := smallest_one(suits_producer, guesses[1], above, most)) > most:
                break
            guesses = below, above
        return None


def best_sequential(goal: Goal, single: Procedure) -> Procedure:
    assert goal.good is not None
    good, n = goal.good, single.most_units
    if 2 * n > limits.STAGES:
        raise InputError(
            f"A sequential plan for these risks would have over {limits.STAGES:,} stages, one a "
            "unit. Use `kind='double'`."
        )
    # The single plan, stopped as soon as it must reject, always meets both risks.
    steps = single.boundaries
    best = Procedure(Boundaries(steps.units, steps.accept, steps.reject, True), goal.model)
    least = goal.average_sample(best, good)
    for lines, below, above in _attempts(goal, single):
        found = lines.tightest(below, above)
        if found and (average := goal.average_sample(found, good)) < least:
            best, least = found, average
        if least <= WORTHWHILE * n:
            break
    return best


def _attempts(goal: Goal, single: Procedure) -> Iterator[tuple[_Lines, float, float]]:
    """Wald's own lines first, then nearby slopes and endings, which help small plans."""
    assert goal.good is not None
    n, c = single.most_units, int(single.boundaries.accept[0])
    if c == 0:
        # No plan can accept sooner than this one does.
        return
    bad = min(goal.bad.p, 1 - 1e-9)
    good = min(max(goal.good.p, bad * 1e-3), bad * 0.99)
    evidence = math.log(bad / good) + math.log1p(-good) - math.log1p(-bad)
    wald = (math.log1p(-good) - math.log1p(-bad)) / evidence
    # Averaged over shapes, the two qualities overlap, and only the single plan shows their divide.
    slopes = [wald] if len(goal.bad.weights) == 1 else [(c + 0.5) / n, wald]
    if c <= 12:
        slopes += [slopes[0] * factor for factor in (1.15, 0.85, 1.3, 0.7, 1.5)]
    below = max(math.log((1 - goal.producer_limit) / goal.consumer_limit), 0.1) / evidence
    above = max(math.log((1 - goal.consumer_limit) / goal.producer_limit) / evidence - 0.3, 0.1)
    last = min(2 * n, goal.model.most_units)
    for slope in slopes:
        for shift in (0, -1, 1) if c <= 12 else (0,):
            if slope < 1 and 0 < (final := int(slope * last) + shift) < last:
                yield _Lines(goal, slope, last, final), min(below, c), min(above, c)

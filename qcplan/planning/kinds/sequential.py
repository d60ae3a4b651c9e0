"""The sequential plan, one unit at a time: Wald's lines, moved until the exact risks are met."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.counting import tally
from qcplan.planning.counting.goal import Goal
from qcplan.planning.counting.integers import smallest_one
from qcplan.planning.counting.models import Model, Poisson
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.counting.recursion import Boundaries
from qcplan.planning.counting.staged_kind import StagedKind, best_single
from qcplan.planning.counting.tally import Tally
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT
from qcplan.planning.kinds.counted import Finding, SearchedPlan
from qcplan.planning.requirements.record import Requirement
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext

# The lines move in this many steps of their first guess, for at most so many rounds.
_NOTCHES, _ROUNDS = 400, 25
# Whole counts make small plans coarse, so those try other slopes than Wald's too.
_SMALL_C, _SLOPE_FACTORS = 12, (1.15, 0.85, 1.3, 0.7, 1.5)


@dataclass(frozen=True)
class Sequential(StagedKind):
    """The sequential plan, for the `kind` of `design`. Units are tested one after another.

    The test stops as soon as the count of failures crosses the accept line or the reject line.
    The requirement must name a good quality as well as a bad one.

    Examples
    --------
    Good lots take fewer units, on average, than the single plan's 52:

    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.10, aql=0.015), kind=qcplan.Sequential())
    >>> plan.producer.asn < 52
    True
    """

    name: ClassVar[str] = "sequential"
    needs_good_quality: ClassVar[bool] = True
    worthwhile: ClassVar[float] = 0.75

    def check(self, asked: Requirement, model: Model) -> None:
        if isinstance(model, Poisson):
            raise InputError(
                "A sequential plan tests single units, which fail once at most. "
                "Use `model='binomial'`."
            )
        super().check(asked, model)

    def search(self, goal: Goal, c: int | None) -> Procedure:
        if goal.good is None:
            raise InputError(
                "A sequential plan needs a good quality too. Give `good_life` or `aql`."
            )
        if c is not None:
            raise InputError("A sequential plan chooses its own acceptance numbers. Leave out `c`.")
        return best_sequential(goal, best_single(goal))

    def of_size(self, n: int, c: int, model: Model) -> Procedure:
        raise InputError("A sequential plan has no fixed sample. Give `test_time` in place of `n`.")


class SequentialPlan(SearchedPlan):
    type_name, settings_type = "sequential", Sequential

    def stopping_units(self) -> list[tuple[int | None, int | None]]:
        """For each count of failures, give the last unit that rejects and the first
        that accepts.
        """
        accepts = [-1 if stage.accept is None else stage.accept for stage in self.stages]
        rejects, rows = [stage.reject for stage in self.stages], []
        for failures in range(rejects[-1] + 1):
            last, first = bisect_left(rejects, failures + 1), bisect_left(accepts, failures) + 1
            rows.append(
                (last if 0 < failures <= last else None, first if first <= len(accepts) else None)
            )
        return rows

    def from_counts(self, counts: Sequence[int], tested: int | None, running: bool) -> Finding:
        if len(counts) > 1:
            if tested not in (None, len(counts)):
                raise InputError("With `tested`, give `failures` once: the failures so far.")
            return self._in_order(tally.from_counts(counts, [1] * len(counts), None, running))
        if tested is None:
            raise InputError(
                "A sequential plan decides unit by unit. Say how many with `tested=N`."
            )
        (total,) = tally.from_counts(counts, [1], tested, False)
        if running and total.survived:
            total = Tally(total.failed, total.survived - 1, 1)
        found, earlier = self._at_unit(total), self.stages[: max(total.units - 1, 0)]
        if found.verdict != REJECT and any(
            stage.reject <= min(total.failed, unit) for unit, stage in enumerate(earlier, start=1)
        ):
            note = _(
                "This verdict holds only if the plan did not reject the lot at an earlier unit. "
                "Judge the lot after each failure."
            )
            return replace(found, warnings=(note,))
        return found

    def from_rows(self, sample: Sample) -> Finding:
        failed, survived = tally.outcomes(self.test_time, sample)
        if sample.counts.max() > 1 and failed.any() and survived.any():
            raise InputError(
                "A sequential plan depends on the order of the units, which counts do not show. "
                "Give one row a unit, in the order tested."
            )
        units, most = list[Tally](), len(self.stages) + 1
        for count, lost, kept in zip(sample.counts[:most], failed, survived, strict=False):
            unit = Tally(int(lost), int(kept), int(not (lost or kept)))
            units += [unit] * min(int(count), most - len(units))
        return self._in_order(units)

    def _at_unit(self, total: Tally) -> Finding:
        if total.units > len(self.stages):
            message = _(
                "This plan always decides by unit {last:,}, not {tested:,}. Give the failures up "
                "to the unit at which it decided."
            )
            raise InputError(message.format(last=len(self.stages), tested=total.units))
        stage, so_far = self.stages[max(total.units, 1) - 1], self.tally_text(total)
        if total.failed >= stage.reject:
            limit = _("At this point, the plan rejects the lot at {r:,} or more.")
            return Finding(REJECT, joined([so_far, limit.format(r=stage.reject)]), total)
        if total.unfinished:
            return Finding(CONTINUE, joined([so_far, self.to_do(total, total.units)]), total)
        accepting = (
            unit
            for unit, later in enumerate(self.stages, start=1)
            if unit >= total.units and later.accept is not None and later.accept >= total.failed
        )
        if (unit := next(accepting)) == total.units:
            limit = _("At this point, the plan allows at most {c:,}.").format(c=stage.accept)
            if not stage.accept:
                limit = _("That is enough units without a failure.")
            return Finding(ACCEPT, joined([so_far, limit]), total)
        step = _(
            "Test the next unit. Accept the lot if no more have failed by unit {number:,}. Judge "
            "it again after each failure."
        )
        return Finding(CONTINUE, joined([so_far, step.format(number=unit)]), total)

    def _in_order(self, units: Sequence[Tally]) -> Finding:
        """Judge the units one by one, and stop where the inspector should have stopped."""
        total = Tally()
        for stage, unit in zip(self.stages, units, strict=False):
            total += unit
            accepts = stage.accept is not None and total.failed <= stage.accept
            if total.unfinished or accepts or total.failed >= stage.reject:
                break
        found = self._at_unit(total)
        if found.verdict == CONTINUE and total.unfinished:
            hoped = self._in_order([Tally(unit.failed, 1 - unit.failed) for unit in units])
            reason = _(
                "Unit {number:,} has not run the full {time}, and units are judged in order. "
                "Finish it, or put its replacement's result in its place."
            ).format(number=total.units, time=self.duration)
            return hoped if hoped.verdict == REJECT else Finding(CONTINUE, reason, total)
        if total.units == len(units) or found.verdict == CONTINUE:
            return found
        note = _("The plan decided at unit {number:,}, so later units were not counted.")
        note = note.format(number=total.units)
        if found.verdict == ACCEPT and (later := sum(u.failed for u in units[total.units :])):
            note = joined(
                [
                    note,
                    ngettext(
                        "They include {n:,} failure.", "They include {n:,} failures.", later
                    ).format(n=later),
                    _(
                        "The verdict is wrong unless the units are listed in the order in which "
                        "they were drawn."
                    ),
                ]
            )
        return replace(found, warnings=(note,))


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
        """Find the closest pair of lines that holds both risks.

        Moving either line out raises the other side's risk, so the two are moved in turn, starting
        from the inside.
        """
        goal, notch = self.goal, max(guess_below, guess_above, 1.0) / _NOTCHES
        most = math.ceil((self.final_accept + 2) / notch)
        below, above = 1, max(1, int(guess_above / notch / 4))
        guesses = guess_below / notch, guess_above / notch

        def at(below: int, above: int) -> Procedure:
            return self.procedure(below * notch, above * notch)

        def suits_consumer(trial: int) -> bool:
            return goal.protects_consumer(at(trial, above))

        def suits_producer(trial: int) -> bool:
            return goal.protects_producer(at(below, trial))

        for _round in range(_ROUNDS):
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
        if least <= Sequential.worthwhile * n:
            break
    return best


def _attempts(goal: Goal, single: Procedure) -> Iterator[tuple[_Lines, float, float]]:
    """Yield Wald's own lines first, then nearby slopes and endings, which help small plans."""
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
    slopes = [wald] if goal.bad.is_certain else [(c + 0.5) / n, wald]
    if c <= _SMALL_C:
        slopes += [slopes[0] * factor for factor in _SLOPE_FACTORS]
    below = max(math.log((1 - goal.producer_limit) / goal.consumer_limit), 0.1) / evidence
    above = max(math.log((1 - goal.consumer_limit) / goal.producer_limit) / evidence - 0.3, 0.1)
    last = min(2 * n, goal.model.most_units)
    for slope in slopes:
        for shift in (0, -1, 1) if c <= _SMALL_C else (0,):
            if slope < 1 and 0 < (final := int(slope * last) + shift) < last:
                yield _Lines(goal, slope, last, final), min(below, c), min(above, c)

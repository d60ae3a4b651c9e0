"""The sequential MTBF plan: stop as soon as the time run and the failures cross a line."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.tally import SAME_TIME
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT
from qcplan.planning.kinds.mtbf import TIME_DIGITS, MTBFPlan, fixed_c
from qcplan.planning.requirements.mtbf import MTBFRequirement
from qcplan.planning.requirements.specification import refuse_unused
from qcplan.planning.timing.process import Staircase
from qcplan.planning.timing.search import sequential_test
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import rounded

# A rejection is computed as 1 minus an acceptance, which cannot show a smaller risk.
_LEAST_RISK = 1e-9


class Boundary(NamedTuple):
    failures: int
    accept_time: float
    """With this many failures, the lot is accepted on reaching this total time."""
    reject_time: float | None
    """The lot is rejected if the last of these failures came before this total time."""


def _staircase(rows: tuple[Boundary, ...], mtbf: float) -> Staircase:
    times = floats([(row.accept_time, row.reject_time or 0) for row in rows])
    return Staircase(*(times.T / mtbf))


@dataclass(frozen=True, kw_only=True)
class SequentialMTBFPlan(MTBFPlan):
    type_name: ClassVar[str] = "mtbf_sequential"
    boundaries: tuple[Boundary, ...] = field(repr=False)

    @classmethod
    def searched(cls, asked: MTBFRequirement) -> Self:
        refuse_unused(asked, "a sequential plan, which finds its own limits", "c", "total_time")
        if asked.good_mtbf is None:
            raise InputError("A sequential plan needs `good_mtbf` too: the MTBF to accept.")
        if asked.producer_risk < _LEAST_RISK:
            raise InputError(
                "A sequential plan takes a `producer_risk` of 1e-9 or more. Use `kind='single'`."
            )

        mtbf, c = asked.mtbf_on_test, fixed_c(asked, limits.STAGED_ACCEPTANCE_NUMBER)

        def shown(times: Array) -> list[float]:
            return [float(rounded(time, TIME_DIGITS, up=True)) for time in times * mtbf]

        found = sequential_test(
            asked.good_ratio_on_test or 0.0,
            (asked.consumer_risk, asked.producer_risk),
            c,
            lambda times: floats(shown(times)) / mtbf,
        )
        times = zip(shown(found.accept), shown(found.reject), strict=True)
        rows = tuple(
            Boundary(k, accept, reject or None) for k, (accept, reject) in enumerate(times)
        )
        return cls.rated(
            asked,
            _staircase(rows, mtbf),
            kind="sequential",
            total_time=rows[-1].accept_time,
            most_failures=rows[-1].failures,
            boundaries=rows,
        )

    @cached_property
    def fixed_plan(self) -> MTBFPlan:
        """The plan of fixed length with the same limits on the risks."""
        return MTBFPlan.searched(self.requirement)

    def cautions(self) -> Iterator[str]:
        yield from super().cautions()
        if self.staircase.is_fixed:
            yield "A sequential test saves nothing here: this is a plan of fixed length."

    @cached_property
    def staircase(self) -> Staircase:
        return _staircase(self.boundaries, self.requirement.mtbf_on_test)

    def rule_values(self) -> object:
        return self.boundaries

    def check(self) -> None:
        super().check()
        if [row.failures for row in self.boundaries] != [*range(self.c + 1)]:
            raise InputError("its boundaries do not have one row for each count of failures")
        accept, reject = self.staircase.accept, self.staircase.reject
        rises = (np.diff([accept, reject], prepend=0) >= 0).all() and accept[0] > reject[0] == 0
        if not (rises and (reject[1:] < accept[:-1]).all() and self.requirement.good_mtbf):
            raise InputError("its boundaries are not two rising lines")

    def lower_bound(self, verdict: str, failures: int, time: float) -> float | None:
        """The chi-squared bound is too high here, since the failures decided when to stop."""
        if verdict != ACCEPT:
            return None
        asked = self.requirement
        return asked.mtbf / self.staircase.rate_bound(failures, asked.consumer_risk)

    def accept_time(self, failures: int) -> float:
        return self.boundaries[failures].accept_time

    def verdict_at(self, failures: int, time: float) -> tuple[str, str, tuple[str, ...]]:
        if failures > self.c:
            return super().verdict_at(failures, time)
        _failures, accept, reject = self.boundaries[failures]
        if reject and time < reject * (1 - SAME_TIME):
            early = _("The plan rejects the lot if that many come before {time}.")
            return REJECT, early.format(time=self.time_text(reject)), ()
        unseen = _(
            "This verdict holds only if no failure came before its reject time in the plan's "
            "table. Judge the lot after each failure."
        )
        warnings = (unseen,) if reject else ()
        if time >= accept * (1 - SAME_TIME):
            enough = _("With that count, the plan accepts the lot at {time}.")
            return ACCEPT, enough.format(time=self.time_text(accept)), warnings
        following = accept if failures == self.c else self.boundaries[failures + 1].reject_time or 0
        step = _("At the next failure, judge the lot again.")
        if following > time:
            step = _("Reject the lot if a failure comes before the total time reaches {time}.")
            step = step.format(time=self.time_text(following))
        return CONTINUE, step, warnings

"""The group plan: units run in testers that each hold the same number."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.counting import tally
from qcplan.planning.counting.goal import Goal
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.one_sample_plan import OneSamplePlan
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.counting.procedure import Procedure, Stage, single
from qcplan.planning.counting.tally import Tally
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT
from qcplan.planning.kinds.counted import Finding, SearchedPlan
from qcplan.planning.requirements.record import Requirement
from qcplan.wording.counts import (
    allowed,
)
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext


@dataclass(frozen=True)
class Group(Kind):
    """The group plan, for the `kind` of `design`. The units run in testers of one size.

    Parameters
    ----------
    size : int
        The number of units that a tester holds.
    rule : {"total", "each"}
        Whether the acceptance number limits all the failures together, or each tester's.

    Examples
    --------
    A single plan would take 22 units, which need five testers:

    >>> plan = qcplan.design(qcplan.AttributeTest(rql=0.10), kind=qcplan.Group(5))
    >>> plan.groups, plan.n
    (5, 25)
    """

    name: ClassVar[str] = "group"
    inputs: ClassVar[Mapping[str, str]] = {"group_size": "size", "group_rule": "rule"}
    size: int
    rule: str = "total"

    def __post_init__(self) -> None:
        size = checks.whole(self.size, "`group_size`", 1, limits.TESTER_SIZE)
        vars(self).update(size=size, rule=checks.choice(self.rule, "group rule", ("total", "each")))

    @classmethod
    def from_inputs(cls, values: Mapping[str, Any]) -> Self:
        if values.get("group_size") is None:
            raise InputError("Missing `group_size`. Say how many units a tester holds.")
        return super().from_inputs(values)

    def search(self, goal: Goal, c: int | None) -> Procedure:
        return SingleSearch(goal, self.size, self.rule == "each").find(c)

    def of_size(self, n: int, c: int, model: Model) -> Procedure:
        if n % self.size:
            raise InputError(
                f"`n={n}` does not fill testers of {self.size}. Give a multiple of it."
            )
        return single(n, c, model, n // self.counted_units(n))

    def counted_units(self, n: int) -> int:
        return self.size if self.rule == "each" else n

    def check(self, asked: Requirement, model: Model) -> None:
        if self.rule == "each" and model.depletes_lot:
            raise InputError(
                "Rule `each` treats testers as independent, which they are not in a finite lot. "
                "Use `model='binomial'`, or `group_rule='total'`."
            )

    def remedies(self, asked: Requirement, too_close: bool) -> list[str]:
        if self.rule == "total":
            return super().remedies(asked, too_close)
        return ["use larger testers"] if too_close else []


class GroupPlan(SearchedPlan, OneSamplePlan):
    type_name, settings_type = "group", Group

    @property
    def groups(self) -> int:
        return self.n // (self.requirement.group_size or self.n)

    @property
    def limits_each(self) -> bool:
        return self.requirement.group_rule == "each"

    @property
    def separate_testers(self) -> int:
        return self.groups if self.limits_each else 1

    @property
    def grouped_by(self) -> Literal["tester"] | None:
        return "tester" if self.limits_each else None

    def rejecting(self, stage: Stage) -> str:
        if not (self.limits_each and self.c):
            return super().rejecting(stage)
        text = _("Reject the lot as soon as {r:,} units have failed in one tester.")
        return text.format(r=stage.reject)

    def check(self) -> None:
        super().check()
        if not self.groups:
            raise InputError("its sample fills no tester")

    def from_counts(self, counts: Sequence[int], tested: int | None, running: bool) -> Finding:
        if len(counts) == 1:
            return self._by_total(*tally.from_counts(counts, [self.n], tested, running))
        each = tally.from_counts(counts, [self.n // self.groups] * self.groups, tested, False)
        each = [Tally(t.failed, 0, t.survived) for t in each] if running else each
        return self._by_testers(each) if self.limits_each else self._by_total(sum(each, Tally()))

    def from_rows(self, sample: Sample) -> Finding:
        if not self.limits_each or sample.groups is None:
            return self._by_total(*tally.from_rows(self.test_time, sample))
        numbers = {name: index for index, name in enumerate(dict.fromkeys(sample.groups))}
        if len(numbers) > self.groups:
            raise InputError(
                f"The file names {len(numbers):,} testers, but the plan has {self.groups:,}. "
                "Check that column's spelling, or keep only the plan's testers."
            )
        testers = np.array([numbers[name] for name in sample.groups])
        return self._by_testers(tally.from_rows(self.test_time, sample, testers))

    def _by_testers(self, tallies: Sequence[Tally]) -> Finding:
        c, size, total = self.c or 0, self.n // self.groups, sum(tallies, Tally())
        if (largest := max(each.finished for each in tallies)) > size:
            raise InputError(
                f"A tester has {largest:,} units where the plan has {size:,}. "
                "Check the tester column."
            )
        if (worst := max(each.failed for each in tallies)) > c:
            reason = joined(
                [
                    ngettext(
                        "One tester had {n:,} failure.", "One tester had {n:,} failures.", worst
                    ).format(n=worst),
                    self._allowed_in_each(),
                ]
            )
            return Finding(REJECT, reason, total)
        if total.finished < self.n:
            reason = joined(
                [_("No tester has too many failures so far."), self.to_do(total, self.n)]
            )
            return Finding(CONTINUE, reason, total)
        within = _("No tester had more than {c:,}.").format(c=c)
        return Finding(ACCEPT, joined([self.tally_text(total), within]), total)

    def _allowed_in_each(self) -> str:
        if not self.c:
            return allowed(0)
        return _("The plan allows at most {c:,} in each tester.").format(c=self.c)

    def _by_total(self, total: Tally) -> Finding:
        """Judge by the total of failures. That often decides the lot even under the rule `each`."""
        testers, c = self.separate_testers, self.c or 0
        if total.failed <= c or testers == 1:
            return self.by_stages([total])
        if total.failed > testers * c and total.finished <= self.n:
            over = _("So some tester had too many failures.")
            reason = joined([self.tally_text(total), self._allowed_in_each(), over])
            return Finding(REJECT, reason, total)
        raise InputError(
            f"This plan limits each tester's failures, and a total of {total.failed:,} does not "
            f"settle it. Give `failures` once for each of the {testers:,} testers, or a tester "
            "column."
        )

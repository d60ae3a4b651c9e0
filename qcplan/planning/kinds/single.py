"""The single plan: test n units, and accept the lot if at most c fail."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from qcplan.guards.errors import InputError
from qcplan.planning.counting.goal import Goal
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.one_sample_plan import OneSamplePlan
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.counting.procedure import Procedure, single
from qcplan.planning.kinds.counted import SearchedPlan
from qcplan.planning.kinds.double import Double
from qcplan.planning.kinds.sequential import Sequential
from qcplan.planning.plan import Saving

# Up to these acceptance numbers of the single plan, a search takes some tens of milliseconds. With
# doubt about the shape the numbers are halved, and above _MOST_SHAPES no search is quick.
_QUICK, _MOST_SHAPES = {Double(): 20, Sequential(): 8}, 200
# A plan that saves less than 5% of the units is not worth a mention.
_SAVES = 0.95


@dataclass(frozen=True)
class Single(Kind):
    """The single plan, for the `kind` of `design`: test n units, and accept if at most c fail.

    Examples
    --------
    >>> qcplan.design(qcplan.AttributeTest(rql=0.10, aql=0.015), kind=qcplan.Single()).stages
    (Stage(n=52, accept=2, reject=3),)
    """

    name: ClassVar[str] = "single"

    def search(self, goal: Goal, c: int | None) -> Procedure:
        return SingleSearch(goal).find(c)

    def of_size(self, n: int, c: int, model: Model) -> Procedure:
        return single(n, c, model)


class SinglePlan(SearchedPlan, OneSamplePlan):
    type_name, settings_type = "single", Single

    @cached_property
    def savings(self) -> tuple[Saving, ...]:
        if not self.producer or not self.c:
            return ()
        goal, found = self.goal(), []
        assert goal.good is not None
        shapes = len(goal.bad.fractions)
        for kind, quick in _QUICK.items():
            if self.c > (quick if shapes == 1 else quick // 2) or shapes > _MOST_SHAPES:
                continue
            with suppress(InputError):
                kind.check(self.requirement, goal.model)
                procedure = kind.search(goal, None)
                if (average := goal.average_sample(procedure, goal.good)) < _SAVES * self.n:
                    found.append(Saving(kind.name, average, procedure.most_units))
        return tuple(found)

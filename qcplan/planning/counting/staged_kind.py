"""What double and sequential plans share: they are measured against the single plan."""

from collections.abc import Iterator
from contextlib import suppress
from typing import ClassVar

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.counting.goal import Goal, NoPlan
from qcplan.planning.counting.kind import Kind
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.one_sample_search import SingleSearch
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.requirements.record import Requirement

# A rejection is computed as 1 minus an acceptance, which cannot show a smaller risk.
_LEAST_PRODUCER_RISK = 1e-9


class StagedKind(Kind):
    worthwhile: ClassVar[float] = 1.0
    """Stages are worth their trouble if good lots take at most this share of the single sample."""

    def check(self, asked: Requirement, model: Model) -> None:
        if asked.producer_risk < _LEAST_PRODUCER_RISK:
            raise InputError(
                "A staged plan takes a `producer_risk` of 1e-9 or more. Use `kind='single'`."
            )

    def quick_search(self, goal: Goal, c: int | None) -> Procedure:
        return SingleSearch(goal).find(None if goal.good else c)

    def cautions(self, goal: Goal, procedure: Procedure) -> Iterator[str]:
        if goal.good is None:
            return
        with suppress(NoPlan):
            single = SingleSearch(goal).best().most_units
            if (average := goal.average_sample(procedure, goal.good)) > self.worthwhile * single:
                yield (
                    f"Stages save little or nothing here: good lots take {average:.1f} units on "
                    f"average, against {single:,} for a single plan, which is simpler."
                )


def best_single(goal: Goal) -> Procedure:
    plan = SingleSearch(goal).best()
    if plan.boundaries.accept[0] > limits.STAGED_ACCEPTANCE_NUMBER:
        raise InputError(
            "The two qualities are too close for a staged search: the single plan already allows "
            f"over {limits.STAGED_ACCEPTANCE_NUMBER} failures. Use `kind='single'`, or set them "
            "further apart."
        )
    return plan

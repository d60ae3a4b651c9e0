"""What single and group plans share: a bound on the lot's quality, and the next plans up."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.counting import tally
from qcplan.planning.counting.procedure import single
from qcplan.planning.counting.tally import Tally
from qcplan.planning.kinds.counted import CountedPlan, Finding
from qcplan.planning.plan import Alternative

_ALTERNATIVES = 4


class OneSamplePlan(CountedPlan):
    def from_rows(self, sample: Sample) -> Finding:
        return self.by_stages(tally.from_rows(self.test_time, sample))

    def bounds(self, total: Tally) -> tuple[float | None, float | None]:
        """The quality at which so few failures would be seen only with the consumer's risk."""
        source, limit = self.oc_curve, self.consumer.limit
        model = source.procedure.model
        if total.failed == total.finished or not self.n <= total.finished <= model.most_units:
            return None, None
        source = replace(source, procedure=single(total.finished, total.failed, model), good=None)
        ratio = source.ratio_for(limit, "consumer") if source.by_ratio else None
        return (
            ratio and self.requirement.life and ratio * self.requirement.life,
            source.fraction_for(limit),
        )

    @cached_property
    def alternatives(self) -> tuple[Alternative, ...]:
        if self.producer or self.c is None:
            return ()
        goal, passing, found = self.goal(), 1 - self.requirement.producer_risk, []
        with suppress(InputError):
            for c in range(self.c + 1, self.c + 1 + _ALTERNATIVES):
                procedure = self.settings.search(goal, c)
                source = replace(self.oc_curve, procedure=procedure)
                ratio = source.ratio_for(passing, "producer") if source.by_ratio else None
                risk, good_p = goal.consumer_risk(procedure), source.fraction_for(passing)
                found.append(Alternative(procedure.most_units, c, risk, ratio, good_p))
        return tuple(found)

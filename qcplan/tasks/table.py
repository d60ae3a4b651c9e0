"""A request for a table of plans."""

from contextlib import suppress
from dataclasses import dataclass, replace

from qcplan.guards.errors import InputError
from qcplan.planning.doubt.families import families_for
from qcplan.planning.requirements.life import LifeTest
from qcplan.planning.table import PlanTable, plan_table
from qcplan.tasks.life import LifeInputs
from qcplan.tasks.request import input_
from qcplan.tasks.sources import Source
from qcplan.tasks.values import CHANCE, NUMBER, WHOLE


@dataclass(frozen=True, kw_only=True)
class TableRequest(LifeInputs):
    title = "The table"
    life: float | None = input_(
        NUMBER, "Needed only where ratios do not suffice, as with a location."
    )
    confidence: tuple[float, ...] = input_(
        CHANCE, "Repeatable. Default: 90% and 95%.", repeatable=True
    )
    time_ratio: tuple[float, ...] = input_(
        NUMBER, "Test time over specified life. Repeatable.", repeatable=True
    )
    max_c: int | None = input_(WHOLE, "The most failures allowed. Default: 5.")
    producer_risk: float | None = input_(CHANCE, "Default: 5%.")

    def table(self, source: Source) -> PlanTable:
        test = self.life_test(source)
        if self.life is None and _needs_life(source, test):
            raise InputError(
                f"For this {source.distribution.name}, the plans depend on the life itself, not "
                "only on ratios. Give `life`."
            )
        names = self.given("confidence", "time_ratio", "max_c", "producer_risk")
        found = plan_table(test, **{name: getattr(self, name) for name in names})
        return replace(found, warnings=(*source.warnings, *found.warnings))


def _needs_life(source: Source, test: LifeTest) -> bool:
    with suppress(InputError):
        # A start other than 0 is a time of its own.
        if source.distribution.earliest():
            return True
    return not families_for(test).is_scale_free

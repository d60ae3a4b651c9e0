"""A request for an OC curve: of a saved plan, or of one given by its numbers."""

from dataclasses import dataclass, replace

from qcplan.guards.errors import InputError
from qcplan.inspection.products.oc import LotOC, lot_oc
from qcplan.inspection.products.plan import LotPlan
from qcplan.planning.oc import OC
from qcplan.planning.plan import Plan
from qcplan.planning.stages_oc import oc
from qcplan.tasks.life import LifeTestInputs, LotInputs
from qcplan.tasks.request import input_
from qcplan.tasks.sources import SourceInputs
from qcplan.tasks.values import NUMBER, RATE, STAGE, WHOLE


@dataclass(frozen=True)
class OCAnswer:
    oc: OC
    life: float | None = None
    unit: str | None = None
    data: str | None = None
    """A summary of the past lifetimes that were read."""


@dataclass(frozen=True, kw_only=True)
class OCRequest(LotInputs, LifeTestInputs):
    title = "The plan, and where to rate it"
    n: int | None = input_(WHOLE, "In place of a plan file: the sample.")
    c: int | None = input_(WHOLE, "The failures allowed. Default: 0.")
    stage: tuple[tuple[int, int | None, int], ...] = input_(
        STAGE, "One stage; - where it cannot accept. Repeatable.", repeatable=True
    )
    p: tuple[float, ...] = input_(RATE, "A share defective, as 5%. Repeatable.", repeatable=True)
    ratio: tuple[float, ...] = input_(
        NUMBER, "True over specified life. Repeatable.", repeatable=True
    )

    def answer(self, plan: Plan | None) -> OCAnswer:
        if sum(map(bool, (plan, self.given("n", "c"), self.stage))) != 1:
            raise InputError(
                "Give one plan: a plan file, or `n` and `c`, or `stage` for each stage."
            )
        if plan:
            self.refuse_idle(
                "`n` or `stage`, as a plan file has its own life test", *self.life_fields()
            )
            found = plan.oc(p=self.p, ratio=self.ratio, lot_size=self.lot_size, model=self.model)
            return OCAnswer(found, plan.specified_life, plan.requirement.unit)
        stages, source, test = self.stage or self._single(), None, None
        if self.life_fields():
            if self.life is None:
                raise InputError(
                    "Missing `life`. A life test takes `distribution`, `life` and `test_time`."
                )
            source = self.source() if self.given(*SourceInputs.inputs(), *self.reading) else None
            test = self.life_test(source)
        model = self.model or "binomial"
        found = oc(stages, test, p=self.p, ratio=self.ratio, lot_size=self.lot_size, model=model)
        if not (source and test):
            return OCAnswer(found)
        found = replace(found, warnings=(*source.warnings, *found.warnings))
        return OCAnswer(found, self.life, test.time_unit, source.summary)

    def of_lot(self, plan: LotPlan) -> LotOC:
        """Rate each characteristic of a product's plan."""
        for name in self.values().keys() - {"p", "ratio"}:
            raise InputError(f"A product's plan is rated as it stands. Leave out `{name}`.")
        return lot_oc(plan, self.p, self.ratio)

    def _single(self) -> list[tuple[int, int | None, int]]:
        if self.n is None or not 0 <= (c := self.c or 0) < self.n:
            raise InputError("Give `n`, the sample, and a `c` from 0 to below it.")
        return [(self.n, c, c + 1)]

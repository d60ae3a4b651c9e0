"""The plan for a requirement: the table's, fitted to the lot, or its zero-acceptance equal."""

import math
from dataclasses import dataclass

from qcplan.guards.errors import InputError
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.procedure import Stage, procedure_of
from qcplan.planning.requirements.aql import AQLRequirement
from qcplan.planning.standards import tables
from qcplan.planning.standards.oc_curve import AQLOCCurve, DefectsOCCurve
from qcplan.planning.standards.scheme import Scheme, lenient
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED

# A plan's limiting quality is the one that it accepts this often.
LIMITING_CHANCE = 0.10
# Keeps a sample that is whole but for rounding from being rounded up.
_WHOLE = 1 - 1e-9


@dataclass(frozen=True)
class Lookup:
    asked: AQLRequirement
    inspection: str

    @property
    def letter(self) -> str:
        return tables.code_letter(self.asked.lot_size, self.asked.level)

    @property
    def heading(self) -> str:
        return tables.column(self.asked.aql, self.asked.counts_defects) if self.asked.aql else "0"

    def printed(self, table: str = "single") -> tuple[Stage, ...]:
        if not self.asked.aql:
            # A class that allows no defect has no column. Its plan gives it a sample.
            return (Stage(self.asked.n or 1, 0, 1),) if table == "single" else ()
        return tables.stages_in(table, self.inspection, self.letter, self.heading)

    @property
    def is_known(self) -> bool:
        """ISO 2859-1 is offered only where it is known to have the plan of Z1.4."""
        asked, cell = self.asked, (self.inspection, self.letter, self.heading)
        differs = self.inspection == REDUCED or asked.allow_reduced or asked.sampling == "double"
        return asked.standard == "z1.4" or not (differs or cell == (TIGHTENED, "A", "10"))

    def table_stages(self) -> tuple[Stage, ...]:
        """No plan takes more units than the lot has."""
        if not self.is_known:
            raise InputError(
                "With this `standard`, qcplan has only the normal and tightened single plans, and "
                "not tightened letter A at AQL 10. Take the plan from your copy of ISO 2859-1, or "
                "use `standard='z1.4'` if the contract allows it."
            )
        double = self.printed("double") if self.asked.sampling == "double" else ()
        (single,) = self.printed()
        if double and max(single.n + 1, sum(stage.n for stage in double)) <= self.asked.lot_size:
            return double
        return (single._replace(n=min(single.n, self.asked.lot_size)),)

    def stages(self) -> tuple[Stage, ...]:
        stages = self.table_stages()
        if self.asked.c is None or not self.asked.aql:
            return stages
        limit = self.curve(stages).fraction_for(LIMITING_CHANCE) or 1.0
        log_pass = -limit if self.asked.counts_defects else math.log1p(-limit)
        return (Stage(math.ceil(math.log(LIMITING_CHANCE) / log_pass * _WHOLE), 0, 1),)

    def curve(self, stages: tuple[Stage, ...]) -> AQLOCCurve:
        model = model_named(self.asked.model, self.asked.lot_size)
        source = DefectsOCCurve if self.asked.counts_defects else AQLOCCurve
        return source(procedure_of(lenient(stages), model), good=self.asked.aql)

    def scheme(self) -> Scheme | None:
        reduced = self.asked.allow_reduced or self.inspection == REDUCED
        names = (NORMAL, TIGHTENED, REDUCED) if reduced else (NORMAL, TIGHTENED)
        every = {name: Lookup(self.asked, name) for name in names}
        if not all(each.is_known for each in every.values()):
            return None
        return Scheme({name: each.stages() for name, each in every.items()})

"""The plan for a requirement: the table's, fitted to the lot, or its zero-acceptance equal."""

import math
from dataclasses import dataclass
from functools import cached_property

from qcplan.guards.errors import InputError
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.procedure import Stage, procedure_of
from qcplan.planning.requirements.aql import AQLRequirement
from qcplan.planning.standards.oc_curve import AQLOCCurve, DefectsOCCurve
from qcplan.planning.standards.scheme import Scheme, lenient
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED, SamplingTable, TableLine

# A plan's limiting quality is the one that it accepts this often.
LIMITING_CHANCE = 0.10
# Keeps a sample that is whole but for rounding from being rounded up.
_WHOLE = 1 - 1e-9


@dataclass(frozen=True)
class Lookup:
    asked: AQLRequirement
    inspection: str

    @property
    def table(self) -> SamplingTable:
        return self.asked.sampling_table

    @property
    def allows_no_defect(self) -> bool:
        """Whether this is a class with an AQL of 0. It has no column, and is given its sample."""
        return self.asked.aql == 0

    @cached_property
    def heading(self) -> str:
        """The AQL as the table prints it. It is empty if the table has no AQLs."""
        if self.allows_no_defect:
            return next(iter(self.table.aqls), "")
        return self.table.heading(self.asked.aql, self.asked.counts_defects)

    @property
    def switches(self) -> bool:
        if self.allows_no_defect:
            return any(self.table.switches(self.asked.level, a) for a in self.table.aqls or [""])
        return self.table.switches(self.asked.level, self.heading)

    def lines(self, inspection: str, *, is_double: bool = False) -> list[TableLine]:
        """Return the table's plans for this AQL and level, from the smallest lots up."""
        every = self.table.plans(self.asked.level, self.heading)
        own = (x for x in every if x.inspection == inspection and bool(x.n2) == is_double)
        return sorted(own, key=lambda line: line.lot_min or 0)

    def _line(self, inspection: str, *, is_double: bool = False) -> TableLine | None:
        lines = self.lines(inspection, is_double=is_double)
        return next((line for line in lines if line.covers(self.asked.lot_size)), None)

    @property
    def line(self) -> TableLine:
        """The table's single plan for this lot."""
        if missing := self._missing:
            remedy = "Add it to the table, or ask for another plan."
            if self.asked.table is None:
                remedy = f"If your copy of {self.table.name} has it, give that copy as `table`."
            where = self.table.name if self.asked.table else f"qcplan's {self.table.name}"
            raise InputError(f"There is no {missing} in {where}. {remedy}")
        found = self._line(NORMAL if self.allows_no_defect else self.inspection)
        return found or TableLine(n=0)

    @cached_property
    def _missing(self) -> str:
        """Name the plan that is needed and that the table lacks, if there is one."""
        asked = self.asked
        if self.allows_no_defect:
            return ""
        for inspection in (self.inspection, *([REDUCED] if asked.allow_reduced else [])):
            if not self._line(inspection):
                aql = f" at AQL {self.heading}" if self.heading else ""
                return f"{inspection} single plan for a lot of {asked.lot_size:,}{aql}"
        is_lacking = asked.sampling == "double" and not self.table.has_double_plans
        return "double plan" if is_lacking else ""

    @property
    def is_known(self) -> bool:
        return not self._missing

    @property
    def letter(self) -> str:
        return self.line.code_letter

    def printed(self, sampling: str = "single") -> tuple[Stage, ...]:
        """Return the plan as it is printed. It is empty if the table has no such double plan."""
        size = self.asked.lot_size
        if sampling == "double":
            line = None if self.allows_no_defect else self._line(self.inspection, is_double=True)
            return line.stages(size) if line else ()
        if self.allows_no_defect:
            return (Stage(self.asked.n or 1, 0, 1),)
        # A table of k is used for counting only where every unit is measured.
        return (Stage(size, 0, 1),) if self.table.is_for_variables else self.line.stages(size)

    def table_stages(self) -> tuple[Stage, ...]:
        """Return the table's plan, cut down so that it takes no more units than the lot has."""
        (single,), size = self.printed(), self.asked.lot_size
        double = self.printed("double") if self.asked.sampling == "double" else ()
        if double and max(single.n + 1, sum(stage.n for stage in double)) <= size:
            return double
        return (single._replace(n=min(single.n, size)),)

    def stages(self) -> tuple[Stage, ...]:
        stages = self.table_stages()
        if self.asked.c is None or self.allows_no_defect:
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
        is_counted = self.switches and not self.table.is_for_variables
        if not (is_counted and all(each.is_known for each in every.values())):
            return None
        return Scheme({name: each.stages() for name, each in every.items()})

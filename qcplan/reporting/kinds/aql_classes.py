"""A plan with several classes of defect, in words."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from qcplan.guards import limits
from qcplan.planning.kinds.aql_classes import ClassesPlan
from qcplan.planning.standards.tables import REDUCED
from qcplan.reporting.kinds.aql import (
    SWITCHING,
    AQLWords,
    how_often,
    next_lot,
    origin,
    table_assumptions,
    table_rows,
)
from qcplan.reporting.kinds.words import PlanWords
from qcplan.reporting.text.record import Record, record
from qcplan.reporting.text.table import Table
from qcplan.wording.words import counted, percent

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

_HEADERS = ["Class", "AQL", "Inspection", "Units", "Accept on", "Reject on"]


class ClassesWords(PlanWords[ClassesPlan]):
    @cached_property
    def classes(self) -> dict[str, AQLWords]:
        return {name: AQLWords(plan) for name, plan in self.plan.plans.items()}

    @property
    def is_long(self) -> bool:
        """Whether a sentence for each sample would push the signatures off the sheet."""
        return sum(len(each.stages) for each in self.plan.classes) > limits.DEFECT_CLASSES

    @property
    def switches(self) -> bool:
        return any(plan.lookup.switches for plan in self.plan.plans.values())

    def rule_tables(self) -> list[Table]:
        return [Table("Numbers by class", _HEADERS, self._rows(), labels=3)] if self.is_long else []

    def rule(self) -> list[str]:
        sentences = ["Inspect each class as its rows in the table say."] if self.is_long else []
        for name, words in () if self.is_long else self.classes.items():
            first, *later = words.plan.stages
            sample = "every unit" if words.plan.is_whole_lot else counted(first.n, "unit")
            text = (
                f"{name}: inspect {sample}; accept on {first.accept:,}, reject on {first.reject:,}."
            )
            for n, accept, reject in later:
                text += f" Else {n:,} more; accept on {accept:,} in all, reject on {reject:,}."
            sentences.append(text)
        if any(words.gap for words in self.classes.values()):
            sentences.append(
                "A last count in between passes, but that class goes back to normal inspection."
            )
        return [*sentences, "Accept the lot only if every class passes."]

    def source(self) -> list[str]:
        found = [origin(self.plan.standard, self.plan.requirement, switches=self.switches)]
        reasons = {name: " ".join(words.switching()) for name, words in self.classes.items()}
        if len(set(reasons.values())) == 1:
            return [*found, *filter(None, set(reasons.values()))]
        return [*found, *(f"Class {name}: {text}" for name, text in reasons.items() if text)]

    def risks(self) -> list[str]:
        limiting = ", ".join(
            f"{name} {words.plan.oc_curve.share(words.plan.consumer.p, 2)}"
            for name, words in self.classes.items()
        )
        unit = next(iter(self.classes.values())).plan.oc_curve.share_name
        passing = math.prod(1 - each.producer.risk for each in self.plan.classes)
        worst = max((each.consumer for each in self.plan.classes), key=lambda side: side.risk)
        most = "up to " if worst.risk > worst.limit else ""
        return [
            f"Consumer's risk: an AQL is no guarantee. A class still passes {most}"
            f"{how_often(worst)} at "
            f"{limiting} {unit}.",
            f"Producer's risk: a lot at every AQL is rejected {percent(1 - passing)} of the time, "
            "if the classes occur independently.",
        ]

    def oc_table(self) -> Table:
        rows = []
        for name, words in self.classes.items():
            plan, source = words.plan, words.plan.oc_curve
            assert plan.producer is not None
            shares = (source.share(plan.consumer.p), source.share(source.aoql, up=True))
            rows.append([name, words.aql, percent(plan.producer.risk), *shares])
        headers = ["Class", "AQL", "Rejected at the AQL", "Passes 1 in 10", "AOQL"]
        note = "AOQL: the worst average that goes out, if rejected lots are inspected in full."
        return Table("What each class's plan does", headers, rows, note, labels=1)

    def tables(self) -> list[Table]:
        return [self.oc_table()]

    def notes(self) -> list[str]:
        return [
            f"Class {name}: {' '.join(found)}"
            for name, words in self.classes.items()
            if (found := words.departures())
        ]

    def advice(self) -> list[str]:
        is_followed = any(each.why for each in self.plan.classes)
        return [SWITCHING] if self.switches and not is_followed else []

    def steps(self) -> list[str]:
        counting = (
            "defects of" if self.plan.requirement.counts_defects else "units with a defect of"
        )
        found = [
            f"Draw {counted(self.plan.n, 'unit')} at random from the whole lot, and keep them in "
            "the order drawn. A class with a smaller sample takes the first of them.",
            f"Count the {counting} each class. Write a count for every class, even if it is 0.",
        ]
        if any(words.plan.grouped_by for words in self.classes.values()):
            found.append("If a first count does not decide its class, inspect its second sample.")
        return found

    def totals(self) -> list[str]:
        return ["Units drawn"]

    def _rows(self) -> list[list[str]]:
        return [
            ["both samples" if index else name, words.aql, words.plan.lookup.inspection]
            + [
                f"{value:,}"
                for value in (sum(s.n for s in words.plan.stages[: index + 1]), *stage[1:])
            ]
            for name, words in self.classes.items()
            for index, stage in enumerate(words.plan.stages)
        ]

    def record(self) -> Record:
        blank = record("Record by class", [*_HEADERS, "Count found"], self._rows(), 1)
        return replace(blank, is_named=True)

    def asked(self) -> list[list[str]]:
        return [
            table_rows(self.plan.standard, self.plan.requirement)[0],
            *([f"AQL, {name}", words.aql] for name, words in self.classes.items()),
        ]

    def assumptions(self) -> list[str]:
        inspections = [each.standard.inspection for each in self.plan.classes]
        return table_assumptions(self.plan.requirement, REDUCED in inspections)

    def bound(self, result: Judgement) -> str:
        return next_lot(result)

    def findings(self, result: Judgement) -> list[Table]:
        rows = [
            [
                each.name,
                each.verdict.upper(),
                each.inspection,
                *(
                    ("-", "-")
                    if each.failures is None
                    else (f"{each.tested:,}", f"{each.failures:,}")
                ),
            ]
            for each in result.findings.switching
        ]
        headers = ["Class", "Verdict", "Inspection", "Units", "Found"]
        return [Table("By class", headers, rows, labels=3), *self.rule_tables()]

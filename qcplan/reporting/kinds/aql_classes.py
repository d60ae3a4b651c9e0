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
    inspection_name,
    next_lot,
    origin,
    table_assumptions,
    table_rows,
)
from qcplan.reporting.kinds.words import PlanWords, drawing
from qcplan.reporting.text.record import Record, record
from qcplan.reporting.text.table import Table
from qcplan.wording.counts import in_class
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import chance_text, grouped, percent

if TYPE_CHECKING:
    from qcplan.planning.judge import Judgement

_HEADERS = [_("Class"), "AQL", _("Inspection"), _("Units"), _("Accept on"), _("Reject on")]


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
        return (
            [Table(_("Numbers by class"), _HEADERS, self._rows(), labels=3)] if self.is_long else []
        )

    def rule(self) -> list[str]:
        sentences = [_("Inspect each class as its rows in the table say.")] if self.is_long else []
        for name, words in () if self.is_long else self.classes.items():
            first, *later = words.plan.stages
            text = ngettext(
                "{name}: inspect {n:,} unit; accept on {accept:,}, reject on {reject:,}.",
                "{name}: inspect {n:,} units; accept on {accept:,}, reject on {reject:,}.",
                first.n,
            )
            if words.plan.is_whole_lot:
                text = _("{name}: inspect every unit; accept on {accept:,}, reject on {reject:,}.")
            second = _(
                "In between, inspect {n:,} more; accept on a total of {accept:,}, reject on "
                "{reject:,}."
            )
            seconds = (second.format(**stage._asdict()) for stage in later)
            sentences.append(joined([text.format(name=name, **first._asdict()), *seconds]))
        if any(words.gap for words in self.classes.values()):
            sentences.append(
                _(
                    "A final count between the two numbers passes, but that class goes back to "
                    "normal inspection."
                )
            )
        return [*sentences, _("Accept the lot only if every class passes.")]

    def source(self) -> list[str]:
        found = [origin(self.plan.standard, self.plan.requirement, switches=self.switches)]
        reasons = {name: joined(words.switching()) for name, words in self.classes.items()}
        if len(set(reasons.values())) == 1:
            return [*found, *filter(None, set(reasons.values()))]
        return [*found, *(in_class(name, text) for name, text in reasons.items() if text)]

    def risks(self) -> list[str]:
        qualities = [
            joined([name, words.quality(words.plan.consumer.p, 2)], ": ")
            for name, words in self.classes.items()
        ]
        passing = math.prod(1 - each.producer.risk for each in self.plan.classes)
        worst = max((each.consumer for each in self.plan.classes), key=lambda side: side.risk)
        consumer = _(
            "Consumer's risk: an AQL is no guarantee. A class still passes {risk} of the time at "
            "these qualities ({qualities})."
        )
        producer = _(
            "Producer's risk: a lot at every AQL is rejected {risk} of the time, if the classes "
            "occur independently."
        )
        risk = chance_text(worst.risk, is_bound=worst.risk > worst.limit)
        return [
            consumer.format(risk=risk, qualities=joined(qualities, "; ")),
            producer.format(risk=percent(1 - passing)),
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
        order = _(
            "Keep them in the order drawn. A class with a smaller sample takes the first of them."
        )
        count = _("Count the units with a defect of each class.")
        if self.plan.requirement.counts_defects:
            count = _("Count the defects of each class.")
        found = [
            joined([drawing(self.plan.n), order]),
            joined(
                [
                    count,
                    _("Write a count for every class, even if it is 0."),
                    _("A class passes if its count is at most its accept number."),
                ]
            ),
        ]
        if any(words.plan.grouped_by for words in self.classes.values()):
            found.append(
                _("If a first count does not decide its class, inspect its second sample.")
            )
        return found

    def totals(self) -> list[str]:
        return [_("Units drawn")]

    def _rows(self) -> list[list[str]]:
        return [
            [
                _("both samples") if index else name,
                words.aql,
                inspection_name(words.plan.lookup.inspection),
            ]
            + [
                grouped(value or 0)
                for value in (sum(s.n for s in words.plan.stages[: index + 1]), *stage[1:])
            ]
            for name, words in self.classes.items()
            for index, stage in enumerate(words.plan.stages)
        ]

    def record(self) -> Record:
        blank = record(_("Record by class"), [*_HEADERS, _("Count found")], self._rows(), 1)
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
        verdicts = {"accept": _("ACCEPT"), "reject": _("REJECT"), "continue": _("CONTINUE")}
        rows = [
            [
                each.name,
                verdicts[each.verdict],
                inspection_name(each.inspection),
                *(
                    ("-", "-")
                    if each.failures is None
                    else (grouped(each.tested), grouped(each.failures))
                ),
            ]
            for each in result.findings.switching
        ]
        headers = [_("Class"), _("Verdict"), _("Inspection"), _("Units"), _("Found")]
        return [Table(_("By class"), headers, rows, labels=3), *self.rule_tables()]

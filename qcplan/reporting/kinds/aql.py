"""A plan from the AQL tables in words: the table's plan, and what the table does not say."""

from qcplan.numerics.arrays import floats
from qcplan.planning.judge import Judgement
from qcplan.planning.kinds.aql import AQLPlan, Standard
from qcplan.planning.plan import Risk
from qcplan.planning.requirements.aql import AQLRequirement
from qcplan.planning.standards.lookup import Lookup
from qcplan.planning.standards.switching import DISCONTINUED
from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import Record, failure_record
from qcplan.wording.counts import (
    Counted,
)
from qcplan.wording.fields import as_typed
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined
from qcplan.wording.words import grouped, number, percent

SWITCHING = (
    "The tables expect switching: if 2 of 5 consecutive lots are rejected, inspection is "
    "tightened. With `log`, qcplan keeps track of that."
)


def table_name(asked: AQLRequirement, *, with_title: bool = False) -> str:
    name = asked.sampling_table.name
    if with_title and asked.table and asked.table.title:
        name = f"{name} (“{asked.table.title}”)"
    return (
        _("{table}, level {level}").format(table=name, level=asked.level) if asked.level else name
    )


def inspection_name(inspection: str) -> str:
    return {NORMAL: _("normal"), TIGHTENED: _("tightened"), REDUCED: _("reduced")}[inspection]


def switching(standard: Standard, why: str | None) -> list[str]:
    """Say why the lot log calls for this inspection, if the plan came from a log."""
    if not why:
        return []
    inspection = inspection_name(str(standard.inspection))
    sentence = _("Inspection is {inspection}: {reason}.")
    return [sentence.format(inspection=inspection, reason=as_typed(why))]


def origin(standard: Standard, asked: AQLRequirement, *, switches: bool) -> str:
    """Name the table and the place in it. Say so if it has no switching."""
    table = table_name(asked, with_title=True)
    if standard.inspection and switches:
        table = _("{table}, {inspection} inspection").format(
            table=table, inspection=inspection_name(standard.inspection)
        )
    place = _("{table}: a lot of {size:,} has code letter {letter}.")
    if not standard.code_letter:
        place = _("The plan for a lot of {size:,} is from the table {table}.")
    fixed = _("The table has no tightened plans for this check, so there is no switching.")
    place = place.format(table=table, size=asked.lot_size, letter=standard.code_letter)
    return joined([place, "" if switches else fixed])


def table_rows(standard: Standard, asked: AQLRequirement) -> list[list[str]]:
    rows = [[_("Table") if asked.table else _("Standard"), table_name(asked)]]
    if standard.inspection:
        text = inspection_name(standard.inspection)
        if letter := standard.code_letter:
            text = _("{inspection}, code letter {letter}").format(inspection=text, letter=letter)
        rows.append([_("Inspection"), text])
    return rows


def aql_text(lookup: Lookup) -> str:
    """Write the AQL as the table's column is headed, or a dash if there is none."""
    if (aql := lookup.asked.aql) is None:
        return "-"
    heading = lookup.heading if lookup.heading and aql else number(100 * aql, 8)
    return heading + ("" if lookup.asked.counts_defects else "%")


def no_guarantee(aql: str) -> str:
    return _("The AQL of {aql} is no guarantee.").format(aql=aql)


def next_lot(result: Judgement) -> str:
    """Say which inspection the next lot gets. The text is empty if the verdict was not logged."""
    if not (logged := result.findings.logged) or logged.next_inspection is None:
        return ""
    inspection, why = logged.next_inspection, logged.next_inspection_reason
    if inspection == DISCONTINUED:
        text = _("Inspection is discontinued: {reason}. The supplier must correct the cause.")
        return text.format(reason=why)
    text = _("The next lot gets {inspection} inspection: {reason}.")
    return text.format(inspection=inspection_name(inspection), reason=why)


def table_assumptions(asked: AQLRequirement, is_reduced: bool) -> list[str]:
    finds = _("Units are drawn at random, and the inspection finds every defect.")
    if asked.detection:
        finds = _(
            "Units are drawn at random, and the inspection finds at least {share} of the defects."
        )
    found = [
        finds.format(share=percent(asked.detection, 8)),
        _("The risks are for lots from a steady process of that quality."),
        _("The plan is as the table's file gave it. qcplan cannot check that against the contract.")
        if asked.table
        else _(
            "The tables were not checked against a printed standard. The contract's own copy "
            "governs."
        ),
        *filter(None, [asked.sampling_table.note]),
    ]
    if asked.table and any(line.inspection == TIGHTENED for line in asked.table.lines):
        found.append(
            _("The switching rules are those of Z1.4. Check that the contract has the same.")
        )
    if is_reduced or asked.allow_reduced:
        found.append(
            _(
                "Reduced inspection needs steady production and approval. The standard's limit "
                "numbers for it are not applied: the parties must agree to drop them."
            )
        )
    return found


class AQLWords(CountedWords[AQLPlan]):
    @property
    def counts_defects(self) -> bool:
        return self.plan.requirement.counts_defects

    @property
    def what_counts(self) -> Counted:
        return self.plan.what_counts

    def quality(self, p: float | None, digits: int = 3, *, up: bool | None = None) -> str:
        text = _("{share} defective units")
        if self.counts_defects:
            text = _("{share} defects per 100 units")
        return text.format(share=self.plan.oc_curve.share(p, digits, up=up))

    @property
    def aql(self) -> str:
        """The AQL as the table's column is headed."""
        return aql_text(self.plan.lookup)

    def opening(self) -> str:
        if self.plan.is_whole_lot:
            return _("Inspect every unit: all {n:,} of the lot.").format(n=self.plan.n)
        return super().opening()

    @property
    def gap(self) -> str:
        """The counts between the last acceptance and rejection numbers, which end reduced
        inspection.
        """
        _n, accept, reject = self.plan.stages[-1]
        low, high = (accept or 0) + 1, reject - 1
        if low >= high:
            return grouped(low) if low == high else ""
        return _("{lower} to {upper}").format(lower=grouped(low), upper=grouped(high))

    def rule(self) -> list[str]:
        text = _("If the final count is {count}, accept the lot, but go back to normal inspection.")
        return [*super().rule(), *([text.format(count=self.gap)] if self.gap else [])]

    def source(self) -> list[str]:
        plan = self.plan
        place = origin(plan.standard, plan.requirement, switches=plan.lookup.switches)
        return [place, *self.departures(), *self.switching()]

    def switching(self) -> list[str]:
        return switching(self.plan.standard, self.plan.why)

    def departures(self) -> list[str]:
        """Explain why the plan is not the one that the code letter's row shows."""
        plan, lookup, found = self.plan, self.plan.lookup, []
        if lookup.allows_no_defect:
            return [_("No defect is allowed. This class takes the largest sample of the others.")]
        if lookup.table.is_for_variables:
            return []
        (single,), usual = (
            lookup.printed(),
            lookup.table.usual_sample(lookup.letter, lookup.inspection),
        )
        if usual and single.n != usual and plan.requirement.table is None:
            text = _(
                "At AQL {aql}, the table has no plan for {usual:,} units, and points to its plan "
                "for {n:,}."
            )
            found.append(text.format(aql=self.aql, usual=usual, n=single.n))
        if (lookup.line.n or 0) >= plan.requirement.lot_size:
            text = _("The table asks for {n:,} units, which is the whole lot or more.")
            found.append(text.format(n=single.n))
        elif plan.requirement.sampling == "double" and not plan.grouped_by:
            found.append(
                _("Two samples would exceed the lot, so this is the single plan.")
                if lookup.printed("double")
                else _("The table has no double plan here, so this is the single plan.")
            )
        if plan.stages != (table := lookup.table_stages()):
            text = _(
                "This zero-acceptance plan is computed, not the standard's. It protects the "
                "consumer as well as the table's plan (sample {n:,}, accept on {c:,})."
            )
            found.append(text.format(n=table[0].n, c=table[0].accept))
        return found

    def risks(self) -> list[str]:
        plan, lookup = self.plan, self.plan.lookup
        bad = _("Consumer's risk: a lot with {quality} still passes {risk} of the time.")
        good = _("Producer's risk: a lot with {quality}, the AQL, is rejected {risk} of the time.")
        consumer = bad.format(
            quality=self.quality(plan.consumer.p, 2), risk=self.chance(plan.consumer)
        )
        if plan.is_whole_lot:
            process = _("Each quality here is the average of the process that made the lot.")
            consumer = joined([consumer, process])
        if plan.producer is None:
            needed = _("To pass {chance} of the time, a lot may have at most {quality}.").format(
                chance=percent(1 - plan.requirement.producer_risk, 6),
                quality=self.quality(plan.good_p, 2, up=False),
            )
            return [consumer, needed, *self.outgoing()]
        producer = good.format(
            quality=self.quality(plan.producer.p), risk=self.chance(plan.producer)
        )
        if plan.stages != (table := lookup.table_stages()):
            usual = lookup.curve(table).procedure.rejection(floats([plan.producer.p or 0.0]))[0]
            compared = _("The table's plan would reject {risk} of them.")
            producer = joined([producer, compared.format(risk=percent(usual))])
        return [joined([consumer, no_guarantee(self.aql)]), producer, *self.outgoing()]

    def outgoing(self) -> list[str]:
        """Say what goes out. That has no bound if even a full inspection misses bad units."""
        if self.plan.requirement.detection:
            return []
        if self.plan.is_whole_lot:
            return [_("Every unit is inspected, so each lot's own count is known exactly.")]
        text = _(
            "If rejected lots are inspected in full and put right, what goes out averages at most "
            "{quality} (AOQL)."
        )
        return [text.format(quality=self.quality(self.plan.oc_curve.aoql, up=True))]

    def risk_text(self, side: Risk) -> str:
        return _("{risk} at {quality}").format(risk=self.chance(side), quality=self.quality(side.p))

    def steps(self) -> list[str]:
        draw, inspect, count, *second = super().steps()
        if self.counts_defects:
            inspect = _("Inspect every unit, and record each defect. A unit can have several.")
            count = _("Count the defects, and apply the rule above.")
        return [*([] if self.plan.is_whole_lot else [draw]), inspect, count, *second]

    def totals(self) -> list[str]:
        return [_("Units inspected"), _("Defects") if self.counts_defects else _("Defective")]

    def record(self) -> Record:
        sample = [_("Sample")] if self.plan.grouped_by else []
        headers = [_("No."), *sample, _("Serial no."), _("Defect")]
        return failure_record(_("Record of defects"), headers, self.plan.stages[-1].reject)

    def asked(self) -> list[list[str]]:
        standard = self.plan.standard
        aql = [] if standard.aql is None else [["AQL", self.quality(standard.aql)]]
        return [*table_rows(standard, self.plan.requirement), *aql]

    def assumptions(self) -> list[str]:
        return table_assumptions(self.plan.requirement, self.plan.lookup.inspection == REDUCED)

    def effort(self) -> str:
        return self.average_sample() if self.plan.grouped_by else ""

    def notes(self) -> list[str]:
        plan, source = self.plan, self.plan.oc_curve
        if source.scheme is None or not plan.standard.aql:
            return []
        good, twice = source.points(floats([1, 2]) * plan.standard.aql, False)
        return [
            f"In a long run under the switching rules, {percent(good.scheme_pa)} of lots at the "
            f"AQL pass, and {percent(twice.scheme_pa)} of lots at twice the AQL. This plan alone "
            f"passes {percent(good.pa)} and {percent(twice.pa)}."
        ]

    def advice(self) -> list[str]:
        return [SWITCHING] if self.plan.lookup.switches and not self.plan.why else []

    def bound(self, result: Judgement) -> str:
        return joined([super().bound(result), next_lot(result)])

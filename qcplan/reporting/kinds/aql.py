"""A plan from the AQL tables in words: the table's plan, and what the table does not say."""

from qcplan.numerics.arrays import floats
from qcplan.planning.judge import Judgement
from qcplan.planning.kinds.aql import AQLPlan, Standard
from qcplan.planning.plan import Risk
from qcplan.planning.requirements.aql import AQLRequirement
from qcplan.planning.standards.lookup import Lookup
from qcplan.planning.standards.switching import DISCONTINUED
from qcplan.planning.standards.tables import REDUCED, TIGHTENED
from qcplan.reporting.kinds.counted import CountedWords
from qcplan.reporting.text.record import BLOCKS, ROWS, Record, numbered, record
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import chance_text, counted, number, percent

_LEAST_ROWS = 6
SWITCHING = (
    "The tables expect switching: two lots rejected in five running call for tightened "
    "inspection. With `log`, qcplan keeps track of that."
)


def _table_name(asked: AQLRequirement) -> str:
    name = asked.sampling_table.name
    if asked.table and asked.table.title:
        name = f"{name} (“{asked.table.title}”)"
    return f"{name}, level {asked.level}" if asked.level else name


def origin(standard: Standard, asked: AQLRequirement, *, switches: bool) -> str:
    """Name the table and the place in it. Say so if it has no switching."""
    values = {"table": _table_name(asked), "size": asked.lot_size, "letter": standard.code_letter}
    if standard.inspection and switches:
        values["table"] = f"{values['table']}, {standard.inspection} inspection"
    place = _("{table}: a lot of {size:,} has code letter {letter}.")
    if not standard.code_letter:
        place = _("The plan for a lot of {size:,} is from the table {table}.")
    fixed = _("The table has no tightened plans for this check, so there is no switching.")
    return place.format(**values) + ("" if switches else f" {fixed}")


def table_rows(standard: Standard, asked: AQLRequirement) -> list[list[str]]:
    letter = f", code letter {standard.code_letter}" if standard.code_letter else ""
    name = asked.sampling_table.name + (f", level {asked.level}" if asked.level else "")
    return [
        ["Table" if asked.table else "Standard", name],
        *([["Inspection", f"{standard.inspection}{letter}"]] if standard.inspection else []),
    ]


def aql_text(lookup: Lookup) -> str:
    """Write the AQL as the table's column is headed, or a dash if there is none."""
    if (aql := lookup.asked.aql) is None:
        return "-"
    heading = lookup.heading if lookup.heading and aql else number(100 * aql, 8)
    return heading + ("" if lookup.asked.counts_defects else "%")


def how_often(consumer: Risk) -> str:
    """A tiny sample that misses units can pass even the worst lot more than one time in ten."""
    if consumer.risk == consumer.limit:
        return "one time in ten"
    return f"{percent(consumer.risk)} of the time"


def next_lot(result: Judgement) -> str:
    """If the verdict was logged."""
    if not (logged := result.findings.logged) or logged.next_inspection is None:
        return ""
    inspection, why = logged.next_inspection, logged.next_inspection_reason
    if inspection == DISCONTINUED:
        return f"Inspection is discontinued: {why}. The supplier must correct the cause."
    return f"The next lot gets {inspection} inspection: {why}."


def table_assumptions(asked: AQLRequirement, is_reduced: bool) -> list[str]:
    share = asked.detection
    finds = f"at least {percent(share, 8)} of the defects" if share else "every defect"
    found = [
        f"Units are drawn at random, and the inspection finds {finds}.",
        "The risks are for lots from a steady process of that quality.",
        "The plan is as the table's file gave it. qcplan cannot check that against the contract."
        if asked.table
        else "The tables were not checked against a printed standard. The contract's own copy "
        "governs.",
        *filter(None, [asked.sampling_table.note]),
    ]
    if asked.table and any(line.inspection == TIGHTENED for line in asked.table.lines):
        found.append("The switching rules are those of Z1.4. Check that the contract has the same.")
    if is_reduced or asked.allow_reduced:
        found.append(
            "Reduced inspection needs steady production and approval. The standard's limit "
            "numbers for it are not applied: the parties must agree to drop them."
        )
    return found


class AQLWords(CountedWords[AQLPlan]):
    @property
    def counts_defects(self) -> bool:
        return self.plan.requirement.counts_defects

    def quality(self, p: float | None, digits: int = 3, *, up: bool | None = None) -> str:
        source = self.plan.oc_curve
        return f"{source.share(p, digits, up=up)} {source.share_name}"

    @property
    def aql(self) -> str:
        return aql_text(self.plan.lookup)

    def at_most(self, most: int) -> str:
        if not self.counts_defects:
            return super().at_most(most)
        verb = "is" if most == 1 else "are"
        return f"at most {counted(most, 'defect')} {verb} found" if most else "no defect is found"

    def reaching(self, count: int) -> str:
        verb = "is" if count == 1 else "are"
        return (
            f"{counted(count, 'defect')} {verb} found"
            if self.counts_defects
            else f"{count:,} {verb} defective"
        )

    @property
    def sample(self) -> str:
        units = counted(self.plan.n, "unit")
        return f"every unit: all {units} of the lot" if self.plan.is_whole_lot else units

    @property
    def gap(self) -> str:
        """The last counts that end reduced inspection."""
        _n, accept, reject = self.plan.stages[-1]
        low, high = (accept or 0) + 1, reject - 1
        return "" if low > high else f"{low:,}" if low == high else f"{low:,} to {high:,}"

    def rule(self) -> list[str]:
        first, *later = self.plan.stages
        sentences = [
            f"Inspect {self.sample}.",
            f"Accept the lot if {self.at_most(first.accept or 0)}.",
            f"Reject it as soon as {self.reaching(first.reject)}.",
        ]
        for n, accept, reject in later:
            sentences.append(
                f"Otherwise inspect {n:,} more, and accept if {self.at_most(accept or 0)} in both "
                f"samples together; reject at {reject:,}."
            )
        return [*sentences, *self.back_to_normal()]

    def back_to_normal(self) -> list[str]:
        if not self.gap:
            return []
        count = f"{self.gap} in both samples" if len(self.plan.stages) > 1 else self.gap
        return [f"With {count}, accept the lot, but go back to normal inspection."]

    def source(self) -> list[str]:
        plan = self.plan
        place = origin(plan.standard, plan.requirement, switches=plan.lookup.switches)
        return [place, *self.departures(), *self.switching()]

    def switching(self) -> list[str]:
        plan = self.plan
        return [f"Inspection is {plan.standard.inspection}: {plan.why}."] if plan.why else []

    def departures(self) -> list[str]:
        """Why the plan is not the one that the code letter's row shows."""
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
            found.append(
                f"At AQL {self.aql}, the table's arrow changes the single sample from {usual:,} "
                f"to {single.n:,}."
            )
        if (lookup.line.n or 0) >= plan.requirement.lot_size:
            found.append(f"The sample of {single.n:,} reaches the lot's size.")
        elif plan.requirement.sampling == "double" and not plan.grouped_by:
            why = (
                "Two samples would exceed the lot"
                if lookup.printed("double")
                else "The table has no double plan here"
            )
            found.append(f"{why}, so this is the single plan.")
        if plan.stages != (table := lookup.table_stages()):
            found.append(
                f"This zero-acceptance plan is computed, not the standard's. It protects the "
                f"consumer as well as the table's {table[0].n:,} units, accept on "
                f"{table[0].accept}."
            )
        return found

    def risks(self) -> list[str]:
        plan, lookup = self.plan, self.plan.lookup
        lot = "a lot with" if self.counts_defects else "a lot that is"
        if plan.is_whole_lot:
            lot = "a lot from a process that averages"
        bad = self.quality(plan.consumer.p, 2)
        consumer = f"Consumer's risk: {lot} {bad} still passes {how_often(plan.consumer)}."
        if plan.producer is None:
            passing = percent(1 - plan.requirement.producer_risk, 6)
            good = self.quality(plan.good_p, 2, up=False)
            needed = f"To pass {passing} of the time, it takes {lot} {good}."
            return [consumer, needed, *self.outgoing()]
        is_most = plan.requirement.detection is not None
        producer = (
            f"Producer's risk: {lot} {self.quality(plan.producer.p)}, the AQL, is rejected "
            f"{chance_text(plan.producer.risk, is_bound=is_most)} of the time."
        )
        if plan.stages != (table := lookup.table_stages()):
            usual = lookup.curve(table).procedure.rejection(floats([plan.producer.p or 0.0]))[0]
            producer += f" The table's plan would reject {percent(usual)} of them."
        return [
            f"{consumer} The AQL of {self.aql} is no guarantee.",
            producer,
            *self.outgoing(),
        ]

    def outgoing(self) -> list[str]:
        """Say what goes out. That has no bound if even a full inspection misses bad units."""
        if self.plan.requirement.detection:
            return []
        if self.plan.is_whole_lot:
            return ["Every unit is inspected, so each lot's own count is known exactly."]
        return [
            "If rejected lots are inspected in full and put right, what goes out averages at most "
            f"{self.quality(self.plan.oc_curve.aoql, up=True)} (AOQL)."
        ]

    def risk_text(self, side: Risk) -> str:
        return f"{percent(side.risk)} at {self.quality(side.p)}"

    def steps(self) -> list[str]:
        plan, counting = self.plan, "defects" if self.counts_defects else "defective units"
        draw = f"Draw {counted(plan.n, 'unit')} at random from the whole lot."
        each = (
            "each defect. A unit can have several" if self.counts_defects else "each defective one"
        )
        found = [
            *([] if plan.is_whole_lot else [draw]),
            f"Inspect every unit, and record {each}.",
            f"Count the {counting}, and apply the rule above.",
        ]
        for n in (stage.n for stage in plan.stages[1:]):
            found.append(f"If that does not decide the lot, draw {n:,} more, and add their count.")
        return found

    def totals(self) -> list[str]:
        return ["Units inspected", "Defects" if self.counts_defects else "Defective"]

    def record(self) -> Record:
        rows, room = max(self.plan.stages[-1].reject, _LEAST_ROWS), ROWS * BLOCKS
        headers = ["No.", *(["Sample"] if self.plan.grouped_by else []), "Serial no.", "Defect"]
        more = ". Continue overleaf if needed" if rows > room else ""
        return record(f"Record of defects{more}", headers, numbered(min(rows, room)))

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
        return f"{super().bound(result)} {next_lot(result)}".strip()

"""An inspection in the inspector's words, for the terminal, the page and the report."""

from collections.abc import Iterator
from itertools import groupby

from qcplan.guards import limits
from qcplan.inspection.lots.progress import shown_by
from qcplan.inspection.lots.records import (
    CLOSING,
    SORT,
    START,
    Closing,
    Entry,
    GivenVerdict,
    Observation,
    Signature,
)
from qcplan.inspection.lots.unit_results import UnitResult, reading_result, unit_results
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.sample import Sample
from qcplan.planning.decision import CONTINUE
from qcplan.planning.standards.tables import REDUCED, TIGHTENED
from qcplan.reporting.products import rules
from qcplan.reporting.products.certificate import outcome as outcome
from qcplan.reporting.text.table import Table
from qcplan.storage.log.inspection import Inspection
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext
from qcplan.wording.words import grouped, number


def moment(at: str) -> str:
    """Return a stored time as the bench's clock showed it, to the minute."""
    return at[:16].replace("T", " ")


def signer(signed: Signature) -> str:
    if not signed.by:
        return _("not recorded")
    return signed.by if signed.verified else _("{name} (not verified)").format(name=signed.by)


def disposition_name(disposition: str) -> str:
    return {
        "release": _("Released"),
        "return": _("Returned to the supplier"),
        "scrap": _("Scrapped"),
        "sort": _("Sorted"),
        "rework": _("Sent for rework"),
        "concession": _("Used under a concession"),
    }[disposition]


def heading(inspection: Inspection) -> str:
    names = {name: getattr(inspection, name) or "-" for name in ("lot", "product", "supplier")}
    words = _("Inspection {number}: lot {lot} of {product}, from {supplier}")
    return words.format(number=inspection.number, **names)


def closing_sentences(closing: Closing, *cautions: str) -> list[str]:
    who = _("This was decided by {name} on {time}.")
    return [
        disposition_name(closing.disposition) + ".",
        who.format(name=signer(closing.signed), time=moment(closing.signed.at)),
        *([] if closing.accepted is None else [_kept(closing.accepted)]),
        *cautions,
        # The person's own words come last, since they may lack a full stop.
        *([_("The reason: {why}").format(why=closing.why)] if closing.why else []),
    ]


def _kept(count: int) -> str:
    return ngettext("{n} unit was kept.", "{n} units were kept.", count).format(n=count)


def _kept_without_proof(inspection: Inspection, closing: Closing) -> list[str]:
    """Sorting removes the units with a known fault, and proves nothing about other checks."""
    if closing.disposition != SORT or closing.accepted == 0:
        return []
    caution = _("{name} was not decided, so nothing shows that the kept units meet it.")
    undecided = (each for each in inspection.characteristics if each.verdict == CONTINUE)
    return [caution.format(name=part_name(each.name, "")) for each in undecided]


def next_steps(inspection: Inspection) -> list[str]:
    """Say what has become of the lot, or what to do with it next."""
    if inspection.is_void:
        return [_("This inspection is void, and counts for nothing.")]
    if closing := inspection.closing:
        return closing_sentences(closing, *_kept_without_proof(inspection, closing))
    if "release" in inspection.dispositions:
        return [_("The lot may be released.")]
    if inspection.verdict != CONTINUE or inspection.is_single_check:
        return [_("Hold the lot until someone has decided what to do with it.")]
    steps = [_("Hold the lot until every characteristic is decided.")]
    for given in (each for each in inspection.characteristics if each.verdict == CONTINUE):
        progress = inspection.progress(given.name)
        if progress.needs_second_sample and not progress.current.results:
            steps.append(_("Take the second sample for {name}.").format(name=given.name))
        if given.ends_at:
            ending = _("If it runs without a break, the test of {name} ends on {time}.")
            steps.append(ending.format(name=given.name, time=moment(given.ends_at)))
    return steps


def strictness_notes(inspection: Inspection) -> list[str]:
    """Say which characteristics do not get normal inspection, and why."""
    sentences = {
        TIGHTENED: _("Inspection of {name} is tightened: {reason}."),
        REDUCED: _("Inspection of {name} is reduced: {reason}."),
    }
    return [
        sentences[each.inspection].format(
            name=part_name(each.characteristic, each.defect_class), reason=each.reason
        )
        for each in inspection.strictness
        if each.inspection in sentences and each.reason
    ]


def part_name(characteristic: str, defect_class: str) -> str:
    return ", ".join(filter(None, (characteristic, defect_class))) or _("The check")


def reason(given: GivenVerdict) -> str:
    return given.reason or _("There are no results yet.")


def failures_text(given: GivenVerdict, failures: int | None) -> str:
    """A mean and a standard deviation do not tell how many units were outside the limits."""
    measured = given.findings.measured
    is_unknown = failures is None or (measured and measured.out_of_specification is None)
    return "-" if is_unknown else grouped(failures or 0)


def results_table(inspection: Inspection) -> Table:
    rows = [
        [part_name(given.name, ""), outcome(given.verdict), reason(given)]
        for given in inspection.characteristics
    ]
    headers = [_("Characteristic"), _("Result"), _("Reason")]
    return Table(_("By characteristic"), headers, rows, labels=3)


def unit_texts(planned: PlannedCharacteristic, units: list[UnitResult]) -> list[str]:
    """Return each unit's result. Measurements all get as many decimals as the finest has."""
    values = [number(each.value, 12) for each in units if planned.plan.limits]
    is_plain = not any("e" in each for each in values)
    decimals = max((len(each.partition(".")[2]) for each in values if is_plain), default=None)
    return [_unit_text(planned, unit, decimals) for unit in units]


def _unit_text(planned: PlannedCharacteristic, unit: UnitResult, decimals: int | None) -> str:
    """Return one unit's result, as in "7: 10.12*". A star marks a unit that failed."""
    found = [] if unit.value is None else [number(unit.value, 12)]
    if decimals is not None:
        found = [f"{unit.value:.{decimals}f}"]
    if not planned.plan.limits:
        found.append(_("failed") if unit.failed else _("working") if found else _("passed"))
    text = joined(found) + "*" * unit.failed + (f" ({unit.defect})" if unit.defect else "")
    return (unit.name or _units(unit.count)) + ": " + text


def _units(count: int) -> str:
    return ngettext("{n} unit", "{n} units", count).format(n=count)


def units_of(inspection: Inspection, planned: PlannedCharacteristic) -> list[UnitResult]:
    progress, first = inspection.progress(planned.name), inspection.first_unit(planned.name)
    return [*unit_results(progress, first)]


def units_to_set_aside(inspection: Inspection) -> Table | None:
    """List every unit that failed a check, whatever the verdict on the lot."""
    rows = []
    for planned, given in zip(
        inspection.plan.characteristics, inspection.characteristics, strict=True
    ):
        failed = [unit for unit in units_of(inspection, planned) if unit.failed]
        for unit in failed:
            value = "" if unit.value is None else planned.plan.with_unit(number(unit.value, 12))
            found = joined((value, unit.defect), ", ") or _("Defective")
            rows.append([unit.name or _units(unit.count), part_name(planned.name, ""), found])
        # One unit may account for several defects, or for a defect in each of several classes.
        counts_units = "" in planned.parts and not rules.counts_defects(planned.plan)
        for count in given.counts if counts_units or not failed else ():
            if (unnamed := (count.failures or 0) - sum(unit.count for unit in failed)) > 0:
                found = ngettext("{n} failure", "{n} failures", unnamed).format(n=unnamed)
                rows.append([_("Not named"), part_name(planned.name, count.defect_class), found])
    most, title = limits.FAILED_UNITS_LISTED, _("Set these units aside: they failed a check")
    note = _("The results file has the other units.") if rows[most:] else ""
    headers = [_("Unit"), _("Characteristic"), _("Found")]
    return Table(title, headers, rows[:most], note, labels=3) if rows else None


def observation_text(inspection: Inspection, observation: Observation) -> str:
    """Return what an entry gave for one characteristic, as labelled values."""
    planned = inspection.plan.characteristic(observation.characteristic)
    plan, first = planned.plan, inspection.first_unit(planned.name)
    parts = unit_texts(planned, [reading_result(plan, r, first) for r in observation.readings])
    if (results := observation.results) and results.data:
        is_pass_or_fail = isinstance(results.data, Sample) and not plan.test_time
        parts = [
            _units(shown_by(planned, results).tested) if is_pass_or_fail else results.data.summary
        ]
    elif results:
        labels = {
            "tested": _("tested: {value}"),
            "failures": _("failed: {value}"),
            "elapsed": _("time run: {value}"),
            "total_time": _("total time: {value}"),
            "mean": _("mean: {value}"),
            "sd": _("standard deviation: {value}"),
        }
        for name, label in labels.items():
            if (value := getattr(results, name)) is not None:
                values = value if isinstance(value, tuple) else (value,)
                parts.append(label.format(value=" + ".join(number(v, 12) for v in values)))
        parts += [f"{name}: {count}" for name, count in results.defects or ()]
    sample = [_("second sample")] if observation.sample == 2 else []
    named = [observation.defect] if observation.defect and results else []
    return part_name(planned.name, "") + ": " + joined([*sample, *parts, *named], "; ") + "."


def entry_text(inspection: Inspection, entry: Entry) -> str:
    if inspection.is_single_check:
        found = [entry.verdicts[0].reason]
    else:
        found = [observation_text(inspection, each) for each in entry.observations]
    file = [_("The file is {name}.").format(name=entry.file_name)] if entry.file_name else []
    return joined([*found, *file, *entry.answers])


def entries_table(inspection: Inspection) -> Table | None:
    """List the entries. Valid single readings that one person gave in a row share a line."""

    def run_of(entry: Entry) -> object:
        is_reading = len(entry.observations) == 1 and entry.observations[0].readings
        if entry.void or not is_reading:
            return entry.number
        signed = entry.signed
        return entry.verdicts[0].name, signed.by, signed.verified, signed.at[:10], entry.gauge

    rows = []
    for _run, entries in groupby(inspection.entries, run_of):
        first, *rest = entries
        last, text = (rest or [first])[-1], entry_text(inspection, first)
        if rest or (not first.void and first.observations and first.observations[0].readings):
            name = first.verdicts[0].name
            start = inspection.first_unit(name) - 1
            every = (o.readings for entry in (first, *rest) for o in entry.observations)
            if len(units := sorted(start + each.unit for own in every for each in own)) > 1:
                text = _("{name}: the units {units}.").format(name=name, units=_runs(units))
        given = (
            _("VOID") if first.void else joined((outcome(v.verdict) for v in last.verdicts), ", ")
        )
        numbers = f"{first.number}-{last.number}" if rest else str(first.number)
        about = [moment(last.signed.at), signer(first.signed), first.gauge or "-"]
        rows.append([numbers, *about, text, given])
    headers = [_("Entry"), _("Time"), _("By"), _("Gauge"), _("Recorded"), _("Result")]
    return Table(_("Entries"), headers, rows, labels=6) if rows else None


def _runs(numbers: list[int]) -> str:
    """Write ascending numbers in short, as in "1-40, 43"."""
    runs = (
        [n for _at, n in run] for _gap, run in groupby(enumerate(numbers), lambda e: e[1] - e[0])
    )
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def corrections_table(inspection: Inspection) -> Table | None:
    rows = [
        [
            moment(void.signed.at),
            signer(void.signed),
            joined(_taken_back(inspection, at)),
            void.why,
        ]
        for at, void in enumerate(inspection.voids)
    ]
    headers = [_("Time"), _("By"), _("Correction"), _("Reason")]
    return Table(_("Corrections"), headers, sorted(rows), labels=4) if rows else None


def _taken_back(inspection: Inspection, at: int) -> Iterator[str]:
    void = inspection.voids[at]
    if void.subject == START:
        yield _("The start was made void.")
    elif void.subject != CLOSING:
        yield _("Entry {entry} was made void.").format(entry=void.entry)
    for closing in (each for each in inspection.closings if each.id == void.reopens):
        yield _("The inspection was reopened, and this no longer holds:")
        yield from closing_sentences(closing)


def units_to_pull(inspection: Inspection) -> list[tuple[str, list[str]]]:
    """Return the units in the order in which they lie, each with the number that it is given.

    There is one group for each carton, or else one with no name.
    """
    places = inspection.carton_positions or [(0, unit) for unit in inspection.units]
    ordered = sorted((*place, own) for own, place in enumerate(places, 1))
    return [
        (
            _("Carton {carton}").format(carton=carton) if carton else "",
            [f"{position}\N{RIGHTWARDS ARROW}{own}" for _carton, position, own in units],
        )
        for carton, units in groupby(ordered, lambda each: each[0])
    ]


def how_to_pull(inspection: Inspection) -> str:
    how = (
        _(
            "Number the cartons from 1, and count the units in each from 1. Pull the unit at each "
            "position before an arrow, and mark it with the number after the arrow."
        )
        if inspection.cartons
        else _(
            "Count the units of the lot from 1, in the order in which they lie. Pull the unit at "
            "each position before an arrow, and mark it with the number after the arrow."
        )
    )
    if not (inspection.cartons and (inspection.lot_size or 0) % inspection.cartons):
        return how
    uneven = _(
        "{lot_size} units do not fill {cartons} cartons evenly. If a carton has no unit at "
        "a listed position, take one at random from a fuller carton."
    )
    return joined([how, uneven.format(lot_size=inspection.lot_size, cartons=inspection.cartons)])

"""The certificate of one lot of a product. An inspection report is built from the same parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from qcplan.guards import limits
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.inspection.products.verdict import CharacteristicVerdict, LotVerdict
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, FailedUnit
from qcplan.planning.findings import SwitchingOutcome
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.products import risks, rules
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext
from qcplan.wording.words import grouped, number


@dataclass(frozen=True)
class VerdictRow:
    number: int
    name: str
    method: str
    specification: str
    inspection: str
    tested: str
    failures: str
    verdict: str
    outcome: str
    """The verdict in the inspector's words."""
    reason: str
    readings: list[str]
    """Each unit's name and reading, if the units were measured."""


def certificate_context(result: LotVerdict) -> dict[str, Any]:
    """Return what `lot_certificate.html`, and any template that extends it, is filled with."""
    plan = result.plan
    return {
        "plan": plan,
        "result": result,
        "rows": verdict_rows(result),
        "set_aside": units_to_set_aside(result),
        "warnings": result.warnings,
        "risks": risks.lot_risks(plan),
        "risk_table": risks.risk_table(plan),
        "assumptions": assumptions(plan),
    }


def assumptions(plan: LotPlan) -> list[str]:
    """Return what the risks assume, each with the numbers of the characteristics that it is for."""
    numbers: dict[str, list[str]] = {}
    for at, each in enumerate(plan.characteristics, 1):
        for text in words_for(each.plan).assumptions():
            numbers.setdefault(text, []).append(str(at))
    return [
        text if len(own) == len(plan.characteristics) else text + f" ({', '.join(own)})"
        for text, own in numbers.items()
    ]


def verdict_rows(result: LotVerdict) -> list[VerdictRow]:
    """Return a row for each characteristic, and below it one for each of its classes of defect."""
    rows = []
    pairs = zip(result.plan.characteristics, result.characteristics, strict=True)
    for at, (planned, found) in enumerate(pairs, 1):
        classes = _classes(found)
        row = VerdictRow(
            at,
            planned.name,
            planned.method,
            rules.specification(planned),
            rules.inspection_note(planned.plan),
            *(("", "") if classes else _counts(found.tested, found.failures, _is_counted(found))),
            found.verdict,
            outcome(found.verdict),
            found.reason,
            [*_readings(planned, found)],
        )
        rows.append(row)
        rows += (
            VerdictRow(
                *(at, planned.name, "", _("Class: {name}").format(name=each.name)),
                rules.inspection_note(planned.parts[each.name]),
                *_counts(each.tested, each.failures or 0, each.failures is not None),
                *(each.verdict, outcome(each.verdict), ""),
                readings=[],
            )
            for each in classes
        )
    return rows


def _classes(found: CharacteristicVerdict) -> list[SwitchingOutcome]:
    """Each class has a sample of its own, so their counts are never added."""
    outcomes = found.judgement.findings.switching if found.judgement else ()
    return [each for each in outcomes if each.name]


def outcome(verdict: str) -> str:
    return {ACCEPT: _("Pass"), REJECT: _("FAIL"), CONTINUE: _("Not decided")}[verdict]


def _counts(tested: int, failures: int, is_counted: bool) -> tuple[str, str]:
    return grouped(tested) if tested else "-", grouped(failures) if is_counted else "-"


def _is_counted(found: CharacteristicVerdict) -> bool:
    """A mean and a standard deviation do not tell how many units were outside the limits."""
    if found.judgement is None:
        return False
    measured = found.judgement.findings.measured
    return measured is None or measured.out_of_specification is not None


def _readings(planned: PlannedCharacteristic, found: CharacteristicVerdict) -> Iterator[str]:
    rows, ends = found.judgement and found.judgement.rows, planned.plan.limits
    if isinstance(rows, Measurements) and ends:
        values = rows.values[: limits.READINGS_ON_A_SHEET]
        for at, (value, is_out) in enumerate(zip(values, ends.is_outside(values), strict=True)):
            name = rows.serials[at] if rows.serials else at + 1
            yield f"{name}: {value:.12g}{'*' if is_out else ''}"


def units_to_set_aside(result: LotVerdict) -> Table | None:
    """List every unit that failed a check, whatever the verdict on the lot."""
    rows: list[list[str]] = []
    for planned, found in zip(result.plan.characteristics, result.characteristics, strict=True):
        listed = found.judgement.failed_units if found.judgement else ()
        wanted = rules.specification(planned)
        for unit in listed:
            name = unit.serial or _not_named(unit.count)
            rows.append([name, planned.name, _finding(planned, unit), wanted])
        counts = {each.name: each.failures for each in _classes(found)} or {"": found.failures}
        for defect_class, count in () if listed else counts.items():
            if count and rules.counts_defects(planned.plan):
                name = _("Not recorded")
                finding = ngettext("{n} defect", "{n} defects", count).format(n=count)
            elif count:
                name, finding = _not_named(count), _finding(planned, None)
            else:
                continue
            rows.append([name, risks.part_name(planned.name, defect_class), finding, wanted])
    if not rows:
        return None
    note = _("The results file has the other units.") if rows[limits.FAILED_UNITS_LISTED :] else ""
    headers = [_("Unit"), _("Characteristic"), _("Found"), _("Specification")]
    title = _("Set these units aside: they failed a check")
    return Table(title, headers, rows[: limits.FAILED_UNITS_LISTED], note, labels=4)


def _not_named(count: int) -> str:
    return ngettext("{n} unit, not named", "{n} units, not named", count).format(n=count)


def _finding(planned: PlannedCharacteristic, unit: FailedUnit | None) -> str:
    plan = planned.plan
    if unit and unit.value is not None:
        return plan.with_unit(number(unit.value, 12))
    if unit and unit.between:
        return _("Failed by {time}").format(time=plan.with_unit(number(unit.between[1], 12)))
    if plan.limits:
        return _("Outside the limits")
    return _("Failed") if plan.specified_life else _("Defective")

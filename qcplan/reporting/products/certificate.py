"""The certificate of one lot of a product. An inspection report is built from the same parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from qcplan.guards import limits
from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.inspection.products.verdict import CharacteristicVerdict, LotVerdict
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.decision import ACCEPT, CONTINUE, REJECT, FailedUnit
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.products import risks, rules
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext
from qcplan.wording.words import number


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
        text if len(own) == len(plan.characteristics) else f"{text} ({', '.join(own)})"
        for text, own in numbers.items()
    ]


def verdict_rows(result: LotVerdict) -> list[VerdictRow]:
    outcomes = {ACCEPT: _("Pass"), REJECT: _("FAIL"), CONTINUE: _("Not decided")}
    pairs = zip(result.plan.characteristics, result.characteristics, strict=True)
    return [
        VerdictRow(
            at,
            planned.name,
            planned.method,
            rules.specification(planned),
            rules.inspection_note(planned.plan),
            f"{found.tested:,}" if found.tested else "-",
            f"{found.failures:,}" if _is_counted(found) else "-",
            found.verdict,
            outcomes[found.verdict],
            found.reason,
            [*_readings(planned, found)],
        )
        for at, (planned, found) in enumerate(pairs, 1)
    ]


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
        if found.failures and not listed:
            defects = ngettext("{n} defect", "{n} defects", found.failures)
            is_defects = rules.counts_defects(planned.plan) or "" not in planned.parts
            finding = defects.format(n=found.failures) if is_defects else _finding(planned, None)
            name = _("Not recorded") if is_defects else _not_named(found.failures)
            rows.append([name, planned.name, finding, wanted])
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

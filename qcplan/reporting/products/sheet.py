"""The sheet on which an inspector checks one lot of a product."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from qcplan.inspection.products.plan import LotPlan, PlannedCharacteristic
from qcplan.reporting.products import risks, rules
from qcplan.reporting.products.records import CharacteristicRecord, record_of
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined, ngettext


@dataclass(frozen=True)
class RuleRow:
    """The sample and rule of a characteristic, or of one of its classes of defect."""

    defect_class: str
    sample: str
    units: str
    inspection: str
    rule: str


@dataclass(frozen=True)
class SheetEntry:
    number: int
    name: str
    method: str
    specification: str
    destructive: bool
    rows: list[RuleRow]
    record: CharacteristicRecord


def sheet_context(plan: LotPlan) -> dict[str, Any]:
    """Return what `lot_sheet.html`, and any template that extends it, is filled with."""
    entries = [
        SheetEntry(
            number,
            each.name,
            each.method,
            rules.specification(each),
            each.destructive,
            rule_rows(each, plan.places[each.name].start),
            record_of(each, plan.places[each.name]),
        )
        for number, each in enumerate(plan.characteristics, 1)
    ]
    return {
        "plan": plan,
        "entries": entries,
        "drawing_step": drawing_step(plan),
        "steps": [*_steps(plan)],
        "risks": risks.lot_risks(plan),
        "warnings": plan.all_warnings,
    }


def rule_rows(planned: PlannedCharacteristic, first: int) -> list[RuleRow]:
    rows = []
    for name, part in planned.parts.items():
        count = rules.first_sample(part)
        sample = _("Up to {n}").format(n=count) if rules.is_one_by_one(part) else str(count)
        rows.append(
            RuleRow(
                name,
                sample if count else _("Any"),
                rules.units_text(first, count) if count else _("Units of its own"),
                rules.inspection_note(part),
                joined(rules.rule(part, first, is_class=bool(name))),
            )
        )
    return rows


def drawing_step(plan: LotPlan) -> str:
    """Say how many units to take from the lot."""
    if not (count := plan.units_to_pull):
        return _("Draw the units at random from the whole lot.")
    if count == plan.lot_size:
        text = _("Take all {n} units of the lot in a random order, and number them from 1.")
    else:
        text = ngettext(
            "Draw {n} unit at random from the whole lot, and give it the number 1.",
            "Draw {n} units at random from the whole lot, and number them from 1 as you draw them.",
            count,
        )
    return text.format(n=count)


def _steps(plan: LotPlan) -> Iterator[str]:
    yield _("Do each check on the units that its row names. Write the results in its record.")
    used_up = [plan.places[each.name] for each in plan.characteristics if each.destructive]
    kept = [plan.places[each.name] for each in plan.characteristics if not each.destructive]
    if any(own and own.start in other for own in used_up[:1] for other in kept):
        yield _("Do the destructive checks last, because their units are needed for other checks.")
    yield _("Apply the rule in each row, and tick Pass or Fail.")
    yield (
        _("Set aside every defective unit, and every unit that a destructive check has used.")
        if used_up
        else _("Set aside every defective unit, even if the lot is accepted.")
    )

"""The part of a lot's sheet in which the inspector writes one characteristic's results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from qcplan.guards import limits
from qcplan.inspection.products.plan import PlannedCharacteristic
from qcplan.lifetimes.units import unit_name
from qcplan.planning.plan import Plan
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.products import rules
from qcplan.reporting.text.record import READINGS_A_LINE, BoxLines, box_lines
from qcplan.reporting.text.table import Table
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

_MARKS_A_LINE = 20
# A larger pass-or-fail sample gets room for its defective units only.
_MOST_MARKS, _MOST_UNIT_ROWS = 500, 40
_READ_OUTS, _SPARE_ROWS = 6, 2


@dataclass(frozen=True)
class CharacteristicRecord:
    how: str
    """What to write, in whole sentences."""
    boxed_rule: Sequence[str] = ()
    """The rule again, for a test that is run away from the first page."""
    boxes: Sequence[BoxLines] = ()
    blanks: Sequence[str] = ()
    """The names of the values to work out, each with a line to write on."""
    tables: Sequence[Table] = ()
    """Tables to fill in."""
    rule_tables: Sequence[Table] = ()
    pairs: str = ""
    """The smaller and the larger values of Q, as two lines of fixed-width text."""


def record_of(planned: PlannedCharacteristic, places: range) -> CharacteristicRecord:
    plan = planned.plan
    if plan.specified_life is not None:
        found = _of_life_test(plan, places)
    elif plan.limits:
        found = _of_readings(plan, places)
    else:
        found = _of_marks(planned, places)
    if any(len(part.stages) == 2 for part in planned.parts.values()):
        second = _("Check the units of a second sample only if the rule calls for them.")
        found = replace(found, how=joined((found.how, second)))
    if plan.limits or "" not in planned.parts:
        return found
    note = _("In this table, to accept means that this check passes, and to reject that it fails.")
    tables = [
        replace(each, note=joined((each.note, note))) for each in words_for(plan).rule_tables()
    ]
    return replace(found, rule_tables=tables)


def _blank_table(title: str, headers: list[str], firsts: Sequence[object]) -> Table:
    return Table(title, headers, [[str(first), *[""] * (len(headers) - 1)] for first in firsts])


def _of_readings(plan: Any, places: range) -> CharacteristicRecord:
    how = [
        _("Write each reading in {unit}. Circle any that is outside the limits.").format(
            unit=plan.limits.unit
        )
    ]
    if len(places) > limits.READINGS_ON_A_SHEET:
        how.append(_("Record the readings that do not fit here in a file."))
    boxes = box_lines(places[: limits.READINGS_ON_A_SHEET], READINGS_A_LINE)
    if plan.stages:
        return CharacteristicRecord(joined(how), boxes=boxes)
    if plan.requirement.sigma:
        return CharacteristicRecord(joined(how), boxes=boxes, blanks=[_("mean =")])
    how.append(
        _("Get their mean and s from a spreadsheet (AVERAGE and STDEV.S). Keep the sign of Q.")
    )
    words: Any = words_for(plan)
    blanks, pairs = [_("mean ="), "s =", *(each + " =" for each in words.formulas())], ""
    if table := words.long_rule():
        how.append(_("In the table, pass if the two values of Q reach both numbers of any column."))
        pairs = "\n".join("".join(f"{row[at]:>8}" for row in table.rows) for at in (0, 1))
    return CharacteristicRecord(joined(how), boxes=boxes, blanks=blanks, pairs=pairs)


def _of_marks(planned: PlannedCharacteristic, places: range) -> CharacteristicRecord:
    plan, has_classes = planned.plan, "" not in planned.parts
    if len(places) > _MOST_MARKS or plan.groups:
        rows = sum(part.stages[-1].reject for part in planned.parts.values())
        return CharacteristicRecord(
            _("Write down each defect that you find."), tables=[_failures(plan, rows, _("Defect"))]
        )
    if has_classes:
        how = _("Tick each good unit. For each defect, write its class in the unit's box.")
    elif rules.counts_defects(plan):
        how = _("Write the number of defects in each unit's box, even if it is 0.")
    else:
        how = _("Tick each good unit, and cross each defective one.")
    boxes = box_lines(places, READINGS_A_LINE if has_classes else _MARKS_A_LINE)
    return CharacteristicRecord(how, boxes=boxes, blanks=[_("What was wrong:")])


def _failures(plan: Plan, rejecting: int, last: str) -> Table:
    rows = min(rejecting + _SPARE_ROWS, _MOST_UNIT_ROWS)
    headers = [
        _("Failure"),
        *([_("Tester")] if plan.groups else []),
        _("Unit"),
        _("Serial no."),
        last,
    ]
    table = _blank_table(_("Failures"), headers, range(1, rows + 1))
    return replace(table, note=_("Continue overleaf if needed.")) if rejecting > rows else table


def _of_life_test(plan: Plan, places: range) -> CharacteristicRecord:
    unit = unit_name(plan.requirement.unit or "") or _("time")
    has_stress = plan.requirement.test_stress is not None
    time = _("Time run ({unit})") if plan.stages else _("Total time of all units ({unit})")
    headers = [_("Read-out"), _("Date and time"), time.format(unit=unit)]
    headers += [*([_("Stress")] if has_stress else []), _("Failures so far"), _("Initials")]
    read_outs = _blank_table(_("Read-outs"), headers, [_("Start"), *range(1, _READ_OUTS + 1)])
    if not plan.stages:
        how = _(
            "At each failure, repair or replace the unit, and go on. Time under repair does not "
            "count."
        )
        units = _failures(plan, (plan.c or 0) + 1, time.format(unit=unit))
    else:
        how = _(
            "Never replace a failed unit. Replace one that had to come off while still working, "
            "and run the new one for the full time."
        )
        failed = _("Found failed at ({unit})").format(unit=unit)
        headers = [_("Unit"), *([_("Tester")] if plan.groups else []), _("Serial no.")]
        headers += [_("Last seen working at ({unit})").format(unit=unit), failed]
        units = (
            _blank_table(_("Units"), headers, places)
            if len(places) <= _MOST_UNIT_ROWS
            else _failures(plan, plan.stages[-1].reject, failed)
        )
    return CharacteristicRecord(how, rules.rule(plan, places.start), tables=[read_outs, units])

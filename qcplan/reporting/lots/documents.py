"""The two documents of an inspection: the sheet to fill in, and the report."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PureWindowsPath

from qcplan.guards import limits
from qcplan.inspection.products.verdict import CharacteristicVerdict, LotVerdict
from qcplan.reporting import certificates
from qcplan.reporting.lots import words
from qcplan.reporting.pages import Attachment, Page
from qcplan.reporting.products import rules
from qcplan.reporting.products.certificate import VerdictRow, certificate_context
from qcplan.reporting.products.lot_pages import attached_plan
from qcplan.reporting.products.sheet import sheet_context
from qcplan.storage.log.inspection import Inspection, stored_plan
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import grouped


def sheet_page(inspection: Inspection) -> Page:
    notices = [inspection.resubmission_note, *words.strictness_notes(inspection)]
    context = sheet_context(inspection.plan)
    context |= {
        "inspection": inspection,
        "words": words,
        "notices": [*filter(None, notices)],
        "warnings": (*inspection.remarks, *inspection.plan_warnings),
    }
    return Page("inspection_sheet.html", context, _plan_file(inspection))


def report_page(inspection: Inspection) -> Page:
    result = _as_given(inspection)
    context = certificate_context(result) | {
        "inspection": inspection,
        "words": words,
        "rows": [*_rows(inspection)],
        "set_aside": words.units_to_set_aside(inspection),
    }
    history = (inspection.number, len(inspection.entries), len(inspection.voids))
    mark = certificates.mark(result, repr(history), inspection.disposition or "")
    return Page("inspection_report.html", context, [*_attachments(inspection)], mark)


def _as_given(inspection: Inspection) -> LotVerdict:
    """Nothing is judged again, since a later qcplan may compute a verdict differently."""
    found = (
        CharacteristicVerdict(words.part_name(v.name, ""), v.verdict, v.tested, v.failures, None)
        for v in inspection.characteristics
    )
    return LotVerdict(inspection.verdict, tuple(found), inspection.plan, inspection.warnings)


def _rows(inspection: Inspection) -> Iterator[VerdictRow]:
    """Give each class of defect a row of its own, since each has its own sample."""
    both = zip(inspection.plan.characteristics, inspection.characteristics, strict=True)
    for at, (planned, given) in enumerate(both, 1):
        units = words.units_of(inspection, planned)[: limits.READINGS_ON_A_SHEET]
        row = VerdictRow(
            *(at, words.part_name(planned.name, ""), planned.method, rules.specification(planned)),
            *(rules.inspection_note(planned.plan), "", "", given.verdict),
            *(words.outcome(given.verdict), words.reason(given)),
            readings=words.unit_texts(planned, units),
        )
        if is_by_class := bool(given.counts[0].defect_class):
            yield row
        for count in given.counts:
            tested = grouped(count.tested) if count.tested else "-"
            own = replace(row, tested=tested, failures=words.failures_text(given, count.failures))
            if is_by_class:
                own = replace(
                    own,
                    specification=_("Class: {name}").format(name=count.defect_class),
                    method="",
                    inspection=rules.inspection_note(planned.parts[count.defect_class]),
                    verdict=count.verdict,
                    outcome=words.outcome(count.verdict),
                    reason="",
                    readings=[],
                )
            yield own


def _plan_file(inspection: Inspection) -> list[Attachment]:
    plan = stored_plan(inspection.plan_file).labelled(
        lot=inspection.lot, supplier=inspection.supplier
    )
    return attached_plan(plan)


def _attachments(inspection: Inspection) -> Iterator[Attachment]:
    yield from _plan_file(inspection)
    for entry, file in inspection.files.items():
        name = PureWindowsPath(file.name).name.encode(errors="replace").decode()
        yield Attachment(f"entry-{entry}-{name}", file.content, f"The results of entry {entry}")

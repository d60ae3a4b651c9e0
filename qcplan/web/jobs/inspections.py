"""The slow work on one inspection: reading a file of results, and writing its documents."""

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.tasks.lots.finding import read_inspection
from qcplan.tasks.lots.recording import EntryDraft, read_entry
from qcplan.web.forms import Answers
from qcplan.web.jobs.plans import report
from qcplan.web.review import RESULTS_HELP, ReviewView, corrections, reviewed

Printed = tuple[bytes, tuple[str, ...]]


def read_upload(log: str, number: int, file: SourceFile, typed: Answers) -> EntryDraft | ReviewView:
    """Return the results in the file, or else what has to be settled before it can be read."""
    sample = 2 if typed.get("sample") == "2" else None
    try:
        return read_entry(
            log,
            number,
            file,
            characteristic=typed.get("characteristic") or None,
            sample=sample,
            **corrections(typed, RESULTS_HELP),
        )
    except InputError as error:
        return reviewed(file, typed, RESULTS_HELP, error, None)


def inspection_report(log: str, number: int, paper: str, as_page: bool, language: str) -> Printed:
    return report(read_inspection(log, number), paper, as_page, language)


def inspection_sheet(log: str, number: int, paper: str, as_page: bool, language: str) -> Printed:
    return report(read_inspection(log, number).sheet, paper, as_page, language)


def blank_form(log: str, number: int, language: str) -> bytes:
    from qcplan.storage.results_form import form_bytes

    inspection = read_inspection(log, number)
    return form_bytes(
        inspection.plan, inspection=number, units=inspection.unit_labels, language=language
    )

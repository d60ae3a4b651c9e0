"""The slow work on one inspection: reading a file of results, and writing its documents."""

from dataclasses import replace

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.tasks.lots.finding import read_inspection
from qcplan.tasks.lots.recording import EntryDraft, read_entry
from qcplan.web.bench.view import LotView
from qcplan.web.forms import Answers
from qcplan.web.jobs.plans import report
from qcplan.web.review import RESULTS_HELP, ReviewView, corrections, reviewed
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

_CHOICES_TRIED = 2
Printed = tuple[bytes, tuple[str, ...]]


def read_upload(log: str, number: int, file: SourceFile, typed: Answers) -> EntryDraft | ReviewView:
    """Return the results in the file, or else what has to be settled before it can be read."""

    def read(answers: Answers) -> EntryDraft:
        name, sample = typed.get("characteristic") or None, 2 if typed.get("sample") else None
        options = corrections(answers, RESULTS_HELP)
        return read_entry(log, number, file, characteristic=name, sample=sample, **options)

    def with_outcome(text: str, keywords: dict[str, str]) -> tuple[str, dict[str, str]]:
        """Say what an answer would make of the file, so that a wrong one stands out."""
        try:
            draft = read({**typed, **keywords})
        except InputError:
            return text, keywords
        checks = LotView(read_inspection(log, number)).by_name
        found = (checks[each.characteristic].summary(each) for each in draft.observations[:3])
        return joined(
            [text, _("That gives: {results}").format(results=joined(found, "; "))]
        ), keywords

    try:
        return read(typed)
    except InputError as error:
        hints = {"plan": read_inspection(log, number).plan}
        review = reviewed(file, typed, RESULTS_HELP, error, hints, only_columns=True)
    tried = (with_outcome(*each) for each in review.choices[:_CHOICES_TRIED])
    return replace(review, choices=[*tried, *review.choices[_CHOICES_TRIED:]])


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

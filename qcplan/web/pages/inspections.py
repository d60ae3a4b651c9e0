"""One inspection: enter its results, correct them, close it, and print it."""

from functools import partial
from typing import Any
from urllib.parse import parse_qsl

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards.errors import InputError, MachineError
from qcplan.inspection.clock import AheadOfClock
from qcplan.inspection.lots.records import CONCESSION, DISPOSITIONS, SORT, Person
from qcplan.inspection.users import ENGINEER
from qcplan.planning.decision import CONTINUE
from qcplan.tasks.asking import answers
from qcplan.tasks.lots.closing import close_inspection, make_void
from qcplan.tasks.lots.finding import read_inspection, results_file
from qcplan.tasks.lots.recording import EntryDraft, add_entry
from qcplan.web import people
from qcplan.web.bench.entries import as_answers, observation_in
from qcplan.web.bench.fields import COUNT, UNITS, CheckForm
from qcplan.web.bench.view import CheckView, LotView
from qcplan.web.forms import Answers, parsed
from qcplan.web.jobs import inspections as jobs
from qcplan.web.pages.downloads import as_file, as_report, in_chosen_language
from qcplan.web.site import kept_upload, request_key, sent_form, site
from qcplan.wording.translation import gettext as _

routes = Blueprint("inspections", __name__, url_prefix="/inspections/<int:number>")


def _view(number: int) -> LotView:
    try:
        return LotView(read_inspection(site().required_log(), number))
    except InputError as error:
        abort(404, str(error))


def _form(view: LotView, check: CheckView | None, way: str | None) -> CheckForm | None:
    if check is None or not view.takes_results or check.given.verdict != CONTINUE:
        return None
    return CheckForm.of(check.progress, check.first_unit, way)


def _page(view: LotView, check: CheckView | None, **shown: Any) -> ResponseReturnValue:
    """`failed` names the form that was refused, and `errors` are by the field's name."""
    shown = {"typed": {}, "errors": {}, "failed": None, "review": None, "saved": None} | shown
    form = _form(view, check, shown["typed"].get("way", request.args.get("way")))
    page = render_template(
        "inspection.html", view=view, lot=view.inspection, check=check, form=form, **shown
    )
    return page, 422 if shown["failed"] else 200


def _refused(number: int, form: str, typed: Answers, error: Exception) -> ResponseReturnValue:
    view = _view(number)
    return _page(view, None, failed=form, typed=typed, errors={"": str(error)})


@routes.get("")
def show(number: int) -> ResponseReturnValue:
    view, asked = _view(number), request.args
    entries = {each.number: each for each in view.inspection.entries}
    saved, again = (entries.get(asked.get(name, 0, int)) for name in ("saved", "again"))
    last = view.by_name.get(saved.verdicts[-1].name) if saved else None
    # A check that still waits stays on the screen. Otherwise the next one follows.
    check = view.chosen(asked.get("check", type=int), last.number - 1 if last else 0)
    typed: dict[str, str] = {}
    if again and again.observations and not again.file_name:
        first = again.observations[0]
        check = view.by_name[first.characteristic]
        if form := _form(view, check, None):
            typed = {"way": UNITS if first.readings else COUNT, "gauge": again.gauge}
            typed |= (pair for each in again.observations for pair in as_answers(form, each))
    return _page(view, check, typed=typed, saved=saved)


@routes.post("/checks/<int:check>")
def record(number: int, check: int) -> ResponseReturnValue:
    view, typed, errors = _view(number), sent_form(), dict[str, str]()
    if not 1 <= check <= len(view.checks):
        abort(404, _("This lot has no such check."))
    own = view.checks[check - 1]
    form = CheckForm.of(own.progress, own.first_unit, typed.get("way"))
    observation = observation_in(form, typed, errors)
    time_field, queried = "total_time" if "total_time" in typed else "elapsed", None
    try:
        by = people.author()
        if form.way == COUNT:
            _refuse_if_overtaken(view, own, by)
        if not errors:
            draft, gauge = EntryDraft((observation,)), typed.get("gauge", "")
            log = site().required_log()
            # A confirmation holds only for the very time that was confirmed.
            is_confirmed = typed.get("confirmed-time") == typed.get(time_field)
            entry = add_entry(
                log,
                number,
                draft,
                gauge=gauge,
                by=by,
                key=request_key(),
                query_time=not is_confirmed,
            ).entry
            return redirect(url_for(".show", number=number, saved=entry), 303)
    except AheadOfClock as error:
        errors[time_field], queried = str(error), typed.get(time_field)
    except (InputError, MachineError) as error:
        errors[""] = str(error)
    return _page(view, own, failed="results", typed=typed, errors=errors, queried_time=queried)


def _refuse_if_overtaken(view: LotView, check: CheckView, by: Person) -> None:
    """Totals replace the earlier ones, so whoever types them must have seen those."""
    seen = request.form.get("seen", 0, int)
    for entry in view.inspection.valid_entries:
        is_of_check = any(each.name == check.given.name for each in entry.verdicts)
        if is_of_check and entry.number > seen and entry.signed.by != by.name:
            message = _(
                "{name} has just saved results for this check, so yours were not saved. Add "
                "theirs to yours, and save the totals."
            )
            raise InputError(message.format(name=entry.signed.by))


@routes.post("/files")
def upload(number: int) -> ResponseReturnValue:
    here, typed = site(), sent_form()
    try:
        by, log = people.author(), here.required_log()
        if not (file := kept_upload(typed, "data")):
            raise InputError(_("Choose a file first."))
        typed |= parse_qsl(typed.pop("reading", ""))
        outcome = here.workers.run(jobs.read_upload, log, number, file, typed)
        if not isinstance(outcome, EntryDraft):
            return _page(_view(number), None, failed="file", typed=typed, review=outcome)
        gauge, key = typed.get("gauge", ""), request_key(typed["kept"])
        entry = add_entry(log, number, outcome, gauge=gauge, by=by, key=key).entry
    except (InputError, MachineError) as error:
        return _refused(number, "file", typed, error)
    return redirect(url_for(".show", number=number, saved=entry), 303)


@routes.post("/void")
def void(number: int) -> ResponseReturnValue:
    typed, entry = sent_form(), request.form.get("entry", type=int)
    subject = typed.get("subject")
    try:
        make_void(
            site().required_log(),
            number,
            why=typed.get("why", ""),
            entry=entry,
            closing=subject == "closing",
            start=subject == "start",
            by=people.author(),
            key=request_key(),
        )
    except (InputError, MachineError) as error:
        return _refused(number, "void", typed, error)
    return redirect(url_for(".show", number=number, again=entry), 303)


@routes.post("/close")
def close(number: int) -> ResponseReturnValue:
    typed = sent_form()
    # The role is checked on the very word that is passed on, in whatever case it was sent.
    if (disposition := typed.get("disposition", "").casefold()) == CONCESSION:
        people.require(ENGINEER)
    try:
        if disposition not in DISPOSITIONS:
            raise InputError(_("Choose what is to be done with the lot."))
        kept = typed.get("accepted") if disposition == SORT else None
        close_inspection(
            site().required_log(),
            number,
            disposition,
            why=typed.get("why", ""),
            accepted=parsed(partial(answers.whole, least=0), kept) if kept else None,
            by=people.author(),
            key=request_key(),
        )
    except (InputError, MachineError) as error:
        return _refused(number, "close", typed, error)
    return redirect(url_for(".show", number=number), 303)


@routes.get("/<any(report, sheet):document>.pdf")
def pdf(number: int, document: str) -> ResponseReturnValue:
    job = jobs.inspection_report if document == "report" else jobs.inspection_sheet
    return as_report(
        f"inspection-{number}-{document}", in_chosen_language(job), site().required_log(), number
    )


@routes.get("/form.xlsx")
def blank_form(number: int) -> ResponseReturnValue:
    content = site().workers.run(in_chosen_language(jobs.blank_form), site().required_log(), number)
    return as_file(content, f"inspection-{number}.xlsx")


@routes.get("/entries/<int:entry>/file")
def entry_file(number: int, entry: int) -> ResponseReturnValue:
    file = results_file(site().required_log(), number, entry)
    return as_file(file.content, file.name)

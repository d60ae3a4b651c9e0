"""Judge a lot: pick its plan, give the results, and see the verdict."""

import secrets
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards import limits
from qcplan.guards.errors import InputError, MachineError
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.plan import Labels
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.tasks.judge import logged
from qcplan.web import review
from qcplan.web.cache import token_of
from qcplan.web.forms import Answers
from qcplan.web.jobs.judge import LABEL_FIELDS, Judged, VerdictView, judged
from qcplan.web.jobs.lots import used_plans
from qcplan.web.jobs.plans import PlanView, report, uploaded_plan
from qcplan.web.pages.downloads import as_report
from qcplan.web.site import site, upload

routes = Blueprint("judge", __name__)
# The names of the field for a file, of the file that came before, and of the buttons.
_FILE, _KEPT, _ACTION, _READING = "data", "kept", "action", "reading"


@routes.route("/judge", methods=["GET", "POST"])
def pick() -> ResponseReturnValue:
    here, errors = site(), {}
    if request.method == "POST":
        try:
            if not (file := upload("plan")):
                raise InputError("Choose a file first.")
            plan = here.workers.run(uploaded_plan, file)
            here.plans.put(plan.card.token, plan)
            return redirect(url_for(".blank", token=plan.card.token), 303)
        except InputError as error:
            errors["plan"] = str(error)
    used = here.workers.run(used_plans, here.log) if here.log else []
    listed = {(card.id, labels) for card in used for labels in (card.labels, Labels())}
    cards = (view.card for view in here.plans.latest(limits.PLANS_LISTED))
    recent = [card for card in cards if (card.id, card.labels) not in listed]
    page = render_template("pick.html", used=used, recent=recent, errors=errors)
    return page, 422 if errors else 200


@routes.get("/judge/<token>")
def blank(token: str) -> ResponseReturnValue:
    """Each form has an address of its own, which it keeps after Back or a reload."""
    address = url_for(".results", token=token, form=secrets.token_hex(8))
    return redirect(f"{address}?{urlencode(request.args)}".rstrip("?"), 303)


@routes.get("/judge/<token>/<form>")
def results(token: str, form: str) -> ResponseReturnValue:
    plan = site().plan(token)
    # A plan serves many lots, so the one that it was printed for is not filled in.
    labels = vars(plan.card.labels) | {"lot": ""}
    return _form(plan, {name: request.args.get(name, text) for name, text in labels.items()})


@routes.post("/judge/<token>/<form>")
def decide(token: str, form: str) -> ResponseReturnValue:
    here, plan = site(), site().plan(token)
    typed = {name: text.strip() for name, text in request.form.items()}
    action = typed.pop(_ACTION, "")
    try:
        file = _results_file(typed, action)
    except InputError as error:
        return _form(plan, typed, Judged(errors={_FILE: str(error)}))
    if action == "remove":
        return _form(plan, typed)
    if choice := typed.pop(_READING, ""):
        typed |= parse_qsl(choice)
    try:
        only_review = bool(action or choice)
        if only_review and file is None:
            return _form(plan, typed, Judged(errors={_FILE: "Choose a file first."}))
        outcome = here.workers.run(judged, plan.text, plan.card, typed, file, only_review)
        if outcome.verdict is None:
            return _form(plan, typed, outcome)
        # The same form with other results is another lot, as when it is used again after Back.
        key = token_of(token, form, sorted(item for item in typed.items() if item[1]))
        _record(key, outcome.verdict)
    except (InputError, MachineError) as error:
        return _form(plan, typed, Judged(errors={"": str(error)}))
    return redirect(url_for(".verdict", key=key), 303)


def _results_file(typed: dict[str, str], action: str) -> SourceFile | None:
    """Return the new upload, or else the earlier one, and put its token into `typed`."""
    kept, file = typed.pop(_KEPT, ""), upload(_FILE)
    if file or action == "remove":
        for name in [name for name in typed if name.startswith(review.PREFIX)]:
            del typed[name]
    elif kept and not (file := site().uploads.get(kept)):
        raise InputError("That file is no longer in memory. Upload it again.")
    if file and action != "remove":
        typed[_KEPT] = site().keep(file)
    return file


def _record(key: str, view: VerdictView) -> None:
    here = site()
    if earlier := here.verdicts.get(key):
        view = replace(earlier, is_repeat=True)
    elif here.log:
        view = replace(view, result=logged(view.result, here.log, key))
    here.verdicts.put(key, view)


def _form(plan: PlanView, typed: Answers, outcome: Judged | None = None) -> ResponseReturnValue:
    outcome = outcome or Judged()
    page = render_template(
        "results.html",
        plan=plan,
        typed=typed,
        labels=LABEL_FIELDS,
        errors=outcome.errors,
        review=outcome.review,
    )
    return page, 422 if outcome.errors or (outcome.review and outcome.review.problem) else 200


def _verdict(key: str) -> VerdictView:
    if not (view := site().verdicts.get(key)):
        kept = " The lot log still has it." if site().log else ""
        abort(404, f"This verdict is no longer in memory.{kept}")
    return view


@routes.get("/verdicts/<key>")
def verdict(key: str) -> ResponseReturnValue:
    view = _verdict(key)
    headline, words = HEADLINES[view.result.verdict], words_for(view.result.plan)
    return render_template("verdict.html", view=view, key=key, headline=headline, words=words)


@routes.get("/verdicts/<key>/certificate.pdf")
def certificate(key: str) -> ResponseReturnValue:
    result = _verdict(key).result
    stem = f"certificate-{result.plan.labels.lot or key:.60}"
    return as_report(stem, report, result)

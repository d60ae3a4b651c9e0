"""Judge a lot: pick its plan, give the results, and see the verdict."""

import secrets
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl, urlencode

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards import limits
from qcplan.guards.errors import InputError, MachineError
from qcplan.planning.plan import Labels
from qcplan.planning.standards.switching import Due
from qcplan.reporting.kinds.table import words_for
from qcplan.reporting.kinds.words import HEADLINES
from qcplan.tasks.judge import logged
from qcplan.tasks.kinds.switching import stricter_due
from qcplan.tasks.lots.finding import verdict_number
from qcplan.web import options, people
from qcplan.web.cache import token_of
from qcplan.web.forms import Answers
from qcplan.web.jobs.judge import LABEL_FIELDS, LOT_SIZE, Judged, VerdictView, judged
from qcplan.web.jobs.lots import used_plans
from qcplan.web.jobs.plans import PlanCard, PlanView, report, uploaded_plan
from qcplan.web.pages.downloads import as_report, in_chosen_language
from qcplan.web.site import KEPT, kept_upload, sent_form, site, upload

routes = Blueprint("judge", __name__)
# The names of the field for a file, and of the buttons.
_FILE, _ACTION, _READING = "data", "action", "reading"
_ANYWAY = "anyway"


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
    listed = {
        each for card in used for each in (_kind(card), _kind(replace(card, labels=Labels())))
    }
    cards = (view.card for view in here.plans.latest(limits.PLANS_LISTED))
    used, recent = _one_of_each(used), _one_of_each(c for c in cards if _kind(c) not in listed)
    page = render_template("pick.html", used=used, recent=recent, errors=errors)
    return page, 422 if errors else 200


def _kind(card: PlanCard) -> tuple[object, ...]:
    """Return what tells one choice from another. A lot's size and inspection are settled later."""
    terms = tuple(sorted(card.next_answers.items())) or card.id
    return terms, card.labels.product, card.labels.supplier


def _one_of_each(cards: Iterable[PlanCard]) -> list[PlanCard]:
    first: dict[object, PlanCard] = {}
    for card in cards:
        first.setdefault(_kind(card), card)
    return [*first.values()]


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
    return _form(plan, labels | {name: text for name, text in request.args.items() if name != KEPT})


@routes.post("/judge/<token>/<form>")
def decide(token: str, form: str) -> ResponseReturnValue:
    here, plan = site(), site().plan(token)
    typed = sent_form()
    action, is_insisted = typed.pop(_ACTION, ""), bool(typed.pop(_ANYWAY, ""))
    try:
        file = kept_upload(typed, _FILE, forget=action == "remove")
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
        is_new = not (is_insisted or here.verdicts.get(key))
        if is_new and (due := _stricter_due(outcome.verdict)):
            return _form(plan, typed, Judged(due=due))
        _record(key, outcome.verdict)
    except (InputError, MachineError) as error:
        return _form(plan, typed, Judged(errors={"": str(error)}))
    return redirect(url_for(".verdict", key=key), 303)


def _stricter_due(view: VerdictView) -> Due | None:
    # If the log cannot be read, the attempt to write to it will say that nothing was logged.
    with suppress(InputError):
        return stricter_due(view.result, log) if (log := site().log) else None
    return None


def _record(key: str, view: VerdictView) -> None:
    here = site()
    if earlier := here.verdicts.get(key):
        view = replace(earlier, is_repeat=True)
    elif here.log:
        # This form never needed a name. The server's own login name would be nobody's.
        by = people.author(otherwise="(no name given)")
        view = replace(view, result=logged(view.result, here.log, key, by=by))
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
        due=outcome.due,
        lot_size=LOT_SIZE,
        next_plan=_next_plan(plan.card, typed.get("product", ""), typed.get("supplier", "")),
    )
    is_refused = outcome.errors or outcome.due or (outcome.review and outcome.review.problem)
    return page, 422 if is_refused else 200


def _next_plan(card: PlanCard, product: str, supplier: str) -> str:
    """Return the address that asks for a lot's size, and then gives the plan that is due."""
    answers = dict(card.next_answers)
    if answers and site().log:
        answers["inspection"] = "log"
    prefix = "" if "inspection" in answers else options.PREFIX
    names = {"product": product, "supplier": supplier}
    answers |= {prefix + name: text for name, text in names.items() if text}
    return f"{url_for('design.show')}?{urlencode(answers)}"


def _verdict(key: str) -> VerdictView:
    """Return a verdict. If a restart has lost it, answer with its record in the log."""
    here = site()
    if view := here.verdicts.get(key):
        return view
    if not (here.log and (number := verdict_number(here.log, key))):
        abort(404, "This verdict is no longer in memory.")
    if request.endpoint == "judge.verdict":
        abort(redirect(url_for("inspections.show", number=number), 303))
    report_address = url_for("inspections.pdf", number=number, document="report")
    abort(redirect(f"{report_address}?{urlencode(request.args)}", 303))


@routes.get("/verdicts/<key>")
def verdict(key: str) -> ResponseReturnValue:
    view = _verdict(key)
    headline, words = HEADLINES[view.result.verdict], words_for(view.result.plan)
    return render_template(
        "verdict.html", view=view, key=key, headline=headline, words=words, again=_again(view)
    )


def _again(view: VerdictView) -> dict[str, str]:
    """Return the addresses of a new form for the same lot, and of the first step for the next."""
    card, labels = view.plan, view.result.plan.labels
    names = {"product": labels.product, "supplier": labels.supplier}
    form = f"{url_for('.blank', token=card.token)}?{urlencode(names)}"
    same_lot = {"lot": labels.lot, LOT_SIZE.name: card.lot_size or "", **view.entered}
    return {
        "form": form,
        "same_lot": f"{form}&{urlencode(same_lot)}",
        "next_lot": _next_plan(card, **names) if card.next_answers else form,
    }


@routes.get("/verdicts/<key>/certificate.pdf")
def certificate(key: str) -> ResponseReturnValue:
    result = _verdict(key).result
    stem = f"certificate-{result.plan.labels.lot or key:.60}"
    return as_report(stem, in_chosen_language(report), result)

"""Design a plan. The answers so far are in the address, so Back, reload and bookmarks work."""

from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards.errors import InputError
from qcplan.web import review
from qcplan.web.forms import Answers
from qcplan.web.jobs.design import CHANGE, CHECKED, FILE, START, Step, next_step, reading_token
from qcplan.web.site import site, upload

routes = Blueprint("design", __name__)


def _address(typed: Answers, *others: Answers, **changes: str | None) -> str:
    """Return the address that holds these answers. An answer that is None is left out."""
    merged = {name: text for each in (typed, *others, changes) for name, text in each.items()}
    kept = {name: text for name, text in merged.items() if text is not None}
    return f"{url_for('design.show')}?{urlencode(kept)}"


@routes.get("/", endpoint="home")
@routes.get("/design")
def show() -> ResponseReturnValue:
    typed = {name: text.strip() for name, text in request.args.items()}
    return _page(typed, _step(typed))


@routes.post("/design")
def answer() -> ResponseReturnValue:
    """The new answers are in the form, and the earlier ones in the address that it is sent to."""
    typed = {name: text for name, text in request.args.items() if name != CHANGE}
    form = {name: text.strip() for name, text in request.form.items()}
    if START in form and form[START] != typed.get(START):
        typed = {}  # The same key means something else under another specification.
    if FILE in request.files:
        typed = {name: text for name, text in typed.items() if not name.startswith(review.PREFIX)}
        try:
            form[FILE] = site().keep(file) if (file := upload(FILE)) else ""
        except InputError as error:
            typed.pop(FILE, None)
            step = _step(typed)
            step.errors[FILE] = str(error)
            return _page(typed, step)
    # An empty option is none at all, but an empty answer takes the question's default.
    kept = {name: text for name, text in (typed | form).items() if text or "-" not in name}
    return redirect(_address(kept), 303)


def _step(typed: Answers) -> Step:
    here = site()
    step = here.workers.run(next_step, typed, here.uploads.get(typed.get(FILE, "")), here.log)
    if step.plan:
        here.plans.put(step.plan.card.token, step.plan)
    return step


def _page(typed: Answers, step: Step) -> ResponseReturnValue:
    state = {name: text for name, text in typed.items() if name != CHANGE}
    page = render_template(
        "design.html",
        step=step,
        typed=state,
        address=lambda *others, **changes: _address(state, *others, **changes),
        checked=(CHECKED, reading_token(state)),
    )
    return page, 422 if step.errors else 200

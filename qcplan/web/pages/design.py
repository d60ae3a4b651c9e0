"""Design a plan. The answers so far are in the address, so Back, reload and bookmarks work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.web import review
from qcplan.web.forms import Answers
from qcplan.web.jobs.design import CHANGE, CHECKED, FILE, START, Step, next_step, reading_token
from qcplan.web.site import sent_form, site, upload

routes = Blueprint("design", __name__)


@dataclass(frozen=True)
class InterviewPage:
    """An interview at one address. It leads to a plan, or to a characteristic of a product."""

    path: str
    step: Callable[[Answers, SourceFile | None], Step]
    template: str = "design.html"
    context: Mapping[str, Any] = field(default_factory=dict)

    def address(self, typed: Answers, *others: Answers, **changes: str | None) -> str:
        """Return the address that holds these answers. An answer that is None is left out."""
        merged = {name: text for each in (typed, *others, changes) for name, text in each.items()}
        kept = {name: text for name, text in merged.items() if text is not None}
        return f"{self.path}?{urlencode(kept)}"

    def reached(self, typed: Answers) -> Step:
        return self.step(typed, site().uploads.get(typed.get(FILE, "")))

    def show(self) -> ResponseReturnValue:
        typed = {name: text.strip() for name, text in request.args.items()}
        return self._page(typed, self.reached(typed))

    def answer(self) -> ResponseReturnValue:
        """Add the answers in the form to the earlier ones, which are in its address."""
        typed, form = {n: text for n, text in request.args.items() if n != CHANGE}, sent_form()
        if START in form and form[START] != typed.get(START):
            # The same key means something else under another specification.
            typed = {name: text for name, text in typed.items() if name == "name"}
        if FILE in request.files:
            typed = {n: text for n, text in typed.items() if not n.startswith(review.PREFIX)}
            try:
                form[FILE] = site().keep(file) if (file := upload(FILE)) else ""
            except InputError as error:
                typed.pop(FILE, None)
                step = self.reached(typed)
                step.errors[FILE] = str(error)
                return self._page(typed, step)
        # An empty option is none at all, but an empty answer takes the question's default.
        kept = {name: text for name, text in (typed | form).items() if text or "-" not in name}
        return redirect(self.address(kept), 303)

    def _page(self, typed: Answers, step: Step) -> ResponseReturnValue:
        state = {name: text for name, text in typed.items() if name != CHANGE}
        page = render_template(
            self.template,
            step=step,
            typed=state,
            address=partial(self.address, state),
            checked=(CHECKED, reading_token(state)),
            **self.context,
        )
        return page, 422 if step.errors else 200


@routes.get("/design")
def show() -> ResponseReturnValue:
    return InterviewPage(url_for("design.show"), _step).show()


@routes.post("/design")
def answer() -> ResponseReturnValue:
    return InterviewPage(url_for("design.show"), _step).answer()


def _step(typed: Answers, file: SourceFile | None) -> Step:
    here = site()
    step = here.workers.run(next_step, typed, file, here.log)
    if step.plan:
        here.plans.put(step.plan.card.token, step.plan)
    return step

"""The lot log."""

from urllib.parse import urlencode

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.web.jobs.lots import log_report, log_view, standing_answers
from qcplan.web.pages.downloads import as_report
from qcplan.web.site import site

routes = Blueprint("lots", __name__)


def _wanted() -> dict[str, str | None]:
    return {name: request.args.get(name, "").strip() or None for name in ("product", "supplier")}


@routes.get("/lots")
def show() -> ResponseReturnValue:
    here, wanted = site(), _wanted()
    log = here.workers.run(log_view, here.log, **wanted) if here.log else None
    return render_template("lots.html", log=log, wanted=wanted)


def _log() -> str:
    return site().log or abort(404, "The page was started without a lot log.")


@routes.get("/lots/next")
def next_plan() -> ResponseReturnValue:
    product, supplier = (text or "" for text in _wanted().values())
    answers = site().workers.run(standing_answers, _log(), product, supplier)
    return redirect(f"{url_for('design.show')}?{urlencode(answers)}", 303)


@routes.get("/lots/log.pdf")
def pdf() -> ResponseReturnValue:
    return as_report("lots", log_report, _log(), *_wanted().values())

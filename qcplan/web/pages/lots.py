"""The lot log."""

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from qcplan.web.jobs.lots import log_report, log_view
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


@routes.get("/lots/log.pdf")
def pdf() -> ResponseReturnValue:
    if not (here := site()).log:
        abort(404, "The page was started without a lot log.")
    return as_report("lots", log_report, here.log, *_wanted().values())

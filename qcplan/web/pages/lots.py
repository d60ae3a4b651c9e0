"""Search the lot log, export it, and resume a discontinued series."""

from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.planning.standards.switching import BY_STRICTNESS
from qcplan.storage.log.search import LotSearch
from qcplan.tasks.kinds.switching import resume as resume_series
from qcplan.tasks.lots.finding import find_inspections, series_due
from qcplan.tasks.lots.revisions import list_products
from qcplan.web import people
from qcplan.web.jobs.lots import log_csv, log_report, standing_answers
from qcplan.web.pages.downloads import as_file, as_report
from qcplan.web.site import sent_form, site

routes = Blueprint("lots", __name__, url_prefix="/lots")
_SEARCHED = ("product", "supplier", "lot", "since", "until", "open")


def _typed() -> dict[str, str]:
    return {name: text for name in _SEARCHED if (text := request.args.get(name, "").strip())}


def _wanted() -> dict[str, Any]:
    return _typed() | {"open": "open" in _typed()}


@routes.get("")
def show() -> ResponseReturnValue:
    return _page("")


def _page(problem: str) -> ResponseReturnValue:
    typed, page, due = _typed(), None, []
    if log := site().log:
        before, series = request.args.get("before", type=int), _series()
        try:
            search = LotSearch(**_wanted(), running="running" in request.args)
            page = find_inspections(log, search, before=before, size=limits.LISTED_IN_A_PAGE)
            due = series_due(log, BY_STRICTNESS[::-1], limits.LISTED_AT_HOME + 1, *series)
        except InputError as error:
            problem = str(error)
    shown = render_template("lots.html", page=page, due=due, typed=typed, problem=problem)
    return shown, 422 if problem else 200


def _series() -> tuple[str | None, str | None]:
    return _typed().get("product"), _typed().get("supplier")


@routes.get("/next")
def next_plan() -> ResponseReturnValue:
    """Lead to the plan that is due: by receiving a lot if the product is stored."""
    log, (product, supplier) = site().required_log(), (text or "" for text in _series())
    if list_products(log, product):
        return redirect(url_for("home.show", product=product, supplier=supplier), 303)
    answers = site().workers.run(standing_answers, log, product, supplier)
    return redirect(f"{url_for('design.show')}?{urlencode(answers)}", 303)


@routes.post("/resume")
@people.for_engineers
def resume() -> ResponseReturnValue:
    product, supplier = _series()
    try:
        if not (why := sent_form().get("why")):
            raise InputError("Say what the supplier has corrected. It will stand on the record.")
        resume_series(site().required_log(), product, supplier, by=people.author(), why=why)
    except InputError as error:
        return _page(str(error))
    return redirect(url_for(".show", product=product, supplier=supplier), 303)


@routes.get("/log.pdf")
def pdf() -> ResponseReturnValue:
    return as_report("lots", log_report, site().required_log(), _wanted())


@routes.get("/log.csv")
def csv() -> ResponseReturnValue:
    return as_file(site().workers.run(log_csv, site().required_log(), _wanted()), "lots.csv")

"""The home page, which is today's work, and the form that receives a lot."""

import math
from datetime import datetime
from functools import lru_cache
from typing import Any

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from qcplan.guards import limits
from qcplan.guards.errors import InputError, MachineError
from qcplan.inspection.lots.submissions import AlreadyOpen
from qcplan.storage.log.search import LotSearch
from qcplan.tasks.lots.finding import find_inspections, product_names, series_due, supplier_names
from qcplan.tasks.lots.starting import commit_start
from qcplan.web import language, people
from qcplan.web.jobs.receiving import Receipt, planned_receipt
from qcplan.web.pages import design
from qcplan.web.site import request_key, sent_form, site
from qcplan.wording.words import printable

routes = Blueprint("home", __name__)


@routes.get("/")
def show() -> ResponseReturnValue:
    # The interview once had this address, and its bookmarks hold their answers.
    if site().log is None or "start" in request.args:
        language.speak_english()
        return design.show()
    return _page({name: request.args.get(name, "") for name in ("product", "supplier")}, Receipt())


@routes.post("/")
def receive() -> ResponseReturnValue:
    here, typed = site(), sent_form()
    # A button that answers a question about a name stands for that field.
    typed |= {key: text for key in ("product", "supplier") if (text := typed.get(f"use-{key}"))}
    receipt, log = Receipt(), here.required_log()
    try:
        by = people.author()
        receipt = here.workers.run(planned_receipt, log, typed)
        if receipt.draft:
            number = commit_start(log, receipt.draft, by=by, key=request_key()).number
            return redirect(url_for("inspections.show", number=number), 303)
    except AlreadyOpen as error:
        receipt.open_number = error.number
    except (InputError, MachineError) as error:
        receipt.errors[""] = str(error)
    if receipt.open_number:
        return redirect(url_for("inspections.show", number=receipt.open_number, found=1), 303)
    return _page(typed, receipt), 422


def _page(typed: dict[str, str], receipt: Receipt) -> str:
    log, size = site().required_log(), limits.LISTED_AT_HOME
    running = find_inspections(log, LotSearch(running=True), size=limits.LISTED_IN_A_PAGE)
    tests = [(lot, test) for lot in running.inspections for test in lot.record.running]
    tests.sort(key=lambda pair: _end(pair[1].ends_at))
    shown: dict[str, Any] = {
        "products": _options(tuple(product_names(log))),
        "suppliers": _options(tuple(supplier_names(log))),
        "open": find_inspections(log, LotSearch(open=True), size=size),
        "tests": tests[:size],
        "has_more_tests": len(tests) > size,
        "due": series_due(log, size=size),
    }
    return render_template("home.html", typed=typed, receipt=receipt, **shown)


@lru_cache(maxsize=4)
def _options(names: tuple[str, ...]) -> Markup:
    """Write a list to search. A thousand names would take longer than the rest of the page."""
    return Markup().join(Markup('<option value="{}">').format(printable(name)) for name in names)


def _end(moment: str | None) -> float:
    return datetime.fromisoformat(moment).timestamp() if moment else math.inf

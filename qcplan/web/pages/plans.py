"""A plan that the page holds: its words, charts and files."""

from flask import Blueprint, Response, render_template
from flask.typing import ResponseReturnValue

from qcplan.web.jobs.plans import chart, report
from qcplan.web.pages.downloads import as_file, as_report, in_chosen_language
from qcplan.web.site import site

routes = Blueprint("plans", __name__, url_prefix="/plans/<token>")


@routes.get("")
def show(token: str) -> ResponseReturnValue:
    return render_template("plan.html", plan=site().plan(token))


@routes.get("/<any(oc, rule):name>.png")
def picture(token: str, name: str) -> ResponseReturnValue:
    image = site().workers.run(chart, site().plan(token).text, name == "rule")
    # The token names the plan's content, so its picture never changes.
    return Response(image, mimetype="image/png", headers={"Cache-Control": "private, max-age=3600"})


@routes.get("/plan.pdf")
def pdf(token: str) -> ResponseReturnValue:
    plan = site().plan(token)
    return as_report(f"plan-{plan.card.id}", in_chosen_language(report), plan.text)


@routes.get("/plan.json")
def saved(token: str) -> ResponseReturnValue:
    plan = site().plan(token)
    return as_file(plan.text.encode(), f"plan-{plan.card.id}.json")

"""The stored products and their revisions."""

from importlib import resources

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards import limits
from qcplan.lifetimes.sample import SourceFile
from qcplan.reporting.lots.revisions import changes_table, requirement_text
from qcplan.storage.product_file import product_text
from qcplan.tasks.lots.revisions import list_products, read_revision, store_revision
from qcplan.tasks.products.loading import load_product
from qcplan.web import people
from qcplan.web.jobs.products import plan_report
from qcplan.web.pages.downloads import as_file, as_report
from qcplan.web.site import site
from qcplan.wording.names import name_key

routes = Blueprint("products", __name__, url_prefix="/products")
routes.add_app_template_filter(requirement_text)
routes.add_app_template_filter(changes_table)


def _named() -> tuple[str, str, str | None]:
    """Return the log, the product and the revision. A name may hold a slash, so it is no path."""
    asked = request.args
    return site().required_log(), asked.get("name", ""), asked.get("revision") or None


@routes.get("")
def index() -> ResponseReturnValue:
    wanted, size = request.args.get("find", "").strip(), limits.LISTED_IN_A_PAGE
    found = [
        each
        for each in list_products(site().required_log())
        if any(name_key(wanted) in name_key(text) for text in (each.product, each.drawing))
    ]
    start = max(request.args.get("start", 0, int), 0)
    return render_template(
        "products.html",
        products=found[start : start + size],
        wanted=wanted,
        next_start=start + size if found[start + size :] else None,
    )


@routes.get("/revision")
def show() -> ResponseReturnValue:
    log, name, revision = _named()
    found, every = read_revision(log, name, revision), list_products(log, name)
    return render_template("product.html", revision=found, revisions=every[::-1])


@routes.get("/product.toml")
def file() -> ResponseReturnValue:
    product = read_revision(*_named()).product
    return as_file(product_text(product).encode(), f"{product.name}-{product.revision}.toml")


@routes.get("/plan.pdf")
def pdf() -> ResponseReturnValue:
    return as_report(f"inspection-plan-{_named()[1]:.60}", plan_report, *_named())


@routes.post("/example")
@people.for_engineers
def example() -> ResponseReturnValue:
    here, by = site(), people.author(otherwise="(the example)")
    content = (resources.files("qcplan_templates") / "web" / "example.toml").read_bytes()
    product = here.workers.run(load_product, SourceFile("example.toml", content))
    store_revision(product, here.required_log(), by=by)
    return redirect(url_for("home.show", product=product.name), 303)

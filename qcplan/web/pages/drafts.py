"""Edit a product, see what changes, and issue the revision. Only an engineer may.

Each change makes a new draft with an address of its own, so that Back undoes it.
"""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from qcplan.guards import checks
from qcplan.guards.errors import InputError, MachineError
from qcplan.inspection.products.product import Product
from qcplan.inspection.users import ENGINEER
from qcplan.lifetimes.sample import SourceFile
from qcplan.storage.product_file import PRODUCT_KEYS, product_text
from qcplan.tasks.lots.revisions import read_revision, store_revision
from qcplan.tasks.products.editing import next_revision, without_characteristic
from qcplan.tasks.products.loading import load_product
from qcplan.web import people
from qcplan.web.cache import token_of
from qcplan.web.forms import Answers
from qcplan.web.jobs.design import Step, next_characteristic_step
from qcplan.web.jobs.products import Preview, preview
from qcplan.web.pages.design import InterviewPage
from qcplan.web.pages.downloads import as_file
from qcplan.web.site import sent_form, site, upload, uploads

routes = Blueprint("drafts", __name__, url_prefix="/drafts")


@routes.before_request
def _require_engineer() -> None:
    people.require(ENGINEER)


def _draft(token: str) -> Product:
    gone = "This draft is no longer in memory. Start it again, or upload its file."
    return site().drafts.get(token) or abort(404, gone)


def _go_to(product: Product, **flags: Any) -> Response:
    token = token_of(product_text(product), sorted(product.files.items()))
    site().drafts.put(token, product)
    return redirect(url_for(".show", token=token, **flags), 303)


def _named(product: Product, typed: Answers) -> Product:
    name, revision, drawing = (
        " ".join(checks.label(typed.get(key, ""), f"The {key}").split()) for key in PRODUCT_KEYS
    )
    if not (name and revision):
        raise InputError("Give the product a name and a revision.")
    return replace(product, name=name, revision=revision, drawing=drawing)


@routes.route("", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    here, typed, problem = site(), sent_form(), ""
    log = here.required_log()
    if name := request.args.get("name"):
        product = read_revision(log, name).product
        return _go_to(replace(product, revision=next_revision(product.revision)))
    try:
        if "file" in request.files:
            if not (file := upload("file")):
                raise InputError("Choose a product file first.")
            # With `files` given, no path in the product file is ever opened on the server.
            files = {each.name: each.content for each in uploads("files")}
            return _go_to(here.workers.run(load_product, file, files=files))
        if request.method == "POST":
            return _go_to(_named(Product("", "", "", ()), typed))
    except InputError as error:
        problem = str(error)
    page = render_template("new_product.html", typed=typed, problem=problem)
    return page, 422 if problem else 200


def _preview(product: Product) -> Preview:
    here = site()
    is_empty = not product.characteristics
    return Preview() if is_empty else here.workers.run(preview, product, here.required_log())


def _page(token: str, **shown: Any) -> str:
    product = _draft(token)
    texts = dict(zip(PRODUCT_KEYS, (product.name, product.revision, product.drawing), strict=True))
    typed = texts | {"text": product_text(product)} | sent_form()
    shown |= {"token": token, "product": product, "preview": _preview(product), "typed": typed}
    return render_template("draft.html", **shown)


@routes.get("/<token>")
def show(token: str) -> ResponseReturnValue:
    return _page(token, problem="")


@routes.post("/<token>")
def change(token: str) -> ResponseReturnValue:
    product, typed = _draft(token), sent_form()
    try:
        if (index := request.form.get("remove", type=int)) is not None:
            return _go_to(without_characteristic(product, index))
        if "text" in typed:
            file = SourceFile("The text", typed["text"].encode(errors="replace"))
            return _go_to(site().workers.run(load_product, file, files=dict(product.files)))
        if (named := _named(product, typed)) != product or "issue" not in typed:
            return _go_to(named, unissued=1 if "issue" in typed else None)
        return _issue(product, typed["issue"])
    except (InputError, MachineError) as error:
        return _page(token, problem=str(error)), 422


def _issue(product: Product, seen_previous: str) -> Response:
    by, found = people.author(), _preview(product)
    if found.revision is None:
        raise InputError(found.problem or "Add a characteristic first.")
    if not found.revision.signed and (found.revision.previous or "") != seen_previous:
        raise InputError(
            "Someone has issued another revision meanwhile, so yours was not issued. Look at the "
            "changes again."
        )
    store_revision(product, site().required_log(), by=by)
    return redirect(url_for("products.show", name=product.name, issued=1), 303)


@routes.get("/<token>/product.toml")
def file(token: str) -> ResponseReturnValue:
    product = _draft(token)
    return as_file(product_text(product).encode(), f"{product.name}-{product.revision}.toml")


@routes.route("/<token>/characteristics/<int:index>", methods=["GET", "POST"])
def characteristic(token: str, index: int) -> ResponseReturnValue:
    """Ask for the characteristic at this index. The index after the last one adds another."""
    product = _draft(token)

    def step(typed: Answers, file: SourceFile | None) -> Step:
        return site().workers.run(next_characteristic_step, product, index, typed, file)

    path = url_for(".characteristic", token=token, index=index)
    context = {"product": product, "token": token, "index": index}
    page = InterviewPage(path, step, "characteristic.html", context)
    if request.method != "POST":
        return page.show()
    if "add" in request.form and (changed := page.reached(request.args.to_dict()).product):
        return _go_to(changed)
    return page.answer()

"""qcplan design FILE, and the questions that build such a file."""

import os
from functools import partial

import click

from qcplan.cli import outputs, screen
from qcplan.cli.options import Options
from qcplan.cli.product_files.showing import show_inspection_plan, show_lot_plan
from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.storage.output import as_path, check_distinct
from qcplan.storage.plan_file import plan_text
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.products.loading import path_beside, read_product
from qcplan.tasks.products.lot_sizes import product_plan
from qcplan.tasks.products.requirement import LOT_FIELDS
from qcplan.wording.shell import shell_command

_OUTPUTS = ("save", "form", "pdf", "html")


def design_from_file(path: str, request: DesignRequest, options: Options) -> None:
    if not os.path.exists(as_path(path)) and request.values().keys() - set(LOT_FIELDS):  # noqa: PTH110
        raise InputError(
            f"'{path:.60}' is an extra word: it is no option, and no product file. Remove it, or "
            "put quotes around a value that has spaces."
        )
    if options.get("details"):
        raise InputError("The details of a product's plan are in its PDF. Give `pdf` instead.")
    if options["plot"]:
        raise InputError("A product has several curves. Draw them with `qcplan oc`, from its plan.")
    for name in ("save", "form"):
        if options.get(name) and request.lot_size is None:
            raise InputError(f"`{name}` writes the plan for one lot. Give its `lot_size` too.")
    product = read_product(path)
    written_to = {f"--{name}": options[name] for name in _OUTPUTS if options.get(name)}
    check_distinct(written_to, [path_beside(path, name) for name in product.files])
    plan = product_plan(product, request)
    written = outputs.write(options, plan)
    if not options["json"]:
        if isinstance(plan, LotPlan):
            return show_lot_plan(plan, written)
        return show_inspection_plan(plan, written)
    if isinstance(plan, LotPlan):
        screen.emit_text(plan_text(plan))
        return written.finish(plan.all_warnings)
    screen.emit(plan.as_json(), plan.warnings)
    return written.finish(plan.warnings)


def build_product_file(options: Options) -> None:
    """Ask for one characteristic after another. The file is written after each of them."""
    from qcplan.cli.prompts import Prompts
    from qcplan.tasks.asking.product import ask_characteristic, ask_product, file_question
    from qcplan.tasks.products.saving import add_to_file

    path, product = Prompts().ask(file_question())
    if product:
        screen.say(f"{path} holds {product.name}. New characteristics are added at its end.")
    else:
        prompts = Prompts()
        product = prompts.run(partial(ask_product, prompts))
    while True:
        screen.say(f"Characteristic {len(product.characteristics) + 1}")
        prompts = Prompts()
        while True:
            new, assumed = prompts.run(partial(ask_characteristic, prompts, product))
            try:
                product = add_to_file(path, product, new)
                break
            except InputError as error:
                screen.say(f"{error}", "Let us go through it again. Ctrl-C stops.")
        screen.say(*assumed, f"{new.name} is saved in {path}.")
        click.echo()
        if not click.confirm("Add another characteristic?", default=True):
            break
    click.echo()
    files = Prompts().files(options | {"save": "", "data": path})
    files |= {"save": None, "details": False}
    click.echo()
    design_from_file(path, DesignRequest(), files)
    command = shell_command("qcplan", "design", path, "--lot-size", "1200", "--pdf", "sheet.pdf")
    screen.verbatim(["", "The sheet for a lot of 1,200:", command])

"""qcplan products list, and qcplan products show"""

from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.log_options import log_of, log_to_read
from qcplan.cli.options import group, html_option, json_option, page_options, pdf_option
from qcplan.cli.values import OUTPUT
from qcplan.reporting.lots import revisions
from qcplan.reporting.lots.fields import revision_json, summary_json
from qcplan.storage.product_copy import save_product
from qcplan.storage.product_file import product_text
from qcplan.tasks.lots.revisions import list_products, read_revision


@click.command("list", cls=Command)
@log_to_read
@json_option
def list_command(**options: Any) -> None:
    """List the stored products, each with its last revision.

    \b
    Example:
      qcplan products list --log lots.db
    """
    found = list_products(log_of(options))
    if options["json"]:
        screen.emit({"products": [*map(summary_json, found)]}, ())
    elif found:
        screen.show(revisions.list_table("Products", found))
    else:
        screen.headline("The log stores no product. Add one with `qcplan products add`.")


@click.command("show", cls=Command)
@click.argument("name", metavar="NAME")
@group(
    "Which product",
    log_to_read,
    click.option("--revision", metavar="R", help="Default: the one that was stored last."),
)
@group(
    "Files to write",
    click.option("--save", type=OUTPUT, help="Write the product file, and the files it names."),
    pdf_option,
    html_option,
)
@page_options
@json_option
def show(**options: Any) -> None:
    """Show a stored product. Write it as a product file, or print its inspection plan.

    \b
    Example:
      qcplan products show "Bush 20" --revision A --pdf plan.pdf --log lots.db
    """
    revision = read_revision(log := log_of(options), options["name"], options["revision"])
    every, written = list_products(log, options["name"]), outputs.Written()
    if options["pdf"] or options["html"]:
        from qcplan.tasks.products.lot_sizes import inspection_plan

        written = outputs.write(options | {"save": None}, inspection_plan(revision.product))
    if options["save"]:
        written.paths += save_product(revision.product, options["save"])
    if options["json"]:
        document = revision_json(revision) | {"revisions": [*map(summary_json, every)]}
        screen.emit(document, written.warnings)
    else:
        screen.headline(revisions.heading(revision))
        screen.verbatim(["", *product_text(revision.product).splitlines()])
        screen.show(*filter(None, [revisions.changes_table(revision)]))
        screen.show(revisions.list_table("Revisions", every))
    written.finish(())

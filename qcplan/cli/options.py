"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.cli.values import INPUT, NUMBER, OUTPUT, Parsed
from qcplan.tasks.reader_fields import READER_FIELDS, ReaderInputs
from qcplan.tasks.request import Input, Request
from qcplan.tasks.sources import BAYES_FIELDS, FamilyInputs, FileInputs, SourceInputs
from qcplan.tasks.values import FILE, FLAG
from qcplan.wording.fields import option, with_options
from qcplan.wording.words import listed

Options = dict[str, Any]
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
PAGE_NAMES = ("paper", "logo", "templates", "language")


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def group(title: str, *decorators: Decorator) -> Decorator:
    """Apply option decorators, and show their options under one heading in `--help`."""

    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        options = click.command()(together(*decorators)(lambda: None)).params
        headings = vars(function).setdefault("option_headings", {})
        headings.update({option.name: title for option in options})
        return together(*decorators)(function)

    return apply


def options_for(request: type[Request], *names: str) -> Decorator:
    inputs = request.inputs()
    return together(*(_option(name, inputs[name]) for name in names))


def _help(about: Input) -> str:
    sentences = [with_options(about.help)]
    if about.choices:
        names = (each if each[0].isalnum() else f"'{each}'" for each in about.choices)
        marked = (f"{name} (default)" if name == about.default else name for name in names)
        sentences.append(f"Give {listed(marked, 'or')}.")
    if about.repeatable and "once for each" not in about.help.casefold():
        sentences.append("Repeatable.")
    return " ".join(sentences)


def _option(name: str, about: Input) -> Decorator:
    if about.type is FLAG:
        return click.option(option(name), name, flag_value=True, default=None, help=_help(about))
    return click.option(
        option(name),
        name,
        type=INPUT if about.type is FILE else Parsed(about.type.metavar, about.type.parse),
        help=_help(about),
        metavar=about.metavar,
        multiple=about.repeatable,
        nargs=2 if about.pair else 1,
    )


def request_options(request: type[Request]) -> Decorator:
    """Make an option for each of the request's inputs, under the title of its class."""
    groups, placed = [], set[str]()
    for part in request.__mro__[:-2]:
        assert issubclass(part, Request)
        own = [name for name in part.inputs() if name in part.__annotations__.keys() - placed]
        placed.update(own)
        if own:
            groups.append(group(part.title, options_for(request, *own)))
    if issubclass(request, FileInputs):
        groups.append(group(ReaderInputs.title, reader_options))
    return together(*groups)


json_option = click.option("--json", is_flag=True, help="Print one JSON object instead of text.")
at_option = click.option(
    "--at", type=NUMBER, multiple=True, metavar="T", help="A time. Repeatable."
)
excel_csv_option = click.option(
    "--excel-csv", type=OUTPUT, help="The same, marked as UTF-8 for Excel."
)
csv_option = together(
    click.option("--csv", type=OUTPUT, help="Write the table as CSV, for programs."),
    excel_csv_option,
)
plot_option = click.option("--plot", type=OUTPUT, help="Write a chart: .png, .svg or .pdf.")

reader_options = options_for(ReaderInputs, *READER_FIELDS)
distribution_options = request_options(FamilyInputs)
shape_prior_and_loss_options = options_for(SourceInputs, "shape_prior", "loss")
bayes_options = options_for(SourceInputs, *BAYES_FIELDS)

page_options = group(
    "The report",
    click.option("--paper", metavar="a4|letter", help="The paper size. Default: a4."),
    click.option("--logo", type=INPUT, help="A PNG, JPEG or SVG logo for the report."),
    click.option("--templates", type=INPUT, metavar="DIR", help="Your own report templates."),
    click.option(
        "--language",
        metavar="CODE",
        help="The language of a sheet, a form or a report: en, ar, de, es or zh. Default: en.",
    ),
)
pdf_option = click.option("--pdf", type=OUTPUT, help="Write the report as a PDF.")
form_option = click.option(
    "--form", type=OUTPUT, help="Write a blank workbook (.xlsx) for the results, to fill in."
)
html_option = click.option("--html", type=OUTPUT, help="Write the report as one web page.")


def page_arguments(options: Options) -> Options:
    return {name: options[name] for name in PAGE_NAMES if options.get(name) is not None}

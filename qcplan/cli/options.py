"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.cli.reader_options import reader_options
from qcplan.cli.values import INPUT, NUMBER, OUTPUT, PARAMETER
from qcplan.errors import InputError

Options = dict[str, Any]
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
LABEL_NAMES = ("product", "lot", "supplier")
PAGE_NAMES = ("paper", "logo", "templates")


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


json_option = click.option("--json", is_flag=True, help="Print one JSON object instead of text.")
at_option = click.option(
    "--at", type=NUMBER, multiple=True, metavar="T", help="A time. Repeatable."
)
csv_option = click.option("--csv", type=OUTPUT, help="Write the table as CSV.")
plot_option = click.option("--plot", type=OUTPUT, help="Write a chart: .png, .svg or .pdf.")

distribution_options = together(
    click.option("--dist", metavar="NAME", help="A distribution from `qcplan plugins list`."),
    click.option("--shape", type=NUMBER, help="Short for --param shape=X."),
    click.option("--param", type=PARAMETER, multiple=True, help="A known parameter. Repeatable."),
)

shape_prior_and_loss_options = together(
    click.option("--shape-prior", metavar="PRIOR", help="invgamma:C,D on the shape."),
    click.option("--loss", metavar="LOSS", help="squared, quadratic or mlinex:K."),
)

bayes_options = together(
    click.option("--prior", metavar="PRIOR", help="jeffreys (default), power:C or invgamma:A,B."),
    shape_prior_and_loss_options,
)

history_options = together(
    click.option("--data", type=INPUT, help="Past lifetimes, to estimate what is not known."),
    click.option("--method", metavar="M", help="How to fit them. Default: mle."),
    bayes_options,
    reader_options,
)

page_options = together(
    click.option("--paper", metavar="a4|letter", help="The paper size. Default: a4."),
    click.option("--logo", type=INPUT, help="A PNG, JPEG or SVG logo for the report."),
    click.option("--templates", type=INPUT, metavar="DIR", help="Your own report templates."),
)
label_options = together(
    *(
        click.option(f"--{name}", metavar="TEXT", help=f"The {name}, to print on the report.")
        for name in LABEL_NAMES
    )
)
pdf_option = click.option("--pdf", type=OUTPUT, help="Write the report as a PDF.")
html_option = click.option("--html", type=OUTPUT, help="Write the report as one web page.")


def refuse_idle(options: Options, needed: str, *names: str) -> None:
    """An option that would be ignored is a misunderstanding, so it is an error."""
    if idle := given(options, *names):
        raise InputError(f"{idle[0]} works only with {needed}. Add that, or drop {idle[0]}.")


def _arguments(options: Options, names: tuple[str, ...]) -> Options:
    return {name: options[name] for name in names if options.get(name) is not None}


def page_arguments(options: Options) -> Options:
    return _arguments(options, PAGE_NAMES)


def label_arguments(options: Options) -> Options:
    return _arguments(options, LABEL_NAMES)


def flag(name: str) -> str:
    """The option behind a parameter's name."""
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


def given(options: Options, *names: str) -> list[str]:
    """The flags, among these, that were used."""
    return [flag(name) for name in names if options.get(name) is not None and options[name] != ()]

"""The base class of every command, and groups of options for its help."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.cli.options import Decorator, page_arguments, together
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.files.output import check_distinct
from qcplan.reporting.plots import plot_kind


def group(title: str, *decorators: Decorator) -> Decorator:
    """Apply option decorators, and show their options under one heading in `--help`."""

    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        options = click.command()(together(*decorators)(lambda: None)).params
        headings = vars(function).setdefault("option_headings", {})
        headings.update({option.name: title for option in options})
        return together(*decorators)(function)

    return apply


class Command(click.Command):
    """Checks the files that a command will write before it does any work."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        headings = getattr(self.callback, "option_headings", {})
        sections: dict[str, list[tuple[str, str]]] = {}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                title = headings.get(param.name, "Other options" if headings else "Options")
                sections.setdefault(title, []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records)

    def invoke(self, ctx: click.Context) -> Any:
        paths = [(param, ctx.params.get(param.name or "")) for param in self.params]
        check_distinct(
            {
                param.opts[0]: path
                for param, path in paths
                if param.type is OUTPUT and path is not None
            },
            [path for param, path in paths if param.type is INPUT and path],
        )
        if ctx.params.get("plot"):
            plot_kind(ctx.params["plot"])
        if page_arguments(ctx.params):
            from qcplan.reporting.page_style import PageStyle

            PageStyle(**page_arguments(ctx.params))
        return super().invoke(ctx)

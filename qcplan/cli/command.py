"""The base class of every command."""

import re
from collections import Counter
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import click

from qcplan.cli import screen
from qcplan.cli.file_prompts import settle_reading
from qcplan.cli.options import page_arguments
from qcplan.cli.values import INPUT, OUTPUT
from qcplan.guards.errors import InputError
from qcplan.reporting.plots import plot_kind
from qcplan.storage.output import check_distinct
from qcplan.wording.fields import declare

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_LONG_OPTION = re.compile(r"--[a-z][a-z0-9-]*(=.*)?")


class Command(click.Command):
    """Refuses a doubtful command line, and checks the files to write, before any work is done."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        declare(*(str(each.name) for each in self.params if isinstance(each, click.Option)))
        for param in self.params:
            if param.type in (INPUT, OUTPUT):
                vars(param)["shell_complete"] = _complete_file

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing:
            self._refuse_missing_values(ctx, args)
            self._refuse_repeats(ctx, args)
        return super().parse_args(ctx, args)

    def _refuse_missing_values(self, ctx: click.Context, args: list[str]) -> None:
        """Refuse an option that has no value. click would take the next option as its value, so
        that `--save --json` would name a file.
        """
        options = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        wanted = {name: 0 if one.is_flag else one.nargs for one in options for name in one.opts}
        for index, word in enumerate(args):
            for value in args[index + 1 : index + 1 + wanted.get(word, 0)]:
                if value in wanted or _LONG_OPTION.fullmatch(value):
                    raise InputError(
                        f"{word} lacks a value: {value:.60} follows it. Give the value, or write "
                        f"{word}={value:.60} if that is it."
                    )

    def _refuse_repeats(self, ctx: click.Context, args: list[str]) -> None:
        """Refuse an option that is given twice. click would silently keep only the last value."""
        for param, times in Counter(self.make_parser(ctx).parse_args(list(args))[2]).items():
            if (
                times > 1
                and isinstance(param, click.Option)
                and not (param.multiple or param.is_flag)
            ):
                raise InputError(f"{param.opts[0]} is given {times} times. Give it only once.")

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
        try:
            with screen.only_json() if ctx.params.get("json") else nullcontext():
                while True:
                    try:
                        return super().invoke(ctx)
                    except InputError as error:
                        settle_reading(error, ctx)
        except SystemExit as error:
            # Its code would pass for success, or for a verdict.
            raise RuntimeError(f"sys.exit({error.code!r}) was called in mid-command.") from error


def _complete_file(ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
    from click.shell_completion import CompletionItem

    return [CompletionItem(incomplete, type="file")]

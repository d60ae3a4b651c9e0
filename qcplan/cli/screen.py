"""All that the commands print. Text is never read as markup or as terminal codes."""

import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click

from qcplan.fields import with_options
from qcplan.files.formats import json_text
from qcplan.reporting.text.table import Table
from qcplan.words import printable


def _width() -> int:
    return max(40, min(shutil.get_terminal_size().columns, 80)) if sys.stdout.isatty() else 80


def _wrapped(text: str) -> str:
    text = printable(with_options(text))
    return textwrap.fill(text, _width(), break_on_hyphens=False, break_long_words=False)


def headline(text: str) -> None:
    """The answer, which comes first."""
    click.secho(_wrapped(text), bold=True)


def say(*paragraphs: str) -> None:
    for text in filter(None, paragraphs):
        click.echo(f"\n{_wrapped(text)}")


def verbatim(lines: Iterable[str]) -> None:
    """Lines that must not be wrapped, such as a command to copy."""
    click.echo("\n".join(map(printable, lines)))


def show(*tables: Table) -> None:
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    console = Console(width=_width(), highlight=False, force_terminal=sys.stdout.isatty())
    for table in tables:
        click.secho(f"\n{_wrapped(table.title)}", bold=True)
        grid = Grid(box=None, header_style="underline", show_header=any(table.headers))
        for index, header in enumerate(table.headers):
            side: Any = "left" if index < table.labels else "right"
            grid.add_column(Text(printable(header)), justify=side, overflow="fold")
        for row in table.rows:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        with console.capture() as drawn:
            console.print(grid)
        click.echo("\n".join(line.rstrip() for line in drawn.get().splitlines()))
        if table.note:
            click.echo(_wrapped(table.note))


def warn(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for text in dict.fromkeys(warnings):
        click.secho(_wrapped(f"Warning: {text}"), err=True, fg="yellow")


def inform(text: str) -> None:
    """News of the run, such as a file written, which is no part of the answer."""
    sys.stdout.flush()
    click.echo(printable(text), err=True)


def emit(document: Mapping[str, Any], warnings: Iterable[str]) -> None:
    """The one JSON object that `--json` prints."""
    named = [with_options(text) for text in dict.fromkeys(warnings)]
    click.echo(json_text({**document, "warnings": named}), nl=False)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on stderr, if that is a terminal. Yields a function of (done, total)."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)

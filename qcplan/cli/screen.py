"""All that the commands print. Text is never read as markup or as terminal codes."""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from itertools import zip_longest
from typing import Any, TextIO

import click

from qcplan.reporting.text.table import Table
from qcplan.storage.formats import json_text
from qcplan.wording.fields import as_typed, with_options
from qcplan.wording.words import printable

_NARROWEST, _WIDEST = 20, 80
# The spaces on the two sides of a cell.
_PADDING = 2
_json_stream: ContextVar[TextIO | None] = ContextVar("json_stream", default=None)


def _width() -> int:
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDEST
    return max(_NARROWEST, min(columns, _WIDEST))


def _is_plain() -> bool:
    return bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM") == "dumb"


def _styled(text: str, **style: Any) -> str:
    return _wrapped(text) if _is_plain() else click.style(_wrapped(text), **style)


def _wrapped(text: str) -> str:
    text = printable(with_options(text))
    return textwrap.fill(text, _width(), break_on_hyphens=False, break_long_words=False)


def headline(text: str) -> None:
    """Print the answer, in bold. It comes first."""
    click.echo(_styled(text, bold=True))


def say(*paragraphs: str) -> None:
    for text in filter(None, paragraphs):
        click.echo(f"\n{_wrapped(text)}")


def fits(paragraphs: Iterable[str]) -> bool:
    """Tell whether these paragraphs can all be seen at once. In a file or a pipe they can."""
    lines = sum(_wrapped(text).count("\n") + 2 for text in paragraphs if text)
    return not sys.stdout.isatty() or lines < shutil.get_terminal_size().lines


def item(text: str) -> None:
    """Print one item of a list."""
    text = printable(with_options(text))
    click.echo(textwrap.fill(text, _width(), initial_indent="  ", subsequent_indent=" " * 5))


def verbatim(lines: Iterable[str]) -> None:
    """Print lines without wrapping them, such as a command that the user may copy."""
    click.echo("\n".join(map(printable, lines)))


def show(*tables: Table) -> None:
    for table in tables:
        click.echo(f"\n{_styled(as_typed(table.title), bold=True)}")
        click.echo("\n\n".join(_drawn(table, widths) for widths in _panels(table)))
        if table.note:
            click.echo(_wrapped(table.note))


def _cell_width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _panels(table: Table) -> Iterator[dict[int, int]]:
    """Yield the columns' widths for each part of a table.

    Columns that do not fit go into a further part below, which repeats the columns that name a row.
    """
    room = _width()
    columns = [
        [*map(printable, cells)] for cells in zip_longest(table.headers, *table.rows, fillvalue="")
    ]
    if not columns:
        return
    whole = [max(map(_cell_width, cells)) for cells in columns]
    least = [max(map(_cell_width, " ".join(cells).split()), default=0) for cells in columns]
    # A long word may be folded, but a number never.
    least[: table.labels] = [min(width, room // 2) for width in least[: table.labels]]

    def needed(indexes: list[int]) -> int:
        return sum(least[index] + _PADDING for index in indexes)

    keys = [0]
    while len({tuple(row[: len(keys)]) for row in table.rows}) < len(table.rows):
        rest = least[len(keys) + 1 :]
        if not rest or needed([*keys, len(keys)]) + max(rest) + _PADDING > room:
            break
        keys.append(len(keys))
    panels = [list(keys)]
    for index in range(len(keys), len(columns)):
        if panels[-1] != keys and needed([*panels[-1], index]) > room:
            panels.append(list(keys))
        panels[-1].append(index)
    for panel in panels:
        widths = {index: whole[index] for index in panel}
        for _ in range(sum(widths.values()) + _PADDING * len(panel) - max(room, needed(panel))):
            widths[max((i for i in panel if widths[i] > least[i]), key=widths.__getitem__)] -= 1
        yield widths


def _drawn(table: Table, widths: Mapping[int, int]) -> str:
    rows = [table.headers, *table.rows] if any(table.headers) else table.rows
    cells = [{i: printable("".join(row[i : i + 1])) for i in widths} for row in rows]
    if not all(
        text.isascii() and len(text) <= widths[i] for row in cells for i, text in row.items()
    ):
        return _drawn_folded(table, widths)
    # Most tables need no folding, and loading rich would take a twentieth of a design's time.
    lines = [
        "".join(
            f" {text:{'<' if i < table.labels else '>'}{widths[i]}} " for i, text in row.items()
        ).rstrip()
        for row in cells
    ]
    if any(table.headers) and not _is_plain():
        lines[0] = click.style(lines[0], underline=True)
    return "\n".join(lines)


def _drawn_folded(table: Table, widths: Mapping[int, int]) -> str:
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    grid = Grid(box=None, header_style="underline", show_header=any(table.headers))
    for index, width in widths.items():
        header = Text(printable("".join(table.headers[index : index + 1])))
        side: Any = "left" if index < table.labels else "right"
        grid.add_column(header, justify=side, overflow="fold", width=width)
    for row in table.rows:
        grid.add_row(*(Text(printable(row[index])) for index in widths if index < len(row)))
    console = Console(
        width=sum(widths.values()) + _PADDING * len(widths),
        highlight=False,
        force_terminal=sys.stdout.isatty() and not _is_plain(),
    )
    with console.capture() as drawn:
        console.print(grid)
    return "\n".join(line.rstrip() for line in drawn.get().splitlines())


def warn(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for text in dict.fromkeys(warnings):
        click.echo(_styled("Warning: " + text, fg="yellow"), err=True)


def inform(text: str) -> None:
    """Print news that is not part of the answer, such as a file written, on stderr."""
    sys.stdout.flush()
    click.echo(printable(text), err=True)


def emit(document: Mapping[str, Any], warnings: Iterable[str]) -> None:
    """Print the one JSON object of `--json`."""
    named = [with_options(text) for text in dict.fromkeys(warnings)]
    emit_text(json_text({**document, "warnings": named}))


def emit_text(text: str) -> None:
    """Print the JSON object of `--json`, when it is already text."""
    click.echo(text, file=_json_stream.get(), nl=False)


@contextmanager
def only_json() -> Iterator[None]:
    """Keep stdout for `emit`. Whatever else is printed, as by a plugin, goes to stderr."""
    token = _json_stream.set(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _json_stream.reset(token)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show a progress bar if stderr is a terminal. Yield a function of (done, total)."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def say_what_was_read(summary: str | None) -> None:
    say(f"Read {summary}." if summary else "")


def can_ask(options: Mapping[str, Any]) -> bool:
    piped = options.get("json") or options.get("data") == "-"
    return not piped and sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()

"""The options that say how to read a data file."""

import shlex
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import click

from qcplan.cli import screen
from qcplan.errors import InputError
from qcplan.fields import option
from qcplan.files.reader_fields import READER_FIELDS

T = TypeVar("T")
READER_OPTIONS = {
    "time_column": ("NAME", "The column of times."),
    "status_column": ("NAME", "The column that says failed or survived, or none."),
    "failed_value": ("TEXT", "The status that means failed, such as 1, 1,2 or blank."),
    "count_column": ("NAME", "The column of units a row, or none."),
    "start_column": ("NAME", "The column of times last seen working, or of start dates."),
    "end_column": ("NAME", "The column of times first seen failed, or of end dates."),
    "entry_column": ("NAME", "The column of ages when first observed, or none."),
    "stress_column": ("NAME", "The column of stresses, in an accelerated test."),
    "serial_column": ("NAME", "The column of serial numbers, or none."),
    "lot_column": ("NAME", "The column of lots, or none."),
    "sheet": ("NAME", "The workbook's sheet."),
    "header_row": ("N", "The line that holds the headings, or none."),
    "decimal": (".|,", "The decimal mark."),
    "date_order": ("dmy|mdy", "Whether the day or the month comes first."),
    "encoding": ("NAME", "The text encoding, such as cp1252."),
}


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name in reversed(READER_FIELDS):
        metavar, text = READER_OPTIONS[name]
        command = click.option(option(name), metavar=metavar, help=text)(command)
    return command


def read_asking(read: Callable[..., T], options: Mapping[str, Any], **keywords: Any) -> T:
    """`read(options["data"], ...)` with the reader's options and `keywords`.

    Where the file can be read in several ways, a person at a terminal is asked which.
    """
    from qcplan.files.reading import AmbiguousData

    path = str(options["data"])
    keywords = {name: options.get(name) for name in READER_FIELDS} | keywords
    while True:
        try:
            return read(path, **keywords)
        except AmbiguousData as doubt:
            new = [one for one in doubt.readings if not one.keywords.items() <= keywords.items()]
            if not new or not _can_ask(path, options):
                raise _sent_to_read(doubt, path) from None
            screen.say(doubt.doubt)
            for number, reading in enumerate(new, 1):
                screen.say(f"{number}. {reading.advice}")
            screen.say("Type the number of the one that is true, or 0 to stop.")
            choice = click.prompt(">", type=click.IntRange(0, len(new)), prompt_suffix=" ")
            if not choice:
                raise _sent_to_read(doubt, path) from None
            keywords |= new[choice - 1].keywords
        except InputError as error:
            raise _sent_to_read(error, path) from None


def _can_ask(path: str, options: Mapping[str, Any]) -> bool:
    """A pipe cannot be read a second time."""
    at_terminal = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()
    return at_terminal and not options.get("json") and Path(path).is_file()


def _sent_to_read(error: InputError, path: str) -> InputError:
    context = click.get_current_context(silent=True)
    if Path(path).is_file() and not (context and context.command.name == "read"):
        error.args = (
            f"{error}\nTo see how the file is read, run `qcplan read {shlex.quote(path)}`.",
        )
    return error

"""The options that say how to read a data file."""

from collections.abc import Callable
from typing import Any

import click

from qcplan.fields import option
from qcplan.files.reader_fields import READER_FIELDS

READER_OPTIONS = {
    "time_column": ("NAME", "The column of times."),
    "status_column": ("NAME", "The column that says failed or survived, or none."),
    "failed_value": ("TEXT", "The status that means failed, such as 1, 1,2 or blank."),
    "count_column": ("NAME", "The column of units a row, or none."),
    "start_column": ("NAME", "The column of times last seen working."),
    "end_column": ("NAME", "The column of times first seen failed."),
    "sheet": ("NAME", "The workbook's sheet."),
    "decimal": (".|,", "The decimal mark."),
    "encoding": ("NAME", "The text encoding, such as cp1252."),
}


def reader_options(command: Callable[..., Any]) -> Callable[..., Any]:
    for name in reversed(READER_FIELDS):
        metavar, text = READER_OPTIONS[name]
        command = click.option(option(name), metavar=metavar, help=text)(command)
    return command

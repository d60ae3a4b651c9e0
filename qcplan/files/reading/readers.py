"""The two ways in: past lifetimes to fit, and a lot's results to judge."""

from dataclasses import replace
from typing import Any

import numpy as np

from qcplan.files.reading.assembly import assign_roles, sample_of
from qcplan.files.reading.columns.serials import check_read_outs
from qcplan.files.reading.hints import Choice, Hints
from qcplan.files.reading.lots.units import merged, require_serials
from qcplan.files.reading.opening import Opened, opened
from qcplan.files.reading.sources.objects import plain_numbers
from qcplan.files.reading.words.headings import SURE_SERIAL, serial_rank
from qcplan.files.reading.words.messages import Notes
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array


def read_lifetimes(
    source: object,
    *,
    time_column: Choice = None,
    status_column: Choice = None,
    count_column: Choice = None,
    start_column: Choice = None,
    end_column: Choice = None,
    entry_column: Choice = None,
    stress_column: Choice = None,
    group_column: Choice = None,
    serial_column: Choice = None,
    lot_column: Choice = None,
    lot: str | None = None,
    failed_value: str | float | None = None,
    sheet: Choice = None,
    header_row: Choice = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """The lifetimes in a file or a Python object, in the order of its rows.

    `source` is a path, "-" for standard input, bytes, an open file, a list or array of numbers
    or of strings such as "120+", rows, a dictionary of columns, a data frame or a `Sample`.

    The keywords are needed only where the data are ambiguous, and the `InputError` then names
    those to give. A column or a sheet is chosen by its name or its number from 1; "none" says
    that there is no such column. `failed_value` is the status that means failed, and `decimal`
    is "." or ",". What was assumed or left out is in `Sample.warnings`.
    """
    hints = Hints(**{name: value for name, value in locals().items() if name != "source"})
    if isinstance(source, Sample):
        return source
    if hints == Hints() and (numbers := plain_numbers(source)) is not None:
        return Sample.of(numbers)
    with opened(source, hints) as data:
        return lifetimes_of(data, hints)[0]


def lifetimes_of(data: Opened, hints: Hints) -> tuple[Sample, Array]:
    """The sample, and the row of the table that each of its rows came from."""
    assign_roles(data.roles, hints, data.notes)
    sample, rows = sample_of(data.roles, hints, data.notes)
    serial = data.roles["serial"]
    named = serial and not hints.judging and sample.entry is None and serial_rank(serial.name) > 1
    if serial and named and len(set(serial.sample)) < len(serial.sample):
        data.notes.add(f"Some serials in {serial.label} come again. Each row was read as a unit.")
    return replace(sample, lot=data.lot, file=data.file, warnings=data.notes.warnings()), rows


def read_results(source: object, **options: Any) -> Sample:
    """A lot's results, with one row for each unit and never without a possible failure.

    Results that are not `timed` need only a status, and every time is 1. `grouped_by` fills
    `Sample.groups` from a stage or sample column, or a tester or group column, if there is one.
    """
    hints = Hints(judging=True, **options)
    if isinstance(source, Sample):
        sample = merged(source, hints.test_time, notes := Notes())
        return (
            replace(sample, warnings=source.warnings + notes.warnings())
            if notes.remarks
            else source
        )
    with opened(source, hints) as data:
        sample, rows = lifetimes_of(data, hints)
        serial, table = data.roles["serial"], data.roles.table
        unnamed = serial is None or (serial.is_index and serial_rank(serial.name) == 1)
        if hints.test_time and unnamed and hints.serial_column is None:
            check_read_outs(data.roles, sample, rows, hints.test_time)
        if serial is None or sample.serials is None:
            return sample
        passed = np.flatnonzero((sample.end == np.inf) & (sample.counts == 1)).tolist()
        require_serials(
            [sample.serials[at] for at in passed], [table.place(rows[at]) for at in passed]
        )
        # A record sheet numbers the units of each stage or tester from 1.
        firsts = {
            group
            for group, name in zip(sample.groups or (), sample.serials, strict=False)
            if name == "1"
        }
        positions = (
            len(firsts) > 1
            and serial_rank(serial.name) < SURE_SERIAL
            and hints.serial_column is None
        )
        if positions:
            data.notes.add(f"Read {serial.label} as numbering the units of each group from 1.")
        sample = merged(sample, hints.test_time, data.notes, positions=positions)
        return replace(sample, warnings=data.notes.warnings())

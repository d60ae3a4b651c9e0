"""The two ways in: past lifetimes to fit, and a lot's results to judge."""

import math
from dataclasses import replace
from typing import Any

from qcplan.lifetimes.sample import Sample
from qcplan.reading.assembly import sample_of
from qcplan.reading.columns.serials import check_labels, check_numbers
from qcplan.reading.hints import Choice, Hints
from qcplan.reading.lots.repeats import check_running_totals, may_repeat
from qcplan.reading.lots.units import check_rows, merged, require_serials
from qcplan.reading.opening import opened
from qcplan.reading.sources.objects import plain_numbers
from qcplan.reading.words.headings import SURE_SERIAL
from qcplan.reading.words.messages import Notes
from qcplan.reading.words.vocabulary import WORDS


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
    remarks: str | None = None,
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
    with opened(source, hints) as table:
        return sample_of(table)[0]


def read_results(source: object, **options: Any) -> Sample:
    """A lot's results, with one row for each unit and never without a possible failure.

    Results that are not `timed` need only a status, and every time is 1. `grouped_by` fills
    `Sample.groups` from a stage or sample column, or a tester or group column, if there is one.
    """
    hints = Hints(judging=True, **options)
    if isinstance(source, Sample):
        sample = merged(source, hints.test_time, notes := Notes())
        warnings = source.warnings + notes.warnings()
        return replace(sample, warnings=warnings) if notes.remarks else source
    with opened(source, hints) as table:
        sample, rows = sample_of(table)
        serial, guessed = table["serial"], hints.serial_column is None
        check_rows(table, sample, rows, sample.end < math.inf)
        if not (hints.timed or table["group"]):
            tested = table.all("count", "status")[0]
            if tested.says(WORDS.totals | WORDS.verdict):
                check_running_totals(table, tested, rows, sample.counts)
        if hints.test_time and may_repeat(table):
            check_labels(table, sample, rows, hints.test_time)
            check_numbers(table, sample, hints.test_time)
        if serial:
            require_serials(table, rows[(sample.end == math.inf) & (sample.counts == 1)])
            # A record sheet numbers the units of each stage or tester from 1.
            units = zip(sample.groups or (), sample.serials or (), strict=False)
            firsts = {group for group, name in units if name == "1"}
            positions = len(firsts) > 1 and serial.serial_rank < SURE_SERIAL and guessed
            if positions:
                table.notes.add(f"Read {serial.label} as numbering the units of each group from 1.")
            sample = merged(sample, hints.test_time, table.notes, positions=positions)
        return replace(sample, warnings=table.notes.warnings())

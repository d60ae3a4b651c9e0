"""The two ways in: past lifetimes to fit, and a lot's results to judge."""

from typing import Any

from qcplan.files.reading.assembly import sample_of
from qcplan.files.reading.hints import Choice, Hints
from qcplan.files.reading.layout.tidying import table_of
from qcplan.files.reading.sources.content import grid_of
from qcplan.files.reading.sources.objects import plain_numbers
from qcplan.files.reading.words.messages import Notes
from qcplan.lifetimes.sample import Sample


def read_lifetimes(
    source: object,
    *,
    time_column: Choice = None,
    status_column: Choice = None,
    count_column: Choice = None,
    start_column: Choice = None,
    end_column: Choice = None,
    group_column: Choice = None,
    failed_value: str | float | None = None,
    sheet: Choice = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Sample:
    """The lifetimes in a file or a Python object, in the order of its rows.

    `source` is a path, "-" for standard input, bytes, an open file, a list or array of numbers
    or of strings such as "120+", rows, a dictionary of columns, a data frame or a `Sample`.

    The keywords are needed only where the data are ambiguous, and the `InputError` then names
    the one to give. A column or a sheet is chosen by its name or its number from 1; "none"
    says that there is no status or count column. `failed_value` is the status that means
    failed, and `decimal` is "." or ",". Rows that were left out are in `Sample.warnings`.
    """
    hints = Hints(
        time_column=time_column,
        status_column=status_column,
        count_column=count_column,
        start_column=start_column,
        end_column=end_column,
        group_column=group_column,
        failed_value=failed_value,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
    )
    return _read(source, hints)


def read_results(source: object, **hints: Any) -> Sample:
    """A lot's test results, read as `read_lifetimes` does, but never without a possible failure.

    Results that are not `timed` need only a status, and every time is 1. `grouped_by` fills
    `Sample.groups` from a stage or sample column, or a tester or group column, if there is one.
    """
    return _read(source, Hints(judging=True, **hints))


def _read(source: object, hints: Hints) -> Sample:
    if isinstance(source, Sample):
        return source
    if hints == Hints() and (numbers := plain_numbers(source)) is not None:
        return Sample.of(numbers)
    notes = Notes()
    table = table_of(grid_of(source, hints, notes), hints, notes)
    return sample_of(table, hints, notes)

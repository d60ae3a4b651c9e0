"""Read past lifetimes, to fit a distribution to them."""

from collections.abc import Mapping, Sequence
from typing import Any

from qcplan.lifetimes.sample import Sample
from qcplan.reading.advice import read_or_advise
from qcplan.reading.assembly import sample_of
from qcplan.reading.hints import Choice, Hints
from qcplan.reading.opening import opened
from qcplan.reading.sources.content import rereadable
from qcplan.reading.sources.objects import plain_numbers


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
    ignore_column: Choice | Sequence[str | int] = None,
    lot: str | None = None,
    failed_value: str | float | None = None,
    sheet: Choice = None,
    header_row: Choice = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    remarks: str | None = None,
) -> Sample:
    """Read lifetimes from a file or a Python object, in the order of its rows.

    The keywords are needed only where the data can be read in several ways. The `AmbiguousData`
    error then names those to give. A column or a sheet is chosen by its name, or by its number
    from 1. The name "none" says that there is no such column.

    Parameters
    ----------
    source : path, open file, bytes, list, array, dictionary of columns, data frame or Sample
        The lifetimes. The path "-" is standard input. A list holds numbers, rows, or text such as
        "120+" for a unit that was still running at 120.
    time_column : str or int, optional
        The column of times.
    status_column : str or int, optional
        The column that says whether each unit failed.
    count_column : str or int, optional
        The column that says how many units each row stands for.
    start_column, end_column : str or int, optional
        The columns of times between which each unit failed, or of the dates between which it ran.
    entry_column : str or int, optional
        The column of ages at which the units came under observation.
    stress_column : str or int, optional
        The column of stresses, in an accelerated test.
    group_column, serial_column, lot_column : str or int, optional
        The columns of testers or stages, of serial numbers, and of lots.
    ignore_column : str, int or sequence of them, optional
        The columns to leave out.
    lot : str, optional
        Read only the rows of this lot.
    failed_value : str or number, optional
        The status that means failed, such as 1, "1,2" or "blank". Any other means survived.
    sheet : str or int, optional
        The sheet of a workbook.
    header_row : int or "none", optional
        The line that holds the headings, from 1.
    decimal : {".", ","}, optional
        The decimal mark.
    date_order : {"dmy", "mdy"}, optional
        Whether the day or the month comes first in a date.
    encoding : str, optional
        The encoding of a text file, such as "cp1252".
    remarks : {"check", "ignore"}, optional
        It has an effect only in `read_results`.

    Returns
    -------
    Sample
        The lifetimes. Its `warnings` say what was assumed, and what was left out.

    Examples
    --------
    >>> import qcplan
    >>> qcplan.read_lifetimes(["312.5", "488", "1500+"]).summary
    '2 failures and 1 survivor'
    >>> qcplan.read_lifetimes("bearings.csv").units
    23
    """
    options = {name: value for name, value in locals().items() if name != "source"}
    if isinstance(source, Sample):
        return source
    if Hints(**options) == Hints() and (numbers := plain_numbers(source)) is not None:
        return Sample.of(numbers)
    source, size = rereadable(source)

    def read(keywords: Mapping[str, Any]) -> Sample:
        with opened(source, Hints(**keywords)) as table:
            return sample_of(table)[0]

    return read_or_advise(read, options, size)

"""What the user said about a file, and the question to ask when that does not settle it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress, islice
from typing import NamedTuple, TypeAlias

from qcplan.guards.errors import InputError
from qcplan.reading.words.messages import MOST_NAMES, quoted
from qcplan.wording.words import listed, printable

Choice: TypeAlias = str | int | None
"""A header or a sheet's name, or its number counted from 1."""

_SPELLINGS = {
    "decimal": {"point": ".", "comma": ",", ".": ".", "dot": ".", ",": ","},
    "date_order": {"dmy": "dmy", "mdy": "mdy"},
    "remarks": {"check": "check", "ignore": "ignore"},
}


@dataclass(frozen=True)
class Hints:
    time_column: Choice = None
    status_column: Choice = None
    count_column: Choice = None
    start_column: Choice = None
    end_column: Choice = None
    entry_column: Choice = None
    stress_column: Choice = None
    group_column: Choice = None
    serial_column: Choice = None
    lot_column: Choice = None
    value_column: Choice = None
    ignore_column: Choice | Sequence[str | int] = None
    lot: str | None = None
    inspection: int | None = None
    failed_value: str | float | None = None
    passed_value: str | float | None = None
    sheet: Choice = None
    header_row: Choice = None
    """The line of the headings. It is 0 for a file that has no header."""
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    remarks: str | None = None
    judging: bool = False
    """The rows decide a lot, so none that could be a failure may be left out."""
    knows_word: Callable[[str], bool] | None = None
    """Says whether a cell is a known word, which shows that a guessed encoding is right."""
    shows_percent: bool = False
    """Whether a workbook's cell that shows 1% is read as "1%", and not as 0.01."""

    def __post_init__(self) -> None:
        for name, known in _SPELLINGS.items():
            if (value := getattr(self, name)) is not None:
                if (meant := known.get(str(value).strip().casefold())) is None:
                    choices = listed(map(quoted, islice(known, 2)), "or")
                    raise InputError(f"`{name}` is {choices}, not {quoted(value)}.")
                object.__setattr__(self, name, meant)
        if self.header_row is not None:
            row = str(self.header_row).strip().casefold().replace("none", "0")
            if not row.isdecimal() or len(row) > len("1000000000"):
                raise InputError("`header_row` is a line's number, counted from 1, or 'none'.")
            object.__setattr__(self, "header_row", int(row))

    def listed(self, name: str) -> list[str]:
        """Return the items of an option that may be repeated, or have commas between them."""
        value = getattr(self, name)
        given = value if isinstance(value, list | tuple) else [] if value is None else [value]
        texts = [f"{item:g}" if isinstance(item, float) else str(item) for item in given]
        return [item for text in texts for item in map(str.strip, text.split(",")) if item]


class Interpretation(NamedTuple):
    """One way to read a file."""

    description: str
    """It completes "If ...", as in "column 'Hours' holds the times"."""
    keywords: Mapping[str, str | int]

    @property
    def advice(self) -> str:
        # Double quotes hold a value together in a shell, too.
        values = {
            name: f'"{printable(value)}"'
            if isinstance(value, str) and not value.isalnum()
            else repr(value)
            for name, value in self.keywords.items()
        }
        keywords = " ".join(f"`{name}={value}`" for name, value in values.items())
        return f"If {self.description}, give {keywords}."


def suppose(description: str, /, **keywords: str | int) -> Interpretation:
    return Interpretation(description, keywords)


class UnreadableData(InputError):
    """The data cannot be read as they stand."""


class AmbiguousData(UnreadableData):
    """The error that says a file can be read in several ways, and how to choose one.

    Parameters
    ----------
    doubt : str
        What cannot be told from the file.
    readings : iterable
        The ways to read it. Each has a `description`, and the `keywords` that choose it when they
        are added to the call. qcplan has tried each of them on the file.

    Examples
    --------
    >>> import qcplan
    >>> table = {"Hours": [310, 500], "Status": [1, 0]}
    >>> try:
    ...     qcplan.read_lifetimes(table)
    ... except qcplan.AmbiguousData as error:
    ...     first = error.readings[0]
    >>> first.description
    "'1' means failed"
    >>> qcplan.read_lifetimes(table, **first.keywords).failures
    1
    """

    def __init__(self, doubt: str, readings: Iterable[Interpretation] = ()) -> None:
        self.doubt, self.readings = doubt, tuple(islice(readings, MOST_NAMES))
        super().__init__(" ".join([doubt, *(reading.advice for reading in self.readings)]))

    def keep(self, wanted: Sequence[bool]) -> None:
        """Keep only these of the readings, in the message too."""
        message = str(self)
        for reading, is_wanted in zip(self.readings, wanted, strict=True):
            message = message if is_wanted else message.replace(f" {reading.advice}", "", 1)
        self.readings, self.args = tuple(compress(self.readings, wanted)), (message,)

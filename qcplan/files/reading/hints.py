"""What the user said about a file, to settle what the file leaves open."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from qcplan.errors import InputError
from qcplan.files.reading.words.messages import quoted

Choice: TypeAlias = str | int | None
"""A header or a sheet's name, or its number counted from 1."""

_DECIMAL_MARKS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class Hints:
    time_column: Choice = None
    status_column: Choice = None
    count_column: Choice = None
    start_column: Choice = None
    end_column: Choice = None
    group_column: Choice = None
    failed_value: str | float | None = None
    sheet: Choice = None
    decimal: str | None = None
    encoding: str | None = None
    judging: bool = False
    """The rows decide a lot, so none that could be a failure may be left out."""
    timed: bool = True
    test_time: float | None = None
    grouped_by: Literal["stage", "tester"] | None = None

    def __post_init__(self) -> None:
        if self.decimal is None:
            return
        mark = _DECIMAL_MARKS.get(str(self.decimal).strip().casefold())
        if mark is None:
            raise InputError(f"`decimal` is 'point' or 'comma', not {quoted(self.decimal)}.")
        object.__setattr__(self, "decimal", mark)

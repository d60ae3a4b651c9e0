"""The inputs that say how to read a data file. Importing them does not load the reader."""

from dataclasses import dataclass

from qcplan.tasks.request import Request, input_
from qcplan.tasks.values import TEXT


@dataclass(frozen=True, kw_only=True)
class ReaderInputs(Request):
    title = "Reading the file"
    time_column: str | None = input_(TEXT, "The column of times.", "NAME")
    status_column: str | None = input_(
        TEXT, "The column that says failed or survived, or none.", "NAME"
    )
    failed_value: str | None = input_(
        TEXT, "The status that means failed, such as 1, 1,2 or blank."
    )
    count_column: str | None = input_(TEXT, "The column of units a row, or none.", "NAME")
    start_column: str | None = input_(
        TEXT, "The column of times last seen working, or of start dates.", "NAME"
    )
    end_column: str | None = input_(
        TEXT, "The column of times first seen failed, or of end dates.", "NAME"
    )
    entry_column: str | None = input_(
        TEXT, "The column of ages when first observed, or none.", "NAME"
    )
    stress_column: str | None = input_(
        TEXT, "The column of stresses, in an accelerated test.", "NAME"
    )
    serial_column: str | None = input_(TEXT, "The column of serial numbers, or none.", "NAME")
    lot_column: str | None = input_(TEXT, "The column of lots, or none.", "NAME")
    ignore_column: tuple[str, ...] = input_(
        TEXT, "A column that holds no result, and is left out.", "NAME", repeatable=True
    )
    sheet: str | None = input_(TEXT, "The workbook's sheet.", "NAME")
    header_row: str | None = input_(TEXT, "The line that holds the headings, or none.", "N")
    decimal: str | None = input_(TEXT, "The decimal mark.", "MARK", choices=(".", ","))
    date_order: str | None = input_(
        TEXT, "Whether the day or the month comes first.", "ORDER", choices=("dmy", "mdy")
    )
    encoding: str | None = input_(TEXT, "The text encoding, such as cp1252.", "NAME")
    remarks: str | None = input_(
        TEXT,
        "Whether to check the status against a remark that tells of a failure.",
        "HOW",
        choices=("check", "ignore"),
        default="check",
    )


READER_FIELDS = ReaderInputs.inputs()

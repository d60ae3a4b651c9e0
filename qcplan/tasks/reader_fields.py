"""The reader's keywords, with their form and help. Apart, so that naming them loads nothing."""

READER_FIELDS = {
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
    "remarks": ("ignore", "Judge by the status, though a remark tells of a failure."),
}

"""The keywords that say how to read a data file. Kept apart, so that naming them loads nothing."""

READER_FIELDS = (
    "time_column",
    "status_column",
    "failed_value",
    "count_column",
    "start_column",
    "end_column",
    "entry_column",
    "stress_column",
    "serial_column",
    "lot_column",
    "sheet",
    "header_row",
    "decimal",
    "date_order",
    "encoding",
)

"""The keywords that say how to read a data file. Kept apart, so that naming them loads nothing."""

READER_FIELDS = (
    "time_column",
    "status_column",
    "failed_value",
    "count_column",
    "start_column",
    "end_column",
    "sheet",
    "decimal",
    "encoding",
)

"""Write a result's rows as CSV."""

from qcplan.guards.errors import InputError
from qcplan.storage.formats import csv_bytes
from qcplan.storage.output import File, write_whole


def write_csv(result: object, path: File) -> None:
    """The points of an OC curve, or the rows of a plan table, a study or a lot log."""
    for name in ("points", "rows", "lots"):
        if (rows := getattr(result, name, None)) is not None:
            return write_whole(path, csv_bytes(rows))
    raise InputError(f"A {type(result).__name__} has no rows to write as CSV.")

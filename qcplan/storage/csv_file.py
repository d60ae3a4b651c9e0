"""Write a result's rows as CSV."""

from qcplan.guards.errors import InputError
from qcplan.storage.formats import csv_bytes
from qcplan.storage.output import File, file_name, write_whole


def write_csv(result: object, path: File, *, for_excel: bool = False) -> tuple[str, ...]:
    """Write the points of an OC curve, or the rows of a plan table, a study or a lot log.

    Parameters
    ----------
    result : object
        What `oc`, `plan_table`, `simulate` or `read_log` returned.
    path : str, path or open file
        Where to write. The text is UTF-8.
    for_excel : bool
        Start the file with a byte-order mark, without which Excel garbles letters outside ASCII.

    Returns
    -------
    tuple of str
        A warning if Excel would garble the file, and otherwise nothing.

    Examples
    --------
    >>> import qcplan
    >>> qcplan.write_csv(qcplan.oc([(20, 0, 1)], p=[0.01, 0.1]), "oc.csv", for_excel=True)
    ()
    """
    for name in ("points", "rows", "lots"):
        if (rows := getattr(result, name, None)) is not None:
            write_whole(path, content := csv_bytes(rows, for_excel=for_excel))
            if for_excel or content.isascii():
                return ()
            return (
                f"Excel will garble some letters in {file_name(path)}. To open the table in "
                "Excel, write it with `excel_csv`, or with for_excel=True in Python.",
            )
    raise InputError(f"A {type(result).__name__} has no rows to write as CSV.")

"""Look things up in the lot log. Each takes as long in a large log as in a small one."""

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.inspection.lots.switching import InspectionDue
from qcplan.lifetimes.sample import SourceFile
from qcplan.storage.log import index, products, search
from qcplan.storage.log.contents import LoggedLot
from qcplan.storage.log.inspection import Inspection, load_inspection
from qcplan.storage.log.loading import load_lots, with_their_lots
from qcplan.storage.log.search import InspectionPage, LotSearch
from qcplan.storage.log.signing import written_before
from qcplan.storage.log_database import transaction
from qcplan.storage.lot_log import logged_rows
from qcplan.storage.output import PathLike
from qcplan.tasks.lots.recording import inspection_number


def read_inspection(log: PathLike, number: int) -> Inspection:
    """Read all that a lot log holds about one inspection.

    Parameters
    ----------
    log : str or path
        The lot log.
    number : int
        The inspection, or a row that `log_verdict` added.

    Returns
    -------
    Inspection
        Its `verdict`, `disposition`, `characteristics`, `entries`, `plan` and `warnings`.
        `write_pdf` prints its report.

    Examples
    --------
    >>> import qcplan
    >>> stored = qcplan.add_product("pump.toml", "shown.db")
    >>> lot = {"product": "Coolant pump CP-40", "supplier": "Acme", "lot": "41", "lot_size": 500}
    >>> qcplan.read_inspection("shown.db", qcplan.start_inspection("shown.db", **lot).number)
    <Inspection 1 of lot '41': continue>
    """
    with transaction(log) as database:
        return load_inspection(database, inspection_number(number))


def find_inspections(
    log: PathLike, wanted: LotSearch, *, before: int | None = None, size: int = 50
) -> InspectionPage:
    """Return one page of inspections, newest first. `before` is the last page's `next_before`."""
    size = checks.whole(size, "The size of a page", 1, limits.ROWS)
    with transaction(log) as database:
        return search.page_of(database, wanted, before and inspection_number(before), size)


def results_file(log: PathLike, number: int, entry: int) -> SourceFile:
    """Return the file that came with an entry, as it was uploaded."""
    if file := read_inspection(log, number).files.get(entry):
        return file
    raise InputError(f"The log has no file for entry {entry} of inspection {number}.")


def product_names(log: PathLike) -> list[str]:
    with transaction(log) as database:
        return products.stored_names(database)


def supplier_names(log: PathLike) -> list[str]:
    with transaction(log) as database:
        return [*search.known_names(database, "supplier")]


def series_due(
    log: PathLike,
    inspections: tuple[str, ...] = ("discontinued", "tightened"),
    size: int = 50,
    product: str | None = None,
    supplier: str | None = None,
) -> list[InspectionDue]:
    """Return up to `size` series that are due one of these inspections, in their order."""
    where, values = LotSearch(product, supplier).condition()
    query = (
        f"SELECT product_key, supplier_key FROM series_index WHERE inspection = :due AND {where} "
        "LIMIT :size"
    )
    with transaction(log) as database:
        asked = (values | {"due": each, "size": size} for each in inspections)
        keys = [key for each in asked for key in database.execute(query, each)]
        found = (index.series_at(database, key).next_inspection for key in keys[:size])
        return [*filter(None, found)]


def verdict_number(log: PathLike, key: str) -> int | None:
    """Return the number of the row that `log_verdict` added with this key, if there is one."""
    with transaction(log) as database:
        row = written_before(database, "verdicts", key)
    return None if row is None else int(row["number"])


def last_verdicts(log: PathLike, wanted: LotSearch, size: int) -> list[LoggedLot]:
    """Return the last rows that `judge` added, newest first."""
    where, values = wanted.condition()
    among = f"SELECT 1 FROM lot_index WHERE number = v.number AND {where}"
    query = f"SELECT number FROM verdicts v WHERE EXISTS ({among}) ORDER BY number DESC LIMIT :size"
    with transaction(log) as database:
        numbers = {number for (number,) in database.execute(query, values | {"size": size})}
        lots = load_lots(database, with_their_lots(database, numbers))
        return logged_rows(database, lots.values(), numbers)[::-1]

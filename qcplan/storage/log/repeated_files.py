"""Notice a file of measurements or times that another inspection already has."""

import sqlite3
from collections.abc import Iterable

from qcplan.inspection.lots.records import InspectionRecord, Observation
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.storage.log.loading import load_records, lot_key
from qcplan.wording.translation import gettext as _

_HOLDERS = (
    "SELECT number FROM entries WHERE results_sha256 = :file "
    "UNION SELECT number FROM verdicts WHERE results_sha256 = :file"
)


def repeated_file_warnings(
    database: sqlite3.Connection,
    record: InspectionRecord,
    sha256: str,
    observations: Iterable[Observation],
) -> list[str]:
    """Warn if an earlier entry of another inspection took the same readings from the same file.

    The readings are compared too, since one file may hold the rows of several lots.
    """
    own = _readings(observations)
    if not (own and record.lot):
        return []
    # Nearly every file is new, and its key tells that without a search through the entries.
    if not database.execute("SELECT 1 FROM files WHERE sha256 = ?", (sha256,)).fetchone():
        return []
    numbers = [n for (n,) in database.execute(_HOLDERS, {"file": sha256}) if n != record.number]
    for other in load_records(database, numbers, with_results=True):
        # `judge` takes a lot's file again for each check, and has its own word on resubmissions.
        if record.is_single_check and lot_key(other) == lot_key(record):
            continue
        same = (each for each in other.valid_entries if each.file_sha256 == sha256)
        if other.lot and any(own & _readings(each.observations) for each in same):
            message = _(
                "The same file was recorded before for lot {lot}, in inspection {number}. Each "
                "inspection needs its own results, so check that this is the right file."
            )
            return [message.format(lot=other.lot, number=other.number)]
    return []


def _readings(observations: Iterable[Observation]) -> set[tuple[float, ...]]:
    """Leave out counts, and units that all ran equally long, which two lots may well share."""
    found = set()
    for rows in (each.results.data for each in observations if each.results):
        if isinstance(rows, Measurements):
            found.add(tuple(rows.values))
        elif isinstance(rows, Sample) and len(set(rows.start)) > 1:
            found.add(tuple(rows.start))
        elif isinstance(rows, UnitTimes) and rows.failures:
            found.add((rows.total_time, rows.failures))
    return found

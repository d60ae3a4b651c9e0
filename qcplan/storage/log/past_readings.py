"""Test the stored readings of a product's last lots for a skew that one sample cannot show."""

import sqlite3
from collections.abc import Iterable, Iterator

from qcplan.inspection.lots.records import InspectionRecord, Observation
from qcplan.lifetimes.measurements import Measurements
from qcplan.storage.log.inspection import lot_plan_of
from qcplan.storage.log.loading import load_lots, lot_key, plan_file, with_their_lots
from qcplan.storage.log.search import ListedInspection

# A list of more series than this is an overview, and no supplier's report.
_LOTS, _MOST_SERIES = 30, 50


def skew_notes(database: sqlite3.Connection, listed: Iterable[ListedInspection]) -> Iterator[str]:
    """A resubmitted lot may have been sorted, so only first submissions show the process."""
    by_series: dict[tuple[str, str], list[int]] = {}
    for each in sorted(listed, key=lambda each: each.number):
        if each.submission == 1 and any(c.findings.measured for c in each.record.characteristics):
            by_series.setdefault(lot_key(each.record)[:2], []).append(each.number)
    for every in by_series.values() if len(by_series) <= _MOST_SERIES else ():
        numbers = every[-_LOTS:]
        lots = load_lots(database, with_their_lots(database, numbers), with_results=True).values()
        records = {record.number: record for lot in lots for record in lot.inspections}
        yield from _notes(database, [records[each] for each in numbers if each in records])


def _notes(database: sqlite3.Connection, records: list[InspectionRecord]) -> Iterator[str]:
    from qcplan.planning.measuring.past_skew import skew_note

    readings: dict[str, list[list[float]]] = {}
    latest: dict[str, tuple[InspectionRecord, int]] = {}
    for record in records:
        for at, check in enumerate(record.checks):
            if values := _values(record.observations(check.name)):
                readings.setdefault(check.key, []).append(values)
                latest[check.key] = record, at
    for key, (record, at) in latest.items():
        planned = lot_plan_of(record, plan_file(database, record.plan_sha256)).characteristics[at]
        if note := skew_note(readings[key], planned.plan):
            names = filter(None, (record.product, record.supplier, planned.name))
            yield f"{', '.join(names) or 'Unnamed product'}: {note}"


def _values(observations: Iterable[Observation]) -> list[float]:
    by_sample: dict[int | None, list[float]] = {}
    for each in observations:
        if each.results:
            rows = each.results.data
            by_sample[each.sample] = rows.values.tolist() if isinstance(rows, Measurements) else []
        own = (reading.value for reading in each.readings if reading.value is not None)
        by_sample.setdefault(each.sample, []).extend(own)
    return [value for values in by_sample.values() for value in values]

"""The index of the record: which rows make up each lot, and where each series stands.

It keeps a write, and a page of a search, as quick in a large log as in a small one. All of it can
be worked out again from the record, and that is how it is checked.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from qcplan.inspection.lots.submissions import Lot, numbers_of
from qcplan.inspection.lots.switching import FirstResult, Series, Track
from qcplan.planning.findings import SwitchingOutcome
from qcplan.planning.standards.switching import Standing
from qcplan.storage.log.loading import LotKey, key_of, load_lots, load_records, numbers_in_lot

SeriesKey = tuple[str, str]
_END = 2**62
_IN_SERIES = "product_key = ? AND supplier_key = ?"
_SWITCHING = (
    f"lot_index INDEXED BY index_of_switching WHERE {_IN_SERIES} AND first_results NOT NULL"
)
_INSERT = f"INSERT OR REPLACE INTO lot_index VALUES ({', '.join('?' * 12)})"


def refresh(database: sqlite3.Connection, key: LotKey, added: int | None = None) -> None:
    """Bring the index up to date after a write to one lot. `added` is a new number in it."""
    numbers = [*numbers_in_lot(database, key), *filter(None, [added])]
    lot, changed = Lot.of(load_records(database, numbers, with_results=False)), []
    for row, results in _rows(key, lot):
        old = database.execute("SELECT * FROM lot_index WHERE number = ?", row[:1]).fetchone()
        old_results, tracks = old[-2:] if old else (None, None)
        if (text := _results_text(results)) != old_results:
            changed.append(row[0])
        if (new := (*row, text, text and tracks)) != old:
            database.execute(_INSERT, new)
    if changed:
        _replay(database, key[:2], min(changed), max(changed))


def _rows(key: LotKey, lot: Lot) -> Iterator[tuple[tuple[Any, ...], list[FirstResult]]]:
    results = lot.first_results()
    for record in lot.inspections:
        entries = record.entries if record.is_single_check else ()
        times = {entry.number: entry.signed.at for entry in entries}
        for number in numbers_of(record):
            day, is_own = times.get(number, record.started.at)[:10], number == record.number
            state = (int(is_own and record.is_open), int(is_own and bool(record.running)))
            row = (number, record.number, *key, record.product, record.supplier, day, *state)
            yield row, results.get(number, [])


def _replay(database: sqlite3.Connection, key: SeriesKey, first: int, last: int) -> None:
    """Follow the series from one number on, until it stands as it stood before."""
    series, restarts = series_at(database, key, first), _resumptions(database)[key]
    query = (
        f"SELECT number, first_results, tracks FROM {_SWITCHING} AND number >= ? ORDER BY number"
    )
    position, updates = first, []
    for number, results, stored in database.execute(query, (*key, first)):
        series = _resumed(series, restarts, position, number).after(_results_in(results))
        if (tracks := _tracks_text(series)) == stored and number >= last:
            break
        updates.append((tracks, position := number))
    database.executemany("UPDATE lot_index SET tracks = ? WHERE number = ?", updates)
    note_series(database, key)


def note_series(database: sqlite3.Connection, key: SeriesKey) -> None:
    database.execute(f"DELETE FROM series_index WHERE {_IN_SERIES}", key)
    if due := series_at(database, key).next_inspection:
        database.execute("INSERT INTO series_index VALUES (?, ?, ?)", (*key, due.inspection))


def series_at(database: sqlite3.Connection, key: SeriesKey, before: int = _END) -> Series:
    """Return a series as it stood before the row with this number, or else as it stands."""
    query = f"SELECT number, tracks FROM {_SWITCHING} AND number < ? ORDER BY number DESC LIMIT 1"
    number, tracks = database.execute(query, (*key, before)).fetchone() or (0, "[]")
    query = f"SELECT product, supplier FROM lot_index WHERE {_IN_SERIES} ORDER BY number DESC"
    names = database.execute(f"{query} LIMIT 1", key).fetchone() or ("", "")
    try:
        series = Series(names[0], names[1], _tracks_in(tracks))
    except (ValueError, TypeError) as error:
        raise sqlite3.DatabaseError("its index cannot be read") from error
    if not series.stopped:
        return series
    return _resumed(series, _resumptions(database)[key], number, before)


def _resumed(series: Series, restarts: Iterable[int], start: int, stop: int) -> Series:
    return series.resumed() if any(start <= after < stop for after in restarts) else series


def _resumptions(database: sqlite3.Connection) -> Mapping[SeriesKey, list[int]]:
    found = defaultdict(list)
    for after, *names in database.execute("SELECT after, product, supplier FROM resumptions"):
        found[key_of(names[0]), key_of(names[1])].append(after)
    return found


def _worked_out(database: sqlite3.Connection) -> tuple[list[Any], list[Any]]:
    """Return the rows of both tables of the index, from the record alone."""
    every = (row for key, lot in load_lots(database, None).items() for row in _rows(key, lot))
    restarts, lot_rows = _resumptions(database), []
    standing: dict[SeriesKey, tuple[int, Series]] = {}
    for row, results in sorted(every, key=lambda each: each[0][0]):
        tracks = None
        if results:
            position, series = standing.get(key := row[2:4], (0, Series()))
            series = _resumed(series, restarts[key], position, row[0]).after(results)
            standing[key], tracks = (row[0], series), _tracks_text(series)
        lot_rows.append((*row, _results_text(results), tracks))
    dues = (
        (key, _resumed(series, restarts[key], position, _END).next_inspection)
        for key, (position, series) in sorted(standing.items())
    )
    return lot_rows, [(*key, due.inspection) for key, due in dues if due]


def rebuild(database: sqlite3.Connection) -> None:
    lot_rows, series_rows = _worked_out(database)
    for table in ("lot_index", "series_index"):
        database.execute(f"DELETE FROM {table}")
    database.executemany(_INSERT, lot_rows)
    database.executemany("INSERT INTO series_index VALUES (?, ?, ?)", series_rows)


def disagreement(database: sqlite3.Connection) -> str | None:
    """Name the first row of the index that does not follow from the record."""
    for table, expected in zip(("lot_index", "series_index"), _worked_out(database), strict=True):
        if wrong := {*database.execute(f"SELECT * FROM {table}")} ^ {*expected}:
            row = min(each[0] for each in wrong)
            return f"Row {row} of the table {table} was altered, added or removed."
    return None


def _results_text(results: list[FirstResult]) -> str | None:
    listed = [[*each[:-1], [*vars(each.outcome).values()]] for each in results]
    return json.dumps(listed, separators=(",", ":")) if results else None


def _results_in(text: str) -> list[FirstResult]:
    return [
        FirstResult(r[0], r[1], r[2], r[3], r[4], SwitchingOutcome(*r[5])) for r in json.loads(text)
    ]


def _tracks_text(series: Series) -> str:
    return json.dumps([[*vars(each).values()] for each in series.tracks], separators=(",", ":"))


@lru_cache(maxsize=256)
def _tracks_in(text: str) -> tuple[Track, ...]:
    listed: list[Any] = json.loads(text)
    lists = ([tuple(v) if isinstance(v, list) else v for v in each] for each in listed)
    tracks = (Track(*each) for each in lists)  # type: ignore[arg-type]
    return tuple(replace(each, standing=Standing(*each.standing)) for each in tracks)

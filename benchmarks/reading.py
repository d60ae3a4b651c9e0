"""How long a large file takes to read, beside a library that only fetches its cells."""

import csv
import io
import time

import numpy as np
import openpyxl
from python_calamine import CalamineWorkbook
from timing import agree, duration, race

import qcplan

ROWS = 100_000
ROUNDS = 7
WORKBOOK_TARGET = 2.5


def lifetimes():
    lives, stops = 1000 * np.random.default_rng(1).weibull(2, (2, ROWS))
    hours = np.minimum(lives, stops).round(4).tolist()
    return list(zip(hours, np.where(lives <= stops, "failed", "survived").tolist(), strict=True))


def as_workbook(rows, number_format="General"):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"][1:]:
        cell.number_format = number_format
    book.save(stream)
    return stream.getvalue()


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def calamine_cells(data):
    return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()


def csv_cells(data):
    return list(csv.reader(io.StringIO(data.decode())))


def compare(work, data, peer, cells, target=None):
    header, *rows = cells(data)
    hours = [float(row[header.index("hours")]) for row in rows]
    agree(work, qcplan.read_lifetimes(data).start, hours, 1e-12)
    ours, theirs = race(
        lambda: qcplan.read_lifetimes(data), lambda: cells(data), ROUNDS, clock=time.process_time
    )
    verdict = f"{target}x: {'met' if ours <= target * theirs else 'missed'}" if target else "none"
    times = f"{duration(ours)} | {duration(theirs)} | {ours / theirs:.2f}x as long"
    print(f"| {work} | {peer} | {times} | {verdict} |", flush=True)


def main():
    print(f"\n| {ROWS:,} rows | Peer | qcplan's time | Peer's time | Ratio | Target |")
    print("|---|---|---|---|---|---|")
    plain = [("hours", "status"), *lifetimes()]
    labelled = [("serial", "rig", *plain[0])]
    labelled += [(f"S{number}", number % 8, *row) for number, row in enumerate(plain[1:])]
    for columns, rows in (("2 columns", plain), ("4 columns", labelled)):
        data = as_workbook(rows)
        compare(f"`.xlsx`, {columns}", data, "python-calamine", calamine_cells, WORKBOOK_TARGET)
        compare(f"CSV, {columns}", as_csv(rows), "`csv.reader`", csv_cells)
    data = as_workbook(plain, '0.0" h"')
    work = "`.xlsx`, a unit in every time's format"
    compare(work, data, "python-calamine", calamine_cells, WORKBOOK_TARGET)


if __name__ == "__main__":
    main()

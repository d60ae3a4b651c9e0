"""Starting a lot, recording an entry and showing a lot, on a large lot log and on an empty one.

The times are those of the Python functions, so no start-up time hides a difference. The large logs
are made by copying the rows of one real inspection, and are then chained and indexed as usual.
"""

import argparse
import shutil
import tempfile
import time
from functools import partial
from itertools import count
from pathlib import Path

from timing import heading, race, within

import qcplan
from qcplan.storage.log import chain, index
from qcplan.storage.log_database import transaction

TARGET, ROUNDS = 1.5, 21
CHARACTERISTICS = [
    qcplan.Characteristic("Thread", {"aql": "2.5%"}),
    qcplan.Characteristic("Diameter", {"aql": "1%"}, specification="10 ±0.1 mm"),
]


def empty_log(path):
    qcplan.add_product(qcplan.Product("P0", "A", "", CHARACTERISTICS), path, by="Eve")
    return path


def start(log, lot):
    names = {"product": "P0", "supplier": "Acme", "lot": lot}
    return qcplan.start_inspection(log, **names, lot_size=1200, by="Ana").number


def record(log, number, name="Thread"):
    return qcplan.record_results(log, number, characteristic=name, failures=1, tested=80, by="Ana")


def filled_log(path, lots, products):
    """Each lot has two entries and is released."""
    number = start(empty_log(path), "L1")
    for each in CHARACTERISTICS:
        record(path, number, each.name)
    qcplan.close_inspection(path, number, "release", by="Ben")
    product = f"'P' || ((n - 1) % {products})"
    changes = {
        "revisions": (products, {"product": product, "product_key": f"lower({product})"}),
        "inspections": (lots, {"number": "n", "product": product, "lot": "'L' || n"}),
        "entries": (lots, {"number": "n"}),
        "closings": (lots, {"number": "n"}),
    }
    with transaction(path, adding="The lots") as database:
        for table, (copies, changed) in changes.items():
            last = database.execute(f"SELECT max(rowid) FROM {table}").fetchone()[0]
            names = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]
            values = ", ".join((changed | {"id": "NULL"}).get(name, name) for name in names)
            database.execute(
                f"WITH RECURSIVE up(n) AS (SELECT 2 WHERE {copies} > 1 UNION ALL "
                f"SELECT n + 1 FROM up WHERE n < {copies}) "
                f"INSERT INTO {table} SELECT {values} FROM up, {table}"
            )
            chain.link(database, table, "rowid > ?", (last,))
        index.rebuild(database)
    found = qcplan.read_log(path, product="P0").summary
    if not found.lots == found.accepted_first_time == lots // products:
        raise SystemExit(f"The large log is not as planned: {found}. No time is reported.")
    return path


def steps(log):
    """Each call of a step works on another lot."""
    lots, started, recorded = count(), [], []

    def recording():
        recorded.append(started.pop())
        record(log, recorded[-1])

    return {
        "Start a lot": lambda: started.append(start(log, f"N{next(lots)}")),
        "Record an entry": recording,
        "Show a lot": lambda: qcplan.read_inspection(log, recorded.pop()).warnings,
    }


def single_plan(log):
    from qcplan.tasks.design import DesignRequest

    names = {"log": str(log), "product": "P0", "supplier": "Acme"}
    return DesignRequest(aql=0.025, lot_size=1200, **names).plan()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="time the processor, not the clock")
    clock = time.process_time if parser.parse_args().cpu else time.perf_counter
    heading()
    with tempfile.TemporaryDirectory() as folder:
        empty = empty_log(Path(folder, "empty.db"))
        for lots, products in ((100_000, 1_000), (10_000, 1)):
            large = filled_log(Path(folder, f"{lots}.db"), lots, products)
            small = shutil.copy(empty, Path(folder, "small.db"))
            where = (
                f"{lots:,} lots of {products:,} products"
                if products > 1
                else f"one series of {lots:,} lots"
            )
            ours, peers = (
                steps(log) | {"design --log": partial(single_plan, log)} for log in (large, small)
            )
            for name in ours:
                times = race(ours[name], peers[name], ROUNDS, clock=clock)
                within(f"{name}, {where}", "an empty log", times, TARGET)


if __name__ == "__main__":
    main()

"""The daily pages on a large lot log beside a small one, and twenty benches on one lot.

The pages are timed inside the server's process, so that no network time hides a difference.
"""

import argparse
import re
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np
from lots import empty_log, filled_log, record, start
from timing import duration, heading, race, within

import qcplan
from qcplan.web.access import AccessGuard
from qcplan.web.app import create_app
from qcplan.web.site import Site
from qcplan.web.workers import Workers
from web import BENCHES, PROGRAM, fetch

TARGET, ROUNDS, OPEN_LOTS = 1.5, 21, 3
READINGS_A_BENCH = 4


def pages(log, workers):
    """Both logs have the same work waiting, so that their pages show as much."""
    for lot in range(OPEN_LOTS):
        record(log, number := start(log, f"Open {lot}"))
    client = create_app(Site(str(log), workers), AccessGuard("localhost", 80, None)).test_client()

    def show(address, words):
        if words not in client.get(address).text:
            raise SystemExit(f"{address} does not show '{words}'. No time is reported.")

    return {
        "The home page": partial(show, "/", "Open 0"),
        "A lot's page": partial(show, f"/inspections/{number}", "Diameter"),
        "The first page of the list": partial(show, "/lots", "Open 0"),
    }


def large_against_small(folder, lots, clock):
    heading()
    with closing(Workers()) as workers:
        large = pages(filled_log(folder / "large.db", lots, lots // 100), workers)
        small = pages(filled_log(folder / "small.db", 10, 1), workers)
        for name in large:
            times = race(large[name], small[name], ROUNDS, inner=3, clock=clock)
            work = f"{name}, {lots:,} lots of {lots // 100:,} products"
            if "list" in name:
                print(f"\n{work}: {duration(times[0])}.")
            else:
                within(work, "10 lots of one product", times, TARGET)


def bench(address, number):
    """Save readings one at a time, and send each form twice. Gives the wait for each."""
    waits = []
    for unit in range(number * READINGS_A_BENCH + 1, (number + 1) * READINGS_A_BENCH + 1):
        once = re.search(r'name="once" value="(\w+)"', fetch(f"{address}?check=2")[1])[1]
        form = {"once": once, "by": f"Bench {number}", f"unit-{unit}": 10 + unit / 1000}
        began = time.perf_counter()
        fetch(f"{address}/checks/2", form)
        waits.append(time.perf_counter() - began)
        fetch(f"{address}/checks/2", form)
    return waits


def many_benches(log):
    number = start(empty_log(log), "Shared")
    command = [PROGRAM, "serve", "--port", "0", "--log", log]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = f"{server.stdout.readline().strip()}inspections/{number}"
            with ThreadPoolExecutor(BENCHES) as pool:
                waits = np.ravel([*pool.map(partial(bench, address), range(BENCHES))])
        finally:
            server.terminate()
    lot = qcplan.read_inspection(log, number)
    sent = tuple(10 + unit / 1000 for unit in range(1, len(waits) + 1))
    if len(lot.entries) != len(sent) or lot.progress("Diameter").current.so_far.values != sent:
        raise SystemExit(f"{len(sent)} readings were saved, but the log's entries differ.")
    median, longest = map(duration, np.quantile(waits, [0.5, 1]))
    print(
        f"\n{BENCHES} benches saved {len(sent)} readings of one lot, each twice: no error, and "
        f"each is logged once. Saving took {median} at the median, and {longest} at most."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cpu", action="store_true", help="time the processor, not the clock")
    parser.add_argument("--lots", type=int, default=100_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        clock = time.process_time if options.cpu else time.perf_counter
        large_against_small(Path(folder), options.lots, clock)
        many_benches(Path(folder, "shared.db"))


if __name__ == "__main__":
    main()

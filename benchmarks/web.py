"""The running page beside the same command, and many benches at once."""

import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import numpy as np
from timing import duration, race

from qcplan import read_log

PROGRAM = str(Path(sys.executable).with_name("qcplan"))
BENCHES, LOTS = 20, 10
AQL = "start=aql&aql=1&lot_size=1200&level=&inspection=normal"
DESIGNS = {
    "AQL tables": (AQL, "--aql 1% --lot-size 1200"),
    "Life test, shape from 1.5 to 4": (
        "start=life&life=B10+1000+hours&stress=no&confidence=&positions=&test_time=504&data="
        "&failing=wear",
        "--dist weibull --shape-range 1.5 4 --life 1000 --basis B10 --test-time 504 --unit hours",
    ),
    "Double plan": (
        "start=share&rql=5%25&aql=1%25&confidence=&more-kind=double",
        "--aql 1% --rql 5% --kind double",
    ),
}
OPENER = build_opener(ProxyHandler({}))


def fetch(address, form=None):
    """The last address, after any redirect, and its text. Any error ends the benchmark."""
    with OPENER.open(address, form and urlencode(form).encode()) as response:
        return response.url, response.read().decode(errors="replace")


def designed(root, answers, *, with_chart=False):
    """The plan's token. The page keeps no answer, so each is worked out anew."""
    token = re.search(r"/plans/(\w+)", fetch(f"{root}/design?{answers}")[1])[1]
    if with_chart:
        fetch(f"{root}/plans/{token}/oc.png")
    return token


def run(*command):
    return subprocess.run(command, check=True, capture_output=True).stdout


def against_the_command(root):
    print("| Design | Page | Page and its chart | Command | Target: both faster |")
    print("|---" * 5 + "|")
    for name, (answers, options) in DESIGNS.items():
        command, page = [PROGRAM, "design", *options.split()], partial(designed, root, answers)
        plan = json.loads(fetch(f"{root}/plans/{page(with_chart=True)}/plan.json")[1])
        if plan["stages"] != json.loads(run(*command, "--json"))["stages"]:
            raise SystemExit(f"{name}: the page and the command disagree. No time is reported.")
        alone = race(page, partial(run, *command), 5)
        whole = race(partial(page, with_chart=True), partial(run, *command), 5)
        verdict = "met" if alone[0] < alone[1] and whole[0] < whole[1] else "MISSED"
        print(f"| {name} | {' | '.join(map(duration, (alone[0], *whole)))} | {verdict} |")


def bench(root, number):
    """Design a plan, judge lots with it, and send each form twice. Gives each lot's wait."""
    token, waits = designed(root, AQL, with_chart=True), {}
    for lot in range(LOTS):
        address, _ = fetch(f"{root}/judge/{token}")
        form = {"product": f"Part {number}", "lot": lot, "failures": lot % 5}
        # Two rejections make tightened inspection due, but every lot here keeps the same plan.
        form["anyway"] = "yes"
        # The table's plan accepts up to 2.
        verdict, start = "accept" if form["failures"] <= 2 else "reject", time.perf_counter()
        page = fetch(address, form)[1]
        waits[form["product"], str(lot), verdict] = time.perf_counter() - start
        if not all(f'"verdict {verdict}"' in each for each in (page, fetch(address, form)[1])):
            raise SystemExit(f"Bench {number} was shown a wrong verdict.")
    fetch(f"{root}/lots")
    return waits


def many_benches(root, log):
    with ThreadPoolExecutor(BENCHES) as pool:
        waits = {
            k: v for one in pool.map(partial(bench, root), range(BENCHES)) for k, v in one.items()
        }
    logged = [(row.product, row.lot, row.verdict) for row in read_log(log).lots]
    if sorted(logged) != sorted(waits):
        raise SystemExit(f"{len(waits)} lots were judged, but the log's {len(logged)} differ.")
    median, longest = map(duration, np.quantile([*waits.values()], [0.5, 1]))
    print(
        f"\n{BENCHES} benches sent {len(waits)} lots, each twice: no error, and each is logged "
        f"once. A verdict took {median} at the median, and {longest} at most."
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "lots.db"
        command = [PROGRAM, "serve", "--port", "0", "--log", log]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                root = server.stdout.readline().strip().rstrip("/")
                against_the_command(root)
                many_benches(root, log)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()

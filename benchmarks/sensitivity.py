"""What the table "If an assumption fails" adds to the whole `design` command, in CPU time."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from timing import duration

from qcplan.reporting.text import sensitivity
from qcplan.storage.plan_file import parse_plan

PROGRAM = str(Path(sys.executable).with_name("qcplan"))
BEARINGS = Path(__file__).parents[1] / "examples" / "bearings.csv"
LIFE = ["--data", str(BEARINGS), "--life", "50", "--test-time", "60"]
DESIGNS = {
    "Pass or fail": ["--aql", "1%", "--rql", "5%"],
    "Classes": [
        "--class",
        "critical=0",
        "--class",
        "major=1%",
        "--class",
        "minor=4%",
        "--lot-size",
        "1200",
    ],
    "Variables, two limits": [
        "--aql",
        "1%",
        "--rql",
        "5%",
        "--lower-limit",
        "0",
        "--upper-limit",
        "9",
        "--sigma",
        "1",
    ],
    "Life, family unknown": LIFE,
    "Life, sequential": [*LIFE, "--good-life", "150", "--kind", "sequential"],
    "Life, finite lot": [*LIFE, "--model", "hypergeometric", "--lot-size", "5000"],
    "MTBF, sequential": ["--mtbf", "1000", "--good-mtbf", "2000", "--kind", "sequential"],
}
TARGET = 0.10


def children_seconds():
    used = os.times()
    return used.children_user + used.children_system


def main():
    print("| `qcplan design` | The command | The table | Share | Target |\n" + "|---" * 5 + "|")
    for name, options in DESIGNS.items():
        start = children_seconds()
        command = [PROGRAM, "design", *options, "--json"]
        saved = subprocess.run(command, check=True, capture_output=True).stdout
        whole = children_seconds() - start
        plan = parse_plan(saved, name)
        start = time.process_time()
        table = sensitivity.table([plan])
        added = time.process_time() - start
        if not (table and json.loads(saved)["sensitivity"]["second_submission"]):
            raise SystemExit(f"{name}: the table is empty. No time is reported.")
        verdict = "met" if added / (whole - added) <= TARGET else "MISSED"
        cells = [name, duration(whole), duration(added), f"{added / (whole - added):.1%}"]
        print(f"| {' | '.join(cells)} | {TARGET:.0%}: {verdict} |", flush=True)


if __name__ == "__main__":
    main()

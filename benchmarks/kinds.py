"""The whole `design` command for each newer kind of plan, beside importing scipy.special."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

from timing import duration, race

PROGRAM = str(Path(sys.executable).with_name("qcplan"))
IMPORT = [sys.executable, "-c", "import scipy.special"]
VARIABLES = "--kind variables --aql 1% --rql 5% --lower-limit 10"
# Each with its target, as a multiple of the import's time.
DESIGNS = {
    "AQL tables": ("--aql 1% --lot-size 1200", 1.5),
    "MTBF, fixed": ("--mtbf 1000 --good-mtbf 2000", 1.5),
    "MTBF, sequential, ratio 2": ("--mtbf 1000 --good-mtbf 2000 --kind sequential", 3),
    "MTBF, sequential, ratio 1.35": ("--mtbf 1000 --good-mtbf 1350 --kind sequential", 3),
    "Variables, one limit": (VARIABLES, 1.5),
    "Variables, two limits": (f"{VARIABLES} --upper-limit 11", 1.5),
}


def run(*command):
    return subprocess.run(command, check=True, capture_output=True).stdout


def main():
    print("| `qcplan design` | Time | `import scipy.special` | Ratio | Target |")
    print("|---" * 5 + "|")
    for name, (options, target) in DESIGNS.items():
        command = [PROGRAM, "design", *options.split()]
        plan = json.loads(run(*command, "--json"))
        if any(
            plan[side]["risk"] > plan[side]["limit"] + 1e-9 for side in ("consumer", "producer")
        ):
            raise SystemExit(f"{name}: a risk is above its limit. No time is reported.")
        ours, theirs = race(partial(run, *command), partial(run, *IMPORT), 11)
        verdict = "met" if ours / theirs <= target else "MISSED"
        cells = [name, duration(ours), duration(theirs), f"{ours / theirs:.2f}x"]
        print(f"| {' | '.join(cells)} | {target}x: {verdict} |", flush=True)


if __name__ == "__main__":
    main()

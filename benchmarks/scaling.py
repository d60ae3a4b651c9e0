"""How the time and memory of whole commands grow with their input."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WRITE_ROWS = """
import sys, numpy as np
rng, rows = np.random.default_rng(1), int(sys.argv[1])
lives, stops = 1000 * rng.weibull(2, (2, rows))
print("hours,status")
for life, stop in zip(lives, stops):
    print(f"{min(life, stop):.4f},{'failed' if life <= stop else 'survived'}")
"""


def measure(work, *arguments):
    """Run in a process of its own, so that its peak memory is its own."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "qcplan", *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        output = child.stdout.read()
        peak = os.wait4(child.pid, 0)[2].ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"| {work} | {time.perf_counter() - start:.2f} s | {peak:.0f} MB |", flush=True)
    return json.loads(output)


def main():
    print("\n| Whole command | Time | Peak memory |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lifetimes.csv"
        for rows in (1_000, 100_000, 500_000, 1_000_000):
            with path.open("w") as stream:
                subprocess.run(
                    [sys.executable, "-c", WRITE_ROWS, str(rows)], stdout=stream, check=True
                )
            fit = measure(f"`fit`, Weibull, {rows:,} rows", "fit", path, "--dist", "weibull")
            if (
                abs(fit["distribution"]["params"]["shape"] - 2)
                > 5 * fit["standard_errors"]["shape"]
            ):
                raise SystemExit("The fit missed the true shape.")
    study = "simulate --dist weibull --shape 2 --param scale=1 -n 20 --method mle --reps"
    for reps in (20_000, 200_000, 2_000_000):
        measure(f"`simulate`, {reps:,} replicates", *study.split(), reps)
    measure(
        "`design --kind double`, 0.1% against 0.2%",
        "design",
        "--aql=0.1%",
        "--rql=0.2%",
        "--kind=double",
    )


if __name__ == "__main__":
    main()

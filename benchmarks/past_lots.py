"""The whole `design` command on past lifetimes from 20 lots, beside importing scipy.special."""

import json
import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from kinds import IMPORT, PROGRAM, run
from timing import heading, race, within

LOTS, TARGET = 20, 3


def write_history(path, units, is_censored):
    """Weibull lives of shape 3, from lots whose scales vary by 30%."""
    rng = np.random.default_rng(0)
    lives = 1000 * rng.weibull(3, (LOTS, units)) * np.exp(0.3 * rng.normal(size=(LOTS, 1)))
    stop = np.median(lives).round() if is_censored else np.inf
    rows = (
        f"L{lot},{min(life, stop):.1f},{'failed' if life <= stop else 'survived'}"
        for (lot, _), life in np.ndenumerate(lives)
    )
    path.write_text("\n".join(["lot,hours,status", *rows]), "utf-8")


def main():
    heading()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lots.csv"
        command = [PROGRAM, "design", "--data", path, "--life", "500", "--test-time", "250"]
        for units, is_censored in product((3, 10), (False, True)):
            write_history(path, units, is_censored)
            if len(json.loads(run(*command, "--json"))["evidence"]["by_lot"]["lots"]) != LOTS:
                raise SystemExit("The lots were not fitted apart. No time is reported.")
            history = f"{LOTS} lots of {units}, {'half censored' if is_censored else 'complete'}"
            times = race(partial(run, *command), partial(run, *IMPORT), 7)
            within(f"`qcplan design --data`, {history}", "`import scipy.special`", times, TARGET)


if __name__ == "__main__":
    main()

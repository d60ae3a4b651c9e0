"""Least squares against weighted least squares for the generalized exponential.

Repeats a published simulation, and prints its figures beside ours. The paper estimates one
parameter with the other known, and reports the estimate divided by the true value.

    python examples/ge_least_squares.py --reps 20000
"""

import argparse
import csv
from pathlib import Path

import qcplan
from qcplan_distributions import GeneralizedExponential

PUBLISHED = Path(__file__).with_name("ge_estimator_study.csv")
KNOWN = {"shape": "rate", "rate": "shape"}


def simulated_rows(estimated: str, shape: float, replicates: int) -> dict:
    study = qcplan.Study(
        GeneralizedExponential(shape=shape, rate=1),
        known=[KNOWN[estimated]],
        sizes=[10, 20, 30, 50, 100],
        methods=["ls", "wls"],
        replicates=replicates,
    )
    rows = qcplan.simulate(study).rows
    return {(row.n, row.method): row for row in rows if row.quantity == estimated}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--reps", type=int, default=5000, help="samples of each size")
    replicates = parser.parse_args().reps
    with PUBLISHED.open(newline="") as stream:
        published = list(csv.DictReader(stream))
    cases = dict.fromkeys((line["estimated"], float(line["true_shape"])) for line in published)
    results = {case: simulated_rows(*case, replicates) for case in cases}

    lines, mean_gaps, mse_gaps = [], [], []
    for line in published:
        estimated, shape = line["estimated"], float(line["true_shape"])
        row = results[estimated, shape][int(line["n"]), line["method"]]
        mean, mse, doubt = row.mean / row.truth, row.mse / row.truth**2, row.mse_se / row.truth**2
        their_mean, their_mse = float(line["mean_ratio"]), float(line["mse_of_ratio"])
        mean_gaps.append(abs(mean - their_mean))
        mse_gaps.append(abs(mse / their_mse - 1))
        lines.append(
            f"{estimated:9} {shape:5g} {row.n:4} {row.method:>6} {mean:7.3f} {their_mean:7.3f} "
            f"{mse:8.4f} {doubt:7.4f} {their_mse:7.3f} {row.failed:6}"
        )

    close = sum(gap <= 0.1 for gap in mse_gaps)
    print(f"Every mean is within {max(mean_gaps):.3f} of the paper's.")
    print(f"{close} of {len(lines)} MSEs are within 10% of it, and all within {max(mse_gaps):.0%}.")
    print("\nEstimated Shape    n Method    Mean   Paper      MSE     +/-   Paper Failed")
    print("\n".join(lines))


if __name__ == "__main__":
    main()

"""Estimators of the Rayleigh's theta, with the location known, beside their exact MSE.

Each is S / d, where S is the sum of (t - location) ** 2. S / theta has a gamma distribution
of shape n, so the exact MSE is theta ** 2 * (n + (n - d) ** 2) / d ** 2, least at d = n + 1.

    python examples/rayleigh_estimators.py --reps 20000
"""

import argparse

import qcplan
from qcplan_distributions import Rayleigh

# Each estimator's name and its d - n. Extended Jeffreys with constant c is the prior power:2c.
ESTIMATORS = {
    ("mle", None): ("MLE", 0),
    ("bayes", "jeffreys"): ("Jeffreys", -1),
    ("bayes", "power:2"): ("Extended, c = 1", 0),
    ("bayes", "power:3"): ("Extended, c = 1.5", 1),
    ("bayes", "power:4"): ("Extended, c = 2", 2),
    ("minimax", None): ("Minimax", 1),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--reps", type=int, default=20_000, help="samples of each size")
    replicates = parser.parse_args().reps

    lines, gaps = [], []
    for seed, theta in enumerate([0.5, 1, 1.5]):
        study = qcplan.Study(
            Rayleigh(theta=theta, location=1),
            sizes=[10, 25, 50],
            methods=["mle", "bayes", "minimax"],
            priors=["jeffreys", "power:2", "power:3", "power:4"],
            replicates=replicates,
            seed=seed,
        )
        for row in qcplan.simulate(study).rows:
            if row.quantity == "theta":
                name, extra = ESTIMATORS[row.method, row.prior]
                exact = theta**2 * (row.n + extra**2) / (row.n + extra) ** 2
                gaps.append(abs(row.mse - exact) / row.mse_se)
                lines.append(
                    f"{theta:5g} {row.n:3}  {name:18} {row.mean:7.4f} {row.mse:9.5f} "
                    f"{row.mse_se:8.5f} {exact:9.5f}"
                )

    print("Minimax, which equals extended Jeffreys with c = 1.5, has the least exact MSE.")
    print(f"Every simulated MSE is within {max(gaps):.1f} standard errors of the exact one.")
    print("\nTheta   n  Estimator             Mean       MSE      +/-     Exact")
    print("\n".join(lines))


if __name__ == "__main__":
    main()

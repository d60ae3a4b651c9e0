"""MLE against Bayes for the reliability of a Weibull part, and of a system of such parts.

The shape is known to be 2. The system has three positions in series, each with one active
spare. The Bayes estimates are posterior means of the whole expression.

    python examples/weibull_system.py --reps 5000
"""

import argparse
from collections import Counter

import qcplan
from qcplan_distributions import Weibull

PRIORS = ["power:1", "power:2", "power:3"]
SUBJECTS = {"reliability": "one part", "system": "the system"}


def run(theta: float, replicates: int):
    study = qcplan.Study(
        Weibull(shape=2, theta=theta),
        known=["shape"],
        sizes=[10, 25, 50],
        methods=["mle", "bayes"],
        priors=PRIORS,
        at=range(1, 11),
        system=qcplan.System(components=3, spares=1, redundancy="active"),
        replicates=replicates,
    )
    return qcplan.simulate(study)


def verdict(winner) -> str:
    return winner.prior or winner.method or "no clear winner"


def print_table(theta: float, result, quantity: str) -> None:
    print(f"\nMSE of the reliability of {SUBJECTS[quantity]}, theta = {theta}")
    names = " ".join(f"{name:>9}" for name in ["mle", *PRIORS])
    print(f"  n   t   Truth {names}  Best")
    for winner in result.winners:
        if winner.quantity == quantity:
            place = (winner.n, quantity, winner.time)
            rows = [row for row in result.rows if (row.n, row.quantity, row.time) == place]
            errors = " ".join(f"{row.mse:9.2e}" for row in rows)
            print(f"{winner.n:3} {winner.time:3g} {rows[0].truth:7.5f} {errors}  {verdict(winner)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--reps", type=int, default=1000, help="samples of each size")
    replicates = parser.parse_args().reps
    results = {theta: run(theta, replicates) for theta in [30, 60, 90]}

    print("How often each estimator clearly has the smallest MSE:")
    for quantity, subject in SUBJECTS.items():
        winners = [w for result in results.values() for w in result.winners]
        wins = Counter(verdict(winner) for winner in winners if winner.quantity == quantity)
        print(f"  {subject}: " + ", ".join(f"{name} {n}" for name, n in wins.most_common()))
    for theta, result in results.items():
        for quantity in SUBJECTS:
            print_table(theta, result, quantity)


if __name__ == "__main__":
    main()

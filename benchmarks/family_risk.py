"""The long-run consumer's risk of plans that all state 10%, designed from past lifetimes.

Each simulated history gives a plan with the family unknown, and one with the true family named.
A plan's true risk comes from scipy.stats, and is averaged over the histories.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import stats

import qcplan
from qcplan.fitting.diagnostics.support import rivals_of
from qcplan.planning.counting.models import Binomial
from qcplan.planning.doubt.families import families_for
from qcplan.planning.doubt.life_goal import LifeGoal

RISK, C = 0.10, 3
TARGETS = {"unknown": 0.125, "named": 0.14}
TRUTHS = {
    "weibull 2": stats.weibull_min(2),
    "weibull 0.8": stats.weibull_min(0.8),
    "lognormal 0.58": stats.lognorm(0.58),
    "gamma 3.2": stats.gamma(3.2),
    "ge 2.7": stats.exponweib(2.7, 1),
    "log-logistic 3": stats.fisk(3),
}
OUTSIDER = "log-logistic 3"
# Units, and when each is taken off the test.
HISTORIES = {
    "10 complete": (10, lambda truth, times, rng: np.inf),
    "30 complete": (30, lambda truth, times, rng: np.inf),
    "10 to the fifth failure": (10, lambda truth, times, rng: np.sort(times)[4]),
    "10 to the median": (10, lambda truth, times, rng: truth.median()),
    "30 to the median": (30, lambda truth, times, rng: truth.median()),
    "60 to B15": (60, lambda truth, times, rng: truth.ppf(0.15)),
    "20 to random times": (20, lambda truth, times, rng: rng.uniform(0, 2 * truth.median(), 20)),
}
# The percentage that has failed by the life, and the test time over the life.
REQUIREMENTS = ((1, 3), (10, 2), (10, 0.5), (50, 0.5), (50, 0.25))


def history(truth, kind, rng):
    size, stopping = HISTORIES[kind]
    times = truth.rvs(size, random_state=rng)
    stop = stopping(truth, times, rng)
    return qcplan.Sample.of(np.minimum(times, stop), times <= stop)


def sample_sizes(source, verify):
    """As `design` finds them, but with the doubt worked out once and no report."""
    scenarios, sizes = families_for(qcplan.LifeTest(source, qcplan.Life(1))).lots, []
    for percent, time in REQUIREMENTS:
        test = qcplan.LifeTest(source, qcplan.Life(1, f"B{percent}"), time)
        lots = tuple(replace(each, life=test.life) for each in scenarios)
        try:
            size = LifeGoal(test, lots, Binomial(), RISK, 0.05).solve(qcplan.Single(), None, C)
            size = size[0].most_units
        except qcplan.InputError as error:
            size = np.nan
            if "can be computed" in str(error):
                with suppress(qcplan.InputError):
                    size = qcplan.design(test, c=C).n
        if verify and size > 0 and qcplan.design(test, c=C).n != size:
            raise SystemExit("The shortcut disagrees with qcplan.design.")
        sizes.append(size)
    return sizes


def study(case):
    seed, histories, (name, kind) = case
    truth, rng = TRUTHS[name], np.random.default_rng(seed)
    sizes = {way: np.full((histories, len(REQUIREMENTS)), np.nan) for way in TARGETS}
    for row in range(histories):
        sample, named = history(truth, kind, rng), None
        with suppress(qcplan.InputError):
            if name != OUTSIDER:
                named = qcplan.fit(sample, name.split()[0])
                sizes["named"][row] = sample_sizes(named, verify=row == 0)
        with suppress(qcplan.InputError):
            source = rivals_of(named) if named else qcplan.LifeTest(sample, 1).distribution
            sizes["unknown"][row] = sample_sizes(source, verify=row == 0)
    rows = []
    for way, (column, (percent, time)) in product(TARGETS, enumerate(REQUIREMENTS)):
        if way == "unknown" or name != OUTSIDER:
            designed = sizes[way][:, column]
            n = designed[~np.isnan(designed)]
            risks = stats.binom.cdf(C, n, truth.cdf(time * truth.ppf(percent / 100)))
            rows.append(
                {"way": way, "truth": name, "history": kind, "test": f"B{percent} x {time:g}"}
                | {"risk": risks.mean(), "error": stats.sem(risks), "units": np.median(n)}
                | {"refused": np.isnan(designed).mean()}
            )
    return rows


def summary(title, rows, target):
    worst = max(rows, key=lambda row: row["risk"])
    over = sum(row["risk"] > target for row in rows)
    refused = [row["refused"] for row in rows]
    cells = [
        f"{title} ({len(rows)} cases)",
        f"{worst['risk']:.1%} ± {100 * worst['error']:.1f}",
        f"{worst['truth']}; {worst['history']}; {worst['test']}",
        f"{over} above {target:.1%}",
        f"{np.median([row['risk'] for row in rows]):.1%}",
        f"{np.median([row['units'] for row in rows]):,.0f}",
        f"{np.mean(refused):.1%} (at most {max(refused):.0%})",
    ]
    return f"| {' | '.join(cells)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=1500)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--csv", type=argparse.FileType("w"), help="Write every case here.")
    options = parser.parse_args()
    cases = [(i, options.histories, case) for i, case in enumerate(product(TRUTHS, HISTORIES))]
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = [row for found in pool.map(study, cases) for row in found]
    if options.csv:
        writer = csv.DictWriter(options.csv, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    unknown, named = (
        [row for row in rows if row["way"] == way and row["truth"] != OUTSIDER] for way in TARGETS
    )
    outsider = [row for row in rows if row["truth"] == OUTSIDER]
    print("| Family | Greatest risk | In | Cases | Median risk | Median units | Refused |")
    print("|---|---|---|---|---|---|---|")
    print(summary("Unknown", unknown, TARGETS["unknown"]))
    print(summary("The true one named", named, TARGETS["named"]))
    print(summary("Unknown, and truly log-logistic", outsider, TARGETS["unknown"]))
    extra = np.median([a["units"] / b["units"] for a, b in zip(unknown, named, strict=True)]) - 1
    print(f"\nNot knowing the family takes {extra:.0%} more units in the median case.")


if __name__ == "__main__":
    main()

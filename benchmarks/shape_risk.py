"""The long-run consumer's risk of plans that all state 10%, when the shape is fitted.

Each simulated history gives a plan under each --shape-risk. That plan's true risk is then
computed with scipy.stats at the true shape, and averaged over the histories.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import stats

import qcplan
from qcplan.planning.counting.models import Binomial
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.shapes import shapes_for

RISK, C = 0.10, 3
TRUTHS = {"weibull": stats.weibull_min(2), "ge": stats.exponweib(2.7, 1)}
CENSORING = ("complete", "half, by count", "half, by time")
REQUIREMENTS = {"B1, 3 x life": (1, 3), "B10, 2 x life": (10, 2), "median, life / 4": (50, 0.25)}
TARGETS = {"ignore": 1.0, "average": 0.125, "worst": 0.10}


def history(truth, size, censoring, rng):
    times = np.sort(truth.rvs(size, random_state=rng))
    stop = {"half, by count": times[size // 2 - 1], "half, by time": truth.median()}
    stop = stop.get(censoring, np.inf)
    return qcplan.Sample.of(np.minimum(times, stop), times <= stop)


def sample_size(test, lots):
    if np.isnan(lots.hazards(test.test_time, 1.0)).any():
        return qcplan.design(test, c=C).n
    return (
        LifeGoal(test, lots, Binomial(), RISK, 0.05).solve(qcplan.Single(), None, C)[0].most_units
    )


def sample_sizes(fit, verify):
    """The shapes in doubt are the same for every requirement, so they are found only once."""
    shapes = shapes_for(qcplan.LifeTest(fit, qcplan.Life(1)), fit)
    lots = {"ignore": shapes.nominal, "average": shapes.designed, "worst": shapes.plausible}
    sizes = []
    for (percent, time), treatment in product(REQUIREMENTS.values(), TARGETS):
        test = qcplan.LifeTest(fit, qcplan.Life(1, f"B{percent}"), time, shape_risk=treatment)
        try:
            size = sample_size(test, replace(lots[treatment], life=test.life))
        except qcplan.InputError:
            size = np.nan
        if verify and size > 0 and qcplan.design(test, c=C).n != size:
            raise SystemExit("The shortcut disagrees with qcplan.design.")
        sizes.append(size)
    return sizes


def study(case):
    seed, histories, (family, size, censoring) = case
    truth, rng = TRUTHS[family], np.random.default_rng(seed)
    sizes = np.full((histories, len(REQUIREMENTS) * len(TARGETS)), np.nan)
    for row in range(histories):
        try:
            fit = qcplan.fit(history(truth, size, censoring, rng), family)
            sizes[row] = sample_sizes(fit, verify=row == 0)
        except qcplan.InputError:
            continue
    lines = []
    by_requirement = np.split(sizes, len(REQUIREMENTS), axis=1)
    for (name, (percent, time)), block in zip(REQUIREMENTS.items(), by_requirement, strict=True):
        p, cells = truth.cdf(time * truth.ppf(percent / 100)), []
        for target, column in zip(TARGETS.values(), block.T, strict=True):
            n = column[~np.isnan(column)]
            risks = stats.binom.cdf(C, n, p)
            cell = f"{risks.mean():.1%} ± {100 * stats.sem(risks):.1f} ({np.median(n):,.0f})"
            cells.append(f"**{cell}**" if risks.mean() > target else cell)
        refused = f"{np.isnan(block).any(axis=1).mean():.0%}"
        lines.append(f"| {' | '.join([family, str(size), censoring, name, *cells, refused])} |")
    return "\n".join(lines)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    cases = list(product(TRUTHS, (10, 30), CENSORING))
    print("| Family | Units | Censoring | Life, test time | ignore | average | worst | Refused |")
    print("|---|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor(options.jobs) as pool:
        for lines in pool.map(study, [(i, options.histories, c) for i, c in enumerate(cases)]):
            print(lines, flush=True)


if __name__ == "__main__":
    main()

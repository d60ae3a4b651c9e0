"""The long-run consumer's risk of accelerated plans that all state 10%, with c = 1.

Each simulated history at three stresses gives a plan for a B10 life at the use stress. Its true
risk comes from scipy.stats at the true shape and slope, and is averaged over the histories.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import product

import numpy as np
from scipy import stats

import qcplan
from qcplan.planning.counting.models import Binomial
from qcplan.planning.doubt.families import families_for
from qcplan.planning.doubt.life_goal import LifeGoal

RISK, C, TARGET = 0.10, 1, 0.125
TRUTHS = {"weibull": stats.weibull_min(2), "lognormal": stats.lognorm(0.6)}
# The stress in use, those tried, and the log of the life at a stress. The test runs at the last.
LAWS = {
    "arrhenius": (55, (85, 105, 125), lambda celsius: 0.7 * 11604.518 / (celsius + 273.15)),
    "power": (10, (20, 28, 40), lambda stress: -3 * np.log(stress)),
}
WAYS = ("estimates exact", "family named", "family unknown")


def history(truth, law, units, censored, rng):
    """A censored one stops at the median life of the lowest stress."""
    use, tried, log_life = LAWS[law]
    stress = np.repeat(tried, units // len(tried)).astype(float)
    scale = np.exp(log_life(stress) - log_life(use))
    times = scale * truth.rvs(len(stress), random_state=rng)
    stop = truth.median() * scale[0] if censored else np.inf
    start, end = np.minimum(times, stop), np.where(times <= stop, times, np.inf)
    return qcplan.Sample(start, end, np.ones(len(stress)), stress=stress)


def sample_size(test, verify):
    """As `design` finds it, but with no report."""
    goal = LifeGoal(test, families_for(test).lots, Binomial(), RISK, 0.05)
    size = goal.solve(qcplan.Single(), None, C)[0].most_units
    if verify and qcplan.design(test, c=C).n != size:
        raise SystemExit("The shortcut disagrees with qcplan.design.")
    return size


def study(case):
    seed, histories, (law, family, units, censored) = case
    truth, rng, (use, tried, log_life) = TRUTHS[family], np.random.default_rng(seed), LAWS[law]
    life = truth.ppf(0.1)
    # At the true factor, the test lasts as long as the life.
    time = life * np.exp(log_life(tried[-1]) - log_life(use))
    sizes, asked = np.full((histories, len(WAYS)), np.nan), {"law": law, "use_stress": use}
    for row in range(histories):
        sample = history(truth, law, units, censored, rng)
        for column, way in enumerate(WAYS):
            with suppress(qcplan.InputError):
                source = sample if way == "family unknown" else qcplan.fit(sample, family, **asked)
                test = qcplan.LifeTest(
                    source, qcplan.Life(life, "B10"), time, test_stress=tried[-1],
                    shape_risk="ignore" if way == "estimates exact" else None, **asked,
                )  # fmt: skip
                sizes[row, column] = sample_size(test, verify=row == 0)
    cells = [law, family, str(units), "censored" if censored else "complete"]
    for way, designed in zip(WAYS, sizes.T, strict=True):
        n = designed[~np.isnan(designed)]
        risks = stats.binom.cdf(C, n, 0.1)
        cell = f"{risks.mean():.1%} ± {100 * stats.sem(risks):.1f} ({np.median(n):,.0f})"
        cells.append(f"**{cell}**" if risks.mean() > TARGET and way != WAYS[0] else cell)
    return f"| {' | '.join(cells)} | {np.isnan(sizes).any(axis=1).mean():.0%} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=400)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    cases = enumerate(product(LAWS, TRUTHS, (24, 90), (False, True)))
    print(f"| Law | Lives | Units | History | {' | '.join(WAYS)} | Refused |")
    print("|---" * 8 + "|")
    with ProcessPoolExecutor(options.jobs) as pool:
        for line in pool.map(study, [(i, options.histories, case) for i, case in cases]):
            print(line, flush=True)


if __name__ == "__main__":
    main()

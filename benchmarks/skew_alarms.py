"""How often the readings of earlier lots raise the alarm about skew, rightly and wrongly.

Each lot has its own mean and its own standard deviation. The plan has two limits.
"""

import numpy as np
from scipy import stats

from qcplan.planning.measuring.limits import Limits
from qcplan.planning.measuring.past_skew import past_skew

HISTORIES = 2000
LAYOUTS = ((3, 55), (10, 20), (20, 55), (30, 5))
LIMITS = Limits(-10, 10)


def with_a_slip(shape, rng):
    values = rng.normal(size=shape)
    values[:, 0, 0] = 100
    return values


def skewed(skew):
    return lambda shape, rng: stats.pearson3.rvs(skew, size=shape, random_state=rng)


# How the readings are drawn, their true skewness, and the skewness that the plan allows for.
CASES = {
    "Normal": (skewed(0), 0, 0),
    "Normal, read to 2 standard deviations": (
        lambda shape, rng: np.round(rng.normal(size=shape) / 2 + rng.random((*shape[:2], 1))),
        0,
        0,
    ),
    "Normal, with one slip of the pen": (with_a_slip, 0, 0),
    "Student's t with 5 degrees of freedom": (lambda shape, rng: rng.standard_t(5, shape), 0, 0),
    "Skewness 0.5, under `--skew 0.5`": (skewed(0.5), 0.5, 0.5),
    "Skewness 0.5": (skewed(0.5), 0.5, 0),
    "Skewness 1": (skewed(1), 1, 0),
}


def cell(draw, truth, allowed, layout, rng):
    per_lot = (HISTORIES, layout[0], 1)
    values = draw((HISTORIES, *layout), rng) * rng.uniform(0.5, 2, per_lot) + rng.normal(
        size=per_lot
    )
    found = [each for each in map(past_skew, values) if each and each.exceeds(allowed, LIMITS)]
    alarms = f"{len(found) / HISTORIES:.1%}"
    if truth <= allowed:
        return alarms
    return f"{alarms} ({np.mean([each.to_allow_for >= truth for each in found]):.0%})"


def main():
    rng = np.random.default_rng(0)
    print(f"| Readings | {' | '.join(f'{lots} lots of {size}' for lots, size in LAYOUTS)} |")
    print("|---" * (1 + len(LAYOUTS)) + "|")
    for name, case in CASES.items():
        print(f"| {name} | {' | '.join(cell(*case, each, rng) for each in LAYOUTS)} |", flush=True)


if __name__ == "__main__":
    main()

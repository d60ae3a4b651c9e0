"""Each built-in family's fit of 30 lives, beside surpyval's and scipy's."""

import numpy as np
import surpyval
from scipy import stats
from timing import agree, race

import qcplan

UNITS, SAMPLES, ROUNDS = 30, 20, 3
# The share of units that have failed when the clock stops the test.
STOP = 0.7
TIMES_SURPYVAL, TIMES_SCIPY, OF_CLOSED_FORM = 2, 6, 5
# By family: scipy's, the arguments that its fit must hold, the true member's, and surpyval's.
FAMILIES = {
    "weibull": (stats.weibull_min, {"floc": 0}, (2, 0, 1000), surpyval.Weibull),
    "lognormal": (stats.lognorm, {"floc": 0}, (0.6, 0, 1000), surpyval.LogNormal),
    "gamma": (stats.gamma, {"floc": 0}, (3, 0, 300), surpyval.Gamma),
    "ge": (stats.exponweib, {"fc": 1, "floc": 0}, (2.7, 1, 0, 500), None),
    "normal": (stats.norm, {}, (1000, 200), surpyval.Normal),
    "exponential": (stats.expon, {"floc": 0}, (0, 1000), surpyval.Exponential),
    "rayleigh": (stats.rayleigh, {"floc": 0}, (0, 700), surpyval.Rayleigh),
}
# scipy searches for these in general, and so is no closed form to compare with.
SEARCHED = ("weibull", "ge")
LEVELS = np.array([0.1, 0.5])


def each_of(samples, work):
    return lambda: [work(*sample) for sample in samples]


def cell(times, target, *, faster):
    ratio = times[1] / times[0] if faster else times[0] / times[1]
    met = ratio >= target if faster else ratio <= target
    return f"{ratio:.1f}x" if met else f"**{ratio:.1f}x: MISSED**"


def whole_fit(name, lives):
    source, held, truth, rival = FAMILIES[name]
    stop = source.ppf(STOP, *truth)
    samples = [(np.minimum(row, stop), row < stop) for row in lives]

    def ours(times, failed):
        result = qcplan.fit(qcplan.Sample.of(times, failed), name)
        return result.distribution, result.standard_errors, result.intervals, result.warnings

    def scipy_fit(times, failed):
        return source.fit(stats.CensoredData.right_censored(times, ~failed), **held)

    def surpyval_fit(times, failed):
        return rival.fit(times, c=(~failed).astype(int))

    for sample in samples:
        quantiles = ours(*sample)[0].quantile(LEVELS)
        agree(f"{name} and scipy", quantiles, source.ppf(LEVELS, *scipy_fit(*sample)), 1e-3)
        if rival:
            agree(f"{name} and surpyval", quantiles, surpyval_fit(*sample).qf(LEVELS), 1e-3)
    mine, against_surpyval = each_of(samples, ours), "-"
    if rival:
        times = race(mine, each_of(samples, surpyval_fit), ROUNDS)
        against_surpyval = cell(times, TIMES_SURPYVAL, faster=True)
    times = race(mine, each_of(samples, scipy_fit), ROUNDS)
    own = f"{1000 * times[0] / SAMPLES:.1f} ms"
    return own, against_surpyval, cell(times, TIMES_SCIPY, faster=True)


def estimates(name, lives):
    source, held, _, _ = FAMILIES[name]
    samples = [(row,) for row in lives]

    def ours(times):
        return qcplan.fit(times, name).distribution

    def peer(times):
        return source.fit(times, **held)

    for row in lives:
        agree(name, ours(row).quantile(LEVELS), source.ppf(LEVELS, *peer(row)), 1e-3)
    times = race(each_of(samples, ours), each_of(samples, peer), 3 * ROUNDS)
    ratio = "-" if name in SEARCHED else cell(times, OF_CLOSED_FORM, faster=False)
    return f"{1000 * times[0] / SAMPLES:.2f} ms", ratio


def main():
    print(
        f"| Family | Whole fit | Faster than surpyval (target {TIMES_SURPYVAL}x) "
        f"| Faster than scipy ({TIMES_SCIPY}x) | Complete, estimates "
        f"| As long as scipy ({OF_CLOSED_FORM}x) |\n{'|---' * 6}|"
    )
    rng = np.random.default_rng(1)
    for name, (source, _, truth, _) in FAMILIES.items():
        lives = source.rvs(*truth, size=(SAMPLES, UNITS), random_state=rng)
        cells = [name, *whole_fit(name, lives), *estimates(name, lives)]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""The long-run consumer's risk of plans that state 10%, designed from the lives of several lots.

Each history gives plans with a scale for each lot, and some give pooled plans too. A plan's true
risk comes from scipy.stats, and is averaged over the histories.

A design is slow beside drawing a history. So many histories are drawn and sorted by their
scatter, and one is taken at random from each run of neighbours. That stratified sample is unbiased,
and has a smaller standard error than a plain one.
"""

import argparse
import csv
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
from family_risk import REQUIREMENTS, C, sample_sizes
from scipy import special, stats

import qcplan
from qcplan.fitting.diagnostics.support import rivals_of

TARGET, MOST_EXTRA_UNITS = 0.125, 0.10
TRUTHS = {"weibull": stats.weibull_min(3), "lognormal": stats.lognorm(0.4)}
LAYOUTS = ((6, 10), (20, 3))
VARIATIONS = (0, 0.15, 0.3)
WAYS = ("named", "unknown")
HISTORIES_IN_A_STRATUM = 10
# Pooling is only shown for comparison, so one history in this many is pooled.
POOLED_EVERY = 8


def apparent_scatter(truth, lives, stop, variation):
    """A quick stand-in for each history's estimate of the scatter within a lot.

    It is the likelihood's slope in that scatter at the truth, less the part that the slopes in
    the lots' mean and variance explain. It only sorts the histories, so it cannot bias a risk.
    """
    logs, nodes = np.log(np.minimum(lives, stop)), np.linspace(-3, 3, 9)
    failed = lives <= stop

    def log_likelihood(stretch=1.0, mean=0.0, variance=variation**2):
        each = []
        for node in nodes:
            ages = np.exp((logs - mean - np.sqrt(variance) * node) / stretch)
            terms = truth.logpdf(ages) + np.log(ages / stretch)
            terms[~failed] = np.log(truth.sf(ages[~failed]))
            each.append(terms.sum(axis=2) - node**2 / 2)
        return special.logsumexp(each, axis=0).sum(axis=1)

    moved = ({"stretch": 1.001}, {"mean": 0.001}, {"variance": variation**2 + 0.001})
    slopes = np.array([log_likelihood(**move) for move in moved]) - log_likelihood()
    return slopes[0] - np.linalg.lstsq(slopes[1:].T, slopes[0])[0] @ slopes[1:]


def draw(truth, layout, variation, stop, count, rng):
    """Lives (histories, lots, units), in the order of their strata."""
    size = count * HISTORIES_IN_A_STRATUM
    lives = truth.rvs((size, *layout), random_state=rng)
    lives *= np.exp(variation * rng.normal(size=(size, layout[0], 1)))
    order = np.argsort(apparent_scatter(truth, lives, stop, variation))
    strata = order.reshape(count, -1)
    return lives[strata[np.arange(count), rng.integers(HISTORIES_IN_A_STRATUM, size=count)]]


def designed(histories, family, stop, *, pooled):
    """Sample sizes (histories, ways, requirements), with NaN where there is no plan."""
    sizes = np.full((len(histories), len(WAYS), len(REQUIREMENTS)), np.nan)
    for row, lives in enumerate(histories):
        sample = qcplan.Sample.of(np.minimum(lives, stop).ravel(), (lives <= stop).ravel())
        if not pooled:
            sample = replace(sample, lots=np.repeat(np.arange(len(lives)), lives.shape[1]))
        with suppress(qcplan.InputError):
            named = qcplan.fit(sample, family)
            sizes[row, 0] = sample_sizes(named, verify=row == 0 and not pooled)
            sizes[row, 1] = sample_sizes(rivals_of(named), verify=False)
    return sizes


def long_run_risk(sizes, failing):
    """The mean true risk, and its standard error from the differences of neighbouring strata."""
    risks = stats.binom.cdf(C, sizes[~np.isnan(sizes)], failing)
    return risks.mean(), np.sqrt(np.mean(np.diff(risks) ** 2) / 2 / len(risks))


def study(family, layout, is_censored, count, rng):
    truth, apart = TRUTHS[family], None
    stop = truth.median() if is_censored else np.inf
    for variation in VARIATIONS:
        histories = draw(truth, layout, variation, stop, count, rng)
        # No lot's scale can move a plan from complete lots, so one set of plans serves them all.
        if is_censored or apart is None:
            apart = designed(histories, family, stop, pooled=False)
        some = np.s_[rng.integers(POOLED_EVERY) :: POOLED_EVERY]
        pooled = designed(histories[some], family, stop, pooled=True)
        for (i, way), (j, (percent, time)) in product(enumerate(WAYS), enumerate(REQUIREMENTS)):
            failing = truth.cdf(time * truth.ppf(percent / 100))
            risk, error = long_run_risk(apart[:, i, j], failing)
            pooled_risk, pooled_error = long_run_risk(pooled[:, i, j], failing)
            ratio = np.nanmedian(apart[some, i, j] / pooled[:, i, j]) if variation == 0 else None
            yield (
                {"lots": "{} of {}".format(*layout), "variation": variation, "family": way}
                | {"history": "half censored" if is_censored else "complete", "truth": family}
                | {"test": f"B{percent} x {time:g}", "risk": risk, "error": error}
                | {"pooled_risk": pooled_risk, "pooled_error": pooled_error, "units_ratio": ratio}
                | {"refused": np.isnan(apart[:, i, j]).mean()}
            )


def greatest(rows, prefix=""):
    worst = max(rows, key=lambda row: row[f"{prefix}risk"])
    return f"{worst[f'{prefix}risk']:.1%} ± {100 * worst[f'{prefix}error']:.1f}"


def report(rows):
    def having(**values):
        return [row for row in rows if values.items() <= row.items()]

    pooled = " | ".join(f"Pooled, {variation:.0%}" for variation in VARIATIONS)
    print(f"| Lots | History | Family | Greatest risk | Median risk | {pooled} | Units if alike |")
    print("|---" * 9 + "|")
    for lots, history, way in dict.fromkeys((r["lots"], r["history"], r["family"]) for r in rows):
        key = {"lots": lots, "history": history, "family": way}
        extra = np.median([row["units_ratio"] for row in having(**key, variation=0)]) - 1
        cells = [
            *(*key.values(), greatest(having(**key))),
            f"{np.median([row['risk'] for row in having(**key)]):.1%}",
            *(greatest(having(**key, variation=each), "pooled_") for each in VARIATIONS),
            f"{extra:+.0%}",
        ]
        print(f"| {' | '.join(cells)} |")
    over = [row for row in rows if row["risk"] > TARGET]
    print(f"\n{len(over)} of {len(rows)} cases are above the target of {TARGET:.1%}.")
    for row in over:
        print("MISSED:", *list(row.values())[:6], greatest([row]), sep="  ")
    extra = np.median([row["units_ratio"] for row in having(history="complete", variation=0)]) - 1
    verdict = "met" if extra <= MOST_EXTRA_UNITS else "MISSED"
    print(f"Complete lots that are alike take {extra:+.1%} units in the median case: {verdict}.")
    refused = [row["refused"] for row in rows]
    print(f"Histories with no plan: {np.mean(refused):.1%}, and at most {max(refused):.0%}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--histories", type=int, default=160)
    parser.add_argument("--csv", type=argparse.FileType("w"), help="Write every case here.")
    options = parser.parse_args()
    rows = []
    for seed, (layout, is_censored, family) in enumerate(product(LAYOUTS, (False, True), TRUTHS)):
        rows += study(family, layout, is_censored, options.histories, np.random.default_rng(seed))
    if options.csv:
        writer = csv.DictWriter(options.csv, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    report(rows)


if __name__ == "__main__":
    main()

"""Histories of several lots, and their likelihood in closed form. Nothing here calls a fitter."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, optimize, special, stats

from qcplan import Sample


def history(sizes, seed, *, truth=None, variation=0.3, stop=np.inf):
    """Lots of these sizes, whose log scales have the standard deviation `variation`."""
    rng, lots = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    lives = (truth or stats.weibull_min(3, scale=1000)).rvs(len(lots), random_state=rng)
    lives *= np.exp(variation * rng.normal(size=len(sizes)))[lots]
    return replace(Sample.of(np.minimum(lives, stop), lives <= stop), lots=lots)


def rows_of_lots(sample):
    names = np.array(sample.lots)
    return [names == name for name in dict.fromkeys(sample.lots)]


def weibull_log_likelihood(sample, shape, factors=1.0):
    """Each lot's log scale is integrated out, which leaves a gamma integral.

    A lot with r failures x among times t gives b^(r - 1) Γ(r) Π x^(b - 1) / (Σ t^b)^r. An hour of
    a row counts as `factors` hours, and a unit's exposure before its entry is taken off the sum.
    """
    factors = np.broadcast_to(factors, sample.start.shape)
    times, total = sample.start * factors / 1000, 0.0
    entries = 0 * times if sample.entry is None else sample.entry * factors / 1000
    for rows in rows_of_lots(sample):
        failed = rows & (sample.end < np.inf)
        if r := sample.counts[failed].sum():
            exposure = sample.counts[rows] @ (times[rows] ** shape - entries[rows] ** shape)
            logs = (shape - 1) * np.log(times[failed]) + np.log(factors[failed] / 1000)
            total += (r - 1) * np.log(shape) + special.gammaln(r) - r * np.log(exposure)
            total += sample.counts[failed] @ logs
    return total


def peak_and_interval(log_likelihood, low=0.2, high=30):
    """The likeliest value, and where the log-likelihood has fallen by half of chi-squared's 95%."""
    found = optimize.minimize_scalar(
        lambda x: -log_likelihood(x), bounds=(low, high), options={"xatol": 1e-9}
    )
    floor = -found.fun - stats.chi2.ppf(0.95, 1) / 2
    ends = [optimize.brentq(lambda x: log_likelihood(x) - floor, found.x, e) for e in (low, high)]
    return found.x, ends


def normal_scales_log_likelihood(sample, law, shape):
    """Integrate over each lot's log scale, their mean and their deviation, on plain grids.

    The prior is flat in the mean, and in asinh of the deviation over a lot's standard error.
    """
    step, end = 0.03, sample.end[:, None]
    lot = law(shape, scale=1000 * np.exp(np.arange(-5, 4, step)))
    start, entry = sample.start[:, None], 0 if sample.entry is None else sample.entry[:, None]
    with np.errstate(all="ignore"):
        chances = np.where(start == end, lot.pdf(start), lot.sf(start) - lot.sf(end)) / lot.sf(
            entry
        )
        logs = np.log(np.nan_to_num(chances, posinf=0) + 1e-200)
    logs = np.array([sample.counts[rows] @ logs[rows] for rows in rows_of_lots(sample)])
    has_failure = [(sample.end[rows] < np.inf).any() for rows in rows_of_lots(sample)]
    bends = [-np.diff(row, 2)[row.argmax() - 1] for row in logs[has_failure]]
    deviations = np.sinh(np.arange(0.1, 4, 0.2)) / np.sqrt(np.mean(bends))
    tops = logs.max(axis=1, keepdims=True)
    averages = [
        ndimage.gaussian_filter1d(np.exp(logs - tops), sd, mode="nearest") for sd in deviations
    ]
    return special.logsumexp(np.log(np.array(averages) + 1e-200).sum(axis=1)) + tops.sum()

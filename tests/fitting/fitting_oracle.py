"""Every objective written again from its definition, with scipy.stats and none of qcplan."""

import itertools

import numpy as np
from scipy import optimize, stats

_SCIPY = {
    "weibull": lambda shape, scale: (stats.weibull_min, shape, 0, scale),
    "ge": lambda shape, scale: (stats.exponweib, shape, 1, 0, scale),
    "gamma": lambda shape, scale: (stats.gamma, shape, 0, scale),
    "lognormal": lambda shape, scale: (stats.lognorm, shape, 0, scale),
    "normal": lambda mean, sd: (stats.norm, mean, sd),
    "exponential": lambda scale: (stats.expon, 0, scale),
    "rayleigh": lambda scale, location=0: (stats.rayleigh, location, scale),
    "loglogistic": lambda shape, scale: (stats.fisk, shape, 0, scale),
    "burr": lambda shape, tail, scale: (stats.burr12, shape, tail, 0, scale),
    "expweibull": lambda shape, power, scale: (stats.exponweib, power, shape, 0, scale),
}


def scipy_value(name, params, function, *at):
    family, *arguments = _SCIPY[name](**params)
    with np.errstate(all="ignore"):
        return getattr(family, function)(*at, *arguments)


def loglik(name, params, sample):
    """Parameters may be arrays of one shape, which the result then has."""
    params = {key: np.asarray(value)[..., None] for key, value in params.items()}
    start, end, counts = sample.start, sample.end, sample.counts
    exact, survived = start == end, end == np.inf
    vague, total = ~(exact | survived), 0.0
    with np.errstate(all="ignore"):
        for rows, function in ((exact, "logpdf"), (survived, "logsf")):
            if rows.any():
                total = total + scipy_value(name, params, function, start[rows]) @ counts[rows]
        if vague.any():
            before = np.where(start[vague] > 0, scipy_value(name, params, "cdf", start[vague]), 0)
            inside = scipy_value(name, params, "cdf", end[vague]) - before
            total = total + np.log(inside) @ counts[vague]
    return total


def johnson_ranks(sample):
    """Failure times and adjusted ranks, unit by unit (Abernethy, The New Weibull Handbook)."""
    rows = zip(sample.start, sample.end == np.inf, sample.counts, strict=True)
    units = sorted((time, survived) for time, survived, count in rows for _ in range(int(count)))
    rank, times, ranks = 0.0, [], []
    for index, (time, survived) in enumerate(units):
        if not survived:
            rank += (len(units) + 1 - rank) / (1 + len(units) - index)
            times.append(time)
            ranks.append(rank)
    return np.array(times), np.array(ranks)


def objective(name, method, sample):
    """What the method maximises, as a function of the parameters."""
    if method == "mle":
        return lambda params: loglik(name, params, sample)
    (times, j), n = johnson_ranks(sample), sample.units
    weights = (n + 1) ** 2 * (n + 2) / (j * (n - j + 1)) if method == "wls" else np.ones(len(j))

    def score(params):
        params = {key: np.asarray(value)[..., None] for key, value in params.items()}
        return -((scipy_value(name, params, "cdf", times) - j / (n + 1)) ** 2) @ weights

    return score


def gain_nearby(name, method, sample, params, free):
    """How much the best of many neighbours beats `params`, relative to the objective's size."""
    directions = np.array([*itertools.product([-1, -0.3, 0, 0.3, 1], repeat=len(free))])
    steps = np.concatenate([size * directions for size in (1e-5, 1e-3, 0.03, 0.3)])
    moved = {key: params[key] * np.exp(steps[:, axis]) for axis, key in enumerate(free)}
    score = objective(name, method, sample)
    here = score(params)
    assert np.isfinite(here)
    return (np.nanmax(score({**params, **moved})) - here) / max(abs(here), 1e-3)


def optimum(score, start):
    """The peak over the logs of the parameters in `start`, by Nelder and Mead's method."""

    def cost(logs):
        return -np.nan_to_num(score(dict(zip(start, np.exp(logs), strict=True))), nan=-1e300)

    options = {"xatol": 1e-8, "fatol": 1e-9, "maxfev": 4000}
    result = optimize.minimize(
        cost, np.log([*start.values()]), method="Nelder-Mead", options=options
    )
    return dict(zip(start, np.exp(result.x), strict=True))

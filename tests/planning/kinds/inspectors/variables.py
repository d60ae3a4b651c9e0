"""Measurements are drawn by numpy, from a normal lot that scipy.stats places."""

import re
from functools import cache

from scipy import optimize, stats

import qcplan

RISKS = "--kind variables --aql 2% --rql 15%"
DESIGNS = [
    f"{RISKS} --lower-limit -3",
    f"{RISKS} --lower-limit 10 --upper-limit 15 --sigma 1",
    f"{RISKS} --lower-limit 10 --upper-limit 15 --unit mm",
    "--lower-limit 10 --upper-limit 15 --reliability 95% --confidence 95% -n 30",
    "--lower-limit -3 -n 10 -k 1.72",
]


@cache
def lot(low, high, sigma, p, side):
    """Its mean and standard deviation. With two limits, the split that is worst for `side`."""
    if high is None:
        return low + stats.norm.isf(p), 1.0
    if sigma:
        outside = lambda mean: stats.norm.cdf(low, mean) + stats.norm.sf(high, mean) - p  # noqa: E731
        return optimize.brentq(outside, low, (low + high) / 2), sigma
    near, far = stats.norm.isf([p / 2, p / 2] if side == "consumer" else [p, p * 1e-9])
    return low + (high - low) * near / (near + far), (high - low) / (near + far)


def inspect(plan, side, rng):
    asked = plan.requirement
    mean, sd = lot(asked.lower_limit, asked.upper_limit, asked.sigma, getattr(plan, side).p, side)
    values = rng.normal(mean, sd, plan.n)
    return qcplan.judge(plan, mean=values.mean(), sd=values.std(ddof=1)).verdict


def promises(text):
    def printed(pattern):
        return [float(each) for each in re.search(pattern, text).groups()]

    (n,) = printed(r"Measure (\d+) units")
    if "their mean is at least" in text:
        low, high = printed(r"at least ([\d.]+) and at most (\d+\.\d+)")
        passing, failing = [f"--mean {low}", f"--mean {high}"], [low - 0.001, high + 0.001]
        failing = [f"--mean {mean}" for mean in failing]
    elif "both" in text:
        low, high, both, k = printed(
            r"mean - (\d+).*?\((\d+) - mean.*?at least (\d+\.\d+).*?below (\d+\.\d+)"
        )
        middle, half = (low + high) / 2, (high - low) / 2
        passing = [f"--mean {middle} --sd {half / both}"]
        failing = [f"--mean {middle} --sd {half / (both - 2e-4)}"]
        failing.append(f"--mean {low + (k - 2e-4) / 100} --sd 0.01")
    else:
        minus_low, k = printed(r"Q = \(mean \+ (\d+)\) / s is at least (\d+\.\d+)")
        passing, failing = ([f"--mean {2 * q - minus_low} --sd 2"] for q in (k, k - 1e-4))
    for results in passing:
        yield f"{results} --tested {n}", "accept"
        yield f"{results} --tested {n - 1}", "continue"
    for results in failing:
        yield results, "reject"

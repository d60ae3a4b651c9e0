"""The true consumer's risk of variables plans that allow for a skewness of 0.5, and state 10%.

Lots at the quality to reject are drawn from scipy.stats, with their long tail toward a limit. With
two limits the bad units are also split between them, and the worst split is shown.
"""

import numpy as np
from scipy import optimize, stats

from qcplan.tasks.design import DesignRequest

SKEW, TARGET, LOTS, AT_ONCE = 0.5, 0.11, 100_000, 10_000
TRUTHS = {
    "gamma": stats.gamma(4 / SKEW**2),
    "lognormal": stats.lognorm(
        optimize.brentq(lambda s: stats.lognorm.stats(s, moments="s") - SKEW, 0.01, 1)
    ),
}
ONE, TWO = {"upper_limit": 10}, {"lower_limit": -10, "upper_limit": 10}
PLANS = {
    "1% against 5%": {"aql": 0.01, "rql": 0.05, **ONE},
    "1% against 5%, two limits": {"aql": 0.01, "rql": 0.05, **TWO},
    "1% against 5%, sigma known": {"aql": 0.01, "rql": 0.05, "sigma": 1, **ONE},
    "0.1% against 1%": {"aql": 0.001, "rql": 0.01, **ONE},
    "0.1% against 1%, sigma known": {"aql": 0.001, "rql": 0.01, "sigma": 1, **ONE},
    "1 ppm against 0.1%": {"aql": 1e-6, "rql": 0.001, **ONE},
    "0.01% against 1%": {"aql": 0.0001, "rql": 0.01, **ONE},
    "2.5% against 10%": {"aql": 0.025, "rql": 0.1, **ONE},
    "1% against 20%, two limits": {"aql": 0.01, "rql": 0.2, **TWO},
    "1% against 40%": {"aql": 0.01, "rql": 0.4, **ONE},
}
# The share of the bad units that lie in the short tail, beyond a second limit.
SPLITS = (0, 0.1, 0.3, 0.5, 0.9, 1)


def true_risk(plan, truth, rng):
    """The share of simulated lots that pass."""
    asked, means, sds = plan.requirement, [], []
    for _ in range(LOTS // AT_ONCE):
        values = truth.rvs((AT_ONCE, plan.n), random_state=rng)
        means.append(values.mean(axis=1))
        sds.append(values.std(axis=1, ddof=1))
    mean, sd = np.concatenate(means), truth.std() if asked.sigma else np.concatenate(sds)
    if asked.lower_limit is None:
        return np.mean((truth.isf(asked.rql) - mean) / sd >= plan.k)

    def outside(q):
        """The unbiased estimate of the share beyond a limit (Lieberman and Resnikoff, 1955)."""
        half = plan.n / 2 - 1
        return stats.beta.cdf(0.5 - q * np.sqrt(plan.n) / (2 * (plan.n - 1)), half, half)

    risks = []
    for split in SPLITS:
        lower = truth.ppf(split * asked.rql) if split else -np.inf
        qs = np.array([mean - lower, truth.isf((1 - split) * asked.rql) - mean]) / sd
        risks.append(np.mean(outside(qs).sum(axis=0) <= outside(plan.k)))
    return max(risks)


def main():
    rng = np.random.default_rng(0)
    print("| Plan | Units | Gamma | Lognormal | Target | Without `--skew`: units | Gamma |")
    print("|---" * 7 + "|")
    for name, inputs in PLANS.items():
        plan, plain = (
            DesignRequest(kind="variables", skew=s, **inputs).plan() for s in (SKEW, None)
        )
        risks = [true_risk(plan, truth, rng) for truth in TRUTHS.values()]
        verdict = "met" if max(risks) <= TARGET else "MISSED"
        cells = [name, str(plan.n), *(f"{risk:.1%}" for risk in risks), f"{TARGET:.0%}: {verdict}"]
        cells += [str(plain.n), f"{true_risk(plain, TRUTHS['gamma'], rng):.0%}"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

"""Posteriors against scipy.stats.invgamma, Student's t, and integrals by scipy.integrate."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, special, stats

from fitting import fitting_oracle as oracle
from fitting.fitting_cases import (
    BEARING_TIMES,
    FAMILY,
    SHOCK_ABSORBERS,
    mixed_sample,
    typical_times,
)
from qcplan.fitting.fit import fit
from qcplan.guards.errors import FitError
from qcplan.lifetimes.sample import Sample
from qcplan_distributions import Exponential, Gamma, Rayleigh, Weibull

LEVELS = [0.025, 0.5, 0.975]
PRIORS = {"jeffreys": (0, 0), "power:4": (3, 0), "power:0": (-1, 0), "invgamma:3,9e5": (3, 9e5)}
CONJUGATE = {
    "weibull": (Weibull(shape=1.3), lambda t: t**1.3),
    "rayleigh": (Rayleigh(location=6000), lambda t: (t - 6000) ** 2),
    "exponential": (Exponential(), lambda t: t),
}
DIVISORS = {
    "squared": lambda a: a - 1,
    "quadratic": lambda a: a + 1,
    "mlinex:2": lambda a: np.sqrt(a * (a + 1)),
    "mlinex:-1": lambda a: a - 1,
    "mlinex:0.5": lambda a: (special.gamma(a + 0.5) / special.gamma(a)) ** 2,
}


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("name", CONJUGATE)
def test_the_conjugate_posterior_is_inverse_gamma(name, prior):
    known, exposure = CONJUGATE[name]
    a, b = np.add(PRIORS[prior], [11, exposure(SHOCK_ABSORBERS.start).sum()])
    for loss, divisor in DIVISORS.items():
        result = fit(SHOCK_ABSORBERS, known, "bayes", prior=prior, loss=loss)
        assert result.distribution.derived_params["theta"] == approx(b / divisor(a), rel=1e-12)
    low, median, high = stats.invgamma.ppf(LEVELS, a, scale=b)
    assert result.posterior["theta"] == approx((b / (a - 1), median), rel=1e-5)
    used = exposure(15000)
    expected = ((1 + used / b) ** -a, np.exp(-used / low), np.exp(-used / high))
    assert result.reliability(15000) == approx(expected, rel=1e-5)


@pytest.mark.parametrize("loss", [None, "quadratic", "mlinex:2"])
@pytest.mark.parametrize("name", CONJUGATE)
def test_minimax_is_jeffreys_under_its_loss(name, loss):
    known, exposure = CONJUGATE[name]
    theta = fit(SHOCK_ABSORBERS, known, "minimax", loss=loss).distribution.derived_params["theta"]
    assert theta == approx(
        exposure(SHOCK_ABSORBERS.start).sum() / DIVISORS[loss or "quadratic"](11)
    )


@pytest.mark.parametrize("a", [0.2, 1, 1.05, 2, 1e4, 1e11])
@pytest.mark.parametrize("confidence", [0.9, 0.999999])
def test_a_proper_prior_needs_no_failures(a, confidence):
    sample, options = Sample.of([100], [0], [20]), {"prior": f"invgamma:{a},500"}
    result = fit(sample, "exponential", "bayes", loss="quadratic", confidence=confidence, **options)
    limits = stats.invgamma.interval(confidence, a, scale=2500)
    assert result.intervals["scale"] == approx(limits, rel=1e-3)
    assert result.posterior["theta"].mean == (approx(2500 / (a - 1), rel=1e-5) if a > 1 else None)
    assert result.reliability(50).value == approx(np.exp(-a * np.log1p(50 / 2500)), rel=1e-5)


def test_a_posterior_that_outruns_its_grid_is_warned_about_or_refused():
    survivors = Sample.of([100], [0], [20])
    result = fit(survivors, "exponential", "bayes", loss="quadratic", prior="invgamma:0.01,500")
    assert "cut off" in " ".join(result.warnings)
    # As its tail grows the Burr becomes a Weibull, so a small sample's posterior is improper.
    with pytest.raises(FitError, match="no finite estimate"):
        fit(typical_times("burr", 12), FAMILY["burr"], "bayes")


@pytest.mark.parametrize("k", [1e-6, 2, -1])
def test_mlinex_keeps_its_digits_among_many_failures(k):
    """The divisor is a + (K - 1) / 2, but for a term in 1 / a."""
    result = fit(Sample.of([5], counts=[1e9]), "exponential", "minimax", loss=f"mlinex:{k}")
    assert result.distribution.scale == approx(5e9 / (1e9 + (k - 1) / 2), rel=1e-12)


def test_lindley_warns_when_a_prior_drags_it_from_the_mle():
    assert not fit(BEARING_TIMES, "weibull", "lindley").warnings
    result = fit(BEARING_TIMES, Weibull(shape=2), "lindley", prior="invgamma:10,1000")
    assert "Lindley's approximation is rough" in " ".join(result.warnings)


def test_one_failure_has_no_posterior_mean():
    for known in (Exponential(), Gamma(shape=1)):
        with pytest.raises(FitError, match="`method="):
            fit([100], known, "bayes")


@pytest.mark.parametrize("size", [1, 2, 23])
def test_quadrature_finds_the_gamma_scales_inverse_gamma(size):
    times = BEARING_TIMES[:size]
    result = fit(times, Gamma(shape=1.5), "bayes", prior="invgamma:0.5,7")
    exact = stats.invgamma(1.5 * size + 0.5, scale=times.sum() + 7)
    assert result.distribution.scale == approx(exact.mean(), rel=1e-6)
    assert result.intervals["scale"] == approx(exact.interval(0.95), rel=1e-4)


@pytest.mark.parametrize("size", [3, 5, 23])
@pytest.mark.parametrize("name", ["normal", "lognormal"])
def test_the_normal_posterior_is_students_t(name, size):
    times = BEARING_TIMES[:size]
    into, back = (np.log, np.exp) if name == "lognormal" else (np.asarray, np.asarray)
    centre, spread = ("scale", "shape") if name == "lognormal" else ("mean", "sd")
    result, mean, sd = fit(times, name, "bayes"), into(times).mean(), into(times).std(ddof=1)
    params, error = result.distribution.params, sd / np.sqrt(size)
    assert params[centre] == approx(back(mean), rel=1e-5)
    limits = back(stats.t.interval(0.95, size - 1, mean, error))
    assert result.intervals[centre] == approx(limits, rel=2e-4)
    high, median, low = sd * np.sqrt((size - 1) / stats.chi2.ppf(LEVELS, size - 1))
    assert (params[spread], *result.intervals[spread]) == approx((median, low, high), rel=1e-4)
    surviving = stats.t.sf(into(20.0), size - 1, mean, error * np.sqrt(size + 1))
    assert result.reliability(20).value == approx(surviving, rel=1e-5)
    # B10's limits are the classical tolerance limits, from the noncentral t.
    factors = stats.nct.ppf([0.975, 0.025], size - 1, stats.norm.ppf(0.9) * np.sqrt(size))
    assert into(result.b_life(10)[1:]) == approx(mean - factors * error, abs=2e-3 * sd)


@pytest.mark.parametrize("size", [4, 23])
@pytest.mark.parametrize(("a", "b", "c", "d"), [(0, 0, 0, 0), (2, 3000, 0, 0), (1.2, 1.5, 4, 5)])
def test_the_weibull_posterior_with_theta_integrated_out(size, a, b, c, d):
    """Given the shape, theta is inverse gamma, which leaves one integral for scipy."""
    times = BEARING_TIMES[:size]
    options = {"prior": f"invgamma:{a},{b}" if a else None}
    options["shape_prior"] = f"invgamma:{c},{d}" if c else None
    result = fit(times, "weibull", "bayes", **options)
    k = np.geomspace(1e-3, 60, 4001)
    total = (times ** k[:, None]).sum(axis=1) + b
    # 1 / (shape scale) is 1 / (shape^2 theta); a prior on theta leaves 1 / shape.
    logs = (size - c - (1 if a else 2)) * np.log(k) - d / k + k * np.log(times).sum()
    density = np.exp((logs := logs - (size + a) * np.log(total)) - logs.max())
    density /= integrate.simpson(density, x=k)

    def mean(values):
        return integrate.simpson(values * density, x=k)

    def scale_at(level):
        def below(log_scale):
            return mean(special.gammaincc(size + a, total * np.exp(-k * log_scale)))

        return np.exp(optimize.brentq(lambda x: below(x) - level, 0, 200))

    low, median, high = np.interp(LEVELS, integrate.cumulative_simpson(density, x=k), k[1:])
    assert result.posterior["shape"] == approx((mean(k), median), rel=1e-4)
    assert result.intervals["shape"] == approx((low, high), rel=2e-4)
    low, median, high = map(scale_at, LEVELS)
    assert result.posterior["scale"] == (None, approx(median, rel=1e-4))
    assert result.intervals["scale"] == approx((low, high), rel=1e-3)
    assert result.reliability(30).value == approx(
        mean((1 + 30**k / total) ** -(size + a)), rel=1e-5
    )


@pytest.mark.parametrize("name", ["ge", "gamma", "loglogistic"])
def test_censored_posteriors_against_simpsons_rule(name):
    sample = mixed_sample(name, 10)
    result = fit(sample, FAMILY[name], "bayes")
    axes = {k: np.log(v) + np.linspace(-3, 3, 151) for k, v in result.distribution.params.items()}
    grid = dict(zip(axes, np.exp(np.meshgrid(*axes.values(), indexing="ij")), strict=True))
    density = np.exp(oracle.loglik(name, grid, sample) - result.loglik)
    for axis, (key, logs) in enumerate(axes.items()):
        below = integrate.cumulative_simpson(density.sum(axis=1 - axis), x=logs, initial=0)
        scores = stats.norm.ppf(np.clip(below / below[-1], 1e-12, 1 - 1e-12))
        low, median, high = np.exp(np.interp(stats.norm.ppf(LEVELS), scores, logs))
        assert result.distribution.params[key] == approx(median, rel=1e-3)
        assert result.intervals[key] == approx((low, high), rel=1e-3)
    surviving = np.average(oracle.scipy_value(name, grid, "sf", 50), weights=density)
    assert result.reliability(50).value == approx(surviving, rel=1e-4)
    assert result.posterior["shape"].mean == approx(
        np.average(grid["shape"], weights=density), 1e-4
    )


def test_a_sharp_prior_on_the_shape_is_a_known_shape():
    result = fit(BEARING_TIMES, "weibull", "bayes", shape_prior="invgamma:1e9,2e9")
    theta = stats.invgamma.median(23, scale=(BEARING_TIMES**2).sum())
    assert dict(result.distribution.params) == approx({"shape": 2, "scale": theta**0.5}, rel=1e-5)


def test_lindley_on_the_bearings():
    """From the expansion with analytic derivatives; the exact posterior mean is 2.0347."""
    assert fit(BEARING_TIMES, "weibull", "lindley").distribution.shape == approx(2.0357, abs=5e-5)


@pytest.mark.parametrize(("prior", "power"), [(None, 1), ("power:3", 3)])
@pytest.mark.parametrize("count", [1, 1000])
def test_lindley_has_a_closed_form_for_the_exponential(prior, power, count):
    """With l''' = 4n / scale^3, the expansion is the MLE times 1 + (2 - power) / n."""
    result = fit(
        Sample.of(BEARING_TIMES, counts=[count] * 23), "exponential", "lindley", prior=prior
    )
    shift = result.distribution.scale / BEARING_TIMES.mean() - 1
    assert shift == approx((2 - power) / (23 * count), rel=1e-3)

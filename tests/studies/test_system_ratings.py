"""Systems of known parts, against closed forms and scipy's own integrals."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from qcplan.guards.errors import InputError
from qcplan.plugin import Distribution, Parameter
from qcplan.studies.rating import rate_system
from qcplan.studies.system import System, log_reliability
from qcplan_distributions import Exponential, Gamma, Lognormal, Normal, Rayleigh, Weibull

SHARES = np.array([1e-7, 0.001, 0.1, 0.5, 0.9, 0.999])


class GammaByCdf(Distribution):
    name = "gamma-by-cdf"
    parameters = (Parameter("shape"), Parameter("scale"))

    def cdf(self, t):
        return special.gammainc(self.shape, t / self.scale)


class GammaByShape(Gamma):
    """Its quality parameter does not merely stretch time."""

    quality = "shape"


class Lomax(Distribution):
    name = "lomax"
    parameters = (Parameter("shape"), Parameter("scale"))

    def cdf(self, t):
        return 1 - (1 + t / self.scale) ** -self.shape


class Lumpy(Distribution):
    """One unit in 100 fails within a millionth of the scale: a spike that no grid finds."""

    name = "lumpy"
    parameters = (Parameter("scale"),)

    def cdf(self, t):
        return 0.01 * special.ndtr((t / self.scale - 2) * 1e6) - 0.99 * np.expm1(-t / self.scale)


class Mixture(Distribution):
    """Early failures, a gap, and then wear-out."""

    name = "mixture"
    parameters = (Parameter("scale"),)

    def cdf(self, t):
        return -0.3 * np.expm1(-20 * t / self.scale) - 0.7 * np.expm1(-((t / self.scale) ** 6))


def values(system, part, times):
    return [row.value for row in rate_system(system, part, at=times).reliability]


@pytest.mark.parametrize(
    ("redundancy", "formula"),
    [
        ("active", lambda r: (1 - (1 - r) ** 3) ** 4),
        ("system", lambda r: 1 - (1 - r**4) ** 3),
    ],
)
def test_parallel_spares_follow_the_textbook_formulas(redundancy, formula):
    times = np.array([0, 1, 5, 12])
    expected = formula(stats.weibull_min.sf(times, 1.5, scale=10))
    found = values(System(4, 2, redundancy), Weibull(shape=1.5, scale=10), times)
    assert found == pytest.approx(expected, rel=1e-12)


def test_both_tails_keep_their_digits():
    # To first order, a pair survives with 2 R late in life, and fails with F squared early.
    logs = log_reliability(System(1, 1), Exponential(scale=1), np.array([1e-12, 200.0]))
    assert logs == pytest.approx([-1e-24, math.log(2) - 200], rel=1e-10, abs=0)


@pytest.mark.parametrize(("components", "spares"), [(1, 1), (3, 2), (100_000, 4), (2, 50)])
def test_standby_exponential_parts_give_the_gamma_distribution(components, spares):
    times = stats.gamma.ppf(-np.expm1(np.log1p(-SHARES) / components), spares + 1, scale=30)
    found = values(System(components, spares, "standby"), Exponential(scale=30), times)
    assert found == pytest.approx(1 - SHARES, abs=1e-6)


@pytest.mark.parametrize(
    ("part", "total"),
    [
        (Gamma(shape=0.05, scale=7), stats.gamma(0.2, scale=7)),
        (Gamma(shape=0.5, scale=1e-40), stats.gamma(2, scale=1e-40)),
        (GammaByCdf(shape=0.5, scale=7), stats.gamma(2, scale=7)),
        (Gamma(shape=1e7, scale=7), stats.gamma(4e7, scale=7)),
        (Normal(mean=100, sd=3), stats.norm(400, 6)),
        (Normal(mean=1e4, sd=0.01), stats.norm(4e4, 0.02)),
    ],
)
def test_standby_in_families_whose_sums_are_known(part, total):
    times = np.array([0, *total.ppf(SHARES), 1e3 * total.median()])
    found = values(System(3, 3, "standby"), part, times)
    assert found == pytest.approx(total.sf(times) ** 3, abs=1e-6)


@pytest.mark.parametrize(
    ("part", "one"),
    [
        (Weibull(shape=0.3, scale=10), stats.weibull_min(0.3, scale=10)),
        (Weibull(shape=12, scale=10), stats.weibull_min(12, scale=10)),
        (Lognormal(shape=2.5, scale=10), stats.lognorm(2.5, scale=10)),
        (Rayleigh(scale=2, location=50), stats.rayleigh(50, 2)),
    ],
)
def test_one_standby_spare_matches_direct_integration(part, one):
    times = 2 * one.ppf([0.1, 0.6, 0.95])

    def survival(t):
        # Both lives exceed t / 2, or the shorter one is at some quantile p below that.
        rest = integrate.quad(lambda p: one.sf(t - one.ppf(p)), 0, one.cdf(t / 2), epsabs=1e-9)
        return one.sf(t / 2) ** 2 + 2 * rest[0]

    found = values(System(1, 1, "standby"), part, times)
    assert found == pytest.approx([survival(t) for t in times], abs=1e-6)


@pytest.mark.parametrize("family", [Gamma, GammaByShape])
def test_standby_over_arrays_of_parameters(family):
    shapes, scales = np.array([[0.4], [3.0], [0.4]]), np.array([0.5, 2.0, 9.0, 30.0])
    times = np.array([0.0, 1.0, 20.0])
    logs = log_reliability(System(2, 2, "standby"), family(shape=shapes, scale=scales), times)
    expected = stats.gamma.sf(times[:, None, None], 3 * shapes, scale=scales) ** 2
    np.testing.assert_allclose(np.exp(logs), expected, atol=1e-6)


@pytest.mark.parametrize("spares", [1, 2])
@pytest.mark.parametrize("part", [Lumpy(scale=1), Weibull(shape=1e-4, scale=1)])
def test_a_convolution_that_does_not_settle_is_refused(part, spares):
    with pytest.raises(InputError, match="cannot be computed accurately"):
        rate_system(System(1, spares, "standby"), part, at=3)


@pytest.mark.parametrize(
    ("system", "part", "expected"),
    [
        # The least of K Weibull lives is Weibull, with its scale over K ** (1 / shape).
        (System(1000), Weibull(shape=0.5, scale=3), 3 * math.gamma(3) / 1000**2),
        # The greatest of m exponential lives has the mean 1 + 1/2 + ... + 1/m.
        (System(1, 50), Exponential(scale=2), 2 * sum(1 / k for k in range(1, 52))),
        (System(4, 2, "system"), Exponential(scale=8), 2 * (1 + 1 / 2 + 1 / 3)),
        (System(1, 3, "standby"), Weibull(shape=2, scale=5), 20 * math.gamma(1.5)),
        # The integral of ((1 + t) exp(-t)) ** 2.
        (System(2, 1, "standby"), Exponential(scale=1), 1.25),
        # The lesser of two normal lives has the mean mu - sigma / sqrt(pi).
        (System(2), Normal(mean=10, sd=1), 10 - 1 / math.sqrt(math.pi)),
        (System(2, 3, "standby"), Normal(mean=10, sd=1), 40 - 2 / math.sqrt(math.pi)),
        (System(4), Rayleigh(scale=2, location=50), 50 + math.sqrt(math.pi / 2)),
        # K Lomax lives in series are Lomax with K times the shape: scale / (shape - 1).
        (System(3), Lomax(shape=0.5, scale=1), 2.0),
    ],
)
def test_mean_lives_match_closed_forms(system, part, expected):
    assert rate_system(system, part).mean_life == pytest.approx(expected, rel=1e-6)


def test_a_mixture_matches_direct_integration():
    part = Mixture(scale=1)
    mean = integrate.quad(lambda t: (1 - part.cdf(t) ** 2) ** 3, 0, 3)[0]
    assert rate_system(System(3, 1), part).mean_life == pytest.approx(mean, rel=1e-6)

    def density(t):
        return 6 * math.exp(-20 * t) + 4.2 * t**5 * math.exp(-(t**6))

    failed = integrate.quad(lambda t: density(t) * part.cdf(1.5 - t), 0, 1.5)[0]
    assert values(System(1, 1, "standby"), part, 1.5) == pytest.approx([1 - failed], abs=1e-6)


@pytest.mark.parametrize("system", [System(), System(1, 2), System(2, 1, "standby")])
def test_an_infinite_mean_life_is_none_and_explained(system):
    rating = rate_system(system, Lomax(shape=0.4, scale=1))
    assert rating.mean_life is None
    assert "mean life" in rating.warnings[0]


@pytest.mark.parametrize(
    "call",
    [
        lambda: System(0),
        lambda: System(1, 51),
        lambda: System(1, 1, "warm"),
        lambda: rate_system("three", Exponential(scale=1)),
        lambda: rate_system(System(), Weibull(shape=2)),
        lambda: rate_system(System(), Weibull(shape=2, scale=[1, 2])),
        lambda: rate_system(System(), Exponential(scale=1), at=-1),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(InputError):
        call()

"""The built-in families. Expected values are scipy.stats's, or closed forms where named."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from harness import as_json
from qcplan.lifetimes.registry import family
from qcplan.plugin import check_family

NAMES = ("exponential", "gamma", "ge", "lognormal", "normal", "rayleigh", "weibull")
SHAPED = {
    "weibull": stats.weibull_min,
    "gamma": stats.gamma,
    "lognormal": stats.lognorm,
    "ge": lambda shape, scale: stats.exponweib(shape, 1, scale=scale),
}
PAIRS = [
    *(
        (family(name)(shape=shape, scale=1300), source(shape, scale=1300))
        for name, source in SHAPED.items()
        for shape in (0.4, 1.0, 2.7)
    ),
    (family("exponential")(scale=0.02), stats.expon(scale=0.02)),
    (family("rayleigh")(scale=30), stats.rayleigh(scale=30)),
    (family("rayleigh")(scale=30, location=12), stats.rayleigh(12, 30)),
    (family("normal")(mean=900, sd=70), stats.norm(900, 70)),
]
each_member = pytest.mark.parametrize(("member", "source"), PAIRS, ids=[repr(m) for m, _ in PAIRS])
LEVELS = np.array([1e-12, 1e-6, 0.01, 0.3, 0.5, 0.9, 0.999, 1 - 1e-9])


@each_member
def test_every_function_matches_scipy(member, source):
    t = source.ppf(LEVELS)
    assert_allclose(member.quantile(LEVELS), t, rtol=1e-7)
    assert_allclose(member.cdf(t), source.cdf(t), rtol=1e-10)
    # scipy's exponweib.sf is good to only nine digits near 1.
    assert_allclose(member.reliability(t), source.sf(t), rtol=1e-9)
    assert_allclose(member.pdf(t), source.pdf(t), rtol=1e-10)
    assert_allclose(member.log_pdf(t), source.logpdf(t), rtol=1e-10)
    assert_allclose(member.hazard(t), source.pdf(t) / source.sf(t), rtol=1e-9)
    logs = np.where(LEVELS < 0.5, np.log1p(-source.cdf(t)), source.logsf(t))
    assert_allclose(member.log_reliability(t), logs, rtol=1e-10)


@each_member
def test_moments_match_scipy(member, source):
    assert_allclose(member.moments(), source.stats("mvsk"), rtol=1e-6)


@each_member
def test_the_mode_is_where_scipys_density_peaks(member, source):
    grid = np.geomspace(*source.ppf([1e-5, 0.9]), 40_001)
    peak = source.pdf(grid).argmax()
    assert member.mode() == pytest.approx(grid[peak] if peak else 0.0, rel=1e-3)


@each_member
def test_at_zero_before_the_start_and_at_infinity(member, source):
    t = np.array([-np.inf, -5.0, 0.0, max(source.support()[0], 0), np.inf])
    assert_allclose(member.cdf(t), source.cdf(t))
    assert_allclose(member.reliability(t), source.sf(t))
    assert_allclose(member.log_reliability(t[[0, -1]]), [0, -np.inf])
    assert_allclose(member.pdf(t[[0, -1]]), 0)
    assert member.hazard(-5.0) == pytest.approx(source.pdf(-5.0))
    assert_allclose(member.quantile([0, 1]), source.support())


@pytest.mark.parametrize("name", ["weibull", "gamma", "ge"])
def test_the_density_at_zero_is_its_limit(name):
    # Each CDF starts as a multiple of t ** shape, and is the exponential's at shape 1.
    density = family(name)(shape=[0.5, 1, 2], scale=4).pdf(0)
    assert_allclose(density, [np.inf, 0.25, 0])


@pytest.mark.parametrize(
    ("name", "params", "t", "log_reliability", "hazard"),
    [
        # Closed forms. The gamma of shape 2 has R = (1 + t) exp(-t); ge tends to shape * exp(-t).
        ("weibull", {"shape": 2, "scale": 1}, 1e6, -1e12, 2e6),
        ("exponential", {"scale": 2}, 1e9, -5e8, 0.5),
        ("rayleigh", {"scale": 1}, 1e4, -5e7, 1e4),
        ("gamma", {"shape": 2, "scale": 1}, 2000, np.log(2001) - 2000, 2000 / 2001),
        ("ge", {"shape": 3, "scale": 1}, 2000, np.log(3) - 2000, 1),
        # Mills's ratio: the normal's hazard tends to z + 1 / z.
        ("normal", {"mean": 0, "sd": 1}, 1e8, special.log_ndtr(-1e8), 1e8),
        ("lognormal", {"shape": 0.01, "scale": 1}, np.e**10, special.log_ndtr(-1e3), 4.54000),
    ],
)
def test_far_beyond_where_reliability_underflows(name, params, t, log_reliability, hazard):
    member = family(name)(**params)
    assert member.log_reliability(t) == pytest.approx(log_reliability, rel=1e-9)
    assert member.hazard(t) == pytest.approx(hazard, rel=1e-5)


def test_the_normal_warns_only_of_real_weight_on_negative_lives():
    wide = as_json("describe --dist normal --param mean=100 --param sd=100")
    assert "15.9% of units a negative life" in wide["warnings"][0]  # Phi(-1) = 0.1587
    assert as_json("describe --dist normal --param mean=100 --param sd=10")["warnings"] == []


@pytest.mark.parametrize("name", NAMES)
def test_it_passes_the_conformance_suite_with_every_method_tried(name):
    report = check_family(name)
    assert (report.failures, report.warnings) == ((), ())

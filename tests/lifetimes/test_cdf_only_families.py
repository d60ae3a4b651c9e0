"""What a family gets from its CDF alone, against scipy.stats and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from lifetimes import sound_families as sound
from qcplan.lifetimes.description import describe
from qcplan.lifetimes.matching import failing_by, with_mean
from qcplan.plugin import Distribution, Parameter, ScipyDistribution

PAIRS = [
    (sound.LogLogistic(shape=9, scale=100), stats.fisk(9, scale=100)),
    (sound.PlainWeibull(shape=1.5, scale=1e-6), stats.weibull_min(1.5, scale=1e-6)),
    (sound.Burr(c=3, k=4, scale=1e9), stats.burr12(3, 4, scale=1e9)),
    (sound.ExponentiatedWeibull(power=0.5, shape=3, scale=7), stats.exponweib(0.5, 3, scale=7)),
    (sound.HalfLogistic(scale=5), stats.halflogistic(scale=5)),
    (sound.Logistic(centre=-40, spread=2), stats.logistic(-40, 2)),
    (sound.Logistic(centre=1e6, spread=2), stats.logistic(1e6, 2)),
    (sound.LogLocation(mu=7, sigma=0.4), stats.lognorm(0.4, scale=np.exp(7))),
    (sound.Fisk(shape=9, scale=100), stats.fisk(9, scale=100)),
    (sound.Fatigue(shape=0.5, scale=10, location=3), stats.fatiguelife(0.5, 3, 10)),
]
each_member = pytest.mark.parametrize(("member", "source"), PAIRS, ids=[repr(m) for m, _ in PAIRS])
LEVELS = np.array([1e-8, 1e-4, 0.1, 0.5, 0.9, 0.9999, 1 - 1e-7])


@each_member
def test_density_hazard_and_quantiles(member, source):
    t = source.ppf(LEVELS)
    assert_allclose(member.quantile(LEVELS), t, rtol=1e-7)
    assert_allclose(member.pdf(t), source.pdf(t), rtol=1e-5)
    assert_allclose(member.hazard(t), source.pdf(t) / source.sf(t), rtol=1e-5)
    assert_allclose(member.quantile([0, 1]), source.support())


@each_member
def test_moments_and_mode(member, source):
    mean, variance, *shape = source.stats("mvsk")
    assert_allclose(member.moments()[:2], [mean, variance], rtol=1e-6)
    assert_allclose(member.moments()[2:], shape, rtol=1e-4, atol=1e-6)
    assert source.pdf(member.mode()) >= source.pdf(
        source.ppf(np.linspace(0, 1, 999)[1:-1])
    ).max() * (1 - 1e-9)


@each_member
def test_random_lives_follow_the_cdf(member, source):
    assert stats.kstest(member.sample(500, np.random.default_rng(3)), source.cdf).pvalue > 0.01


@pytest.mark.parametrize("shape", [0.5, 1, 1.2, 2, 2.5, 3, 4, 4.5])
def test_only_the_moments_that_exist_are_shown(shape):
    # The log-logistic has E[T ** k] = 1 / sinc(k / shape) for k < shape, and no others.
    result = describe(sound.LogLogistic(shape=shape, scale=1))
    shown = (result.mean, result.variance, result.skewness, result.excess_kurtosis)
    assert [value is not None for value in shown] == [k < shape for k in (1, 2, 3, 4)]
    assert bool(result.warnings) == (shape <= 4)
    if shape > 1:
        assert result.mean == pytest.approx(1 / np.sinc(1 / shape), rel=1e-5)
    if shape > 2:
        variance = 1 / np.sinc(2 / shape) - 1 / np.sinc(1 / shape) ** 2
        assert result.variance == pytest.approx(variance, rel=1e-5)


def test_a_heavy_lower_tail_counts_too():
    class Student(sound.Logistic):
        def cdf(self, t):
            return special.stdtr(self.spread, t - self.centre)

    # With v degrees of freedom the variance is v / (v - 2), and for v = 1 there is no mean.
    assert Student(centre=0, spread=2.5).moments().variance == pytest.approx(5, rel=1e-5)
    assert np.isnan(Student(centre=0, spread=1).moments().mean)


def test_a_mixture_with_a_gap_has_the_right_mean():
    # Each Weibull part has the mean scale * gamma(1 + 1 / shape).
    unit = 0.4 * special.gamma(1.25) / 5 + 0.6 * special.gamma(7 / 6)
    assert sound.Mixture(weak=0.4, scale=10).moments().mean == pytest.approx(10 * unit, rel=1e-4)
    many = with_mean(sound.Mixture(weak=np.full(40, 0.4)), 1000)
    assert_allclose(many.scale, 1000 / unit, rtol=1e-4)


@pytest.mark.parametrize(("shape", "density"), [(0.5, np.inf), (1, 0.25), (2, 0)])
def test_a_noisy_cdf_has_the_right_density_at_zero(shape, density):
    member = sound.PlainWeibull(shape=shape, scale=4)
    assert member.pdf(0) == pytest.approx(density)
    assert member.mode() == pytest.approx(4 * max(1 - 1 / shape, 0) ** (1 / shape), rel=1e-5, abs=0)


@pytest.mark.parametrize("shape", [0.2, 50, 1e5])
def test_the_density_holds_however_steep_the_cdf(shape):
    source = stats.weibull_min(shape, scale=100)
    t = source.ppf(LEVELS)
    assert_allclose(sound.PlainWeibull(shape=shape, scale=100).pdf(t), source.pdf(t), rtol=1e-5)


def test_a_hazard_that_is_lost_in_rounding_is_not_given():
    hazard = sound.PlainWeibull(shape=1, scale=1).hazard([25, 29, 33, 100])
    assert_allclose(hazard, [1, 1, np.nan, np.nan], rtol=2e-3)


@pytest.mark.parametrize("life", [1e-3, 1000, 1e9])
def test_a_quality_that_is_no_scale_is_solved_from_a_life(life):
    # The lognormal's median is exp(mu), and its mean exp(mu + sigma ** 2 / 2).
    known = sound.LogLocation(sigma=0.5)
    assert failing_by(known, life, 0.5).mu == pytest.approx(np.log(life))
    assert with_mean(known, life).mu == pytest.approx(np.log(life) - 0.125)
    # The logistic's B10 is centre - spread * log(9).
    centre = failing_by(sound.Logistic(spread=2), life, 0.1).centre
    assert centre == pytest.approx(life + 2 * np.log(9), rel=1e-12)


def test_a_positive_quality_is_not_taken_for_a_scale():
    class Lindley(sound.HalfLogistic):
        def cdf(self, t):
            return 1 - (1 + t / (self.scale + 1)) * np.exp(-t / self.scale)

    # Its mean is scale * (1 + 2 * scale) / (1 + scale).
    assert with_mean(Lindley(), 3 * 7 / 4).scale == pytest.approx(3)


def test_no_member_has_a_mean_that_is_infinite_for_all():
    assert np.isnan(with_mean(sound.LogLogistic(shape=0.9), 1000).scale)


EXPONENTIAL = {
    "reliability": lambda self, t: np.exp(-t / self.scale),
    "log_reliability": lambda self, t: -t / self.scale,
    "pdf": lambda self, t: np.exp(-t / self.scale) / self.scale,
    "log_pdf": lambda self, t: -t / self.scale - np.log(self.scale),
    "hazard": lambda self, t: np.where(t < 0, 0, 1 / self.scale),
    "quantile": lambda self, p: -self.scale * np.log1p(-p),
}


def exponential_with(*functions):
    body = {name: EXPONENTIAL[name] for name in functions}
    body |= {"name": "own", "parameters": (Parameter("scale"),)}
    body["cdf"] = lambda self, t: -np.expm1(-t / self.scale)
    return type("Own", (Distribution,), body)(scale=2)


@pytest.mark.parametrize("function", EXPONENTIAL)
def test_any_one_function_may_be_overridden(function):
    member, source, t = exponential_with(function), stats.expon(scale=2), [-1, 0, 0.1, 3, 20]
    assert_allclose(member.reliability(t), source.sf(t), rtol=1e-9)
    assert_allclose(member.log_reliability(t), source.logsf(t), rtol=1e-9)
    assert_allclose(member.pdf(t), source.pdf(t), rtol=1e-6)
    assert_allclose(member.log_pdf(t), source.logpdf(t), rtol=1e-6)
    assert_allclose(member.hazard(t), [0, 0.5, 0.5, 0.5, 0.5], rtol=1e-6)
    assert_allclose(member.quantile(LEVELS), source.ppf(LEVELS), rtol=1e-7)
    assert_allclose(member.moments(), [2, 4, 2, 6], rtol=1e-5)


@pytest.mark.parametrize("function", ["reliability", "log_reliability"])
def test_an_override_carries_its_accuracy_to_the_rest(function):
    member = exponential_with(function)
    assert member.log_pdf(400) == pytest.approx(-200 - np.log(2))
    assert member.hazard(400) == pytest.approx(0.5)


def test_the_hazard_outlasts_a_density_that_underflows():
    assert exponential_with("pdf", "log_reliability").hazard(4000) == pytest.approx(0.5)


def test_a_cdf_from_a_mixin_is_guarded_like_any_other():
    class Formula:
        def cdf(self, t):
            return -np.expm1(-t / self.scale)

    class Mixed(Formula, sound.HalfLogistic):
        pass

    assert Mixed(scale=1).cdf([-1, np.inf]).tolist() == [0, 1]


def test_a_formula_cannot_change_the_callers_times():
    class InPlace(sound.HalfLogistic):
        def cdf(self, t):
            t /= self.scale
            return np.tanh(t)

    with pytest.raises(ValueError, match="read-only"):
        InPlace(scale=2).cdf(np.ones(3))


def test_scipys_nan_in_a_far_tail_becomes_an_underflow():
    class InverseGaussian(ScipyDistribution):
        name, source, parameters = "wald", stats.invgauss, sound.SHAPE_AND_SCALE

    assert (InverseGaussian(shape=2.5, scale=20).reliability(np.logspace(9, 12, 61)) == 0).all()

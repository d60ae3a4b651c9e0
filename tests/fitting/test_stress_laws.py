from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from fitting.fitting_cases import FAMILY, TRUTH, mixed_sample
from fitting.fitting_oracle import loglik, optimum, scipy_value
from fitting.stress_cases import DEVICE_A, FLUID, MOTORETTES, X, rows, stress_loglik
from harness import DATA, as_json, qcplan, refusal
from qcplan import FitError, InputError, Sample, fit, rank_families
from qcplan.fitting.uncertainty.shape_posterior import shape_posterior, shape_region

FALL = stats.chi2.ppf(0.95, 1) / 2


def motorettes(name="weibull", **options):
    return fit(MOTORETTES, name, law="arrhenius", use_stress=130, **options)


def motorettes_loglik(shape, scale, slope):
    params = {"shape": shape, "scale": scale}
    return stress_loglik("weibull", params, slope, MOTORETTES, "arrhenius", 130)


def ideal(scales, shapes=(2, 2, 2), size=30):
    """Weibull lives at their expected places, at stresses of 10, 20 and 40."""
    levels = (np.arange(size) + 0.5) / size
    times = [stats.weibull_min(k, 0, s).ppf(levels) for k, s in zip(shapes, scales, strict=True)]
    return replace(Sample.of(np.ravel(times)), stress=np.repeat([10.0, 20, 40], size))


@pytest.mark.parametrize(
    ("sample", "name", "law", "use", "slope", "height"),
    [
        (DEVICE_A, "lognormal", "arrhenius", 10, 0.627879, -321.70278),
        (MOTORETTES, "weibull", "arrhenius", 130, 0.837939, -146.2543),
        (FLUID, "weibull", "power", 20, 17.729598, -300.81764),
    ],
)
def test_the_fits_of_survreg(sample, name, law, use, slope, height):
    """Source: survreg, of the R package survival."""
    result = fit(sample, name, law=law, use_stress=use)
    assert result.law.slope == pytest.approx(slope, rel=1e-5)
    assert result.loglik == pytest.approx(height, abs=1e-4)


@pytest.mark.parametrize("name", [name for name in FAMILY if name not in ("normal", "expweibull")])
def test_every_family_peaks_under_every_kind_of_censoring(name):
    plain = mixed_sample(name, 30)
    stress = np.array([10.0, 20, 40])[np.arange(30) % 3]
    start, end = plain.start * (5 / stress) ** 2, plain.end * (5 / stress) ** 2
    entry = np.where(np.arange(30) % 4 == 0, start / 2, 0)
    sample = Sample(start, end, plain.counts, entry=entry, stress=stress)
    result = fit(sample, FAMILY[name], law="power", use_stress=5)
    found = {key: result.distribution.params[key] for key in TRUTH[name]}

    def height(slope, **params):
        return stress_loglik(name, params, slope, sample, "power", 5)

    assert result.loglik == pytest.approx(height(result.law.slope, **found), rel=1e-7)
    values = {**found, "slope": result.law.slope}
    for key, step in [(key, step) for key in values for step in (0.999, 1.001)]:
        assert height(**values | {key: values[key] * step}) < height(**values)


def test_the_ends_of_the_intervals_lie_on_the_profile():
    result = motorettes()
    start = {**result.distribution.params, "slope": result.law.slope}
    for slope in result.law.interval:

        def at_slope(p, slope=slope):
            return motorettes_loglik(**p, slope=slope)

        best = optimum(at_slope, result.distribution.params)
        assert result.loglik - at_slope(best) == pytest.approx(FALL, abs=3e-3)
    for life in result.b_life(10)[1:]:

        def at_life(p, life=life):
            return motorettes_loglik(**p, scale=life / (-np.log(0.9)) ** (1 / p["shape"]))

        best = optimum(at_life, {key: start[key] for key in ("shape", "slope")})
        assert result.loglik - at_life(best) == pytest.approx(FALL, abs=3e-3)


def test_the_posterior_of_shape_and_slope_matches_a_plain_grid():
    """The prior is flat in the slope, and in the logs of shape and scale."""
    shape, slope, middle = np.meshgrid(
        np.geomspace(1, 7, 40), np.linspace(0.4, 1.4, 50), np.geomspace(700, 5000, 50)
    )
    scale = middle * np.exp(slope * (X["arrhenius"](130) - X["arrhenius"](190)))
    weights = np.exp(motorettes_loglik(shape, scale, slope) + 146)
    found = shape_posterior(motorettes())
    for moment in (lambda k, b: k, lambda k, b: b, lambda k, b: k * b, lambda k, b: b**4):
        assert moment(found.shapes["shape"], found.slopes) @ found.weights == pytest.approx(
            np.average(moment(shape, slope), weights=weights), rel=1e-3
        )
    assert found.proper


def test_the_region_of_shape_and_slope_spans_their_intervals():
    result = motorettes(confidence=0.8)
    region = shape_region(result, 0.8)
    assert region.closed
    assert (region.slopes.min(), region.slopes.max()) == pytest.approx(result.law.interval, 2e-3)


def test_the_tests_of_the_law_are_likelihood_ratios():
    result = fit(FLUID, "weibull", law="power", use_stress=20)
    levels = [rows(FLUID, FLUID.stress == stress) for stress in np.unique(FLUID.stress)]

    def with_free_scales(shape, samples):
        # The Weibull's best scale at a given shape has a closed form.
        scales = [np.mean(item.start**shape) ** (1 / shape) for item in samples]
        pairs = zip(scales, samples, strict=True)
        return sum(loglik("weibull", {"shape": shape, "scale": s}, item) for s, item in pairs)

    def peak(samples):
        best = optimum(lambda p: with_free_scales(p["shape"], samples), {"shape": 1.0})
        return with_free_scales(best["shape"], samples)

    tests, common = result.inference.law_tests, peak(levels)
    apart = sum(peak([item]) for item in levels)
    assert tests.law.statistic == pytest.approx(2 * (common + 300.81764), abs=1e-3)
    assert tests.law.p_value == pytest.approx(stats.chi2.sf(tests.law.statistic, 5))
    assert tests.common_shape.statistic == pytest.approx(2 * (apart - common), abs=1e-3)
    assert tests.common_shape.degrees_of_freedom == 6


@pytest.mark.parametrize(
    ("sample", "words"),
    [
        (ideal([400, 100, 25]), None),
        (ideal([400, 300, 25]), "does not follow the power law"),
        (ideal([400, 100, 25], shapes=(1, 2, 5)), "shape differs between the stresses"),
        (ideal([100, 100, 100]), "takes in zero"),
        (ideal([25, 100, 400]), "more stress gives a longer life"),
    ],
)
def test_a_doubtful_law_is_named(sample, words):
    warnings = fit(sample, "weibull", law="power", use_stress=5).warnings
    assert words in " ".join(warnings) if words else not warnings


def test_pooled_stresses_are_named():
    assert "ran at 4 stresses" in " ".join(fit(MOTORETTES, "weibull").warnings)


def test_families_are_ranked_under_a_law():
    ranking = rank_families(MOTORETTES, law="arrhenius", use_stress=130)
    by_name = {item.distribution.name: item for item in ranking.fits}
    assert "normal" not in by_name
    assert not ranking.refused
    assert by_name["weibull"].aicc == pytest.approx(2 * 146.2543 + 2 * 3 * 40 / 36, abs=1e-3)


def test_lives_are_those_of_the_use_stress():
    result = fit(ideal([400, 100, 25], size=200), "weibull", law="power", use_stress=5)
    truth = scipy_value("weibull", {"shape": 2, "scale": 1600}, "ppf", 0.1)
    assert result.b_life(10).value == pytest.approx(truth, rel=0.01)
    assert result.law.factor(20) == pytest.approx(16, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"data": replace(FLUID, stress=np.full(76, 30))}, FitError, "one stress"),
        (
            {"data": replace(FLUID, end=np.where(FLUID.stress == 38, FLUID.end, np.inf))},
            FitError,
            "only at 38",
        ),
        ({"data": replace(FLUID, stress=None)}, InputError, "`stress_column`"),
        ({"data": replace(FLUID, stress=FLUID.stress - 26)}, InputError, "above 0"),
        ({"use_stress": None}, InputError, "`use_stress` is missing"),
        ({"use_stress": "hot"}, InputError, "`use_stress` must be a number"),
        ({"law": None}, InputError, "needs a `law`"),
        ({"law": "eyring"}, InputError, "arrhenius"),
        ({"method": "ls"}, FitError, "cannot fit a stress law"),
        ({"distribution": "normal"}, InputError, "normal has none"),
    ],
)
def test_a_law_that_cannot_be_fitted_is_refused(change, error, words):
    given = {"data": FLUID, "distribution": "weibull", "law": "power", "use_stress": 20}
    with pytest.raises(error, match=words):
        fit(**given | change)


def test_the_command_gives_the_law_and_the_lives_in_use():
    """The slope is survreg's, and the factor follows from it."""
    options = "--dist lognormal --stress-column celsius --law arrhenius --use-stress 10"
    command = f"fit {options}", DATA / "device_a.csv"
    law = as_json(*command)["law"]
    assert (law["name"], law["slope"]) == ("arrhenius", pytest.approx(0.627879, rel=1e-5))
    assert law["interval"][0] < law["slope"] < law["interval"][1]
    factor = np.exp(0.627879 * (X["arrhenius"](10) - X["arrhenius"](80)))
    text = qcplan(*command).text
    assert f"factor at 80 °C {factor:.1f}" in text
    assert "At the use stress, 10 °C" in text
    assert "nothing to compare" in refusal(*command, "--method", "all")

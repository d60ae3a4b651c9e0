"""What each chart of a fit, a distribution or a study plots, against its definition."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from scipy.optimize import isotonic_regression

import qcplan
from fitting.fitting_cases import BEARING_TIMES, SHOCK_ABSORBERS
from fitting.fitting_oracle import johnson_ranks
from fitting.stress_cases import MOTORETTES, X, rows
from qcplan.reporting.plots import drawing_of
from qcplan_distributions import Exponential, Weibull


def panels(result):
    figure = Figure(layout="constrained")
    drawing_of(result)(figure)
    return figure.axes


def line(axes, label):
    (found,) = (item for item in axes.lines if item.get_label() == label)
    return found.get_xydata().T


def band(axes):
    return axes.collections[0].get_paths()[0].vertices.T


def weibull_height(failed):
    return np.log(-np.log1p(-failed))


def median_ranks(sample):
    times, ranks = johnson_ranks(sample)
    return times, (ranks - 0.3) / (sample.units + 0.4)


@pytest.mark.parametrize("sample", [qcplan.Sample.of(BEARING_TIMES[::-1]), SHOCK_ABSORBERS])
def test_the_probability_plot(sample):
    fit = qcplan.fit(sample, "weibull")
    truth = stats.weibull_min(fit.distribution.shape, 0, fit.distribution.scale)
    times, failed = median_ranks(sample)
    paper, quantiles = panels(fit)
    for axes in (paper, fit.plot(Figure().subplots())):
        np.testing.assert_allclose(line(axes, "Data"), [times, weibull_height(failed)], atol=1e-5)
        along, heights = line(axes, "Fit")
        np.testing.assert_allclose(heights, weibull_height(truth.cdf(along)), atol=1e-5)
        shares = np.array([float(text.get_text()[:-1]) / 100 for text in axes.get_yticklabels()])
        np.testing.assert_allclose(axes.get_yticks(), weibull_height(shares), atol=1e-5)
        assert axes.get_xscale() == "log"
        assert not (axes.xaxis_inverted() or axes.yaxis_inverted())
    np.testing.assert_allclose(quantiles.lines[1].get_xydata().T, [truth.ppf(failed), times], 1e-5)


def test_the_band_joins_the_intervals_of_the_b_lives():
    fit = qcplan.fit(BEARING_TIMES, "weibull")
    times, heights = band(panels(fit)[0])
    for height in np.unique(heights)[::6]:
        ends = np.unique(times[heights == height])
        assert ends == pytest.approx(fit.b_life(100 * -np.expm1(-np.exp(height)))[1:], rel=1e-5)


def test_inspections_are_plotted_at_the_share_failed_by_then():
    sample = qcplan.Sample([0, 10, 20, 30], [10, 20, 30, np.inf], [2, 5, 6, 7])
    points = line(panels(qcplan.fit(sample, "weibull"))[0], "Data")
    expected = [[10, 20, 30], weibull_height(np.array([2, 7, 13]) / 20)]
    np.testing.assert_allclose(points, expected, atol=1e-5)


def test_units_inspected_once_each_are_plotted_at_turnbulls_shares():
    """Those are the isotonic regression of the outcomes. Its shares of 0 and 1 have no place."""
    rng = np.random.default_rng(0)
    for _ in range(5):
        ages = np.sort(rng.uniform(0.3, 2, 30))
        failed = rng.weibull(2, 30) < ages
        sample = qcplan.Sample(ages * ~failed, np.where(failed, ages, np.inf), np.ones(30))
        times, heights = line(panels(qcplan.fit(sample, "weibull"))[0], "Data")
        shares = isotonic_regression(failed).x[np.searchsorted(ages, times - 1e-6)]
        np.testing.assert_allclose(heights, weibull_height(shares), atol=0.02)


def test_late_entries_join_the_units_at_risk_only_from_then():
    """Nelson and Aalen's steps: 1/2, then 1/3 once two more have come, then 1/2."""
    sample = replace(qcplan.Sample.of([1, 3, 4, 5], [1, 1, 1, 0]), entry=[0, 0, 2, 2])
    points = line(panels(qcplan.fit(sample, "weibull"))[0], "Data")
    middles = [1 / 4, 1 / 2 + 1 / 6, 1 / 2 + 1 / 3 + 1 / 4]
    np.testing.assert_allclose(points, [[1, 3, 4], np.log(middles)], atol=1e-5)


def test_the_charts_of_a_stress_law():
    fit = qcplan.fit(MOTORETTES, "weibull", law="arrhenius", use_stress=130)
    shape, scale, slope = fit.distribution.shape, fit.distribution.scale, fit.law.slope
    paper, life = panels(fit)

    def distance(celsius):
        return X["arrhenius"](130) - X["arrhenius"](celsius)

    for celsius, label in ((130, "130 °C (use)"), (150, "150 °C"), (220, "220 °C")):
        times, heights = line(paper, label)
        expected = shape * (np.log(times / scale) + slope * distance(celsius))
        np.testing.assert_allclose(heights, expected, atol=1e-9)
    marks = [item for item in paper.lines if item.get_linestyle() == "None"]
    for celsius, item in zip((220, 190, 170), marks, strict=True):
        times, failed = median_ranks(rows(MOTORETTES, MOTORETTES.stress == celsius))
        np.testing.assert_allclose(item.get_xydata().T, [times, weibull_height(failed)])
    for label, failed in (("B10", 0.1), ("Median", 0.5)):
        across, lives = line(life, label)
        expected = stats.weibull_min.ppf(failed, shape, 0, scale * np.exp(-slope * across))
        np.testing.assert_allclose(lives, expected)
    failed = MOTORETTES.end < np.inf
    for label, chosen in (("Failed", failed), ("Still running", ~failed)):
        expected = [distance(MOTORETTES.stress[chosen]), MOTORETTES.start[chosen]]
        np.testing.assert_allclose(line(life, label), expected)
    named = [float(text.get_text().split()[0]) for text in life.get_xticklabels()]
    np.testing.assert_allclose(life.get_xticks(), distance(np.array(named)), atol=1e-12)
    across, lives = band(life)
    assert np.unique(lives[across == 0]) == pytest.approx(fit.b_life(10)[1:], rel=1e-6)
    hottest = qcplan.fit(MOTORETTES, "weibull", law="arrhenius", use_stress=220).b_life(10)
    assert np.unique(lives[across == across.max()]) == pytest.approx(hottest[1:], rel=2e-3)


def test_the_curves_of_a_distribution():
    member, truth = Weibull(shape=2.5, scale=40), stats.weibull_min(2.5, 0, 40)
    expected = {
        "Density": truth.pdf,
        "Failed by then (CDF)": truth.cdf,
        "Reliability": truth.sf,
        "Hazard": lambda t: truth.pdf(t) / truth.sf(t),
    }
    drawn = [*panels(qcplan.describe(member)), member.plot(Figure().subplots())]
    assert len(drawn) == 5
    for axes in drawn:
        times, values = axes.lines[0].get_xydata().T
        np.testing.assert_allclose(values, expected[axes.get_title()](times), atol=1e-12)


def test_the_curves_of_a_system():
    """One exponential part with a standby spare has a gamma life."""
    rating = qcplan.rate_system(qcplan.System(1, 1, "standby"), Exponential(scale=100), at=[50])
    for axes in (*panels(rating), rating.plot(Figure().subplots())):
        for label, shape in (("System", 2), ("One part", 1)):
            times, values = line(axes, label)
            np.testing.assert_allclose(values, stats.gamma.sf(times, shape, 0, 100), atol=1e-6)


def test_the_errors_of_a_simulation():
    """The mean of n exponential lives has a mean squared error of scale ** 2 / n."""
    study = qcplan.Study(Exponential(scale=100), sizes=[5, 20], replicates=20_000)
    result = qcplan.simulate(study)
    for axes in (panels(result)[0], result.plot(Figure().subplots())):
        np.testing.assert_allclose(line(axes, "mle"), [[5, 20], [2000, 500]], rtol=0.05)

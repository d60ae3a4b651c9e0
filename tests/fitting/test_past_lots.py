"""One shape and a scale for each lot, against closed forms and scipy.stats."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import qcplan
from fitting.lot_cases import (
    history,
    normal_scales_log_likelihood,
    peak_and_interval,
    rows_of_lots,
    weibull_log_likelihood,
)
from fitting.threshold_families import Weibull3
from harness import DATA, as_json
from harness import qcplan as run
from qcplan.fitting.result import within_lots
from qcplan.plugin import Distribution, Parameter

SIX_LOTS = DATA / "six_lots.csv"


def stopped_at_failure(sample, number):
    """Each lot's test ends at its own failure of this number."""
    stops = np.zeros(len(sample.start))
    for rows in rows_of_lots(sample):
        stops[rows] = np.sort(sample.start[rows])[number - 1]
    ends = np.where(sample.start <= stops, sample.start, np.inf)
    return replace(sample, start=np.minimum(sample.start, stops), end=ends)


def entered_late(sample):
    return replace(sample, entry=sample.start * np.linspace(0, 0.7, len(sample.start)))


def inspected(sample):
    start = np.floor(sample.start / 300) * 300
    return replace(sample, start=start, end=np.where(sample.end < np.inf, start + 300, np.inf))


# No clock sets a time in these, so each lot's scale has a flat prior.
HISTORIES = {
    "complete": history([10] * 6, 1),
    "small lots": history([3] * 20, 2),
    "to the third failure": stopped_at_failure(history([40] * 8, 3), 3),
    "ragged": history([1, 2, 150, 3, 40, 1, 700], 4),
    "lots far apart": history([5] * 5, 5, variation=3),
    "counts": replace(history([4] * 5, 7), counts=np.arange(20) % 3 + 1),
}
BY_THE_CLOCK = {
    "small lots, some with no failure": ("weibull", history([3] * 20, 2, stop=850)),
    "few failures": ("weibull", history([40] * 8, 3, stop=350)),
    "ragged": ("weibull", history([1, 2, 60, 3, 20, 1], 4, stop=1300)),
    "three failures": ("weibull", history([3, 3], 2, stop=900)),
    "late entry": ("weibull", entered_late(history([12] * 5, 6, stop=1400))),
    "lognormal": ("lognormal", history([3] * 20, 7, variation=0, stop=850)),
    "inspected": ("gamma", inspected(history([6] * 5, 9, stop=1200))),
}
LAWS = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}


@pytest.mark.parametrize("sample", HISTORIES.values(), ids=HISTORIES)
def test_the_weibull_shape_is_that_of_the_closed_form(sample):
    shape, ends = peak_and_interval(lambda b: weibull_log_likelihood(sample, b))
    found = qcplan.fit(sample, "weibull").by_lot
    assert not found.assumes_normal_scales
    assert found.params["shape"] == approx(shape, rel=3e-4)
    assert found.intervals["shape"] == approx(ends, rel=3e-4)
    for lot, rows in zip(found.lots, rows_of_lots(sample), strict=True):
        counts = sample.counts[rows]
        failures, exposure = (
            counts @ (sample.end[rows] < np.inf),
            counts @ sample.start[rows] ** shape,
        )
        assert (lot.units, lot.failures) == (counts.sum(), failures)
        assert lot.scale == approx((exposure / failures) ** (1 / shape), rel=1e-3)


def test_the_likelihood_that_ranks_families_is_that_of_the_closed_form():
    sample = HISTORIES["small lots"]
    found = within_lots(qcplan.fit(sample, "weibull"))
    assert found.loglik == approx(
        weibull_log_likelihood(sample, found.distribution.shape), abs=0.02
    )


@pytest.mark.parametrize("family, scale", [("lognormal", np.log), ("normal", np.asarray)])
def test_complete_normal_lots_give_the_analysis_of_variance(family, scale):
    sample = history([8] * 7, 8, truth=stats.lognorm(0.2, scale=50), variation=0.15)
    values, found = scale(sample.start).reshape(7, 8), qcplan.fit(sample, family).by_lot
    within = values.var(axis=1, ddof=1).mean()
    assert [*found.params.values()] == approx([np.sqrt(within)], rel=1e-5)
    assert found.p_value == approx(stats.f_oneway(*values).pvalue, rel=1e-3)
    if family == "lognormal":
        # The lots' means have the variance (error cosh a)², and the prior is flat in a.
        a, error = np.arange(0.005, 8, 0.01), np.sqrt(within / 8)
        squares = 7 * values.mean(axis=1).var() / (error * np.cosh(a)) ** 2
        middle = np.average(a, weights=np.exp(-squares / 2) / np.cosh(a) ** 6)
        assert found.variation == approx(error * np.sinh(middle), rel=1e-3)


@pytest.mark.parametrize("family, sample", BY_THE_CLOCK.values(), ids=BY_THE_CLOCK)
def test_lots_stopped_by_the_clock_agree_with_plain_integration(family, sample):
    found = qcplan.fit(sample, family).by_lot
    assert found.assumes_normal_scales
    shapes = found.params["shape"], *found.intervals["shape"]
    top, *ends = (normal_scales_log_likelihood(sample, LAWS[family], each) for each in shapes)
    assert top - np.array(ends) == approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=0.1)
    assert [lot.scale is None for lot in found.lots] == [not lot.failures for lot in found.lots]


@pytest.mark.parametrize("family, shape", [("weibull", 3), ("lognormal", 0.4)])
def test_many_small_lots_stopped_by_the_clock_do_not_bias_the_shape(family, shape):
    """A flat prior on each scale would be out by a third, however many lots there were."""
    sample = history([3] * 450, 19, truth=LAWS[family](shape, scale=1000), stop=900)
    found = within_lots(qcplan.fit(sample, family))
    assert found.distribution.shape == approx(shape, rel=0.1)
    assert found.by_lot.variation == approx(0.3, rel=0.2)


class ThetaWeibull(Distribution):
    name, quality = "theta-weibull", "theta"
    parameters = (Parameter("shape"), Parameter("theta"))

    def cdf(self, t):
        return -np.expm1(-(t**self.shape) / self.theta)


class LogScaleWeibull(Distribution):
    name, quality = "log-weibull", "mu"
    parameters = (Parameter("shape"), Parameter("mu", low=-np.inf))

    def cdf(self, t):
        return -np.expm1(-np.exp(self.shape * (np.log(t) - self.mu)))


@pytest.mark.parametrize("family", [ThetaWeibull, LogScaleWeibull])
@pytest.mark.parametrize("stop", [np.inf, 1100])
def test_a_plugin_gives_the_same_answer_however_it_writes_its_scale(family, stop):
    sample = history([4] * 8, 10, stop=stop)
    own, usual = (within_lots(qcplan.fit(sample, each)) for each in (family, "weibull"))
    assert own.distribution.shape == approx(usual.distribution.shape, rel=1e-3)
    assert own.loglik == approx(usual.loglik, abs=0.01)


def test_a_stress_law_takes_its_slope_from_within_the_lots():
    volts = np.tile([10.0, 10, 20, 20, 30, 30], 5)
    plain = history([6] * 5, 11)
    lives = plain.start * (volts / 10) ** -2
    sample = replace(plain, start=lives, end=lives, stress=volts)
    expected = optimize.minimize(
        lambda x: -weibull_log_likelihood(sample, x[0], (volts / 10) ** x[1]),
        [3, 2],
        method="Nelder-Mead",
    ).x
    found = qcplan.fit(sample, "weibull", law="power", use_stress=10).by_lot.params
    assert [found["shape"], found["exponent"]] == approx(expected, rel=1e-3)


def test_the_shape_does_not_depend_on_any_lots_scale_or_on_the_order_of_rows():
    sample, rng = HISTORIES["small lots"], np.random.default_rng(12)
    factors, order = np.repeat(rng.uniform(0.2, 5, 20), 3), rng.permutation(60)
    columns = (sample.start * factors, sample.end * factors, sample.counts)
    moved = qcplan.Sample(*(c[order] for c in columns), lots=np.array(sample.lots)[order])
    before, after = (within_lots(qcplan.fit(s, "ge")).distribution.shape for s in (sample, moved))
    assert after == approx(before, rel=1e-4)


def test_lots_with_no_failure_count_towards_the_difference():
    """Two lots with 5 and 6 failures are alike. Two more with none show that lots differ."""
    times = [*np.linspace(100, 900, 5), *np.linspace(150, 950, 6), *[1000] * 4]
    lots, counts = [*"AAAAABBBBBBABCD"], [*[1] * 11, 20, 20, 60, 60]
    sample = replace(qcplan.Sample.of(times, np.arange(15) < 11, counts), lots=lots)
    found = qcplan.fit(sample, "exponential").by_lot
    # The deviance of Poisson counts, with each lot's total time as its exposure.
    exposure = np.array([sample.start[rows] @ sample.counts[rows] for rows in rows_of_lots(sample)])
    failures = np.array([5, 6, 0, 0])
    deviance = 2 * special.xlogy(failures, failures / (11 * exposure / exposure.sum())).sum()
    assert found.p_value == approx(stats.chi2.sf(deviance, 3), rel=1e-2)
    assert found.differ


@pytest.mark.parametrize(
    "sample, family, options, reason",
    [
        (history([1] * 30, 13), "weibull", {}, "too small to show"),
        (history([1] * 30 + [2, 2], 14), "weibull", {}, "too small to show"),
        (history([20] * 3, 15, variation=0.05), Weibull3, {}, "sets the earliest life"),
        (
            replace(history([8] * 3, 16), stress=np.repeat([1.0, 2, 3], 8)),
            "weibull",
            {"law": "power", "use_stress": 1},
            "cannot be told from the effect of stress",
        ),
    ],
)
def test_lots_that_cannot_be_fitted_apart_are_pooled_with_a_warning(
    sample, family, options, reason
):
    found = qcplan.fit(sample, family, **options)
    assert found.by_lot is None and within_lots(found) is found
    assert reason in found.warnings[0] and "several times as often as stated" in found.warnings[0]


def test_a_very_long_history_says_that_it_used_a_part():
    found = within_lots(qcplan.fit(history([100] * 110, 17), "weibull"))
    assert found.distribution.shape == approx(3, rel=0.04)
    assert len(found.by_lot.lots) == 110
    assert "fitted to 55 lots of the 110" in found.warnings[0]


def test_a_wrong_family_is_found_within_lots_that_differ():
    sample = history([40] * 4, 18, truth=stats.weibull_min(4), variation=1)
    assert within_lots(qcplan.fit(sample, "lognormal")).fits_badly
    assert not within_lots(qcplan.fit(sample, "weibull")).fits_badly


def test_fit_keeps_its_pooled_answer_with_the_lots_beside_it():
    sample = qcplan.read_lifetimes(SIX_LOTS)
    found = as_json("fit --dist weibull", SIX_LOTS)
    pooled = stats.weibull_min.fit(sample.start, floc=0)[0]
    within, _ = peak_and_interval(lambda b: weibull_log_likelihood(sample, b))
    assert found["distribution"]["params"]["shape"] == approx(pooled, rel=1e-4)
    assert found["by_lot"]["params"]["shape"] == approx(within, rel=1e-4)
    assert [lot["name"] for lot in found["by_lot"]["lots"]] == [f"L{k}" for k in range(1, 7)]
    assert "pools 6 lots" in found["warnings"][0]
    assert "The 6 past lots differ" in run("fit --dist weibull", SIX_LOTS).text
    assert as_json("fit --dist weibull --lot-column none", SIX_LOTS)["by_lot"] is None


def test_a_best_family_with_no_shape_does_not_hide_the_shape_within_a_lot():
    """Pooled, these lots look like a Rayleigh, whose shape is always 2."""
    sample = history([6] * 8, 0, variation=0.4)
    ranking = qcplan.rank_families(sample)
    shown = qcplan.FitReport(ranking.best, ranking=ranking).fit_for_lots.by_lot
    assert ranking.best.known.name == "rayleigh"
    assert shown.differ and "shape" in shown.params


def test_the_reader_joins_spellings_and_sublots_and_tells_of_rows_with_no_lot():
    rows = b"lot,sublot,hours\n0041,a,10\n41,A,20\n41,b,30\n42,a,40\n,a,50\n"
    sample = qcplan.read_lifetimes(rows)
    assert sample.lots == ("0041 / a", "0041 / a", "0041 / b", "42 / a", "(no lot) / a")
    assert sample.warnings[0].startswith("There is no lot in column 'lot' on 1 row")
    assert qcplan.read_lifetimes(b"lot,hours\nA,10\na,20\n").lots is None

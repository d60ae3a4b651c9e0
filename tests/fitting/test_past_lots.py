"""One shape and a scale for each lot, against closed forms and scipy.stats."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

import qcplan
from fitting.lot_cases import history, peak_and_interval, rows_of_lots, weibull_log_likelihood
from fitting.threshold_families import Weibull3
from harness import DATA, as_json
from harness import qcplan as run
from qcplan.fitting.result import within_lots
from qcplan.plugin import Distribution, Parameter

SIX_LOTS = DATA / "six_lots.csv"


def entered_late(sample):
    return replace(sample, entry=sample.start * np.linspace(0, 0.9, len(sample.start)))


HISTORIES = {
    "complete": history([10] * 6, 1),
    "small lots, some with no failure": history([3] * 20, 2, stop=850),
    "few failures": history([40] * 8, 3, stop=350),
    "ragged": history([1, 2, 150, 3, 40, 1, 700], 4, stop=1300),
    "lots far apart": history([5] * 5, 5, variation=3),
    "late entry": entered_late(history([12] * 5, 6, stop=1400)),
    "counts": replace(history([4] * 5, 7, stop=1100), counts=np.arange(20) % 3 + 1),
}


@pytest.mark.parametrize("sample", HISTORIES.values(), ids=HISTORIES)
def test_the_weibull_shape_is_that_of_the_closed_form(sample):
    shape, ends = peak_and_interval(lambda b: weibull_log_likelihood(sample, b))
    found = qcplan.fit(sample, "weibull").by_lot
    assert found.params["shape"] == approx(shape, rel=3e-4)
    assert found.intervals["shape"] == approx(ends, rel=3e-4)
    for lot, rows in zip(found.lots, rows_of_lots(sample), strict=True):
        counts, entry = sample.counts[rows], 0 if sample.entry is None else sample.entry[rows]
        failures = counts @ (sample.end[rows] < np.inf)
        exposure = counts @ (sample.start[rows] ** shape - entry**shape)
        assert (lot.units, lot.failures) == (counts.sum(), failures)
        assert lot.scale == (
            approx((exposure / failures) ** (1 / shape), 1e-3) if failures else None
        )


def test_the_likelihood_that_ranks_families_is_that_of_the_closed_form():
    sample = HISTORIES["small lots, some with no failure"]
    found = within_lots(qcplan.fit(sample, "weibull"))
    # A lot of one unit would add the same to every family, and there is none here.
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
        between = values.mean(axis=1).var(ddof=1) - within / 8
        assert found.variation == approx(np.sqrt(between), rel=1e-3)


@pytest.mark.parametrize(
    "family, law",
    [("lognormal", stats.lognorm), ("gamma", stats.gamma), ("weibull", stats.weibull_min)],
)
def test_inspected_lots_agree_with_plain_integration(family, law):
    exact = history([6] * 5, 9, truth=stats.gamma(4, scale=250), stop=1200)
    start = np.floor(exact.start / 300) * 300
    sample = replace(exact, start=start, end=np.where(exact.end < np.inf, start + 300, np.inf))
    scales = np.geomspace(5, 1e5, 800)[:, None]

    def log_likelihood(shape):
        chances = law.sf(sample.start, shape, scale=scales) - law.sf(
            sample.end, shape, scale=scales
        )
        lots = [rows for rows in rows_of_lots(sample) if (sample.end[rows] < np.inf).any()]
        return sum(np.log(chances[:, rows].prod(axis=1).sum()) for rows in lots)

    shape = optimize.minimize_scalar(lambda x: -log_likelihood(x), bounds=(0.1, 20)).x
    assert qcplan.fit(sample, family).by_lot.params["shape"] == approx(shape, rel=2e-3)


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
def test_a_plugin_gives_the_same_shape_however_it_writes_its_scale(family):
    sample = history([4] * 8, 10, stop=1100)
    shape, _ = peak_and_interval(lambda b: weibull_log_likelihood(sample, b))
    assert within_lots(qcplan.fit(sample, family)).distribution.shape == approx(shape, rel=1e-3)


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
    sample, rng = HISTORIES["small lots, some with no failure"], np.random.default_rng(12)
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


def test_the_reader_joins_spellings_and_sublots_and_tells_of_rows_with_no_lot():
    rows = b"lot,sublot,hours\n0041,a,10\n41,A,20\n41,b,30\n42,a,40\n,a,50\n"
    sample = qcplan.read_lifetimes(rows)
    assert sample.lots == ("0041 / a", "0041 / a", "0041 / b", "42 / a", "(no lot) / a")
    assert sample.warnings[0].startswith("There is no lot in column 'lot' on 1 row")
    assert qcplan.read_lifetimes(b"lot,hours\nA,10\na,20\n").lots is None

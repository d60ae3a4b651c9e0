"""Fits take what Python users have, go where they put them, and show themselves."""

import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import qcplan
from fitting.fitting_cases import BEARING_TIMES, SHOCK_ABSORBERS
from harness import DATA
from qcplan_distributions import Weibull

FIT = qcplan.fit(BEARING_TIMES, "weibull")
MEMBER = Weibull(shape=2, scale=1000)


def test_a_data_frame_is_read_as_its_file_is():
    found = qcplan.fit(pd.read_csv(DATA / "shock_absorbers.csv"), "weibull")
    assert (found.sample.failures, found.sample.survivors, found.sample.unit) == (11, 27, "km")
    assert found.distribution == qcplan.fit(SHOCK_ABSORBERS, "weibull").distribution


@pytest.mark.parametrize("form", [pd.Series, lambda lives: pd.DataFrame({"life": lives})])
def test_durations_are_hours(form):
    found = qcplan.fit(form(pd.to_timedelta(BEARING_TIMES, unit="h")), "exponential")
    assert found.distribution.scale == pytest.approx(BEARING_TIMES.mean())
    assert found.sample.unit == "hours"


def test_an_array_gives_arrays_of_its_shape():
    times = np.array([[0, 20], [50, 90]])
    band = FIT.reliability(times)
    truth = stats.weibull_min(FIT.distribution.shape, 0, FIT.distribution.scale)
    assert band.value == pytest.approx(truth.sf(times))
    assert (band.low[1, 0], band.high[1, 0]) == FIT.reliability(50)[1:]
    assert FIT.b_life(pd.Series([1, 10])).value == pytest.approx(truth.ppf([0.01, 0.1]))


def test_an_array_has_nan_where_there_is_no_value():
    band = qcplan.fit(qcplan.Sample.of([100], [False]), "exponential").reliability([100])
    assert np.isnan(band.value[0])
    assert band.low == pytest.approx([0.05])


def test_results_go_into_pandas_and_json():
    assert tuple(pd.DataFrame(FIT.intervals)["shape"]) == FIT.intervals["shape"]
    assert json.loads(json.dumps(MEMBER.params)) == {"shape": 2, "scale": 1000}
    with pytest.raises(TypeError, match="read-only"):
        FIT.intervals["shape"] = (0, 1)


def test_describe_takes_a_fit_and_keeps_its_warnings():
    few = qcplan.fit([10, 20, 35], "lognormal")
    described = qcplan.describe(few)
    assert described.median == pytest.approx(7000 ** (1 / 3))
    assert "only 3 failures" in described.warnings[0]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: FIT, "28.09"),
        (lambda: FIT.sample, "from 17.88 to 173.4"),
        (lambda: MEMBER, "shape=2"),
        (lambda: qcplan.describe(MEMBER, at=500), "832.6"),
        (lambda: qcplan.rank_families(BEARING_TIMES), "lognormal"),
        (lambda: qcplan.compare_methods(SHOCK_ABSORBERS, "rayleigh"), "moments and lmoments"),
    ],
)
def test_a_result_shows_itself(make, words):
    result = make()
    assert len(repr(result)) < 110
    assert words in str(result)
    assert words in result._repr_html_()


def test_a_users_text_stays_text():
    sample = replace(FIT.sample, origin="<b>\x1b[2J", unit="<i>", warnings=("<u>",))
    for result in (sample, qcplan.fit(sample, "weibull")):
        assert not any(tag in result._repr_html_() for tag in ("<b>", "<i>", "<u>"))
        assert "&lt;u&gt;" in result._repr_html_()
        assert "\x1b" not in str(result)


def test_a_chart_goes_to_an_open_file_or_under_the_home_folder(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    qcplan.write_plot(MEMBER, "~/member.svg")
    qcplan.write_plot(FIT, image := io.BytesIO())
    assert "<svg" in (tmp_path / "member.svg").read_text()
    assert image.getvalue().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: MEMBER.quantile(10), "p"),
        (lambda: MEMBER.quantile([0.5, -0.1]), "p"),
        (lambda: MEMBER.quantile(None), "p"),
        (lambda: MEMBER.cdf("long"), "t"),
        (lambda: MEMBER.cdf(np.timedelta64(5, "h")), "t"),
        (lambda: MEMBER.sample(3, 1), "rng"),
        (lambda: MEMBER.sample(-3, np.random.default_rng(0)), "size"),
        (lambda: qcplan.family(3), "name"),
        (lambda: qcplan.new_plugin(3), "name"),
        (lambda: qcplan.fit(None, "weibull"), "data"),
        (lambda: qcplan.fit("bearings.csv", "weibull"), "data"),
        (lambda: qcplan.fit(BEARING_TIMES > 50, "exponential"), "data"),
        (lambda: qcplan.fit(BEARING_TIMES, stats.norm), "distribution"),
        (lambda: qcplan.fit(BEARING_TIMES, "normal", None), "method"),
        (lambda: qcplan.fit(BEARING_TIMES, "normal", confidence=95), "confidence"),
        (lambda: qcplan.rank_families(BEARING_TIMES, 2), "known"),
        (lambda: qcplan.describe("weibull"), "distribution"),
        (lambda: qcplan.FitReport(MEMBER), "fit"),
        (lambda: qcplan.FitReport(FIT, ranking=FIT), "ranking"),
        (lambda: qcplan.simulate(MEMBER), "study"),
        (lambda: qcplan.rate_system(3, MEMBER), "system"),
        (lambda: FIT.reliability([1, np.nan]), "at"),
        (lambda: FIT.b_life(100), "percent"),
        (lambda: FIT.plot("left"), "ax"),
    ],
)
def test_a_wrong_argument_is_named(call, name):
    with pytest.raises(qcplan.InputError, match=f"`{name}`"):
        call()

import io
import math

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import qcplan
from qcplan import AQLTest, Life, LifeTest, design, judge

WEIBULL = qcplan.family("weibull")(shape=2)
TEST = LifeTest(WEIBULL, Life(1000), 500)
PLAN = design(TEST, c=1)


def test_results_show_themselves(tmp_path):
    verdict = judge(PLAN.labelled(lot="<b>7"), 2)
    qcplan.log_verdict(verdict, tmp_path / "lots.db")
    shown = {
        "REJECT the lot. 2 of 23 units failed": verdict,
        f"{stats.binom.cdf(1, 23, 0.1):.2%}": PLAN.oc(p=0.1),
        "Units to test": qcplan.plan_table(LifeTest(WEIBULL, 1), confidence=0.9),
        "0 of 1 lot passed": qcplan.read_log(tmp_path / "lots.db"),
    }
    for text, result in shown.items():
        assert text in str(result)
        assert text in result._repr_html_()
        assert "<b>" not in result._repr_html_()
        assert len(repr(result)) < 60


def test_a_curve_is_drawn_on_the_callers_axes_and_goes_into_a_frame():
    axes, curve = Figure().subplots(), qcplan.oc([(50, 1, 2)])
    assert curve.plot(axes) is axes
    p, chances = axes.lines[0].get_data()
    assert chances == pytest.approx(stats.binom.cdf(1, 50, p))
    frame = pd.DataFrame(curve.points)
    assert list(frame.pa) == pytest.approx(stats.binom.cdf(1, 50, frame.p))


CALLS = {
    "basis": lambda value: Life(1, value),
    "test_stress": lambda value: LifeTest(WEIBULL, 10, 5, test_stress=value),
    "acceleration_range": lambda value: LifeTest(WEIBULL, 10, 5, acceleration_range=value),
    "rivals": lambda value: LifeTest(qcplan.fit([3, 4, 7, 9], "weibull"), 10, 5, rivals=value),
    "model": lambda value: PLAN.oc(model=value),
    "stages": qcplan.oc,
    "test": qcplan.plan_table,
    "time_ratio": lambda value: qcplan.plan_table(LifeTest(WEIBULL, 1), time_ratio=value),
    "plan": lambda value: qcplan.save_plan(value, io.BytesIO()),
    "log": qcplan.inspections_due,
    "history": lambda value: AQLTest(0.01, history=value),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_wrong_argument_is_named(name):
    for value in ("x", object(), math.nan, np.array([-1, -2, -3])):
        with pytest.raises(qcplan.InputError, match=name):
            CALLS[name](value)


def test_a_series_of_counts_is_not_taken_for_lives():
    counts = pd.Series([3, 5], index=pd.Index([100, 200], name="hours"), name="failures")
    assert qcplan.fit(counts, "exponential").distribution.scale == pytest.approx(1300 / 8)

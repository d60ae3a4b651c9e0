"""A plan for the worst case holds over the shapes' 80% likelihood region."""

import numpy as np
import pytest
from scipy import stats

from fitting.fitting_cases import Burr, ideal_times
from fitting.fitting_oracle import loglik
from qcplan import Life, LifeTest, Sample, design, fit


def test_the_worst_case_over_two_shapes_matches_a_plain_grid():
    sample = Sample.of(ideal_times("burr", 25), counts=np.full(25, 44))
    result = fit(sample, Burr)
    best = result.distribution
    shape, tail, median = np.meshgrid(
        best.shape * np.geomspace(1 / 1.12, 1.12, 61),
        best.tail * np.geomspace(1 / 1.7, 1.7, 61),
        best.quantile(0.5) * np.geomspace(1 / 1.03, 1.03, 25),
    )
    scale = median / stats.burr12.ppf(0.5, shape, tail)
    heights = loglik("burr", {"shape": shape, "tail": tail, "scale": scale}, sample)
    inside = result.loglik - heights < stats.chi2.ppf(0.8, 1) / 2
    assert inside.sum() == inside[1:-1, 1:-1, 1:-1].sum() > 1000
    plan = design(LifeTest(result, Life(100), 30, shape_risk="worst"), c=1)
    failing = stats.burr12.cdf(30, shape, tail, 0, 100 * scale / median)[inside]
    assert plan.consumer.risk == pytest.approx(stats.binom.cdf(1, plan.n, failing.min()), rel=0.01)

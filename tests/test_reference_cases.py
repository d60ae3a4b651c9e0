"""Published and independently computed values. Each case names its source."""

import pytest

import qcplan
from cases import CASES, GE_TABLE, ge_table_sizes, results
from qcplan_distributions import GeneralizedExponential


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["command"])
def test_case(case):
    assert results(case) == pytest.approx(case["expect"], rel=case["rel_tol"]), case["source"]


def test_table_gives_all_220_exact_ge_sizes():
    assert len(GE_TABLE) == 220
    assert ge_table_sizes() == [int(row["exact_n"]) for row in GE_TABLE]


def test_design_gives_all_220_exact_ge_sizes():
    for row in GE_TABLE:
        life, time = qcplan.Life(1, "scale"), float(row["time_over_scale"])
        test = qcplan.LifeTest(GeneralizedExponential(shape=2.7), life, time)
        plan = qcplan.design(test, consumer_risk=1 - float(row["confidence"]), c=int(row["c"]))
        assert plan.n == int(row["exact_n"]), row

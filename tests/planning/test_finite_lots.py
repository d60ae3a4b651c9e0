"""Expected values: every path through the stages, with scipy.stats.hypergeom."""

import pytest
from scipy.stats import hypergeom

import qcplan as api
from harness import as_json, qcplan


def outgoing(stages, lot, defectives, found=0):
    """The expected defectives that are left in accepted lots."""
    (n, accept, reject), total = stages[0], 0.0
    for x in range(min(n, defectives) + 1):
        chance = hypergeom.pmf(x, lot, defectives, n)
        if accept is not None and found + x <= accept:
            total += chance * (defectives - x)
        elif chance and found + x < reject:
            total += chance * outgoing(stages[1:], lot - n, defectives - x, found + x)
    return total


@pytest.mark.parametrize(
    "stages",
    [
        [(8, 0, 1)],
        [(12, 2, 3)],
        [(20, 1, 2)],
        [(5, 0, 3), (7, 3, 4)],
        [(4, None, 2), (4, 0, 3), (12, 2, 3)],
        [(1, None, 2), (1, None, 2), (1, 0, 2), (1, 0, 2), (1, 1, 2)],
    ],
)
def test_aoq_counts_the_defectives_that_the_sample_missed(stages):
    expected = [outgoing(stages, 20, defectives) / 20 for defectives in range(21)]
    curve = api.oc(stages, p=[d / 20 for d in range(21)], lot_size=20, model="hypergeometric")
    assert [point.aoq for point in curve.points] == pytest.approx(expected, abs=1e-12)
    assert curve.aoql == pytest.approx(max(expected), abs=1e-12)


def test_a_plans_aoql():
    plan = as_json("design --rql 5% --lot-size 100 --model hypergeometric")
    worst = max(outgoing([(37, 0, 1)], 100, defectives) / 100 for defectives in range(12))
    assert (plan["n"], plan["aoql"]) == (37, pytest.approx(worst))


def test_the_ten_percent_point_is_the_least_count_that_passes_so_seldom():
    assert hypergeom.pmf(0, 30, 1, 22) > 0.1 >= hypergeom.pmf(0, 30, 2, 22)
    text = qcplan("oc -n 22 -c 0 --lot-size 30 --model hypergeometric").text
    assert "at most 10% of the time at 6.67%" in text

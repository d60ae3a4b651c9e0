"""The test of earlier lots' readings for skew, against scipy.stats and simulation."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from harness import as_json
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.measuring.past_skew import past_skew, skew_note
from qcplan.tasks.design import DesignRequest


def lots_of(skew, shape, seed=0):
    """Each lot has its own mean and its own standard deviation."""
    rng, each = np.random.default_rng(seed), (*shape[:-1], 1)
    values = stats.pearson3.rvs(skew, size=shape, random_state=rng)
    return values * rng.uniform(0.5, 2, each) + rng.exponential(5, each)


def plan_of(**inputs):
    return DesignRequest(**{"kind": "variables", "aql": 0.01, "rql": 0.05} | inputs).plan()


def test_lots_of_one_size_give_their_mean_skewness_over_its_standard_error():
    """The variance of a normal sample's skewness is Fisher's (1930)."""
    lots = lots_of(0.4, (12, 30))
    found, error = past_skew(lots), np.sqrt(6 * 28 / (31 * 33) / 12)
    assert found.skewness / found.normal_error == approx(stats.skew(lots, axis=1).mean() / error)
    assert (found.lots, found.readings) == (12, 360)


def test_small_lots_of_any_size_do_not_shrink_the_estimate():
    """The plain skewness of a sample of 5 is less than half of its lot's."""
    lots = [lot for size in (3, 5, 12) for lot in lots_of(-0.5, (3000, size), size)]
    assert past_skew(lots).skewness == approx(-0.5, abs=0.05)


def test_normal_lots_raise_few_false_alarms():
    """Of 600 histories, 1% would be 6. Thirteen or more has a chance below 1%."""
    histories = lots_of(0, (600, 8, 20))
    assert sum(past_skew(each).exceeds(0, Limits(0, 1)) for each in histories) < 13


def test_one_slip_of_the_pen_is_no_skew():
    lots = lots_of(0, (10, 55))
    lots[3, 7] = 1e4
    assert skew_note(lots, plan_of(upper_limit=10)) == ""


@pytest.mark.parametrize("lots", [[], [[1, 2, 9]], [[1, 2]] * 9, [[0.1] * 7] * 9, [[0] * 7] * 9])
def test_too_few_readings_that_differ_say_nothing(lots):
    assert past_skew(lots) is None


def test_the_note_gives_the_true_risk_and_a_skew_that_silences_it():
    lots, plan = lots_of(0.6, (40, 55)), plan_of(upper_limit=10)
    note = skew_note(lots, plan)
    assert "40 lots have a long tail toward the upper limit" in note
    risk, skew = map(float, re.search(r"about (\d+)%.*`skew=([\d.]+)`", note).groups())
    truth = stats.pearson3(past_skew(lots).skewness)
    samples = truth.rvs((10_000, plan.n), random_state=np.random.default_rng(1))
    qs = (truth.isf(0.05) - samples.mean(axis=1)) / samples.std(axis=1, ddof=1)
    assert risk / 100 == approx(np.mean(qs >= plan.k), abs=0.02)
    assert 0.6 <= skew <= 0.8
    assert skew_note(lots, plan_of(upper_limit=10, skew=skew)) == ""
    assert skew_note(lots, plan_of(upper_limit=10, skew=0.2)) != ""


def test_only_a_tail_toward_a_limit_of_a_variables_plan_matters():
    lots = lots_of(-0.8, (30, 40))
    assert skew_note(lots, plan_of(upper_limit=10)) == ""
    assert "lower limit" in skew_note(lots, plan_of(lower_limit=0))
    assert "lower limit" in skew_note(lots, plan_of(lower_limit=0, upper_limit=10))
    counting = DesignRequest(aql=0.01, lot_size=500, lower_limit=0).plan()
    assert skew_note(lots, counting) == ""


def test_a_skew_beyond_any_plan_asks_for_counting():
    note = skew_note(lots_of(3, (30, 100)), plan_of(upper_limit=10))
    assert "too much for a variables plan" in note and "`skew" not in note


def test_a_plan_that_allows_for_skew_holds_for_a_lognormal_far_tail():
    """With sigma known only the mean counts, and its skewness is the lot's over the root of n."""
    plan, truth = (
        plan_of(aql=0.001, rql=0.01, upper_limit=10, sigma=1, skew=0.5),
        stats.lognorm(0.16405),
    )
    assert truth.stats("s") == approx(0.5, abs=1e-3)
    margin = (truth.isf(0.01) - truth.mean()) / truth.std() - plan.k
    assert stats.pearson3.cdf(margin * np.sqrt(plan.n), 0.5 / np.sqrt(plan.n)) == approx(
        0.1, abs=0.005
    )


def test_the_suppliers_report_tells_of_the_skew_in_stored_readings(tmp_path):
    product, data, log = (tmp_path / name for name in ("pin.toml", "lot.csv", "lots.db"))

    def add_revision(name, more=""):
        product.write_text(
            f'product = "Pin"\nrevision = "{name}"\n[[characteristic]]\nname = "Flatness"\n'
            f'kind = "variables"\nspecification = "max 90 µm"\naql = "1%"\nrql = "5%"\n{more}',
            "utf-8",
        )
        as_json("products add", product, "--log", log)

    def inspect(lot):
        series = f"--product Pin --supplier Acme --lot {lot} --lot-size 2000"
        started = as_json(f"inspect start {series} --log", log)
        readings = 20 + lots_of(1, (1, started["characteristics"][0]["n"]), lot)[0]
        data.write_text("\n".join(["Flatness", *(f"{x:.2f}" for x in readings)]), "utf-8")
        as_json(f"inspect record {started['number']} --data", data, "--log", log)

    def notes():
        warnings = as_json("lots --product Pin --supplier Acme", log)["warnings"]
        return [text for text in warnings if "long tail" in text]

    add_revision("A")
    for lot in range(1, 7):
        inspect(lot)
    (note,) = notes()
    assert note.startswith("Pin, Acme, Flatness: The readings of 6 lots have a long tail")
    add_revision("B", "skew = " + re.search(r"skew[= ]([\d.]+\d)", note)[1])
    inspect(7)
    assert notes() == []

"""Plans that need no distribution, plans that are given, and plans that nobody can run."""

import pytest
from scipy import stats

from harness import as_json, qcplan, refusal

WEIBULL = "--dist weibull --shape 2 --life 1000"


@pytest.mark.parametrize(
    "requirement",
    [
        "--reliability 95%",
        "--life 1000 --reliability 95% --test-time 1000",
        "--life 1000 --basis B5 --test-time 250 --acceleration 4",
        "--dist weibull --life 1000 --basis B5 --test-time 1000",
    ],
)
def test_a_share_shown_at_the_life_itself_needs_no_distribution(requirement):
    plan = as_json(f"design {requirement}")
    assert (plan["n"], plan["distribution"]) == (45, None)
    assert plan["consumer"]["risk"] == pytest.approx(0.95**45)


@pytest.mark.parametrize("more", ["--basis mean", "--good-life 3000", "--acceleration 2"])
def test_any_other_life_test_needs_one(more):
    assert "--dist" in refusal(f"design --life 1000 --test-time 1000 {more}")


def test_a_success_run_is_saved_and_judged_by_time(tmp_path):
    plan, data = tmp_path / "plan.json", tmp_path / "results.csv"
    qcplan("design --life 1000 --reliability 95% --test-time 1000 --save", plan)
    data.write_text("hours,result,count\n1000,survived,44\n900,survived,1\n")
    assert qcplan("judge", plan, "--data", data).code == 4
    shown = qcplan("judge --failures 0 --html", tmp_path / "lot.html", plan).text
    assert f"at most {1 - 0.1 ** (1 / 45):.2%} of the lot fails within 1000 hours" in shown
    assert as_json("oc --p 5%", plan)["points"][0]["pa"] == pytest.approx(0.95**45)
    given = "oc -n 45 --life 9 --reliability 95% --test-time 9 --p 5%"
    assert as_json(given)["points"][0]["pa"] == pytest.approx(0.95**45)
    assert qcplan("report --html", tmp_path / "plan.html", plan).code == 0


def test_a_given_plan_gets_its_risk_and_what_it_shows(tmp_path):
    outcome = qcplan(f"design {WEIBULL} -n 12 --test-time 504 --save", plan := tmp_path / "p.json")
    assert f"risk of this plan is {0.5 ** (12 * 0.504**2):.1%}" in outcome.text
    # 0.5 ** (12 * (504 / life) ** 2) is 10% at a life of 957.91.
    assert "90% confidence, the lot's median life is at least 957.9 hours" in outcome.text
    assert [qcplan(f"judge --failures {count}", plan).code for count in (0, 1)] == [0, 3]


def test_a_given_pass_fail_plan_gets_both_risks():
    plan = as_json("design --aql 1% --rql 5% -n 80 -c 1")
    expected = stats.binom.cdf(1, 80, 0.05), stats.binom.sf(1, 80, 0.01)
    assert (plan["consumer"]["risk"], plan["producer"]["risk"]) == pytest.approx(expected)
    assert ["producer's risk of this plan is" in warning for warning in plan["warnings"]] == [True]
    assert "smaller -c" in refusal("design --rql 5% -n 3 -c 3")
    assert "more units than the lot" in refusal("design --rql 5% -n 30 --lot-size 20")


def test_a_plan_alone_is_rated_at_what_it_shows():
    plan = as_json("design -n 12 --test-time 504")
    assert 0 <= 0.1 ** (1 / 12) - plan["requirement"]["reliability"] < 0.001
    assert (plan["test_time"], plan["warnings"]) == (504, [])
    assert 0 <= as_json("design -n 80 -c 2")["consumer"]["p"] - stats.beta.ppf(0.9, 3, 78) < 0.0001


def test_an_absurd_plan_is_called_so():
    plan = as_json("design --dist weibull --shape 4 --life 50000 --basis mean --test-time 504")
    [warning] = plan["warnings"]
    assert "cannot be run in practice: it takes 330,437,423 units" in warning
    fewer = stats.weibull_min(4, scale=50000 / stats.weibull_min(4).mean()).logsf(15000)
    assert f"15000 hours takes {int(-2.302585 / fewer) + 1}." in warning
    assert "over ten years" in qcplan("design --dist exponential --life 1e6 -n 5").err


def test_what_was_assumed_is_on_the_sheet_and_the_certificate(tmp_path):
    plan, sheet, certificate = (tmp_path / name for name in ("p.json", "p.html", "c.html"))
    life = "--dist weibull --shape-range 0.5 4 --life 100 --test-time 80"
    qcplan(f"design {life} --save", plan, "--html", sheet)
    qcplan("judge --failures 0 --html", certificate, plan)
    for page in (sheet.read_text().partition("Evidence for")[0], certificate.read_text()):
        assert page.count("Assumed: weibull lives, with shape 0.5 to 4.") == 1

"""Variables plans against scipy's noncentral t, and two limits against a simulation."""

import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader
from scipy import stats

import qcplan as api
from harness import as_json, refusal
from qcplan.reporting.kinds.table import words_for


def designed(aql=0.01, rql=0.05, **limits):
    return api.design(api.VariablesTest(rql, aql, **limits))


def normal_sample(n, mean=0.0, sd=1.0):
    values = stats.norm.ppf((np.arange(n) + 0.5) / n)
    return mean + sd * values / values.std(ddof=1)


@pytest.mark.parametrize(
    ("aql", "rql"), [(1e-6, 1e-4), (0.001, 0.5), (0.01, 0.05), (0.01, 0.015), (0.2, 0.45)]
)
def test_one_limit_has_the_least_n_by_the_noncentral_t(aql, rql):
    plan, (good, bad) = designed(aql, rql, upper_limit=0), stats.norm.isf([aql, rql])

    def k_and_risk(n):
        point = stats.nct.ppf(0.05, n - 1, good * n**0.5)
        return point / n**0.5, stats.nct.sf(point, n - 1, bad * n**0.5)

    assert (plan.k, plan.consumer.risk) == pytest.approx(k_and_risk(plan.n), rel=1e-6)
    assert plan.consumer.risk <= 0.1 < k_and_risk(plan.n - 1)[1]


@pytest.mark.parametrize(("aql", "rql"), [(0.01, 0.1), (0.002, 0.3), (0.1, 0.6)])
def test_two_limits_hold_both_risks_at_every_split(aql, rql):
    plan, rng, lots = (
        designed(aql, rql, lower_limit=0, upper_limit=1),
        np.random.default_rng(1),
        100_000,
    )
    n, k = plan.n, plan.k

    def tail(q):
        return stats.beta.cdf(0.5 - q * n**0.5 / (2 * n - 2), n / 2 - 1, n / 2 - 1)

    def accepted(p, split):
        near, far = stats.norm.isf([p * (1 - split), p * split])
        mean, s = rng.normal(0, n**-0.5, lots), np.sqrt(rng.chisquare(n - 1, lots) / (n - 1))
        qs = np.array([near + mean, far - mean]) / s
        return np.mean((qs.min(axis=0) >= k) & (tail(qs).sum(axis=0) <= tail(k)))

    splits = (1e-9, 0.03, 0.25, 0.5)
    # Four standard errors.
    assert max(accepted(rql, s) for s in splits) == pytest.approx(plan.consumer.risk, abs=0.004)
    assert 1 - min(accepted(aql, s) for s in splits) == pytest.approx(0.05, abs=0.003)


def test_a_mean_beyond_the_limit_rejects_even_where_half_a_lot_may_be_bad():
    plan = designed(0.45, 0.99, lower_limit=0)
    assert plan.k > 0 and plan.producer.risk <= 0.05
    result = api.judge(plan, mean=-30, sd=1)
    assert result.verdict == "reject" and "beyond the lower limit" in result.reason


def test_measurements_may_be_negative_and_too_few_never_accept():
    plan = designed(upper_limit=-5)
    assert api.judge(plan, normal_sample(plan.n, -9)).verdict == "accept"
    assert api.judge(plan, normal_sample(plan.n, -6)).verdict == "reject"
    for units in (1, 2, plan.n - 1):
        assert api.judge(plan, normal_sample(plan.n, -99)[:units]).verdict == "continue"
    for results, figures in (([-9.0] * plan.n, {}), (None, {"mean": -9, "sd": 0})):
        with pytest.raises(api.InputError, match="too coarse"):
            api.judge(plan, results, **figures)


def test_what_the_risks_assume_is_tested():
    plan, known = designed(lower_limit=0), designed(lower_limit=0, sigma=1)
    assert api.judge(plan, normal_sample(plan.n, 9)).warnings == ()
    assert (
        "not follow the usual bell curve"
        in api.judge(plan, np.exp(normal_sample(plan.n, 9))).warnings[0]
    )
    assert (
        "vary more than the plan assumes"
        in api.judge(known, normal_sample(known.n, 9, 2)).warnings[0]
    )
    result = api.judge(plan, normal_sample(plan.n, 2.2))
    assert result.verdict == "accept" and "1 unit out of specification" in result.warnings[0]


def test_the_printed_table_of_q_accepts_only_what_judge_does(tmp_path):
    plan = designed(lower_limit=0, upper_limit=1)
    api.write_pdf(plan, path := tmp_path / "plan.pdf")
    table = PdfReader(path).pages[-1].extract_text().partition("Table of Q")[2]
    pairs = [tuple(map(float, pair)) for pair in re.findall(r"(\d\.\d+) (\d\.\d+)", table)]
    assert len(pairs) == 12
    for smaller, larger in pairs:
        for q, verdict in ((larger, "accept"), (larger - 0.001, "reject")):
            sd = 1 / (smaller + q)
            assert api.judge(plan, mean=smaller * sd, sd=sd).verdict == verdict


def test_the_certificate_has_the_measurements_their_histogram_and_q(tmp_path):
    plan = designed(0.01, 0.2, lower_limit=-1, upper_limit=9, unit="mm")
    api.save_plan(plan, saved := tmp_path / "plan.json")
    values = normal_sample(plan.n, 2.5).round(3)
    rows = "".join(f"<U{index}>,{value},{value + 1}\n" for index, value in enumerate(values))
    (data := tmp_path / "lot.csv").write_text(f"Serial,Gap (mm),Width (in)\n{rows}")
    assert "--value-column" in refusal("judge", saved, "--data", data)
    assert "the plan is in mm" in refusal("judge --value-column 3", saved, "--data", data)
    files = f"--data {data} --pdf {tmp_path / 'lot.pdf'} --log {tmp_path / 'lots.db'}"
    q = as_json(f"judge {saved} --value-column 2 {files}")["q_lower"]
    assert q == pytest.approx((values.mean() + 1) / values.std(ddof=1))
    text = " ".join(page.extract_text() for page in PdfReader(tmp_path / "lot.pdf").pages)
    assert [float(each) for each in re.findall(r"<U\d+>: (\S+)", text)] == values.tolist()
    printed = re.search(r"lower limit (\S+) \(k = (\S+)\)", text).groups()
    assert [*map(float, printed)] == pytest.approx([q, plan.k], abs=1e-4)
    words_for(plan).results_chart(api.judge(plan, values))(figure := Figure())
    (axes,) = figure.axes
    counts = np.histogram(values, len(axes.patches))[0]
    assert [bar.get_height() for bar in axes.patches] == counts.tolist()
    assert [line.get_xdata()[0] for line in axes.lines] == pytest.approx([-1, 9, values.mean()])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Missing --lower-limit"),
        ("--lower-limit 2 --upper-limit 1", "must be below"),
        ("--lower-limit 0 --upper-limit 1 --sigma 0.25", "even a lot in the middle has 4.55%"),
        ("--lower-limit 0 --sigma 0", "above 0"),
        ("--lower-limit 0 -c 1", "-c has no place"),
        ("--lower-limit 0 --lot-size 20", "needs 55 units"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(f"design --kind variables --aql 1% --rql 5% {options}")


def test_a_mean_has_one_decimal_more_than_its_readings():
    plan = designed(upper_limit=10.1, unit="mm")
    (table,) = words_for(plan).findings(api.judge(plan, [9.91, 9.95, 10.03]))
    assert ["Mean", "9.963 mm"] in table.rows  # 29.89 / 3


def test_a_mean_just_beyond_a_limit_is_not_rounded_onto_it():
    plan = designed(upper_limit=10.1, unit="mm")
    reason = api.judge(plan, mean=10.1000213, sd=0.5).reason
    assert reason == "The mean, 10.10002 mm, is beyond the upper limit."

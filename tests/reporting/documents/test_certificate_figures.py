"""What a certificate says of a lot. Bounds are Clopper and Pearson's, or from the chi-squared."""

import math

import numpy as np
import pytest
from scipy import stats

import qcplan as api
from harness import qcplan
from qcplan.guards import limits
from reporting.documents.printed import (
    LIFE,
    Printed,
    at_least,
    designed,
    down,
    lacking,
    median_for,
    pct,
    up,
)

NINE = f"{LIFE} --test-time 1000 -c 2"
SEQUENTIAL = "--mtbf 1000 --good-mtbf 4000 --kind sequential"
FAILED = "Units that failed"


def certificate(options, results=None, **more):
    return Printed(api.judge(designed(options), results, **more))


def worst_share(failed, tested, confidence=0.9):
    return stats.beta.ppf(confidence, failed + 1, tested - failed)


def least_median(failed, tested):
    worst = worst_share(failed, tested)
    return (
        f"median life is at least {down(median_for(1000, worst)):g} hours. With the same "
        f"confidence, whatever the distribution, at least {at_least(1 - worst, 2)} survives "
        "1000 hours."
    )


def least_mtbf(failed, time):
    return f"MTBF is at least {down(2 * time / stats.chi2.ppf(0.9, 2 * failed + 2)):,g} hours."


@pytest.mark.parametrize(
    ("options", "failed", "more", "stated"),
    [
        (NINE, 2, {}, "ACCEPTED 2 of 9 units failed. The plan allows at most 2. With 90% "
            f"confidence, the lot's {least_median(2, 9)} Results were typed in."),
        (NINE, 1, {"tested": 12}, least_median(1, 12)),
        (NINE, 4, {}, "REJECTED 4 of 9 units failed. The plan rejects the lot at 3 or more. "
            f"With 90% confidence, the lot's {least_median(4, 9)} "
            "That holds only if the test of all 9"),
        (NINE, 9, {}, "the lot at 3 or more. Results were"),
        (NINE, 3, {"tested": 8}, "the lot at 3 or more. Results were"),
        ("--rql 10% -n 50 -c 1 --confidence 95%", 1, {},
            f"With 95% confidence, at most {up(100 * worst_share(1, 50, 0.95), 3)}% is defective."),
        ("--aql 1% --lot-size 1200", 2, {},
            f"With 90% confidence, at most {up(100 * worst_share(2, 80), 3)}% is defective."),
        ("--aql 4% --lot-size 500 --kind double", 1, {}, "allows at most 2. Results were"),
        ("--aql 0.1% --lot-size 100", 0, {}, "allows none. Results were"),
        ("--aql 1 --count defects --lot-size 500", 1, {}, "allows at most 1. Results were"),
        ("--mtbf 1000 -c 1 -n 7", 1, {"total_time": 5000},
            f"With 90% confidence, the {least_mtbf(1, 5000)} Results were"),
        (SEQUENTIAL, 1, {"total_time": 4000}, "judge the lot again. Results were"),
    ],
)  # fmt: skip
def test_the_bound_is_rounded_to_its_safe_side_or_left_out(options, failed, more, stated):
    assert stated in certificate(options, failed, **more).text


@pytest.mark.parametrize(
    ("results", "code", "headline", "stamp"),
    [
        ("--failures 1 --tested 12", 0, "ACCEPT the lot.", "ACCEPTED"),
        ("--failures 6 --tested 12", 3, "REJECT the lot.", "REJECTED"),
        ("--failures 1 --tested 5", 4, "CONTINUE: the lot is not decided", "NOT YET DECIDED"),
    ],
)
def test_the_screen_the_exit_code_and_the_certificate_agree(
    tmp_path, results, code, headline, stamp
):
    plan = designed(NINE).labelled(product="Pump", lot="L-7", supplier="Acme")
    api.save_plan(plan, saved := tmp_path / "plan.json")
    outcome = qcplan(f"judge {results} --lot L-7", saved)
    assert outcome.code == code and headline in outcome.out
    failed, tested = map(int, results.split()[1::2])
    text = Printed(api.judge(plan, failed, tested=tested)).text
    assert not lacking(
        text,
        f"Product Pump Lot L-7 Supplier Acme Plan id {plan.id} {stamp} {failed} of {tested} units",
        "Test 9 units for 1000 hours. Accept the lot if at most 2 fail. Reject the lot as soon as "
        "3",
        f"1000 hours is accepted {pct(46 / 512)} of the time (limit 10%).",
        f"Test time 1000 hours Consumer's risk {pct(46 / 512)} (limit 10%)",
    )
    assert ("Cautions 12 units are recorded, but the plan takes 9." in text) == (tested == 12)


def test_the_units_that_failed_in_an_mtbf_test():
    plan = designed("--mtbf 1000 -c 1 -n 7")
    rows = api.read_results(b"Serial,Hours,Failures\nA,900,1\nB,800,0\nC,700,1\n", plan)
    page = Printed(api.judge(plan, rows))
    assert page.rows(FAILED) == [["Serial no."], ["A"], ["C"]] and least_mtbf(2, 2400) in page.text


def test_the_units_that_failed():
    rows = {"start": [120.5, 300, 1000, 1000], "end": [120.5, 450, 1200, math.inf]}
    page = certificate(NINE, api.Sample(**rows, counts=[1, 2, 1, 5], serials=("A", "", "C", "D")))
    assert page.rows(FAILED) == [
        ["Serial no.", "Failed at (hours)", "Units"],
        ["A", "120.5", "1"],
        ["not given", "300 to 450", "2"],
    ]
    assert f"{least_median(3, 9)} Results read" in page.text and "the other" not in page.text


@pytest.mark.parametrize("more", [0, 1])
def test_a_long_list_of_failures_says_how_many_it_leaves_out(more):
    times = np.arange(1, limits.FAILED_UNITS_LISTED + more + 1) / 4
    page = certificate(f"{LIFE} --test-time 1000 -n {len(times)} -c 2", api.Sample.of(times))
    listed = times[: limits.FAILED_UNITS_LISTED].tolist()
    assert page.rows(FAILED) == [
        ["Serial no.", "Failed at (hours)"],
        *(["not given", f"{t:g}"] for t in listed),
    ]
    assert page.text.count("has the other") == page.text.count("has the other 1.") == more


def test_each_class_has_its_own_line():
    page = certificate("--class a=1% --class b=2.5% --class c=4% --lot-size 1200", {"a": 3, "b": 5})
    assert page.rows("By class") == [
        ["Class", "Verdict", "Inspection", "Units", "Found"],
        ["a", "REJECT", "normal", "80", "3"],
        ["b", "ACCEPT", "normal", "80", "5"],
        ["c", "CONTINUE", "normal", "-", "-"],
    ]
    reason = "Class a: 3 of 80 units are defective. The plan rejects the lot at 3 or more."
    assert f"REJECTED {reason} Results" in page.text


def test_the_figures_of_a_measured_sample():
    values = np.r_[10, 9.9, 15.2, 15, np.linspace(10.5, 12.5, 15)].round(3)
    plan = designed(
        options := "--kind variables --aql 2% --rql 15% --lower-limit 10 --upper-limit 15"
    )
    page, mean, sd = certificate(options, values), values.mean(), values.std(ddof=1)
    lower, upper, k = (mean - 10) / sd, (15 - mean) / sd, f"(k = {up(plan.k, 5):g})"
    assert lower < plan.k < upper
    assert dict(page.rows("The sample")) == {
        "Units measured": "19",
        "Mean": f"{mean:.2f}",  # The standard deviation is over 1, so more decimals mean nothing.
        "Standard deviation": f"{sd:.4g}",
        "Q at the lower limit": f"{down(lower, 5):g} {k}",
        "Q at the upper limit": f"{up(upper, 5):g} {k}",
        "Units out of specification": "2",
        "Normal distribution": f"Shapiro-Wilk p = {stats.shapiro(values).pvalue:.2g}",
    }
    assert [cell for row in page.rows("Measurements, by unit") for cell in row] == [
        f"{unit}: {value:g}" + (" *" if unit in (2, 3) else "")
        for unit, value in enumerate(values, start=1)
    ]
    assert "the other" not in page.text
    assert (
        "REJECTED The measurements are too close to the lower limit: about "
        f"{stats.norm.sf(lower):.0%} of the lot is below 10. Q is {down(lower, 5):g} at the lower"
    ) in page.text
    assert page.rows("Set these units aside: they are out of specification") == [
        ["Unit", "Reading"], ["2", "9.9"], ["3", "15.2"]
    ]  # fmt: skip
    (axes,) = page.panels().values()
    assert sum(bar.get_height() for bar in axes.patches) == 19
    lines = {line.get_label(): line.get_xdata()[0] for line in axes.lines}
    assert lines == {"Lower limit 10": 10, "Upper limit 15": 15, "Mean": mean}


def test_the_chart_has_room_for_a_test_that_ran_past_the_plan():
    (axes,) = certificate(SEQUENTIAL, 20, total_time=50_000).panels().values()
    assert axes.lines[-1].get_xydata().tolist() == [[50_000, 20]]
    assert axes.get_xlim()[1] > 50_000 and axes.get_ylim()[1] > 20


def test_the_log_lists_what_was_judged(tmp_path):
    plan, log = designed(NINE), tmp_path / "lots.db"
    for lot, failed in (("A", 3), ("B", 2), ("A", 0), ("C", 1)):
        api.log_verdict(api.judge(plan.labelled(product="Pump", lot=lot), failed), log)
    top, *rows = Printed(api.read_log(log)).rows("Pump</h3>")
    assert [row[:1] + row[2:] for row in (top, *rows)] == [
        ["No.", "Lot", "Plan", "Verdict", "Tested", "Failed"],
        ["1", "A", plan.id, "REJECT", "9", "3"],
        ["2", "B", plan.id, "ACCEPT", "9", "2"],
        ["3", "A", plan.id, "ACCEPT (resubmission)", "9", "0"],
        ["4", "C", plan.id, "ACCEPT", "9", "1"],
    ]
    assert "4 verdicts. On first submission, 2 of 3 lots passed." in qcplan("lots", log).text

"""Every number and heading that an inspector acts on.

The plans are fixed by their options, or are those of MIL-STD-105E, tables II and III.
"""

import math
import re

import pytest
from scipy import optimize, stats

from harness import qcplan
from reporting.documents.printed import LIFE, designed, lacking, median_for, printed, up

VARIABLES = "--kind variables --aql 2% --rql 15%"
SHORTEST = 1000**2 / median_for(1000, stats.beta.ppf(0.9, 2, 19))
TOTAL_TIME = 1000 * stats.chi2.ppf(0.9, 4) / 2
SHEETS = {
    f"{LIFE} -n 20 -c 1": [
        "Life test sheet",
        f"Test 20 units for {up(SHORTEST)} hours. Accept the lot if at most 1 fails. "
        "Reject the lot as soon as 2 units have failed.",
        "Draw 20 units at random",
        f"Run every unit for {up(SHORTEST)} hours, and",
        "Started Ended Units tested Failures ACCEPT REJECT",
    ],
    f"{LIFE} --test-time 100.25 --acceleration 5 -n 14 -c 0": [
        "Test 14 units for 100.25 hours. Accept the lot if none fails. Reject the lot as soon as "
        "1 unit has",
        "Run every unit for 100.25 hours under the accelerated conditions (5 times use), and",
    ],
    f"{LIFE} --test-time 100 --acceleration-range 4 6": ["conditions (4 to 6 times use), and"],
    "--rql 50% --kind double -c 1 --c2 4": [
        "at most 1 is defective. Reject the lot as soon as 5 units are defective. Otherwise"
    ],
    "--dist weibull --shape-range 1.5 3 --life 1000 --test-time 500": ["with shape 1.5 to 3. "],
    f"{LIFE} --test-time 500": ["Assumed: weibull lives, with shape 2. "],
    "--rql 10% -n 40 -c 1": [
        "Inspection sheet",
        "Inspect 40 units. Accept the lot if at most 1 is defective. Reject the lot as soon "
        "as 2 units are",
        "Draw 40 units",
    ],
    # With p = 1/2, two samples of 5 pass 72 lots in 1024, and two of 4 pass 42 in 256.
    f"{LIFE} --test-time 1000 --kind double -c 0 --c2 2": [
        "Test 5 units for 1000 hours. Accept the lot if none fails. Reject the lot as soon as 3 "
        "units have failed. Otherwise test 5 more for 1000 hours, and count both samples together. "
        "Accept the lot if at most 2 fail. Reject the lot as soon as 3 units have failed.",
        "Draw 5 units",
        "If that does not decide the lot, draw 5 more, and add their count.",
        "1.1 1.2 1.3 1.4 1.5 2.1 2.2 2.3 2.4 2.5 Started",
    ],
    # 3 and 6 pass 1/8 + 3/8 / 64 of such lots, and 4 and 8 pass 1/16 + 4/16 / 256.
    "--rql 50% --kind double -c 0 --c2 1 --second-ratio 2": [
        "Inspect 4 units. Accept the lot if none is defective. Reject the lot as soon "
        "as 2 units are",
        "Draw 4 units",
        "If that does not decide the lot, draw 8 more",
    ],
    "--rql 25% -n 45 -c 2 --kind group --group-size 9 --group-rule each": [
        "Inspect 45 units. Use 5 testers of 9. Accept the lot if at most 2 fail in each "
        "tester. Reject the lot as soon as 3 units have failed in one tester.",
        "Put 9 units in each tester.",
        "Count the failures in each tester, and",
    ],
    "--rql 25% -n 18 -c 1 --kind group --group-size 9": ["Count the defective units, and"],
    f"{LIFE} --test-time 900 --good-life 3000 --kind sequential": [
        "Test units one at a time, each for 900 hours, and",
        "in the table: accept, reject or go on.",
        "Run it for 900 hours, or until it fails.",
        "in that row. Then reject the lot, accept it, or go back to step 1.",
    ],
    "--mtbf 1000 --good-mtbf 4000 --kind sequential": [
        "After each failure, look it up in the table: reject, or go on.",
        "Reject the lot if the last failure came before the row's reject time. Accept it on "
        "reaching the row's accept time.",
    ],
    "--mtbf 1000 -c 1 -n 7": [
        f"Run 7 units until their times add up to {up(TOTAL_TIME):,.0f} hours. "
        f"That is about {up(up(TOTAL_TIME) / 7)} hours for each unit. "
        "Accept the lot if there is at most 1 failure. Reject the lot at failure number 2.",
        "Draw 7 units",
        "Stop at the total time above, or at the failure that rejects.",
    ],
    # Half the 90% point of chi-squared with 6 degrees of freedom is 5.3223.
    "--mtbf 2000 -c 2 -n 10": ["add up to 10,645 hours. That is 1,064.5 hours for each unit."],
    "--mtbf 1000 -c 0 -n 1": [
        f"Run 1 unit for {up(1000 * math.log(10)):,.0f} hours. Accept the lot if there is "
        "no failure. Reject the lot at the first failure."
    ],
    "--aql 2.5% --lot-size 1000 --kind double --inspection reduced": [
        "Inspect 20 units. Accept the lot if none is defective. Reject the lot as soon as 4 "
        "units are defective. Otherwise inspect 20 more, and count both samples together. Accept "
        "the lot if at most 3 are defective. Reject the lot as soon as 6 units are defective. If "
        "the final count is 4 to 5, accept the lot, but",
        "level II, reduced inspection: a lot of 1,000 has code letter J. Consumer's",
        "Draw 20 units",
        "rule above. If that does not decide the lot, draw 20 more, and add their count. Tick",
    ],
    "--aql 1% --lot-size 1200 --inspection reduced": [
        "as soon as 3 units are defective. If the final count is 2, accept"
    ],
    "--aql 0.1% --lot-size 100": [
        "Inspect every unit: all 100 of the lot.",
        "Reject the lot as soon as 1 unit is defective. ANSI",
        "At AQL 0.10%, the table has no plan for 20 units, and points to its plan for 125. The "
        "table asks for 125 units, which is the whole lot or more.",
    ],
    "--aql 4% --lot-size 500 --kind double": ["has code letter H. Consumer's"],
    "--aql 0.1% --lot-size 125": [
        "all 125 of the lot",
        "asks for 125 units, which is the whole lot",
    ],
    "--aql 0.15% --lot-size 1200 --kind double": ["no double plan here, so this is the single"],
    "--aql 1% --lot-size 1200 -c 0": ["as well as the table's plan (sample 80, accept on 2)."],
    "--aql 1 --count defects --lot-size 500": [
        "Inspect 50 units. Accept the lot if at most 1 defect is found. Reject the lot as soon as "
        "2 defects are found."
    ],
    "--class a=1% --class b=2.5% --lot-size 1200 --kind double": [
        "a: inspect 50 units; accept on 0, reject on 3. In between, inspect 50 more; accept on a "
        "total of 3, reject on 4. b: inspect 50 units; accept on 2, reject on 5. In between, "
        "inspect 50 more; accept on a total of 6, reject on 7. "
        "Accept the lot only if every class passes.",
        "Class AQL Inspection Units Accept on Reject on Count found a 1.0% normal 50 0 3 both "
        "samples 1.0% normal 100 3 4 b 2.5% normal 50 2 5 both samples 2.5% normal 100 6 7",
        "Draw 50 units",
    ],
    "--class a=0.1% --class b=1% --lot-size 1200 --inspection reduced": [
        "a: inspect 50 units; accept on 0, reject on 1. b: inspect 32 units; accept on 1, reject "
        "on 3. A final count between the two numbers passes",
        "Draw 50 units",
    ],
    "--class a=0.15% --class b=1% --lot-size 1200 --kind double": ["inspect its second sample"],
    f"{VARIABLES} --lower-limit 0 --unit mm": [
        "Accept the lot if Q = (mean - 0) / s is at least",
        "Otherwise reject it.",
        "Each must be at least 0 mm. Never",
        "STDEV.S, which divides by n - 1",
    ],
    f"{VARIABLES} --upper-limit 7": ["Q = (7 - mean) / s is at least", "Each must be at most 7."],
}


@pytest.mark.parametrize("options", SHEETS)
def test_the_sheet_says(options):
    assert lacking(printed(options).sheet, *SHEETS[options]) == []


@pytest.mark.parametrize(
    ("options", "title", "rows", "has_room"),
    [
        (f"{LIFE} -n 20 -c 1", "Record of units", 20, True),
        ("--rql 10% -n 30 -c 0", "Record of units", 30, True),
        ("--rql 10% -n 31 -c 0", "Record of failures", 6, True),
        ("--rql 10% -n 400 -c 29", "Record of failures", 30, True),
        ("--rql 10% -n 400 -c 30", "Record of failures", 30, False),
        ("--rql 10% -n 60 -c 1 --kind group --group-size 2", "Record by tester", 30, True),
        ("--rql 10% -n 124 -c 7 --kind group --group-size 4", "Record of failures", 8, True),
        ("--mtbf 1000 -c 29", "Record of failures", 30, True),
        ("--mtbf 1000 -c 30", "Record of failures", 30, False),
        ("--aql 4% --lot-size 500 --kind double", "Record of defects", 7, True),
        ("--aql 150 --count defects --lot-size 100", "Record of defects", 30, False),
        (f"{VARIABLES} --upper-limit 7", "Measurements", 19, True),
    ],
)
def test_the_record_has_a_row_for_all_that_can_decide_the_lot(options, title, rows, has_room):
    page = printed(options)
    assert [row[0] for row in page.rows(title)[1:]] == [str(row + 1) for row in range(rows)]
    assert ("overleaf" not in page.sheet) == has_room


@pytest.mark.parametrize(("n", "last"), [(60, 60), (61, 61), (205, 205), (3201, 3200)])
def test_every_reading_has_a_place(n, last):
    page = printed(f"--kind variables --upper-limit 7 -n {n} -k 2")
    first = [row[0] for row in page.rows("Measurements</h3>" if n == 60 else "Measurements.")[1:]]
    boxes = " ".join(re.findall(r"(?s)<pre>(.*?)</pre>", page.markup)).split()
    assert [*first, *boxes] == [str(unit + 1) for unit in range(last)]
    assert ("next page" in page.sheet, "in a file" in page.sheet) == (n > 60, n > last)


def screen_table(options, *headers):
    """The rows under these headings, which may wrap, on the terminal."""
    lines = qcplan(f"design {options}").out.partition("When to stop")[2].splitlines()[1:]
    assert re.split(r"\s{2,}", lines[0].strip()) == list(headers)
    return [re.split(r"\s{2,}", line.strip()) for line in lines[1:] if re.match(r" +\d", line)]


ON_THE_SHEET = "When to stop, and", ["Reject up to unit", "Accept from unit"]
AT_THE_END = "When to stop: reject up to unit R, and accept from unit A", ["R", "A"]


@pytest.mark.parametrize(
    ("aql", "rql", "title", "headers"),
    [(5, 25, *ON_THE_SHEET), (50, 99, *ON_THE_SHEET), (20, 33, *AT_THE_END)],
)
def test_a_sequential_table_is_the_rule_read_unit_by_unit(aql, rql, title, headers):
    options = f"--aql {aql}% --rql {rql}% --kind sequential"
    stages, page = dict(enumerate(designed(options).stages, start=1)), printed(options)
    expected = []
    for failed in range(stages[len(stages)].reject + 1):
        rejecting = [unit for unit, s in stages.items() if s.reject <= failed <= unit]
        accepting = [unit for unit, s in stages.items() if s.accept in range(failed, unit + 1)]
        ends = failed, max(rejecting, default="-"), min(accepting, default="-")
        expected.append([*map(str, ends)])
    top, *rows = page.rows(title)
    assert (top[1:3], [row[:3] for row in rows]) == (headers, expected)
    assert [row[3:] for row in rows[:2]] in ([[], []], [["(none)"], [""]])
    assert f"one at a time, and {len(stages)} units at most." in page.sheet
    assert ("on the last page" in page.sheet) == (title in page.evidence)
    wide = "Failures so far", "Reject up to unit", "Accept from unit"
    assert screen_table(options, *wide) == expected


@pytest.mark.parametrize(
    ("good", "key", "headers"),
    [
        (4000, "", ["Reject before", "Accept at"]),
        (1700, ": reject before time R, and accept at time A", ["R", "A"]),
    ],
)
def test_a_sequential_mtbf_table_holds_every_boundary(good, key, headers):
    plan = designed(options := f"--mtbf 1000 --good-mtbf {good} --kind sequential")
    expected = [
        [str(failed), f"{reject:,g}" if reject else "-", f"{accept:,g}"]
        for failed, accept, reject in plan.boundaries
    ]
    expected.append([str(len(expected)), "any time", "-"])
    top, *rows = printed(options).rows(f"When to stop, in hours over all units{key}")
    assert (top[1:3], [row[:3] for row in rows]) == (headers, expected)
    assert [row[3:] for row in rows[:2]] in ([[], []], [["(none)"], [""]])
    assert f"up to {expected[-2][2]} hours. The test may end sooner." in printed(options).sheet
    wide = "Failures so far", "Reject if the last came before", "Accept on reaching"
    assert screen_table(options, *wide) == expected


@pytest.mark.parametrize("high", [None, 22.5])
def test_the_means_that_pass_are_rounded_inward(high):
    options = f"{VARIABLES} --lower-limit 10 --sigma 2.5" + (f" --upper-limit {high}" * bool(high))
    n, k, sheet = designed(options).n, designed(options).k, printed(options).sheet

    def outside(q):  # The estimate of MIL-STD-414, section D.
        return stats.norm.sf(q * math.sqrt(n / (n - 1)))

    q = optimize.brentq(lambda q: outside(q) + outside(5 - q) - outside(k), k, 2.5) if high else k
    least = math.ceil(2500 * q) / 1000
    upper = f" and at most {high - least:.3f}" if high else ""
    assert (
        f"Measure {n} units. Accept the lot if their mean is at least {10 + least:.3f}{upper}. "
        in sheet
    )
    assert not lacking(sheet, f"Draw {n} units", "Otherwise reject it.")
    assert "table of Q" not in sheet


def test_the_table_of_q_is_rounded_up_and_ends_where_the_rule_says():
    plan = designed(options := f"{VARIABLES} --lower-limit 10 --upper-limit 15")
    n, page = plan.n, printed(options)

    def outside(q):  # The estimate of MIL-STD-414, section B.
        return stats.beta.cdf(0.5 - q * n**0.5 / (2 * n - 2), n / 2 - 1, n / 2 - 1)

    middle = up(optimize.brentq(lambda q: 2 * outside(q) - outside(plan.k), 0, 9), 5)
    assert f"both at least {middle:g}. Reject it if one is below {up(plan.k, 5):g}." in page.sheet
    assert "Accept the lot if Q = (mean - 10) / s and Q = (15 - mean) / s are" in page.sheet
    table = page.columns("Table of Q: accept if the two values of Q reach both numbers of any row")
    assert list(table) == ["Smaller Q", "Larger Q"]
    for smaller, larger in zip(*table.values(), strict=True):
        assert plan.k < smaller <= larger
        assert outside(smaller) + outside(larger) <= outside(plan.k)
    assert smaller == larger == middle

"""Verdicts on both sides of every edge, with the numbers in their reasons and their warnings."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from scipy import optimize, stats

import qcplan as api
from reporting.documents.printed import LIFE, designed, down, lacking, pct, up

SINGLE = f"{LIFE} --test-time 1000 -c 2"  # 9 units: p is one half.
DOUBLE = f"{LIFE} --test-time 1000 --kind double -c 0 --c2 2"  # 5 and 5.
TESTERS = f"{LIFE} --test-time 1000 --kind group --group-size 4 -n 12 -c 2"
EACH = f"{TESTERS} --group-rule each"
SEQUENTIAL = f"{LIFE} --test-time 1000 --good-life 3000 --kind sequential"
MTBF = "--mtbf 1000 --total-time 6000 -c 2"
VARIABLES = "--kind variables --aql 2% --rql 15% --lower-limit 10"


def judged(options, results=None, **more):
    """The verdict, its reason and its own warnings, or else the refusal."""
    plan = designed(options)
    try:
        found = api.judge(plan, results, **more)
    except api.InputError as error:
        return f"refuse: {error}"
    warnings = (f" ! {text}" for text in found.warnings if text not in plan.warnings)
    return f"{found.verdict}: {found.reason}{''.join(warnings)}"


def rows(*lines, groups=None):
    """Each line is when its units were last seen working, first seen failed, and how many."""
    start, end, counts = zip(*lines, strict=True)
    return api.Sample(start, [math.inf if t is None else t for t in end], counts, groups=groups)


@pytest.mark.parametrize(
    ("options", "earlier", "before", "n", "accept", "reject"),
    [(SINGLE, [], 0, 9, 2, 3), (DOUBLE, [], 0, 5, 0, 3), (DOUBLE, [1], 5, 5, 1, 2)],
)
def test_a_verdict_holds_whichever_of_the_units_count(options, earlier, before, n, accept, reject):
    for tested in range(n + 4):
        for failed in range(tested + 1):
            counted = range(max(failed - max(tested - n, 0), 0), min(failed, n) + 1)
            verdict, *others = {
                "reject" if k >= reject else "accept" if k <= accept and tested >= n else "continue"
                for k in counted
            }
            found = judged(options, [*earlier, failed], tested=before + tested)
            if others:
                assert found.endswith(f"Give only the {before + n} that were drawn first.")
            else:
                assert found.startswith(verdict) and found.count("!") == (tested > n)


def case(options, results=None, **more):
    return partial(judged, options, results, **more)


# Three dots stand for any text, and each "!" starts a warning.
CASES = {
    "refuse: The plan has 1 stage, but `failures` was given 0 times.": case(SINGLE, []),
    "accept: 0 of 9 units failed. The plan allows at most 2.": case(SINGLE, 0, elapsed=1100),
    "accept: ... ! The test ran too long. ... first 1000 hours.": case(SINGLE, 1, elapsed=1002),
    "continue: The test has 600 hours to run. 1 of 9 units failed. 8 units have not yet run ... "
    "early. Reject the lot as soon as 3 units have failed.": case(SINGLE, 1, elapsed=400),
    "continue: ... Test 1 more unit for 1000 hours. ... failed.": case(
        SINGLE, 1, elapsed=400, tested=8
    ),
    "continue: 0 of 0 units failed. Test 9 more ... failed.": case(SINGLE, 0, tested=0),
    "accept: 1 of 9 ... at most 2.": case(SINGLE, rows((1000, 1000, 1), (1000, None, 8))),
    "refuse: 8 units ... at 1008 ... `.": case(SINGLE, rows((1008, 1008, 8), (1002, 1002, 1))),
    "accept: 0 of 9 ... ! 5 units ... .": case(SINGLE, rows((1008, 1008, 5), (1002, None, 4))),
    "accept: 0 of 5 ... ! The first sample decided the lot, ... counted.": case(DOUBLE, [0, 2]),
    "continue: 1 of 7 units failed. Test 3 more ... .": case(DOUBLE, [1, 0], tested=7),
    "reject: 3 of 12 ... at 3 or more.": case(
        TESTERS, rows((5, 5, 3), (1000, None, 9), groups=("A", "B"))
    ),
    "accept: 2 of 12 ... at most 2.": case(EACH, rows((5, 5, 2), (1000, None, 10))),
    "refuse: A tester has 5 units where the plan has 4. ... column.": case(
        EACH, rows((1000, None, 5), (1000, None, 3), (1000, None, 4), groups=tuple("ABC"))
    ),
    "refuse: ... a total of 6 does not settle it. ... column.": case(EACH, 6),
    "reject: 7 of 12 units failed. ... at most 2 in each tester. ... failures.": case(EACH, 7),
    "reject: One tester had 3 failures. The plan allows at most 2 in each tester.": case(
        EACH, [0, 3]
    ),
    "reject ... ! 3 units failed between two inspections, perhaps only after 1000 ... .": case(
        SINGLE, rows((900, 1100, 3), (1100, None, 6))
    ),
    "accept: Defects found in 50 units: 1. ... 1.": case(
        "--aql 1 --count defects --lot-size 500", 1
    ),
    "accept: ... at least k ... ! 20 units are recorded, but the plan takes 19. ... ! The lot "
    "passes, but the sample has 1 unit out ... .": case(VARIABLES, np.linspace(9.9, 20, 20)),
    "continue: 0 of 8 ... as soon as 3 units have failed in one tester.": case(EACH, 0, tested=8),
    "continue: ... Test 4 more units for 1000 hours.": case(EACH, [2, 2]),
    "continue: The test has 600 hours to run. 1 of 3 units failed. 1 unit has not yet run ... "
    "early.": case(SEQUENTIAL, 1, tested=3, elapsed=400),
    "refuse: ... order tested.": case(SEQUENTIAL, rows((1000, None, 5), (5, 5, 1))),
    "continue: Unit 1 has not run ... .": case(SEQUENTIAL, rows((300, None, 1), (1000, None, 1))),
    "reject: 2 of 3 units ... at 2 or more.": case(
        SEQUENTIAL, rows((300, None, 1), (5, 5, 1), (6, 6, 1))
    ),
    "accept: There were 2 failures in 6,000 hours. ... allows at most 2.": case(
        MTBF, 2, total_time=6000
    ),
    "reject: There were 3 failures in 6,000 hours. The plan rejects the lot at 3 or more.": case(
        MTBF, 3, total_time=6000
    ),
    "reject: ... ! The test ran too long. ... first 6,000 hours.": case(MTBF, 3, total_time=6010),
    "continue: ... Run 5,000 hours more, added up over all units. That is 1,250 hours for each "
    "unit. Then accept the lot if there is no new failure. Reject the lot at "
    "failure number 3.": case(f"{MTBF} -n 4", 2, total_time=1000),
    "continue: ... Run 5,000 hours more, added up over all units. Then ... .": case(
        f"{MTBF} -n 1", 2, total_time=1000
    ),
    "accept: 2 of 32 units are defective. That is above the accept number, 1, but below the "
    "reject number, 3. ... normal inspection.": case(
        "--aql 1% --lot-size 1200 --inspection reduced", 2
    ),
    "refuse: 101 units ... a lot of 100. ... .": case("--aql 1% --lot-size 100", 0, tested=101),
    "refuse: Give the sample's `mean` and `sd`, ... `data`.": case(VARIABLES, mean=11),
    "continue: 5 of 19 units ... Measure 14 more.": case(VARIABLES, mean=11, sd=1, tested=5),
    "reject: The mean, 15.5, is beyond the upper limit.": case(
        f"{VARIABLES} --upper-limit 15", mean=15.5, sd=1
    ),
}


@pytest.mark.parametrize("expected", CASES)
def test_what_a_verdict_says(expected):
    found, parts = CASES[expected](), expected.split(" ... ")
    assert found.startswith(parts[0]) and found.endswith(parts[-1]) and not lacking(found, *parts)
    assert found.count("!") == expected.count("!")


def test_a_sequential_plan_at_every_unit_and_count():
    stages = dict(enumerate(designed(SEQUENTIAL).stages, start=1))
    for (unit, (_, accept, reject)), failed in itertools.product(stages.items(), range(8)):
        if failed > unit:
            continue
        found = judged(SEQUENTIAL, failed, tested=unit)
        if failed >= reject:
            assert found.startswith("reject") and found.endswith(f"the lot at {reject} or more.")
            continue
        first = min(u for u, stage in stages.items() if stage.accept in range(failed, u + 1))
        waiting = f"Accept the lot if no more have failed by unit {first}. Judge it again after"
        allowed = f"allows at most {accept}." if accept else "enough units without a failure."
        assert (allowed if unit >= first else waiting) in found
        # Had the failures come first, would the lot have been rejected by now?
        assert ("!" in found) == any(min(failed, u) >= stages[u].reject for u in range(1, unit))


def test_a_sequential_test_that_runs_to_its_last_unit():
    units, failed = [], 0
    for _, accept, _ in designed(SEQUENTIAL).stages[:-1]:
        units.append(int(accept is not None and failed <= accept))
        failed += units[-1]
    lines = [(5, 5, 1) if lost else (1000, None, 1) for lost in units] + [(1000, None, 1)]
    whole = f"accept: {failed} of {len(lines)} units failed"
    for extra in (0, 1):
        found = judged(SEQUENTIAL, rows(*lines, *lines[-1:] * extra))
        assert found.startswith(whole) and found.count(f"at unit {len(lines)}, so later") == extra


def test_a_sequential_mtbf_test_says_when_the_next_failure_rejects():
    options = "--mtbf 1000 --good-mtbf 4000 --kind sequential"
    again = "judge the lot again"
    _, accepts, rejects = zip(*designed(options).boundaries, strict=True)
    for failed, following in enumerate([*rejects[1:], accepts[-1]]):
        start = rejects[failed] or 1
        step = f"before the total time reaches {following:,g} hours" if following else again
        assert step in judged(options, failed, total_time=start)
        if following and following < accepts[failed]:
            assert again in judged(options, failed, total_time=following)
        found = judged(options, failed, total_time=accepts[failed])
        assert found.startswith("accept") and f"accepts the lot at {accepts[failed]:,g} " in found
        assert ("no failure came before its reject time" in found) == bool(rejects[failed])
        if start > 1:
            assert f"if that many come before {start:,g} " in judged(
                options, failed, total_time=start - 0.01
            )


def test_two_limits_are_judged_by_the_nearer_one_and_by_both_together():
    options = f"{VARIABLES} --upper-limit 15"
    n, k = designed(options).n, designed(options).k

    def outside(q):  # The estimate of MIL-STD-414, section B.
        return stats.beta.cdf(0.5 - q * n**0.5 / (2 * n - 2), n / 2 - 1, n / 2 - 1)

    edge = optimize.brentq(lambda q: outside(q) + outside(k + 0.1) - outside(k), k, 9)
    for near, far, verdict in [
        (0.512345, 9, "reject"),
        (k - 1e-6, 9, "reject"),
        (k + 1e-6, 9, "accept"),
        (k + 0.1, edge - 1e-6, "reject"),
        (k + 0.1, edge + 1e-6, "accept"),
    ]:
        sd, both = 5 / (near + far), f"estimated {pct(outside(near) + outside(far), 4)} is outside"
        for side, mean in (("lower", 10 + near * sd), ("upper", 15 - near * sd)):
            found, q = judged(options, mean=mean, sd=sd), (up if near > k else down)(near, 5)
            why = "far enough inside the specification"
            if near < k:
                beyond = "below 10" if side == "lower" else "above 15"
                share = pct(stats.norm.sf(near), 2)
                why = f"too close to the {side} limit: about {share} of the lot is {beyond}"
            why = "vary too much to fit between the two limits" if far < edge else f"are {why}"
            assert found.startswith(
                f"{verdict}: The measurements {why}. Q is {q:g} at the {side} limit"
            )
            assert (f"{both}, and the plan allows {pct(outside(k), 4)}." in found) == (near > k)
    assert "both" not in judged(VARIABLES, mean=13, sd=1)
    assert api.judge(designed(options), np.linspace(9.5, 15.5, 25)).failures == 4


def test_a_lot_with_classes_counts_every_defect_and_its_largest_sample():
    found = api.judge(designed("--class a=0.1% --class b=1% --lot-size 1200"), {"a": 1, "b": 2})
    assert (found.failures, found.tested) == (3, 125)

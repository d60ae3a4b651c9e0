"""No reordering, repeating or splitting of rows gets a lot accepted that was not.

A sequential plan is left out: the order of its rows is one of its results.
"""

import random

import pytest

import qcplan

LIFE_TEST = qcplan.LifeTest(qcplan.family("weibull")(shape=2), qcplan.Life(600), 500)
LIVES = [(500, "survived")] * 12 + [(700, "survived"), (300, "survived")]
LIVES += [(200, "failed"), (500, "failed"), (700, "failed"), (650, "failed")]


def accepts(plan, header, rows):
    text = "\n".join([header, *(",".join(map(str, row)) for row in rows)])
    try:
        return qcplan.judge(plan, qcplan.read_results(text.encode(), plan)).verdict == "accept"
    except qcplan.InputError:
        return False


def check(plan, header, lots, retold, chance):
    verdicts = [accepts(plan, header, rows) for rows in lots]
    for rows, accepted in zip(lots, verdicts, strict=True):
        for _ in range(0 if accepted else 2):
            more = retold(rows, chance)
            assert not accepts(plan, header, chance.sample(more, len(more))), (rows, more)
    assert 5 < sum(verdicts) < len(verdicts) - 5


def with_read_outs(rows, chance):
    """The same facts in more rows: repeats, earlier read-outs and other spellings."""
    more = list(rows)
    for serial, hours, status, *rest in chance.choices(rows, k=chance.randint(1, 3 * len(rows))):
        spelt = chance.choice([serial, serial.lower(), f"{serial[0]} {serial[1:]}"])
        # That a unit was working before the test time is no news, whatever came later.
        earlier = (spelt, chance.randint(1, min(hours, 500) - 1), "survived", *rest)
        more.append(chance.choice([(spelt, hours, status, *rest), earlier]))
    return more


@pytest.mark.parametrize(
    "plan",
    [
        lambda: qcplan.design(LIFE_TEST, c=1),
        lambda: qcplan.design(LIFE_TEST, kind=qcplan.Group(3), c=1),
        lambda: qcplan.design(qcplan.AttributeTest(0.4), c=1),
    ],
    ids=["single", "group", "pass or fail"],
)
def test_rows_of_units(plan):
    plan, chance = plan(), random.Random(7)
    sizes = [plan.n + chance.choice([-2, -1, 0, 0, 0]) for _ in range(80)]
    lots = [[(f"U{n}", *chance.choice(LIVES), n // 3 + 1) for n in range(size)] for size in sizes]
    check(plan, "serial,hours,status,tester", lots, with_read_outs, chance)


def with_counts_split(rows, chance):
    more = []
    for hours, *counts in rows:
        part = [chance.randint(0, count) for count in counts]
        more += [(hours, *part), (hours, *(a - b for a, b in zip(counts, part, strict=True)))]
    return more


def test_rows_that_count_units():
    plan, chance = qcplan.design(LIFE_TEST, c=1), random.Random(8)
    lots = []
    for _ in range(80):
        rows, left = [], plan.n + chance.randint(-3, 2)
        for hours in (250, 500, 750):
            failures = chance.choice([0, 0, 0, 1, 2])
            left -= failures
            rows.append((hours, failures, max(left, 0)))
        lots.append(rows)
    check(plan, "hours,failures,survivors", lots, with_counts_split, chance)

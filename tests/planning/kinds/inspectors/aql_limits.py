"""Readings are uniform, since this plan must hold for any distribution."""

import qcplan
from planning.kinds.inspectors.counted import numbers

DESIGNS = ["--lower-limit 9.9 --upper-limit 10.1 --unit mm --aql 4% --lot-size 200"]


def inspect(plan, side, rng):
    half_width = 0.1 / (1 - getattr(plan, side).p)
    return qcplan.judge(plan, rng.uniform(10 - half_width, 10 + half_width, plan.n)).verdict


def promises(text):
    assert "Each must be from 9.9 mm to 10.1 mm." in text
    n, accept, reject = numbers(r"Measure (\d+) units.*?at most (\d+).*?as soon as (\d+)", text)
    yield f"--failures {accept} --tested {n}", "accept"
    yield f"--failures {accept} --tested {n - 1}", "continue"
    yield f"--failures {reject}", "reject"

"""A good lot is at every AQL. A bad one is at the last class's limiting quality, and else clean."""

import math
import re
from functools import cache

import qcplan

DESIGNS = [
    "--class critical=0.10% --class major=2.5% --class minor=4% --lot-size 1200",
    "--class critical=0 --class major=2.5% --class minor=4% --lot-size 1200",
]


def stated(plan, side):
    if side == "consumer":
        return plan.classes[-1].consumer.risk
    return 1 - math.prod(1 - each.producer.risk for each in plan.classes)


@cache
def verdict_of(plan, counts):
    return qcplan.judge(plan, dict(counts)).verdict


def inspect(plan, side, rng):
    def count(each):
        is_clean = side == "consumer" and each is not plan.classes[-1]
        return 0 if is_clean else int(rng.binomial(each.n, getattr(each, side).p))

    return verdict_of(plan, tuple((each.name, count(each)) for each in plan.classes))


def promises(text):
    rule = re.findall(r"(\w+): inspect (\d+) units; accept on (\d+), reject on (\d+)", text)
    assert len(rule) == 3
    assert re.findall(r"(\w+) [\d.]+% normal (\d+) (\d+) (\d+)", text) == rule
    most = {name: accept for name, _, accept, _ in rule}

    def options(counts):
        return " ".join(f"--defects {name}={count}" for name, count in counts.items())

    yield options(most), "accept"
    for name, _, _, reject in rule:
        yield options(most | {name: reject}), "reject"
        yield options({other: most[other] for other in most if other != name}), "continue"

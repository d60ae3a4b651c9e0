"""An inspector for the plans that count failures. Lives are drawn by numpy, not by qcplan."""

import math
import re

import numpy as np

import qcplan

LIFE = "--dist weibull --shape 2 --life 1000 --good-life 3000 --test-time 900"
SHARE = "--aql 5% --rql 25%"


def failing(plan, side, rng, units):
    """Which of so many units fail, in a lot of the consumer's or the producer's quality."""
    asked = plan.requirement
    if plan.test_time is None:
        return rng.random(units) < (asked.rql if side == "consumer" else asked.aql)
    median = asked.life if side == "consumer" else asked.good_life
    return median / math.sqrt(math.log(2)) * rng.weibull(2, units) <= plan.test_time


def inspect(plan, side, rng):
    """Stage after stage, for as long as `judge` says to go on."""
    counts = []
    for stage in plan.stages:
        counts.append(int(failing(plan, side, rng, stage.n).sum()))
        if (verdict := verdict_of(plan, tuple(counts))) != "continue":
            break
    return verdict


_verdicts = {}


def verdict_of(plan, counts):
    if (key := (plan.id, counts)) not in _verdicts:
        tested = len(counts) if plan.kind == "sequential" else None
        _verdicts[key] = qcplan.judge(plan, np.array(counts), tested=tested).verdict
    return _verdicts[key]


def numbers(pattern, text):
    found = re.search(pattern, text)
    assert found, pattern
    return [
        0 if word.startswith("none") else int(re.sub(r"\D", "", word)) for word in found.groups()
    ]


def first_stage(text):
    """The sample, the accept number and the reject number, as page 1 prints them."""
    return numbers(
        r"(?:Test|Inspect) ([\d,]+) units?.*?Accept the lot if (none|at most [\d,]+).*?"
        r"as soon as ([\d,]+)",
        text,
    )

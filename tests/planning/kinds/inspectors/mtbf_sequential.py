"""The lot is judged at each failure, and when the time that `judge` asks for has run."""

import re

import qcplan
from planning.kinds.inspectors.counted import numbers
from planning.kinds.inspectors.mtbf import true_mtbf

DESIGNS = ["--mtbf 10000 --good-mtbf 40000 --kind sequential"]


def inspect(plan, side, rng):
    failures, time, left = 0, 0.0, plan.boundaries[0].accept_time
    while True:
        gap = rng.exponential(true_mtbf(plan, side))
        failures, time = failures + (gap < left), time + min(gap, left)
        result = qcplan.judge(plan, int(failures), total_time=time)
        if result.verdict != "continue":
            return result.verdict
        left = result.findings.mtbf.time_left


def promises(text):
    (first,) = numbers(
        r"With no failure, accept the lot when the total time reaches ([\d,]+)", text
    )
    yield f"--failures 0 --total-time {first}", "accept"
    table = text.partition("at this failure")[2].replace(",", "")
    rows = re.findall(r"(\d+) (\d+|-|any time) (\d+|-)", table)
    assert [int(row[0]) for row in rows] == [*range(len(rows))] and rows[-1][1] == "any time"
    for failures, reject, accept in rows[:-1]:
        at = f"--failures {failures} --total-time"
        yield f"{at} {accept}", "accept"
        yield f"{at} {int(accept) - 1}", "continue"
        yield f"{at} {1 if reject == '-' else reject}", "continue"
        if reject != "-":
            yield f"{at} {int(reject) - 1}", "reject"
    yield f"--failures {rows[-1][0]} --total-time {accept}", "reject"

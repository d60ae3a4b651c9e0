"""Failures come after exponential gaps, which numpy draws."""

import qcplan
from planning.kinds.inspectors.counted import numbers

DESIGNS = ["--mtbf 1000 --good-mtbf 4000 -n 7", "--mtbf 2000 -c 2 --unit cycles"]


def true_mtbf(plan, side):
    return plan.requirement.mtbf if side == "consumer" else plan.requirement.good_mtbf


def inspect(plan, side, rng):
    times = rng.exponential(true_mtbf(plan, side), plan.c + 1).cumsum()
    end = min(times[-1], plan.total_time)
    return qcplan.judge(plan, int((times <= end).sum()), total_time=end).verdict


def promises(text):
    total, most, reject = numbers(
        r"([\d,]+) \w+ in all\..*?at most (\d+) failures.*?failure number (\d+)", text
    )
    yield f"--failures {most} --total-time {total}", "accept"
    yield f"--failures 0 --total-time {total - 1}", "continue"
    yield f"--failures {most + 1} --total-time {total}", "reject"
    yield f"--failures {reject} --total-time 1", "reject"
    yield f"--failures {reject - 1} --total-time 1", "continue"
    if "each:" in text:
        units, each = numbers(r"Run (\d+) units for ([\d,]+) hours each", text)
        yield f"--failures {most} --total-time {units * each}", "accept"
        yield f"--failures {most} --total-time {units * (each - 1)}", "continue"

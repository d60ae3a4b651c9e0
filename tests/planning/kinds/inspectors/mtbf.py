"""Failures come after exponential gaps, which numpy draws."""

import math
import re

import qcplan
from planning.kinds.inspectors.counted import numbers

DESIGNS = [
    "--mtbf 1000 --good-mtbf 4000 -n 7",
    "--mtbf 2000 -c 2 --unit cycles",
    "--failure-rate 25FIT -c 2 -n 360 --activation-energy 0.7 --use-stress 55 --test-stress 125",
]


def true_mtbf(plan, side):
    """Return the MTBF on test. The Arrhenius factor is worked out here, apart from qcplan's."""
    asked, factor = plan.requirement, 1.0
    if asked.slope:
        use, test = (1 / (273.15 + celsius) for celsius in (asked.use_stress, asked.test_stress))
        factor = math.exp(asked.slope * (use - test) / 8.617333e-5)
    return (asked.mtbf if side == "consumer" else asked.good_mtbf) / factor


def inspect(plan, side, rng):
    times = rng.exponential(true_mtbf(plan, side), plan.c + 1).cumsum()
    end = min(times[-1], plan.total_time)
    return qcplan.judge(plan, int((times <= end).sum()), total_time=end).verdict


def promises(text):
    total, most, reject = numbers(
        r"add up to ([\d,]+) \w+\..*?at most (\d+) failures.*?failure number (\d+)", text
    )
    yield f"--failures {most} --total-time {total}", "accept"
    yield f"--failures 0 --total-time {total - 1}", "continue"
    yield f"--failures {most + 1} --total-time {total}", "reject"
    yield f"--failures {reject} --total-time 1", "reject"
    yield f"--failures {reject - 1} --total-time 1", "continue"
    if "for each unit" in text:
        (units,) = numbers(r"Run (\d+) units", text)
        each = float(re.search(r"([\d,.]+) hours for each unit", text)[1].replace(",", ""))
        yield f"--failures {most} --total-time {units * each}", "accept"
        yield f"--failures {most} --total-time {units * (each - 1)}", "continue"

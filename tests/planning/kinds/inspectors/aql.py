from functools import cache

import qcplan
from harness import DATA
from planning.kinds.inspectors.counted import numbers

DESIGNS = [
    "--aql 2.5% --lot-size 1000 --inspection reduced",
    "--aql 4% --lot-size 500 --kind double",
    "--aql 150 --count defects --lot-size 40",
    f"--table '{(DATA / 'tables' / 'own_table.csv').as_posix()}' --lot-size 200",
]


@cache
def verdict_of(plan, counts):
    return qcplan.judge(plan, counts).verdict


def inspect(plan, side, rng):
    counts, p = (), getattr(plan, side).p
    for stage in plan.stages:
        several = plan.requirement.count == "defects"
        counts += (int(rng.poisson(stage.n * p) if several else rng.binomial(stage.n, p)),)
        if (verdict := verdict_of(plan, counts)) != "continue":
            break
    return verdict


def promises(text):
    text = text.replace("if none is defective", "if at most 0 are defective")
    n, accept, reject = numbers(r"Inspect (\d+) units.*?at most (\d+).*?as soon as (\d+)", text)
    yield f"--failures {accept} --tested {n}", "accept"
    yield f"--failures {accept} --tested {n - 1}", "continue"
    yield f"--failures {reject}", "reject"
    if "Otherwise" in text:
        more, most, last = numbers(r"inspect (\d+) more.*?at most (\d+).*?soon as (\d+)", text)
        first = f"--failures {accept + 1} --failures"
        yield f"--failures {reject - 1}", "continue"
        yield f"{first} {most - accept - 1} --tested {n + more}", "accept"
        yield f"{first} {most - accept - 1} --tested {n + more - 1}", "continue"
        yield f"{first} {last - accept - 1}", "reject"
    elif reject > accept + 1:
        gap = numbers(r"final count is (\d+) to (\d+), accept the lot", text)
        assert gap == [accept + 1, reject - 1]
        yield f"--failures {reject - 1}", "accept"

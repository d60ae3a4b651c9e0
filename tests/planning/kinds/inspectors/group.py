from planning.kinds.inspectors.counted import LIFE, SHARE, failing, first_stage, numbers, verdict_of

DESIGNS = [
    f"{LIFE} --kind group --group-size 3",
    f"{SHARE} --kind group --group-size 9 --group-rule each",
]


def inspect(plan, side, rng):
    counts = failing(plan, side, rng, plan.n).reshape(plan.groups, -1).sum(axis=1)
    return verdict_of(plan, tuple(sorted(counts.tolist())))


def promises(text):
    n, accept, reject = first_stage(text)
    testers, size = numbers(r"Use ([\d,]+) testers? of ([\d,]+)\.", text)
    assert testers * size == n
    others = accept if "in one tester" in text else 0
    for count, verdict in ((accept, "accept"), (accept + 1, "reject"), (reject - 1, "accept")):
        yield f"--failures {count}" + f" --failures {others}" * (testers - 1), verdict
    yield f"--failures 0 --tested {n - 1}", "continue"

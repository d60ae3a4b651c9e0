from planning.kinds.inspectors.counted import LIFE, SHARE, first_stage, inspect, numbers  # noqa: F401

DESIGNS = [f"{LIFE} --kind double", f"{SHARE} --kind double --second-ratio 2"]


def promises(text):
    n, accept, reject = first_stage(text)
    more, most = numbers(r"Otherwise \w+ ([\d,]+) more.*?at most ([\d,]+)", text)
    last_reject, drawn = numbers(r"Otherwise.*?as soon as ([\d,]+).*?draw ([\d,]+) more", text)
    yield f"--failures {accept} --tested {n}", "accept"
    yield f"--failures {accept} --tested {n - 1}", "continue"
    yield f"--failures {accept + 1}", "continue"
    yield f"--failures {reject - 1}", "continue"
    yield f"--failures {reject}", "reject"
    first = f"--failures {accept + 1} --failures"
    for size, allowed in ((more, most), (drawn, most), (drawn, last_reject - 1)):
        yield f"{first} {allowed - accept - 1} --tested {n + size}", "accept"
        yield f"{first} {allowed - accept - 1} --tested {n + size - 1}", "continue"
        yield f"{first} {allowed - accept}", "reject"

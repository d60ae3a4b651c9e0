from planning.kinds.inspectors.counted import LIFE, SHARE, first_stage, inspect  # noqa: F401

DESIGNS = [LIFE, f"{SHARE} --lot-size 500"]


def promises(text):
    n, accept, reject = first_stage(text)
    yield f"--failures {accept} --tested {n}", "accept"
    yield f"--failures {accept} --tested {n - 1}", "continue"
    yield f"--failures {accept + 1}", "reject"
    yield f"--failures {reject} --tested {reject}", "reject"
    yield f"--failures {reject - 1}", "accept"

"""Timing that is fair to both sides: they take turns, and each keeps its best time."""

import time

import numpy as np


def race(ours, peer, rounds, inner=1):
    """Seconds a call for each. A turn is `inner` calls, so that each side runs with warm caches."""
    best = [np.inf, np.inf]
    for _ in range(rounds):
        for side, work in enumerate((ours, peer)):
            for _ in range(inner):
                start = time.perf_counter()
                work()
                best[side] = min(best[side], time.perf_counter() - start)
    return best


def agree(what, ours, peer, tolerance):
    if not np.allclose(ours, peer, rtol=tolerance, atol=0):
        raise SystemExit(f"{what}: qcplan gives {ours}, and its peer {peer}. No time is reported.")


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size / 10:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"

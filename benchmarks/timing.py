"""Timing that is fair to both sides: they take turns, so that both meet the same load."""

import time

import numpy as np


def race(ours, peer, rounds, inner=1, clock=time.perf_counter):
    """Seconds a call for each, in the round whose ratio is the median.

    A side's time in a round is the best of `inner` calls, so that each runs with warm caches.
    """
    results = [[np.inf, np.inf] for _ in range(rounds)]
    for best in results:
        for side, work in enumerate((ours, peer)):
            for _ in range(inner):
                start = clock()
                work()
                best[side] = min(best[side], clock() - start)
    return sorted(results, key=lambda pair: pair[0] / pair[1])[rounds // 2]


def agree(what, ours, peer, tolerance):
    if not np.allclose(ours, peer, rtol=tolerance, atol=0):
        raise SystemExit(f"{what}: qcplan gives {ours}, and its peer {peer}. No time is reported.")


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size / 10:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"


def faster(work, peer, times, target):
    ours, theirs = times
    verdict = "met" if theirs / ours >= target else "MISSED"
    cells = [work, peer, duration(ours), duration(theirs), f"{theirs / ours:.0f}x faster"]
    print(f"| {' | '.join(cells)} | {target}x: {verdict} |", flush=True)


def within(work, peer, times, target):
    ours, theirs = times
    verdict = "met" if ours / theirs <= target else "MISSED"
    cells = [work, peer, duration(ours), duration(theirs), f"{ours / theirs:.2f}x as long"]
    print(f"| {' | '.join(cells)} | {target}x: {verdict} |", flush=True)


def heading():
    print("| Work | Peer | qcplan's time | Peer's time | Ratio | Target |\n" + "|---" * 6 + "|")

"""Plain, slow computations with scipy.stats that share no code with qcplan."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
from scipy import linalg, stats

TIE = 1 + 1e-12


def defectives(p, lot, rounding):
    return rounding(Fraction(str(p)) * lot)


def acceptance(n, c, p, model="binomial", lot=None, rounding=math.ceil):
    if model == "hypergeometric":
        return stats.hypergeom.cdf(c, lot, defectives(p, lot, rounding), n)
    return stats.poisson.cdf(c, n * p) if model == "poisson" else stats.binom.cdf(c, n, p)


def exact_at_most(c, n, p):
    with localcontext(prec=50):
        p = Decimal(p)
        return float(sum(math.comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(c + 1)))


def smallest_single(aql, rql, alpha, beta, model, lot, most):
    """Tries every n and every c."""
    for n in range(1, most + 1):
        c = np.arange(n)
        protects_consumer = acceptance(n, c, rql, model, lot) <= beta * TIE
        c = c[protects_consumer]
        met = c[1 - acceptance(n, c, aql, model, lot, math.floor) <= alpha * TIE + 1e-15]
        if len(met):
            return n, int(met[0])
    return None


def walk(stages, p, lot=None):
    """Pa, ASN and the expected units tested on accepted lots, stage by stage."""
    alive, drawn, pa, asn, tested = {0: 1.0}, 0, 0.0, 0.0, 0.0
    for n, accept, reject in stages:
        asn += n * sum(alive.values())
        after = {}
        for failed, chance in alive.items():
            more = np.arange(max(reject - failed, 0))
            if lot:
                masses = stats.hypergeom.pmf(more, lot - drawn, round(p * lot) - failed, n)
            else:
                masses = stats.binom.pmf(more, n, p)
            for k, mass in zip(more + failed, np.nan_to_num(masses), strict=True):
                after[k] = after.get(k, 0.0) + chance * mass
        drawn += n
        passed = sum(v for k, v in after.items() if accept is not None and k <= accept)
        pa, tested = pa + passed, tested + passed * drawn
        alive = {k: v for k, v in after.items() if (accept is None or k > accept) and v > 0}
    return pa, asn, tested


def least_double_asn(aql, rql, alpha, beta, ratio, most, lot=None, counts=16):
    """Tries every n1, c1, r1 and c2."""
    best, k = math.inf, np.arange(counts)

    def tables(n1, n2, p, rounding):
        gained = k[:, None] - k
        if lot is None:
            return stats.binom.pmf(k, n1, p), stats.binom.cdf(gained, n2, p)
        bad = defectives(p, lot, rounding)
        later = stats.hypergeom.cdf(gained, lot - n1, np.clip(bad - k, 0, lot - n1), n2)
        return stats.hypergeom.pmf(k, lot, bad, n1), later

    for n1 in range(1, most + 1):
        n2 = math.ceil(ratio * n1)
        if n1 >= best or (lot and n1 + n2 > lot):
            break
        good, bad = tables(n1, n2, aql, math.floor), tables(n1, n2, rql, math.ceil)
        for c1 in range(counts - 2):
            for r1 in range(c1 + 2, counts):
                pa_good, pa_bad = (
                    first[: c1 + 1].sum() + later[r1 - 1 :, c1 + 1 : r1] @ first[c1 + 1 : r1]
                    for first, later in (good, bad)
                )
                if ((pa_bad <= beta * TIE) & (1 - pa_good <= alpha * TIE)).any():
                    best = min(best, n1 + n2 * good[0][c1 + 1 : r1].sum())
    return best


def by_generator(accept, reject, rate):
    """The chance of acceptance and the expected time, from the count's Markov generator."""
    size, accepted, start = len(accept), 0.0, 0.0
    state = np.eye(size + 1)[0]  # The last entry gathers the time run.
    for end in sorted({*accept, *reject} - {0}):
        flow = np.zeros((size + 1, size + 1))
        for k in range(size):
            flow[k, k], flow[k, size] = -rate, 1
            if k + 1 < size and end > reject[k + 1]:
                flow[k, k + 1] = rate
        state, start = state @ linalg.expm(flow * (end - start)), end
        done = np.flatnonzero(np.array(accept) <= end)
        accepted, state[done] = accepted + state[done].sum(), 0
    return accepted, state[size]

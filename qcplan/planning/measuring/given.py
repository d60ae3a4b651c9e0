"""What a variables rule shows when its n, or its n and k, are given."""

import numpy as np
from scipy.special import expit, log_ndtr, ndtri

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.numerics.roots import find_root
from qcplan.planning.measuring.rule import MeasuringRule, MeasuringSetup
from qcplan.planning.oc import Side

# k stays above this, so that a mean beyond a limit never passes.
_LEAST_K = 1e-3
_LOG_ODDS_REACH = 600


def checked_sample(n: int, setup: MeasuringSetup) -> int:
    if n < setup.least_n:
        why = "With two limits, this" if setup.two_limits else "This"
        raise InputError(f"{why} plan needs at least {setup.least_n} units. Give a larger `n`.")
    return checks.whole(n, "`n`", 1, limits.MEASURED_UNITS)


def rule_showing(n: int, setup: MeasuringSetup, rql: float, risk: float) -> MeasuringRule:
    """Find the least k that accepts no lot at `rql` more often than `risk`.

    With one limit, that is the one-sided normal tolerance factor for the share 1 - `rql`.
    """
    lots = setup.lots(floats([rql]))

    def excess(log_k: Array) -> Array:
        passing = MeasuringRule(n, float(np.exp(log_k)), setup).acceptance(*lots).max()
        return floats(ndtri(risk) - ndtri(passing))

    log_k = finite(find_root(excess, 0.5, step=0.25, reach=7, tolerance=1e-10))
    if log_k is None or np.exp(log_k) < _LEAST_K:
        raise InputError(
            "No k shows that with this sample. Check `reliability` or `rql`, `confidence` and `n`."
        )
    return MeasuringRule(n, float(np.exp(log_k)), setup)


def share_accepted(rule: MeasuringRule, chance: float, side: Side) -> float | None:
    """Find the share outside the limits that passes with this chance, at its worst for `side`."""

    def excess(log_odds: Array) -> Array:
        passing = rule.acceptance(*rule.setup.lots(np.atleast_1d(expit(log_odds))))
        return floats(chance - (passing.max() if side == "consumer" else passing.min()))

    middle = float(log_ndtr(-min(rule.k, 10)) - log_ndtr(min(rule.k, 10)))
    return finite(expit(find_root(excess, middle, reach=_LOG_ODDS_REACH, tolerance=1e-11)))

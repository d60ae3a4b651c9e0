"""Identical, independent parts in series, with spares."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.defining import from_cdf
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats
from qcplan.studies import standby
from qcplan.wording.words import counted

REDUNDANCIES = ("active", "system", "standby")
# Smooth lives need the first rule only. The gap in a mixture may need the last.
_REFINEMENTS = (2, 16, 128)
_MEAN_TOLERANCE = 1e-6
_LOG_HALF = np.log(0.5)


@dataclass(frozen=True)
class System:
    """Identical, independent parts in series, with spares, for `rate_system` or a `Study`.

    Parameters
    ----------
    components : int
        The number of positions in series. The system fails when any position does.
    spares : int
        The number of spare parts for each position.
    redundancy : {"active", "system", "standby"}
        With "active", the spares run beside each part. With "system", whole chains run side by
        side. With "standby", a spare does not age until it replaces a failed part.

    Examples
    --------
    >>> print(qcplan.System(components=3, spares=1, redundancy="standby"))
    3 parts in series, each with 1 standby spare
    """

    components: int = 1
    spares: int = 0
    redundancy: str = "active"

    def __post_init__(self) -> None:
        vars(self).update(
            components=checks.whole(self.components, "`components`", 1, limits.COMPONENTS),
            spares=checks.whole(self.spares, "`spares`", 0, limits.SPARES),
            redundancy=checks.choice(self.redundancy, "redundancy", REDUNDANCIES),
        )

    def __str__(self) -> str:
        count, spares = self.components, self.spares
        chain = "1 part" if count == 1 else f"{count:,} parts in series"
        if not spares:
            return chain
        if self.redundancy == "system":
            return f"{spares + 1} chains side by side, each of {chain}"
        kind = "active spare" if self.redundancy == "active" else "standby spare"
        return f"{chain}{',' if count == 1 else ', each'} with {counted(spares, kind)}"


def idle_warnings(system: System | None) -> tuple[str, ...]:
    if system is None or system.spares or system.redundancy == "active":
        return ()
    return (f"With no spares, {system.redundancy} redundancy does nothing. Give `spares` S.",)


def has_standby(system: System) -> bool:
    return system.redundancy == "standby" and system.spares > 0


def log_reliability(
    system: System, part: Distribution, times: Array, weights: Array | None = None
) -> Array:
    """Return the system's log reliability at each time, along a new first axis.

    The part's parameters may be arrays. Standby is costly, so members with smaller `weights` are
    computed less accurately. The result is NaN for a weight of 0, and where the convolution does
    not converge.
    """
    series, parallel = system.components, system.spares + 1
    with np.errstate(all="ignore"):
        if has_standby(system):
            return floats(series * log_expit(-standby.logit_failed(part, parallel, times, weights)))
        dimensions = max(np.ndim(value) for value in part.params.values())
        alone = part.log_reliability(times.reshape(-1, *[1] * dimensions))
        if system.redundancy == "system":
            return _in_parallel(series * alone, parallel)
        return series * _in_parallel(alone, parallel)


def require_settled(values: Array, part: Distribution) -> Array:
    if np.isnan(values).any():
        raise InputError(
            f"This system's reliability cannot be computed accurately for these {part.name} "
            "lives. Use `redundancy='active'` for a lower bound, or with `data`, give `shape`."
        )
    return values


def quantiles(system: System, part: Distribution, shares: Array) -> Array:
    """Return the times by which these shares of systems have failed, along a new first axis."""
    series, parallel = system.components, system.spares + 1
    with np.errstate(all="ignore"):
        # Undo the system's formula, to find the log reliability of one part or position.
        level = np.log1p(-shares)
        if has_standby(system):
            level = level / series
        elif system.redundancy == "system":
            level = _in_parallel(level, 1 / parallel) / series
        else:
            level = _in_parallel(level / series, 1 / parallel)
        lives = parallel if has_standby(system) else 1
        return standby.quantiles(part, lives, _log_complement(level) - level)


def mean_life(system: System, part: Distribution) -> Array:
    """Return the mean life. It is infinite if it diverges, and NaN if it cannot be computed."""
    with np.errstate(all="ignore"):
        if system.components == 1 and (has_standby(system) or not system.spares):
            return (system.spares + 1) * floats(part.moments().mean)
        for refinement in _REFINEMENTS:
            times = np.moveaxis(quantiles(system, part, from_cdf.rule(refinement)[0]), 0, -1)
            fine, coarse = from_cdf.expectation(times), from_cdf.expectation(times[..., ::2])
            size = np.abs(fine) + np.abs(times[..., times.shape[-1] // 2])
            unsettled = (np.abs(fine - coarse) > _MEAN_TOLERANCE * size) | (size == 0)
            if not unsettled.any():
                break
        return np.where(unsettled, np.nan, fine)


def _in_parallel(log_survival: Array, count: float) -> Array:
    return log_survival if count == 1 else _log_complement(count * _log_complement(log_survival))


def _log_complement(log_chance: Array) -> Array:
    """Return log(1 - chance) from log(chance), accurately near both 0 and 1."""
    near_one, near_zero = np.log(-np.expm1(log_chance)), np.log1p(-np.exp(log_chance))
    return np.where(log_chance > _LOG_HALF, near_one, near_zero)

"""A system's reliability and mean life, from a known part or from a fit."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from qcplan.fitting import posterior_summary
from qcplan.fitting.lindley import is_expansion
from qcplan.fitting.quadrature import cut_share
from qcplan.fitting.result import Fit
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Posterior
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.studies import inputs
from qcplan.studies.averaging import average, weighty_nodes
from qcplan.studies.system import System, idle_warnings, log_reliability, mean_life, require_settled


@dataclass(frozen=True)
class SystemReliability:
    """The share of systems that survive `time`. Only a fit gives `low` and `high`."""

    time: float
    value: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class SystemRating:
    """What `rate_system` returns. `mean_life` is None where it is infinite or unknown."""

    system: System
    distribution: Distribution
    reliability: tuple[SystemReliability, ...]
    mean_life: float | None
    warnings: tuple[str, ...]
    _fit: Fit | None = field(repr=False, compare=False)


def rate_system(
    system: System, part: Distribution | Fit, *, at: float | Iterable[float] = ()
) -> SystemRating:
    """Rate a system of these parts at the times `at`.

    A fit adds bounds at its own confidence. A Bayesian fit gives posterior means.
    """
    system, times = inputs.system(system), inputs.times(at)
    fit = part if isinstance(part, Fit) else None
    member = part.distribution if isinstance(part, Fit) else inputs.member(part)
    rows = reliability_rows(system, member, fit, times)
    life, caveat = _mean_life(system, member, fit)
    own = () if member.unknown else member.warnings()
    warnings = (
        *(fit.warnings if fit else ()),
        *own,
        *idle_warnings(system),
        *([caveat] if caveat else []),
    )
    return SystemRating(system, member, rows, life, tuple(dict.fromkeys(warnings)), fit)


def reliability_rows(
    system: System, member: Distribution, fit: Fit | None, times: tuple[float, ...]
) -> tuple[SystemReliability, ...]:
    if not times:
        return ()
    posterior = fit._estimates.posterior if fit else None

    @cache
    def logs(members: Distribution) -> Array:
        needed = None
        if posterior and members is posterior.nodes:
            # Credible bounds interpolate along whole lines of nodes.
            lines = weighty_nodes(system, posterior).any(axis=-1, keepdims=True)
            needed = np.broadcast_to(lines, posterior.weights.shape)
        return log_reliability(system, members, floats(times), needed)

    def bounds(index: int) -> Array:
        if not fit:
            return np.full(2, np.nan)
        span = fit._span(lambda members: -np.log(-_filled(logs(members)[index], posterior)))
        return floats(np.exp(-np.exp(-np.array(span))))

    with np.errstate(all="ignore"):
        if member.unknown:
            values = np.full(len(times), np.nan)
        elif posterior:
            means = average(posterior, np.exp(logs(posterior.nodes)))[:, 0]
            values = np.clip(require_settled(means, member), 0, 1)
        else:
            values = require_settled(np.exp(logs(member)), member)
        return tuple(
            SystemReliability(time, finite(values[index]), *map(finite, bounds(index)))
            for index, time in enumerate(times)
        )


def _filled(logs: Array, posterior: Posterior | None) -> Array:
    """Posterior nodes without a value weigh nothing, but must keep their line in order."""
    if posterior is None or not np.isnan(logs).any():
        return logs
    rising = np.fmax.accumulate(logs, axis=-1)
    return np.where(np.isnan(logs), np.where(np.isnan(rising), -np.inf, rising), logs)


def _mean_life(system: System, member: Distribution, fit: Fit | None) -> tuple[float | None, str]:
    """The mean life, and what must be said about it."""
    if member.unknown:
        return None, ""
    posterior = fit._estimates.posterior if fit else None
    if fit and posterior and fit.known.unknown == (member.quality,) and not is_expansion(posterior):
        life = _posterior_mean(lambda nodes: mean_life(system, nodes), posterior)
        if math.isfinite(life):
            return life, ""
    life = float(mean_life(system, member))
    if math.isinf(life):
        return None, "The mean life is infinite, or too large to hold. Go by the reliability."
    if math.isnan(life):
        return None, "The mean life is out of numerical reach for this part. Go by the reliability."
    if not posterior:
        return life, ""
    reason = "is not approximated" if is_expansion(posterior) else "is infinite or out of reach"
    return life, (
        f"The mean life shown is that at the estimated parameters: its posterior mean {reason}."
    )


def _posterior_mean(quantity: Callable[[Distribution], Array], posterior: Posterior) -> float:
    """NaN where the mean diverges."""
    with np.errstate(all="ignore"):
        values, weights = quantity(posterior.nodes), posterior.weights
        terms = np.where(weights > 0, weights * np.abs(values), 0.0)
        exists = np.isfinite(terms).all() and cut_share(terms)[0] < 1e-6
        return float(posterior_summary.mean(posterior, values)[0]) if exists else math.nan

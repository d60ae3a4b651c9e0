"""A system's reliability and mean life, from a known part or from a fit."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from qcplan.fitting.estimators.lindley import is_chance, is_expansion
from qcplan.fitting.result import Fit
from qcplan.fitting.uncertainty import posterior_summary
from qcplan.fitting.uncertainty.quadrature import cut_share
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Posterior
from qcplan.numerics.arrays import Array, finite, floats
from qcplan.studies import inputs
from qcplan.studies.averaging import average, certain_bounds, grid_doubt, weights_that_matter
from qcplan.studies.system import System, idle_warnings, log_reliability, mean_life, require_settled
from qcplan.values import notebook
from qcplan.wording.words import number

# A posterior mean reliability gets a warning if it may be off by more than this.
_LARGEST_DOUBT = 5e-4
# This weight is enough to have a node computed, and too little to move a mean.
_TOKEN_WEIGHT = 1e-30
# A mean whose terms at the edge of the grid come to more than this share is taken to diverge.
_LARGEST_CUT = 1e-6


@dataclass(frozen=True)
class SystemReliability:
    """The share of systems that survive `time`. Only a fit gives `low` and `high`."""

    time: float
    value: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class SystemRating(notebook.Shown):
    """What `rate_system` returns. `mean_life` is None where it is infinite or unknown."""

    system: System
    distribution: Distribution
    reliability: tuple[SystemReliability, ...]
    mean_life: float | None
    warnings: tuple[str, ...]
    _fit: Fit | None = field(repr=False, compare=False)

    @property
    def fit(self) -> Fit | None:
        return self._fit

    def __repr__(self) -> str:
        life = "" if self.mean_life is None else f": mean life {number(self.mean_life)}"
        return f"<SystemRating of {self.system}, with {self.distribution.name} lives{life}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the system's reliability on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)


def rate_system(
    system: System, part: Distribution | Fit, *, at: float | Iterable[float] = ()
) -> SystemRating:
    """Give the reliability and the mean life of a system of identical parts.

    Parameters
    ----------
    system : System
        How the parts and their spares are arranged.
    part : Distribution or Fit
        The life of one part. A fit adds bounds at its own confidence, and a Bayesian fit gives
        posterior means.
    at : float or list of float, optional
        The times at which to give the reliability.

    Returns
    -------
    SystemRating
        It has `mean_life`, `warnings`, and `reliability`: a row for each time, with its `value`
        and the bounds `low` and `high`.

    Examples
    --------
    Four exponential parts in series fail four times as often as one:

    >>> part = qcplan.family("exponential")(scale=1000)
    >>> rating = qcplan.rate_system(qcplan.System(components=4), part, at=250)
    >>> round(rating.mean_life), round(rating.reliability[0].value, 4)
    (250, 0.3679)
    """
    system, times = inputs.system(system), inputs.times(at)
    fit = part if isinstance(part, Fit) else None
    member = part.distribution if isinstance(part, Fit) else inputs.member(part)
    rows, rows_caveat = reliability_rows(system, member, fit, times)
    life, life_caveat = _mean_life(system, member, fit)
    own = () if member.unknown else member.warnings()
    warnings = (
        *(fit.warnings if fit else ()),
        *own,
        *idle_warnings(system),
        rows_caveat,
        life_caveat,
    )
    distinct = tuple(dict.fromkeys(filter(None, warnings)))
    return SystemRating(system, member, rows, life, distinct, fit)


def reliability_rows(
    system: System, member: Distribution, fit: Fit | None, times: tuple[float, ...]
) -> tuple[tuple[SystemReliability, ...], str]:
    """Return the system's reliability at each time, and a warning about it or ""."""
    if not times:
        return (), ""
    posterior = fit.inference.estimates.posterior if fit else None

    @cache
    def logs(members: Distribution) -> Array:
        weights = None
        if posterior and members is posterior.nodes:
            # Credible bounds interpolate along whole lines of nodes.
            weights = weights_that_matter(system, posterior)
            weights = weights + _TOKEN_WEIGHT * weights.any(axis=-1, keepdims=True)
        return log_reliability(system, members, floats(times), weights)

    def bounds(index: int) -> Array:
        if not fit:
            return np.full(2, np.nan)
        span = fit.inference.span(
            lambda members: -np.log(-_filled(logs(members)[index], posterior))
        )
        found = floats(np.exp(-np.exp(-np.array(span))))
        if not posterior or is_expansion(posterior):
            return found
        certain = certain_bounds(posterior, np.exp(logs(posterior.nodes)[index]), fit.confidence)
        return np.where(np.isnan(found), certain, found)

    caveat = ""
    with np.errstate(all="ignore"):
        if member.unknown:
            values = np.full(len(times), np.nan)
        elif posterior:
            values, caveat = _posterior_means(posterior, np.exp(logs(posterior.nodes)))
        else:
            values = require_settled(np.exp(logs(member)), member)
        rows = tuple(
            SystemReliability(time, finite(values[index]), *map(finite, bounds(index)))
            for index, time in enumerate(times)
        )
    return rows, caveat


def _posterior_means(posterior: Posterior, chances: Array) -> tuple[Array, str]:
    means = require_settled(average(posterior, chances)[:, 0], posterior.nodes)
    values = np.where(is_chance(means), np.clip(means, 0, 1), np.nan)
    if np.isnan(values).any():
        return values, "Lindley's approximation gives no reliability here. Use `method='bayes'`."
    if (doubt := grid_doubt(posterior, chances)) > _LARGEST_DOUBT:
        return values, (
            f"The posterior mean reliability may be off by {doubt:.1g}, since this system fails "
            "so abruptly beside the doubt in its parameters. Go by the bounds."
        )
    return values, ""


def _filled(logs: Array, posterior: Posterior | None) -> Array:
    """Fill in the posterior nodes that have no value, so that each line of nodes still rises."""
    if posterior is None or not np.isnan(logs).any():
        return logs
    rising = np.fmax.accumulate(logs, axis=-1)
    return np.where(np.isnan(logs), np.where(np.isnan(rising), -np.inf, rising), logs)


def _mean_life(system: System, member: Distribution, fit: Fit | None) -> tuple[float | None, str]:
    """Return the system's mean life, and a warning about it or ""."""
    if member.unknown:
        return None, ""
    posterior = fit.inference.estimates.posterior if fit else None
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
    """Return the posterior mean of a quantity, or NaN if that mean diverges."""
    with np.errstate(all="ignore"):
        values, weights = quantity(posterior.nodes), posterior.weights
        terms = np.where(weights > 0, weights * np.abs(values), 0.0)
        exists = np.isfinite(terms).all() and cut_share(terms)[0] < _LARGEST_CUT
        return float(posterior_summary.mean(posterior, values)[0]) if exists else math.nan

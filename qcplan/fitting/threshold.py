"""An unknown parameter that sets the earliest life, and so cannot pass the first failure."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit

from qcplan.lifetimes.batch import Batch, first_seen_failed, last_seen_working
from qcplan.lifetimes.distribution import Distribution, overrides, parameter
from qcplan.lifetimes.parameters import Parameter, from_line
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root

# Exact times are taken as known to this share of their distance from the first failure. That
# keeps the likelihood finite at the threshold, and moves an estimate by about as little.
_RESOLUTION = 1e-6
# A search that stops this near an end of the range is on it. The value differs by the square of
# this.
_ON_THE_WALL = 1e-4
# Where a search starts, as shares of the way from the first failure down to the lowest value.
_STARTS = np.array([0.003, 0.03, 0.15, 0.5, 0.9])
# A density that rises by a tenth, when a thousand times nearer its start, has no limit there.
_NEARER, _STILL_RISING = 1e-3, 1.1
# Two positions that are no special case of any formula, to which a parameter is moved.
_TRIAL_POSITIONS = (-1.3, 1.7)


def threshold_names(known: Distribution) -> list[str]:
    """Return the unknown parameters on which the earliest life depends."""
    if not overrides(known, "earliest"):
        return []
    member = any_member(known)
    with np.errstate(all="ignore"):
        first = member.earliest()
        return [
            name
            for name in known.unknown
            if any(
                _moved(member, name, position).earliest() != first for position in _TRIAL_POSITIONS
            )
        ]


def any_member(known: Distribution) -> Distribution:
    """Fill in arbitrary values for the unknowns, for a question that does not depend on them."""
    values = {name: from_line(parameter(known, name), floats(0.0)) for name in known.unknown}
    return known.with_params(**values)


def _moved(member: Distribution, name: str, position: Any) -> Distribution:
    return member.with_params(**{name: from_line(parameter(member, name), floats(position))})


@dataclass(frozen=True)
class Threshold:
    """A coordinate for a threshold, which runs from `low` to each sample's `ceiling`.

    The likelihood often peaks at an end of that range. A `folded` coordinate turns back at each
    end, so that such a peak is smooth. A posterior must count each value once, so it uses the log
    odds instead.
    """

    name: str
    low: float
    ceiling: Array
    first_failure: Array
    spread: Array
    """A typical distance between lives."""
    folded: bool

    def __getitem__(self, rows: Array) -> "Threshold":
        if len(self.ceiling) == 1:
            return self
        first, spread = self.first_failure[rows], self.spread[rows]
        return replace(self, ceiling=self.ceiling[rows], first_failure=first, spread=spread)

    @property
    def _has_floor(self) -> bool:
        return math.isfinite(self.low)

    @property
    def walls(self) -> tuple[float, float]:
        """The positions of the range's two ends, in the folded coordinate."""
        return -math.pi / 2 if self._has_floor else -math.inf, 0.0

    def _top_and_span(self, like: Array) -> tuple[Array, Array]:
        span = self.ceiling - self.low if self._has_floor else self.spread
        return _by_sample(self.ceiling, like), _by_sample(span, like)

    def value(self, position: Array) -> Array:
        top, span = self._top_and_span(position)
        if self.folded:
            share = (np.sin if self._has_floor else np.sinh)(position) ** 2
        else:
            share = (expit if self._has_floor else np.exp)(-position)
        return floats(np.maximum(top - span * share, self.low))

    def position(self, value: Array) -> Array:
        top, span = self._top_and_span(value)
        return self._position_of((top - value) / span)

    def _position_of(self, share: Array) -> Array:
        if self.folded:
            return floats(-(np.arcsin if self._has_floor else np.arcsinh)(np.sqrt(share)))
        return floats(-np.log(share / (1 - share) if self._has_floor else share))

    def jacobian(self, position: Array) -> Array:
        span = self._top_and_span(position)[1]
        if self.folded:
            rate = -span * (np.sin if self._has_floor else np.sinh)(2 * position)
            return np.where(position == self.walls[0], 0.0, rate)
        return floats(
            span * (expit(position) * expit(-position) if self._has_floor else np.exp(-position))
        )

    def starts(self) -> Array:
        """Return starting positions (starts, samples), over the whole range and near the lives."""
        span = self._top_and_span(self.ceiling)[1]
        near = np.outer(_STARTS / (1 - _STARTS), np.minimum(self.spread / span, 1.0))
        return self._position_of(near / (1 + near) if self._has_floor else near)

    def settled(self, position: Array) -> Array:
        """Fold a position back into the range, and move it onto an end if it is very near."""
        inside = -np.abs(np.arcsin(np.sin(position)) if self._has_floor else position)
        for wall in self.walls:
            inside = np.where(np.abs(inside - wall) < _ON_THE_WALL, wall, inside)
        return floats(inside)

    def resolution(self, times: Array) -> Array:
        """Return how precisely each exact time is taken to be known."""
        first, spread = _by_sample(self.first_failure, times), _by_sample(self.spread, times)
        return floats(_RESOLUTION * (np.abs(times - first) + spread))

    def has_spike(self, member: Distribution) -> Array:
        """Return whether each sample's density is infinite at its earliest life."""
        first, step = member.earliest(), self.spread * _NEARER
        near, nearer = (member.cdf(first + gap) / gap for gap in (step, step * _NEARER))
        return np.asarray(nearer > _STILL_RISING * near)


def _by_sample(values: Array, like: Array) -> Array:
    return values[0] if len(values) == 1 else values.reshape(-1, *[1] * (np.ndim(like) - 1))


def threshold_of(known: Distribution, data: Batch, folded: bool) -> Threshold | None:
    """Return the threshold, or None unless the earliest life rises with exactly one unknown."""
    names = threshold_names(known)
    if len(names) != 1:
        return None
    name, member = names[0], any_member(known)
    domain, first = parameter(known, name), first_seen_failed(data)
    with np.errstate(all="ignore"):
        if not _moved(member, name, 1.0).earliest() > _moved(member, name, -1.0).earliest():
            return None
        ceiling = _ceiling(member, domain, first)
        lives = (data.failure_times - first[:, None]) * data.failure_counts
        mean = lives.sum(axis=1) / data.failure_counts.sum(axis=1)
    spread = np.where(mean > 0, mean, last_seen_working(data) - first)
    return Threshold(name, domain.low, ceiling, first, np.where(spread > 0, spread, first), folded)


def _ceiling(member: Distribution, domain: Parameter, first: Array) -> Array:
    """Return the value at which the earliest life is the first failure, within the domain."""
    value = first
    if not np.array_equal(member.with_params(**{domain.name: first}).earliest(), first):
        position = find_root(
            lambda at: floats(_moved(member, domain.name, at).earliest() - first),
            np.zeros(len(first)),
        )
        value = from_line(domain, position)
    return floats(np.fmin(value, domain.high))

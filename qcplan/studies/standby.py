"""Cold standby for any family: the sum of several lives, on finer grids until it settles."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qcplan.lifetimes.distribution import Distribution, given
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.studies.convolution import Part, sum_of, with_one_more

_NODES = (49, 73, 109, 163, 245, 367, 551, 827)
_POINTS_AT_ONCE = 60_000
# Between the logits of two grids. The finer one is some ten times better than this.
_TOLERANCE = 1e-5
_FULL_CARE_WEIGHT = 1e-4
# Logits further out than this are chances that no system makes large again.
_TAIL = 12.0
_CERTAIN = 100.0


@dataclass(frozen=True)
class _Groups:
    """Members that differ only by a stretch or shift of time share one convolution."""

    members: Part
    leaders: Part
    group: Array

    def rows_of(self, groups: Array) -> Array:
        """A row of member numbers for each group, padded by repeating its last."""
        order, sizes = np.argsort(self.group, kind="stable"), np.bincount(self.group)
        steps = np.minimum(np.arange(sizes[groups].max()), sizes[groups, None] - 1)
        return np.asarray(order[(np.cumsum(sizes) - sizes)[groups, None] + steps])


def logit_failed(
    part: Distribution, lives: int, times: Array, weights: Array | None = None
) -> Array:
    """The logit of P(sum of lives <= t), with the times along a new first axis.

    Members of little weight get less care, and those of none get NaN.
    """
    weights = np.ones(_shape(part)) if weights is None else weights
    chosen = np.asarray(weights > 0)
    result = np.full((len(times), *weights.shape), np.nan)
    if not (chosen.any() and len(times)):
        return result
    groups = _grouped(part, chosen)
    members = groups.members
    ages = (times - lives * members.origin) / members.unit
    rows = groups.rows_of(np.arange(len(groups.leaders)))
    # A sum passes t only if some life passes an even share of t, and likewise for falling short.
    log_survival = members.member.log_reliability(times / lives)
    even = np.log(-np.expm1(log_survival)) - log_survival
    certain = np.abs(even) > _CERTAIN
    typical = lives if members.bounded else 0.0
    positions = members.position(np.where(certain, typical, ages))[rows].reshape(len(rows), -1)
    slack = np.clip(_FULL_CARE_WEIGHT / weights[chosen], 1, 1e4)[rows].repeat(len(times), axis=1)

    def at_positions(block: Array, nodes: int) -> Array:
        leaders = groups.leaders[block]
        if positions.shape[1] > _NODES[0]:
            return sum_of(leaders, lives, nodes).logit(positions[block])
        others = sum_of(leaders, lives - 1, nodes)
        return with_one_more(others, leaders, lives, positions[block], nodes)

    width = None if lives > 2 or positions.shape[1] > _NODES[0] else positions.shape[1]
    logits = np.empty_like(ages)
    logits[rows] = _settled(at_positions, slack, width).reshape(*rows.shape, -1)
    in_range = (np.abs(ages) < 1e300) & ((ages > 1e-300) | (not members.bounded))
    logits = np.where(in_range & (members.unit > 1e-300), logits, np.nan)
    result[:, chosen] = np.where(certain, even * np.inf, logits).T
    return result


def quantiles(part: Distribution, lives: int, logits: Array) -> Array:
    """When a sum of lives has failed with each of these logits, along a new first axis."""
    shape = _shape(part)
    groups = _grouped(part, np.ones(shape, dtype=bool))
    positions = np.zeros((len(groups.leaders), len(logits)))

    def relocate(block: Array, nodes: int) -> Array:
        """Moves the positions onto this grid's curve, and gives its logits at the old ones."""
        leaders = groups.leaders[block]
        curve = sum_of(leaders, lives, nodes)
        before = curve.logit(positions[block])
        reach = 700.0 if leaders.bounded else 1e300
        positions[block] = find_root(
            lambda position: curve.logit(position) - logits,
            np.nan_to_num(positions[block]),
            step=leaders.spread,
            reach=reach,
        )
        underflows = curve.logit(np.full_like(before, -reach)) > logits
        positions[block] = np.where(underflows, -reach, positions[block])
        return np.where(underflows, logits, before)

    if lives == 1:
        relocate(np.arange(len(positions)), 0)
    else:
        positions[np.isnan(_settled(relocate, np.ones_like(positions), target=logits))] = np.nan
    members = groups.members
    times = lives * members.origin + members.unit * members.age(positions[groups.group])
    return floats(times.T.reshape(len(logits), *shape))


def _settled(
    logits_on: Callable[[Array, int], Array],
    slack: Array,
    width: int | None = None,
    target: Array | None = None,
) -> Array:
    """Refine each group until two grids agree, or one meets `target`. NaN if that never comes.

    `slack` multiplies each logit's tolerance. `width` is the number of integrals for
    each group, where that is less than a table's.
    """
    logits, settled = np.full(slack.shape, np.nan), np.zeros(slack.shape, dtype=bool)
    for nodes in _NODES:
        unsettled = np.flatnonzero(~settled.all(axis=1))
        size = max(1, _POINTS_AT_ONCE // (nodes * (width or nodes)))
        for first in range(0, len(unsettled), size):
            block = unsettled[first : first + size]
            before = logits[block] if target is None else target
            logits[block] = after = logits_on(block, nodes)
            distance = np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
            allowed = _TOLERANCE * (slack[block] + np.exp(distance - _TAIL))
            settled[block] = (np.abs(after - before) <= allowed) | (distance > 2.2 * _TAIL)
            if nodes > _NODES[2]:
                # What overflows on these grids will do so on any.
                settled[block] |= np.isnan(after)
    return np.where(settled, logits, np.nan)


def _shape(part: Distribution) -> tuple[int, ...]:
    return np.broadcast_shapes(*(np.shape(value) for value in given(part).values()))


def _grouped(part: Distribution, chosen: Array) -> _Groups:
    columns = {
        name: np.broadcast_to(value, chosen.shape)[chosen][:, None]
        for name, value in part.params.items()
    }
    members = Part.of(part.with_params(**columns))
    count = len(members)
    others = [column for name, column in columns.items() if name != part.quality]
    varied = [column for column in others if (column != column[0]).any()] or [np.zeros((count, 1))]
    keys = np.hstack(varied)
    group = np.unique(keys, axis=0 if len(varied) > 1 else None, return_inverse=True)[1].ravel()
    sizes = np.bincount(group)
    # The middle of a line of posterior nodes is far from the overflows at its ends.
    leaders = members[np.argsort(group, kind="stable")[np.cumsum(sizes) - (sizes + 1) // 2]]
    if len(leaders) == count or _quality_only_moves_time(leaders):
        return _Groups(members, leaders, group)
    return _Groups(members, members, np.arange(count))


def _quality_only_moves_time(part: Part) -> bool:
    member, shares = part.member, np.array([0.001, 0.1, 0.9, 0.999])
    quality = member.params[member.quality]
    better = Part.of(member.with_params(**{member.quality: np.where(quality, 1.7 * quality, 1.0)}))
    ages, other_ages = part.quantile_age(shares), better.quantile_age(shares)
    comparable = np.isfinite(ages + other_ages) & (np.abs(ages) > 1e-100)
    same = np.isclose(ages, other_ages, rtol=1e-8, atol=0.0)
    return bool(comparable.any() and same[comparable].all())

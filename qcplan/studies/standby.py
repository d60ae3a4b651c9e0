"""Cold standby for any family: the sum of several lives, on finer grids until it settles."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qcplan.lifetimes.distribution import Distribution, given
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.roots import find_root
from qcplan.studies.convolution import TAIL, PartLife, sum_of, with_one_more

# Each grid is half as fine again as the last. Blocks of points are sized to stay in the cache.
_NODES = (49, 73, 109, 163, 245, 367, 551, 827)
_POINTS_AT_ONCE = 60_000
# Two grids agree if their logits differ by less than this. The finer is about ten times better.
_TOLERANCE = 1e-5
# A member that weighs less gets a wider tolerance, by up to this many times.
_FULL_CARE_WEIGHT, _MOST_SLACK = 1e-4, 1e4
# Logits beyond the first value need no finer grid, and beyond the second no convolution at all.
_FAR_TAIL, _CERTAIN = 2.2 * TAIL, 100.0
# What a float holds with all its digits, and the log of about that.
_TINY, _HUGE, _LOG_HUGE = 1e-300, 1e300, 700.0
# To see if the quality only stretches time, it is multiplied by an arbitrary factor, and the ages
# are compared at these shares failed.
_PROBES, _STRETCH = np.array([0.001, 0.1, 0.9, 0.999]), 1.7
_SAME_AGE, _SMALLEST_AGE = 1e-8, 1e-100


@dataclass(frozen=True)
class _Groups:
    """Members grouped so that those which differ only in time scale share one convolution."""

    members: PartLife
    leaders: PartLife
    group: Array

    def rows_of(self, groups: Array) -> Array:
        """Return a row of member numbers for each group, padded by repeating its last number."""
        order, sizes = np.argsort(self.group, kind="stable"), np.bincount(self.group)
        steps = np.minimum(np.arange(sizes[groups].max()), sizes[groups, None] - 1)
        return np.asarray(order[(np.cumsum(sizes) - sizes)[groups, None] + steps])


def logit_failed(
    part: Distribution, lives: int, times: Array, weights: Array | None = None
) -> Array:
    """Return the logit of P(sum of lives <= t), with the times along a new first axis.

    Members of little weight are computed less accurately, and members of no weight get NaN.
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
    slack = np.clip(_FULL_CARE_WEIGHT / weights[chosen], 1, _MOST_SLACK)[rows].repeat(
        len(times), axis=1
    )

    def at_positions(block: Array, nodes: int) -> Array:
        leaders = groups.leaders[block]
        if positions.shape[1] > _NODES[0]:
            return sum_of(leaders, lives, nodes).logit(positions[block])
        others = sum_of(leaders, lives - 1, nodes)
        return with_one_more(others, leaders, lives, positions[block], nodes)

    width = None if lives > 2 or positions.shape[1] > _NODES[0] else positions.shape[1]
    logits = np.empty_like(ages)
    logits[rows] = _settled(at_positions, slack, width).reshape(*rows.shape, -1)
    in_range = (np.abs(ages) < _HUGE) & ((ages > _TINY) | (not members.bounded))
    logits = np.where(in_range & (members.unit > _TINY), logits, np.nan)
    result[:, chosen] = np.where(certain, even * np.inf, logits).T
    return result


def quantiles(part: Distribution, lives: int, logits: Array) -> Array:
    """Return the times at which a sum of lives reaches these logits, along a new first axis."""
    shape = _shape(part)
    groups = _grouped(part, np.ones(shape, dtype=bool))
    positions = np.zeros((len(groups.leaders), len(logits)))

    def relocate(block: Array, nodes: int) -> Array:
        """Moves the positions onto this grid's curve, and gives its logits at the old ones."""
        leaders = groups.leaders[block]
        curve = sum_of(leaders, lives, nodes)
        before = curve.logit(positions[block])
        reach = _LOG_HUGE if leaders.bounded else _HUGE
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
    """Refine each group's grid until two grids agree, or a grid meets `target`.

    The result is NaN if that never happens. `slack` multiplies each logit's tolerance. `width` is
    the number of integrals for each group, if that is fewer than a whole table needs.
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
            allowed = _TOLERANCE * (slack[block] + np.exp(distance - TAIL))
            settled[block] = (np.abs(after - before) <= allowed) | (distance > _FAR_TAIL)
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
    members = PartLife.of(part.with_params(**columns))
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


def _quality_only_moves_time(part: PartLife) -> bool:
    member, name = part.member, part.member.quality
    quality = np.where(member.params[name], _STRETCH * member.params[name], 1.0)
    better = PartLife.of(member.with_params(**{name: quality}))
    ages, other_ages = part.quantile_age(_PROBES), better.quantile_age(_PROBES)
    comparable = np.isfinite(ages + other_ages) & (np.abs(ages) > _SMALLEST_AGE)
    same = np.isclose(ages, other_ages, rtol=_SAME_AGE, atol=0.0)
    return bool(comparable.any() and same[comparable].all())

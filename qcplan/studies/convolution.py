"""The distribution of a sum of lives, built up by adding one life at a time.

Curves hold logit(F) against a position: the log of age or, where lives may be negative, age
itself. They are smooth there even for shapes below 1, and keep their accuracy in both tails.
Every array has one row for each member of the family.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from qcplan.lifetimes.distribution import Distribution, indexed
from qcplan.numerics.arrays import Array, floats

# These logits place the next table: its two ends, and the bend that needs the most nodes.
_MARKS = np.array([-27.0, 2.0, 6.0, 27.0])
# Logits and ages are held within these, so that no exp or log overflows.
_LOGIT_CAP, _AGES = 150.0, (1e-305, 1e305)
# Beyond this logit a chance is so small that it cannot matter to any system.
TAIL = 12.0
# A share of lives that is lost in the rounding of the integral.
_NEGLIGIBLE = 1e-10
# How much of the weight that is missed may be put down to lives too short for the nodes.
_SHORT_LIFE_MARGIN = 3
# Other missed weight shifts the answer once for each of this many nodes, so two grids that both
# miss it disagree.
_NODES_A_PENALTY = 25
# Nodes are dense over this width at most, and never centred further out, in quartile ranges.
_DENSE_WIDTH, _FURTHEST_CENTRE = 1.5, 6.0
# How far the integral over one life runs: in logit(life / sum), or in quartile ranges.
_REACH, _UNBOUNDED_REACH = 25.0, 300.0
# Turns evenly spaced values into their polynomial, in steps from their middle.
_POINTS = 6
_MIDDLE = (_POINTS - 1) / 2
_POLYNOMIAL = np.linalg.inv(np.vander(np.arange(_POINTS) - _MIDDLE))


@dataclass(frozen=True)
class PartLife:
    """The life of one part, for a column of members. Time is `origin + unit * age`."""

    member: Distribution
    origin: Array
    unit: Array
    bounded: bool

    @classmethod
    def of(cls, member: Distribution) -> PartLife:
        median, first = floats(member.quantile(0.5)).reshape(-1, 1), floats(member.earliest())
        if np.isneginf(first).all():
            spread = floats(member.quantile(0.75) - member.quantile(0.25)).reshape(-1, 1)
            return cls(member, median, spread, bounded=False)
        return cls(member, np.broadcast_to(first, median.shape), median - first, bounded=True)

    def __len__(self) -> int:
        return len(self.unit)

    def __getitem__(self, rows: Array) -> PartLife:
        return PartLife(
            indexed(self.member, rows), self.origin[rows], self.unit[rows], self.bounded
        )

    def age(self, position: Array) -> Array:
        return np.exp(position) if self.bounded else position

    def position(self, age: Array) -> Array:
        return floats(np.log(np.clip(age, *_AGES))) if self.bounded else age

    def time(self, age: Array) -> Array:
        return floats(self.origin + self.unit * age)

    def quantile_age(self, shares: Array) -> Array:
        return floats((self.member.quantile(shares) - self.origin) / self.unit)

    def logit(self, position: Array) -> Array:
        log_survival = self.member.log_reliability(self.time(self.age(position)))
        return floats(np.log(-np.expm1(log_survival)) - log_survival)

    @cached_property
    def marks(self) -> Array:
        return self.position(self.quantile_age(expit(_MARKS)))

    @cached_property
    def spread(self) -> Array:
        return np.diff(self.position(self.quantile_age(np.array([0.25, 0.75]))))


@dataclass(frozen=True)
class LogitGrid:
    """A table of logits, at the positions `centre + width * sinh(first + step * index)`."""

    centre: Array
    width: Array
    first: Array
    step: Array
    logits: Array

    def _position(self, index: Array) -> Array:
        return floats(self.centre + self.width * np.sinh(self.first + self.step * index))

    @cached_property
    def _pieces(self) -> Array:
        windows = np.lib.stride_tricks.sliding_window_view(self.logits, _POINTS, axis=1)
        return floats(np.einsum("pj,mij->pmi", _POLYNOMIAL, windows)).reshape(_POINTS, -1)

    def logit(self, position: Array) -> Array:
        rows, nodes = self.logits.shape
        index = (np.arcsinh((position - self.centre) / self.width) - self.first) / self.step
        inside = np.fmin(np.fmax(index, 0), nodes - 1)
        start = np.clip(inside.astype(np.intp) - int(_MIDDLE), 0, nodes - _POINTS)
        offset = inside - start - _MIDDLE
        piece = start + (nodes - _POINTS + 1) * np.arange(rows)[:, None]
        value = self._pieces[0].take(piece)
        for coefficients in self._pieces[1:]:
            value *= offset
            value += coefficients.take(piece)
        # Beyond the table, a straight line: exact for power laws, and negligible for the rest.
        ends = self._position(np.array([0, 1, nodes - 2, nodes - 1]))
        slopes = np.maximum(np.diff(self.logits[:, [0, 1, -2, -1]]) / np.diff(ends), 0.0)
        value += slopes[:, :1] * np.minimum(position - ends[:, :1], 0.0)
        return floats(value + slopes[:, 2:] * np.maximum(position - ends[:, 3:], 0.0))

    @property
    def marks(self) -> Array:
        below = (self.logits[:, :, None] < _MARKS).sum(axis=1)
        index = np.clip(below - 1, 0, self.logits.shape[1] - 2)
        low, high = (np.take_along_axis(self.logits, index + k, axis=1) for k in (0, 1))
        return self._position(index + np.fmin(np.fmax((_MARKS - low) / (high - low), 0), 1))


LogitCurve = PartLife | LogitGrid


def sum_of(part: PartLife, lives: int, nodes: int) -> LogitCurve:
    curve: LogitCurve = part
    for count in range(2, lives + 1):
        marks = curve.marks
        low, _, _, high = part.position(part.age(marks) + part.age(part.marks)).T[:, :, None]
        centre = part.position(part.age(marks[:, 1:2]) + part.bounded)
        width = marks[:, 2:3] - marks[:, 1:2]
        first, last = (np.arcsinh((end - centre) / width) for end in (low, high))
        step = (last - first) / (nodes - 1)
        positions = centre + width * np.sinh(first + step * np.arange(nodes))
        logits = with_one_more(curve, part, count, positions, nodes)
        curve = LogitGrid(centre, width, first, step, np.clip(logits, -_LOGIT_CAP, _LOGIT_CAP))
    return curve


def with_one_more(
    others: LogitCurve, part: PartLife, lives: int, positions: Array, nodes: int
) -> Array:
    """Return logit(F) of a sum of `lives` lives, given the curve of the sum of all but one."""
    total, member = part.age(positions), part.member
    life, rest, lengths = _splits(part, lives, total[:, :, None], nodes)
    shape, rows = life.shape, len(part)
    density = part.unit * member.pdf(part.time(life.reshape(rows, -1)))
    weights = np.where(np.isfinite(density), density, 0.0).reshape(shape) * lengths
    logits = others.logit(part.position(rest).reshape(rows, -1)).reshape(shape)
    failed = np.einsum("mti,mti->mt", weights, expit(logits))
    survived = np.einsum("mti,mti->mt", weights, expit(-logits))
    too_short = member.cdf(part.time(life[..., 0]))
    in_all = member.cdf(part.time(total)) if part.bounded else 1.0
    missed = in_all - failed - survived
    if part.bounded:
        # Lives too short for the nodes add nothing to the sum, but they may be most of the lives.
        lump = np.where(too_short > _NEGLIGIBLE * in_all, missed, 0.0)
        unchanged = others.logit(positions)
        failed += lump * expit(unchanged)
        survived += lump * expit(-unchanged) + member.reliability(part.time(total))
    logit = np.log(np.maximum(failed, 0.0)) - np.log(np.maximum(survived, 0.0))
    # Two grids could agree and both step over a spike in the density. Weight that is not
    # accounted for therefore shifts each grid's answer by a different amount.
    excused = _SHORT_LIFE_MARGIN * too_short if part.bounded else 0.0
    lost = np.maximum(np.abs(missed) - excused, 0.0)
    return floats(logit + lost * expit(TAIL - np.abs(logit)) * nodes / _NODES_A_PENALTY)


def _splits(part: PartLife, lives: int, total: Array, nodes: int) -> tuple[Array, Array, Array]:
    """List ways to split a total into one life and the rest. They are densest at an even share."""
    width = np.minimum(part.spread[:, :, None], _DENSE_WIDTH)
    reach = np.arcsinh((_REACH if part.bounded else _UNBOUNDED_REACH) / width)
    stretch = reach * np.linspace(-1, 1, nodes)
    offsets, lengths = width * np.sinh(stretch), width * np.cosh(stretch) * 2 * reach / (nodes - 1)
    if not part.bounded:
        life = np.clip(total / lives, -_FURTHEST_CENTRE, _FURTHEST_CENTRE) + offsets
        return life, total - life, lengths
    odds = offsets - np.log(lives - 1)
    share, other = expit(odds), expit(-odds)
    return total * share, total * other, total * (share * other * lengths)

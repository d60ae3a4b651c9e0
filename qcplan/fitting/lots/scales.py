"""Each lot's likelihood as a function of its scale: its peak, and its integral.

"Scale" means the family's quality parameter, and a position is its value on the unbounded line
of `to_line`. A flat prior is flat in the log of life, however the family writes its scale.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qcplan.fitting.likelihood import log_likelihood
from qcplan.fitting.lots.packing import PastLots
from qcplan.fitting.screening import earliest
from qcplan.fitting.space import SLOPE
from qcplan.fitting.starts import landmarks
from qcplan.lifetimes.batch import Batch, at_stress, counts_of, width
from qcplan.lifetimes.distribution import Distribution, parameter
from qcplan.lifetimes.matching import failing_by
from qcplan.lifetimes.parameters import from_line, to_line
from qcplan.numerics.arrays import Array, floats, weighted_sum

Unknowns = dict[str, Array]
"""Values of the shapes and of a stress law's slope, as flat arrays with a point at each place."""

# The trapezoid rule on a stretched axis, in standard errors. A lot of one failure has the longest
# tail, and its integral is then right to about 1e-3.
_STRETCH = np.linspace(-2.1, 2.1, 15)
NODES = 2.4 * np.sinh(_STRETCH)
LOG_CELLS = np.log(2.4 * np.cosh(_STRETCH) * (_STRETCH[1] - _STRETCH[0]))
# Newton's method takes differences this far apart, and ends at this move, in standard errors.
# Ending sooner would leave steps in the likelihood that the search for the shapes trips over.
_STENCIL, _SETTLED = np.array([-0.05, 0.0, 0.05]), 2e-5
# Four or five steps are usual. Only shapes that the data rule out take more than this.
_MOST_STEPS = 12
# One step widens the standard error threefold at most, and moves the log hazard by two at most.
_LEAST_BEND, _LONGEST_MOVE = 1 / 9, 2.0
# The change in log life over which the prior's density is measured.
_LOG_LIFE_STEP = 0.01


@dataclass(frozen=True)
class Scales:
    """The likeliest scale of each lot at given shapes, as arrays (lots, points)."""

    positions: Array
    errors: Array
    """The standard errors of the positions."""
    log_life_rates: Array
    """How fast the log of the lot's life grows with the position."""
    found: Array


@dataclass(frozen=True, eq=False)
class _LotBatch:
    """Lots side by side, under one family."""

    known: Distribution
    data: Batch
    has_scale: Array
    rough_slope: float
    """A first guess at the slope of the stress law, or 0 if there is no law."""

    def log_likelihood(self, unknowns: Unknowns, positions: Array) -> Array:
        """Return each lot's log-likelihood at positions shaped (lots, points, nodes)."""
        lots, _, nodes = positions.shape
        each = {name: np.repeat(values, nodes)[None] for name, values in unknowns.items()}
        slope = each.pop(SLOPE, None)
        each[self.known.quality] = from_line(
            parameter(self.known, self.known.quality), positions.reshape(lots, -1)
        )
        member = self.known.with_params(**{name: v[..., None] for name, v in each.items()})
        logs = log_likelihood(member, self.data, slope).reshape(positions.shape)
        return np.where(np.isfinite(logs), logs, -np.inf)

    def scales(self, unknowns: Unknowns) -> Scales:
        """Find each lot's likeliest scale at each point.

        `maximise` would do, but it takes four times as many evaluations, in the innermost loop.
        """
        positions, hazard_step, rates = self._first_guess(unknowns)
        errors = hazard_step / np.sqrt(np.maximum(self.data.failures, 0.5))[:, None]
        longest = _LONGEST_MOVE * hazard_step
        moving = np.broadcast_to(self.has_scale[:, None], positions.shape).copy()
        for _ in range(_MOST_STEPS):
            if not len(points := np.flatnonzero(moving.any(axis=0))):
                break
            at = np.s_[:, points]
            stencil = positions[at][..., None] + errors[at][..., None] * _STENCIL
            logs = self.log_likelihood({n: v[points] for n, v in unknowns.items()}, stencil)
            below, here, above = logs.transpose(2, 0, 1)
            slope = (above - below) / (2 * _STENCIL[-1])
            bend = np.maximum((2 * here - below - above) / _STENCIL[-1] ** 2, _LEAST_BEND)
            move = np.clip(errors[at] * slope / bend, -longest[at], longest[at])
            positions[at] += np.where(moving[at], move, 0.0)
            errors[at] /= np.where(moving[at], np.sqrt(bend), 1.0)
            moving[at] &= (np.abs(move) > _SETTLED * errors[at]) | (bend == _LEAST_BEND)
        return Scales(positions, errors, rates, ~moving & np.isfinite(positions))

    @cached_property
    def _last_point(self) -> tuple[Array, Array]:
        """Each lot's longest time, and roughly the share that had failed by then."""
        marks = landmarks(at_stress(self.data, self.rough_slope))
        return marks.times[:, -1, None, None], marks.fractions[:, -1, None, None]

    def _first_guess(self, unknowns: Unknowns) -> tuple[Array, Array, Array]:
        """Return positions, the move that divides the hazard by e, and `log_life_rates`."""
        (time, failed), known = self._last_point, self.known
        if (stresses := self.data.stresses) is not None:
            counts = counts_of(self.data)
            stress = sum(weighted_sum(counts[k], stresses[k]) for k in range(3)) / self.data.units
            time = time * np.exp(np.outer(stress, unknowns[SLOPE] - self.rough_slope))[..., None]
        origin = max(earliest(known), 0.0)
        times = origin + (time - origin) * np.exp([0.0, 0.0, _LOG_LIFE_STEP])
        shares = -np.expm1(np.log1p(-failed) * np.exp([0.0, -1.0, 0.0]))
        shapes = {name: values[:, None] for name, values in unknowns.items() if name != SLOPE}
        qualities = failing_by(known.with_params(**shapes), times, shares).params[known.quality]
        start, safer, longer = to_line(parameter(known, known.quality), qualities).transpose(
            2, 0, 1
        )
        return start.copy(), safer - start, _LOG_LIFE_STEP / (longer - start)


class LotSet:
    """Some of the past lots, under one family. Arrays have a row for each, in the order given."""

    def __init__(self, past: PastLots, numbers: Array, known: Distribution, slope: float) -> None:
        """`numbers` rise, and `slope` is a first guess at that of the stress law, or 0."""
        self.has_scale, self.depends_on_clock = past.has_scale[numbers], past.depends_on_clock
        self._batches = [
            (np.searchsorted(numbers, lots), _LotBatch(known, data, past.has_scale[lots], slope))
            for lots, data in past.batches(numbers, known)
        ]
        self.rows = sum(len(batch.data) * width(batch.data) for _, batch in self._batches)

    def log_likelihood(self, unknowns: Unknowns, positions: Array) -> Array:
        """Return each lot's log-likelihood at positions shaped (lots, points, nodes)."""
        logs = np.empty(positions.shape)
        for rows, batch in self._batches:
            logs[rows] = batch.log_likelihood(unknowns, positions[rows])
        return logs

    def scales(self, unknowns: Unknowns) -> Scales:
        """Return each lot's likeliest scale at each point.

        A lot with no failure has none, and gets the scale at which half a unit would have failed.
        """
        shape = len(self.has_scale), max(map(len, unknowns.values()), default=1)
        positions, errors, rates = np.full((3, *shape), np.nan)
        whole = Scales(positions, errors, rates, np.zeros(shape, dtype=bool))
        for rows, batch in self._batches:
            for name, values in vars(batch.scales(unknowns)).items():
                getattr(whole, name)[rows] = values
        return whole

    def log_flat_integral(self, unknowns: Unknowns) -> Array:
        """Return the log-likelihood at each point, with a flat prior on each lot's scale.

        A lot that does not bound its scale says nothing under that prior, and is left out.
        """
        best = self.scales(unknowns)
        nodes = best.positions[..., None] + best.errors[..., None] * NODES
        logs = log_of_sum(self.log_likelihood(unknowns, nodes) + LOG_CELLS)
        return floats(
            (logs + np.log(best.errors * best.log_life_rates))[self.has_scale].sum(axis=0)
        )


def log_of_sum(logs: Array) -> Array:
    """Return the log of the sum of exp(`logs`) along the last axis."""
    top = logs.max(axis=-1)
    return floats(top + np.log(np.exp(logs - top[..., None]).sum(axis=-1)))

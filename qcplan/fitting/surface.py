"""The likelihood or posterior of each sample, as a surface over the unknown parameters."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from qcplan.fitting import condense
from qcplan.fitting.likelihood import rows_of
from qcplan.fitting.search import best_of, search
from qcplan.fitting.space import Space
from qcplan.fitting.starts import Landmarks, landmarks, through_landmarks
from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.parameters import is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import Peaks, maximise
from qcplan.numerics.roots import LOG_RANGE

LogPrior = Callable[[Space, Array], Array]
"""A log density over the coordinates, at points."""

# The tilt is measured over this step, and has settled once the peak moves by a part of that.
_TILT_STEP, _SETTLED = 1e-3, 0.3
# A slope this small, per standard error, costs about its square in height.
_LEVEL = 1e-5
# The tilt usually settles in two or three rounds.
_MOST_TILTS = 8
# A slice starts near its peak, so one that takes longer has none.
_RIDGE_ITERATIONS = 40


class Surface:
    """The log-likelihood plus the log prior. The basis of a peak spans its covariance.

    A large sample is condensed. A linear term, the tilt, is then added until the slope at the peak
    equals that of the exact sample.
    """

    def __init__(
        self,
        space: Space,
        data: Batch,
        log_prior: LogPrior | None = None,
        near: tuple[Array, Array] | None = None,
    ) -> None:
        """`near` is a point close to the peak, with its basis. If given, it saves the search."""
        self.space, self._exact, self._log_prior, self._near = space, data, log_prior, near
        self.data = condense.condensed(data, space.known)
        # Searching per failure makes a unit step a modest change at any sample size.
        self._size = np.maximum(data.failures, 1.0)
        self._tilt: tuple[Array, Array] | None = None

    def height(self, points: Array, rows: Array) -> Array:
        """Return the value at points (rows, m, k). `rows` names the sample of each row."""
        space = self.space.of(rows)
        height = space.log_likelihood(points, rows_of(self.data, rows))
        if self._tilt is not None:
            height = height + (points - self._tilt[0]) @ self._tilt[1]
        return height if self._log_prior is None else height + self._log_prior(space, points)

    @cached_property
    def _landmarks(self) -> Landmarks:
        return landmarks(self.data)

    def _per_failure(self, points: Array, rows: Array) -> Array:
        return floats(self.height(points, rows) / self._size[rows, None])

    def _in_full(self, peaks: Peaks, rows: Array) -> Peaks:
        size = self._size[rows]
        return Peaks(peaks.point, peaks.value * size, peaks.basis / np.sqrt(size)[:, None, None])

    @cached_property
    def peak(self) -> Peaks:
        peaks = None
        if self._near is not None:
            if self.data is self._exact and (confirmed := self._confirmed(*self._near)):
                return confirmed
            basis = self._near[1] * np.sqrt(self._size)[:, None, None]
            peaks = maximise(self._per_failure, self._near[0], basis, step=self.space.step)
        if peaks is None or not peaks.found.all():
            peaks = search(self.space, self.data, self._per_failure, spikes=True)
        if self.data is not self._exact:
            peaks = self._tilted(peaks)
        return self._in_full(peaks, np.arange(len(self.data)))

    def _confirmed(self, point: Array, basis: Array) -> Peaks | None:
        """Return `point` as a single sample's peak if the surface is level there, or else None."""
        axes = _TILT_STEP * basis[0].T
        around = point + np.concatenate([axes, -axes, 0 * axes[:1]])
        heights = self.height(around[None], np.zeros(1, dtype=int))[0]
        rise = heights[: len(axes)] - heights[len(axes) : -1]
        is_level = np.abs(rise).max() < 2 * _TILT_STEP * _LEVEL
        return Peaks(point, heights[-1:], basis) if is_level else None

    def _tilted(self, peaks: Peaks) -> Peaks:
        for _ in range(_MOST_TILTS):
            if not peaks.found[0]:
                return peaks
            centre, axes = peaks.point[0], _TILT_STEP * peaks.basis[0]
            around = centre + np.vstack([axes.T, -axes.T])[None]
            exact, binned = (self.space.log_likelihood(around, d) for d in (self._exact, self.data))
            forward, backward = (exact - binned).reshape(2, -1)
            self._tilt = centre, np.linalg.solve(axes.T, (forward - backward) / 2)
            peaks = maximise(self._per_failure, peaks.point, peaks.basis, step=self.space.step)
            if np.abs(np.linalg.solve(axes, peaks.point[0] - centre)).max() < _SETTLED:
                return peaks
        return Peaks(peaks.point * np.nan, peaks.value * np.nan, peaks.basis * np.nan)

    def ridge(self, fixed: Array, guess: Array, rows: Array) -> Peaks:
        """Maximise each row over the later coordinates, with the first ones held at `fixed`."""
        held = fixed.shape[1]
        starts = np.concatenate([fixed, guess], axis=1)[:, None]
        if self.space.has_quality:
            matched = through_landmarks(
                self.space.of(rows), starts[..., :-1], self._landmarks[rows]
            )
            starts = np.concatenate([starts, matched], axis=1)
        start = best_of(self._per_failure, starts, rows)[:, 0]

        def objective(free: Array, which: Array) -> Array:
            others = np.broadcast_to(fixed[which, None], (*free.shape[:2], held))
            return self._per_failure(np.concatenate([others, free], axis=2), rows[which])

        basis = self._slice_basis(held)[rows]
        # Far out, a slice's peak lies beyond the range of a float: give those up early.
        reach = np.array(
            [np.inf if is_unbounded(d) else LOG_RANGE for d in self.space.domains[held:]]
        )
        peaks = maximise(
            objective,
            start[:, held:],
            basis,
            step=self.space.step,
            iterations=_RIDGE_ITERATIONS,
            reach=reach,
        )
        return self._in_full(peaks, rows)

    def _slice_basis(self, held: int) -> Array:
        """Return the peak's widths with `held` coordinates fixed, as a guess for any slice."""
        found = self.peak.found[:, None, None]
        basis = self.peak.basis * np.sqrt(self._size)[:, None, None]
        steepness = np.linalg.inv(np.where(found, basis, np.eye(self.space.size)))
        return floats(np.linalg.inv(np.linalg.qr(steepness[..., held:], mode="r")))

"""The likelihood or posterior of each sample, as a surface over the unknown parameters."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from qcplan.fitting import condense
from qcplan.fitting.likelihood import log_likelihood, rows_of
from qcplan.fitting.search import best_of, search
from qcplan.fitting.space import Space
from qcplan.fitting.starts import landmarks, through_landmarks
from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.parameters import is_unbounded
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import Peaks, maximise
from qcplan.numerics.roots import LOG_RANGE


class Surface:
    """Log-likelihood plus log prior. Peaks are on this scale, so their basis spans a covariance.

    A large sample is condensed, and then tilted until its slope at the peak is the exact one.
    """

    def __init__(
        self, space: Space, data: Batch, log_prior: Callable[[Array], Array] | None = None
    ) -> None:
        self.space, self._exact, self._log_prior = space, data, log_prior
        self.data = condense.condensed(data, space.known)
        # Searching per failure makes a unit step a modest change at any sample size.
        self._size = np.maximum(data.failures, 1.0)
        self._tilt: tuple[Array, Array] | None = None

    def height(self, points: Array, rows: Array) -> Array:
        """At points (rows, m, k), each row on the sample that `rows` names."""
        height = log_likelihood(self.space.members(points), rows_of(self.data, rows))
        if self._tilt is not None:
            height = height + (points - self._tilt[0]) @ self._tilt[1]
        return height if self._log_prior is None else height + self._log_prior(points)

    def _per_failure(self, points: Array, rows: Array) -> Array:
        return floats(self.height(points, rows) / self._size[rows, None])

    def _in_full(self, peaks: Peaks, rows: Array) -> Peaks:
        size = self._size[rows]
        return Peaks(peaks.point, peaks.value * size, peaks.basis / np.sqrt(size)[:, None, None])

    @cached_property
    def peak(self) -> Peaks:
        peaks = search(self.space, self.data, self._per_failure)
        if self.data is not self._exact:
            peaks = self._tilted(peaks)
        return self._in_full(peaks, np.arange(len(self.data)))

    def _tilted(self, peaks: Peaks) -> Peaks:
        for _ in range(8):
            if not peaks.found[0]:
                return peaks
            centre, axes = peaks.point[0], 1e-3 * peaks.basis[0]
            around = self.space.members(centre + np.vstack([axes.T, -axes.T])[None])
            error = log_likelihood(around, self._exact) - log_likelihood(around, self.data)
            forward, backward = error.reshape(2, -1)
            self._tilt = centre, np.linalg.solve(axes.T, (forward - backward) / 2)
            peaks = maximise(self._per_failure, peaks.point, peaks.basis, step=self.space.step)
            if np.abs(np.linalg.solve(axes, peaks.point[0] - centre)).max() < 0.3:
                return peaks
        return Peaks(peaks.point * np.nan, peaks.value * np.nan, peaks.basis * np.nan)

    def ridge(self, fixed: Array, guess: Array, rows: Array) -> Peaks:
        """Each row's best point with its first coordinates `fixed`, in the other coordinates."""
        held = fixed.shape[1]
        starts = np.concatenate([fixed, guess], axis=1)[:, None]
        if self.space.has_quality:
            matched = through_landmarks(self.space, starts[..., :-1], landmarks(self.data)[rows])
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
            objective, start[:, held:], basis, step=self.space.step, iterations=40, reach=reach
        )
        return self._in_full(peaks, rows)

    def _slice_basis(self, held: int) -> Array:
        """The peak's own widths with its first coordinates held: a first guess at any slice's."""
        found = self.peak.found[:, None, None]
        basis = self.peak.basis * np.sqrt(self._size)[:, None, None]
        steepness = np.linalg.inv(np.where(found, basis, np.eye(self.space.size)))
        return floats(np.linalg.inv(np.linalg.qr(steepness[..., held:], mode="r")))

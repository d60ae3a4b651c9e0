"""The unknown parameters of a fit, as coordinates without bounds."""

import math
from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from qcplan.fitting.likelihood import has_density, log_likelihood
from qcplan.fitting.threshold import threshold_of
from qcplan.lifetimes.batch import Batch
from qcplan.lifetimes.distribution import Distribution, parameter
from qcplan.lifetimes.parameters import Parameter, from_line, is_unbounded, line_slope, to_line
from qcplan.numerics.arrays import Array

SLOPE = "stress slope"
"""The name of a stress law's unknown slope. No family's parameter can have this name."""

# These are the steps of finite differences. A numerical density is too noisy for the short one.
_SHORT_STEP, _LONG_STEP = 3e-4, 1.5e-3
# A search's first step: on a log scale, or as a share of a value that has units.
_FIRST_STEP, _FIRST_SHARE = 0.5, 0.1


def unknowns(known: Distribution, data: Batch | None) -> tuple[str, ...]:
    """Return the names of what is to be estimated, in the order of the covariance matrix."""
    return known.unknown if data is None or data.stresses is None else (*known.unknown, SLOPE)


class Space:
    """Converts between parameter values and points, on which a search can move freely.

    A point has one coordinate for each unknown, along its last axis: the shapes, the slope, and
    then the quality parameter. A threshold comes first, unless it is the quality of a posterior.

    If `data` are given, their stresses add the slope, and a threshold stays below their first
    failure. Points then have the samples along their first axis.
    """

    def __init__(
        self, known: Distribution, data: Batch | None = None, *, folded: bool = True
    ) -> None:
        self.known, self.unknowns = known, unknowns(known, data)
        self.names = sorted(self.unknowns, key=lambda name: name == known.quality)
        self.threshold = None if data is None else threshold_of(known, data, folded)
        if self.threshold and (folded or self.threshold.name != known.quality):
            self.names.insert(0, self.names.pop(self.names.index(self.threshold.name)))
        self.domains = [
            Parameter(SLOPE, low=-math.inf) if name == SLOPE else parameter(known, name)
            for name in self.names
        ]
        self.size = len(self.names)
        self.threshold_axis = self.names.index(self.threshold.name) if self.threshold else None
        self.has_quality = known.quality in self.names and not (
            self.threshold and self.threshold.name == known.quality
        )
        """Whether the last coordinate is a quality that can be solved to meet any life."""
        self.step = _SHORT_STEP if has_density(known) else _LONG_STEP

    def of(self, rows: Array) -> "Space":
        """Return the space for points that belong to these samples."""
        if self.threshold is None:
            return self
        space = copy(self)
        space.threshold = self.threshold[rows]
        return space

    def value(self, axis: int, position: Array) -> Array:
        if self.threshold and axis == self.threshold_axis:
            return self.threshold.value(position)
        return from_line(self.domains[axis], position)

    def params(self, points: Array) -> dict[str, Array]:
        """Return the values of as many unknowns as the points have coordinates."""
        return {self.names[i]: self.value(i, points[..., i]) for i in range(points.shape[-1])}

    def member(self, points: Array) -> Distribution:
        """Return the distribution at these points. Under a stress law, it is that in use."""
        params = self.params(points)
        params.pop(SLOPE, None)
        return self.known.with_params(**params)

    def members(self, points: Array) -> Distribution:
        """Return the same as `member`, with an extra last axis for the data."""
        return self.member(points[..., None, :])

    def slope(self, points: Array) -> Array | None:
        return points[..., self.names.index(SLOPE)] if SLOPE in self.names else None

    def log_likelihood(self, points: Array, data: Batch) -> Array:
        """Return the log-likelihood at points of the shape (samples, m, k)."""
        resolution = self.threshold.resolution if self.threshold else None
        return log_likelihood(self.members(points), data, self.slope(points), resolution)

    def point(self, params: Mapping[str, Any]) -> Array:
        lines = [to_line(item, params[item.name]) for item in self.domains]
        if self.threshold and self.threshold_axis is not None:
            lines[self.threshold_axis] = self.threshold.position(params[self.threshold.name])
        return np.stack(np.broadcast_arrays(*lines), axis=-1)

    def jacobian(self, points: Array) -> Array:
        """Return the derivative of each parameter with respect to its coordinate."""
        params = self.params(points)
        rates = [line_slope(item, params[item.name]) for item in self.domains]
        if self.threshold and self.threshold_axis is not None:
            rates[self.threshold_axis] = self.threshold.jacobian(points[..., self.threshold_axis])
        return np.stack(rates, axis=-1)

    def first_basis(self, points: Array) -> Array:
        """Return steps of a plausible size, for a search that does not yet know the curvature."""
        has_units = [is_unbounded(item) for item in self.domains]
        sizes = np.where(has_units & (points != 0), np.abs(points) * _FIRST_SHARE, _FIRST_STEP)
        return np.asarray(sizes[:, None, :] * np.eye(self.size))

    def natural_covariance(self, points: Array, basis: Array) -> Array:
        """Return the covariance that `basis` spans, for the unknowns in their own order."""
        order = [self.names.index(name) for name in self.unknowns]
        axes = (self.jacobian(points)[:, :, None] * basis)[:, order]
        return np.asarray(axes @ axes.transpose(0, 2, 1))

    def basis_of(self, points: Array, covariance: Array) -> Array:
        """Invert `natural_covariance`. Raise LinAlgError if the matrix is not a covariance."""
        order, rates = [self.unknowns.index(name) for name in self.names], self.jacobian(points)
        ordered = covariance[:, order][:, :, order]
        return np.linalg.cholesky(ordered / rates[:, :, None] / rates[:, None, :])

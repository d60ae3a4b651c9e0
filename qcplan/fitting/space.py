"""A family's unknown parameters as coordinates without bounds."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qcplan.lifetimes.distribution import Distribution, overrides, parameter
from qcplan.lifetimes.parameters import from_line, is_unbounded, line_slope, to_line
from qcplan.numerics.arrays import Array


class Space:
    """Points hold one coordinate an unknown along their last axis, the quality's last."""

    def __init__(self, known: Distribution) -> None:
        self.known = known
        self.names = sorted(known.unknown, key=lambda name: name == known.quality)
        self.domains = [parameter(known, name) for name in self.names]
        self.size = len(self.names)
        self.has_quality = known.quality in self.names
        # A density that is itself a finite difference is too noisy for short steps.
        exact = overrides(known, "log_pdf") or overrides(known, "pdf")
        self.step = 3e-4 if exact else 1.5e-3

    def params(self, points: Array) -> dict[str, Array]:
        """The values of as many unknowns as the points have coordinates."""
        domains = self.domains[: points.shape[-1]]
        return {item.name: from_line(item, points[..., i]) for i, item in enumerate(domains)}

    def member(self, points: Array) -> Distribution:
        return self.known.with_params(**self.params(points))

    def members(self, points: Array) -> Distribution:
        """As `member`, with a last axis to spare for the data."""
        return self.member(points[..., None, :])

    def point(self, params: Mapping[str, Any]) -> Array:
        lines = [to_line(item, params[item.name]) for item in self.domains]
        return np.stack(np.broadcast_arrays(*lines), axis=-1)

    def slopes(self, points: Array) -> Array:
        """How fast each parameter moves with its coordinate."""
        params = self.params(points)
        return np.stack([line_slope(item, params[item.name]) for item in self.domains], axis=-1)

    def first_basis(self, points: Array) -> Array:
        """Steps of a plausible size, for a search that knows nothing yet of the curvature."""
        unbounded = [is_unbounded(item) for item in self.domains]
        sizes = np.where(unbounded & (points != 0), np.abs(points) / 10, 0.5)
        return np.asarray(sizes[:, None, :] * np.eye(self.size))

    def natural_covariance(self, points: Array, basis: Array) -> Array:
        """The covariance that `basis` spans, of the parameters in the family's own order."""
        order = [self.names.index(name) for name in self.known.unknown]
        axes = (self.slopes(points)[:, :, None] * basis)[:, order]
        return np.asarray(axes @ axes.transpose(0, 2, 1))

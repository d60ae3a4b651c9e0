"""The array type that the package computes with."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def finite(value: Any) -> float | None:
    """Return the value as a plain float, or None if it is infinite or NaN."""
    return float(value) if math.isfinite(value) else None


def weighted_sum(weights: Array, values: Array) -> Array:
    """Sum over the last axis, where a zero weight cancels even an infinite value."""
    if not weights.all():
        values = np.where(weights != 0, values, 0.0)
    return floats(np.einsum("...i,...i->...", weights, values))

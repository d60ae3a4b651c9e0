"""Newton's method from a family's own derivatives: a quick way to two estimates.

It takes no care over hard samples. It declines them, and the general search takes over.
"""

from collections.abc import Callable

import numpy as np

from qcplan.plugin import Array, Distribution, Problem

Derivatives = Callable[[Array, Array], tuple[Array, Array, Array, Array, Array]]
"""At (a, b): the log-likelihood's slopes in a and b, and its downward bends aa, ab and bb."""

# With more survivors, the general search is quicker, since it merges them.
_MOST_SURVIVORS = 2_500
# Five are usual.
_MOST_STEPS = 25
# A step this short leaves an error of about its square. A longer one than 1 is not believed.
_CONVERGED, _LONGEST_STEP = 1e-6, 1.0


def suits(problem: Problem, family: type[Distribution]) -> bool:
    """A subclass may have another CDF, and so does not."""
    known, data = problem.known, problem.data
    is_plain = not data.interval_counts.any() and data.survivor_times.shape[1] <= _MOST_SURVIVORS
    return type(known) is family and len(known.unknown) == 2 and is_plain


def total(counts: Array, values: Array) -> Array:
    return np.asarray(np.einsum("bi,bi->b", counts, values))


def peak(derivatives: Derivatives, a: Array, b: Array) -> tuple[Array, Array, Array] | None:
    """Each sample's peak and its covariance, for coordinates whose unit is a large change."""
    for _ in range(_MOST_STEPS):
        slope_a, slope_b, aa, ab, bb = derivatives(a, b)
        is_curved = (aa > 0) & (aa * bb > ab**2)
        if not is_curved.all():
            aa, ab, bb = np.abs(aa), ab * is_curved, np.abs(bb)
        determinant = aa * bb - ab**2
        move_a = (bb * slope_a - ab * slope_b) / determinant
        move_b = (aa * slope_b - ab * slope_a) / determinant
        length = np.hypot(move_a, move_b)
        share = _LONGEST_STEP / np.maximum(length, _LONGEST_STEP)
        a, b = a + share * move_a, b + share * move_b
        if not length.max() > _CONVERGED:
            covariance = (np.array([[bb, -ab], [-ab, aa]]) / determinant).T
            return (a, b, covariance) if is_curved.all() and np.isfinite(length).all() else None
    return None


def carried(covariance: Array, rates: list[list[Array]]) -> Array:
    """The covariance of other parameters, a row of `rates` each, by the delta method."""
    jacobian: Array = np.array(rates).transpose(2, 0, 1)
    return np.asarray(jacobian @ covariance @ jacobian.transpose(0, 2, 1))

"""Newton's method from a family's own derivatives: a quick way to estimate two parameters.

It gives up on a hard sample, and the general search then takes over.
"""

from collections.abc import Callable

import numpy as np

from qcplan.plugin import Array, Distribution, Problem

Derivatives = Callable[[Array, Array], tuple[Array, Array, Array, Array, Array]]
"""The log-likelihood's slopes in a and b, and its negated second derivatives aa, ab and bb."""

# With more survivors, the general search is quicker, since it merges them.
_MOST_SURVIVORS = 2_500
# The search usually takes five steps.
_MOST_STEPS = 25
# A step this short leaves an error of about its square. A step longer than 1 is cut to 1.
_CONVERGED, _LONGEST_STEP = 1e-6, 1.0


def suits(problem: Problem, family: type[Distribution]) -> bool:
    """Return whether this shortcut fits the problem.

    It never fits a subclass, whose CDF may differ.
    """
    known, data = problem.known, problem.data
    is_plain = not data.interval_counts.any() and data.survivor_times.shape[1] <= _MOST_SURVIVORS
    return type(known) is family and len(known.unknown) == 2 and is_plain


def total(counts: Array, values: Array) -> Array:
    return np.asarray(np.einsum("bi,bi->b", counts, values))


def peak(derivatives: Derivatives, a: Array, b: Array) -> tuple[Array, Array, Array] | None:
    """Find each sample's maximum and its covariance.

    A change of 1 in a or b must be a large one.
    """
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
    """Return the covariance of other parameters by the delta method. `rates` is the Jacobian."""
    jacobian: Array = np.array(rates).transpose(2, 0, 1)
    return np.asarray(jacobian @ covariance @ jacobian.transpose(0, 2, 1))

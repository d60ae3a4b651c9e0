"""Running sums of errors, whose size does not depend on the number of replicates."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from qcplan.numerics.arrays import Array, floats


@dataclass(frozen=True)
class ErrorSums:
    """Sums over the replicates.

    Each array is estimators by quantities. The three arrays about pairs are estimators by
    estimators by quantities.
    """

    fits: Array
    errors: Array
    squares: Array
    fourth_powers: Array
    largest_square: Array
    pairs: Array
    """The number of samples that both estimators could fit."""
    gaps: Array
    """On those samples, the second estimator's squared error minus the first estimator's."""
    squared_gaps: Array

    @classmethod
    def of(cls, errors: Array) -> ErrorSums:
        """Sum an array of errors by estimator, quantity and sample. NaN marks a failed fit."""
        solved = ~np.isnan(errors)
        errors = np.where(solved, errors, 0.0)
        squares = errors**2
        pairs, gaps, squared_gaps = np.zeros((3, len(errors), *errors.shape[:2]))
        for first in range(len(errors) - 1):
            later = slice(first + 1, None)
            both = solved[first] & solved[later]
            gap = np.where(both, squares[later] - squares[first], 0.0)
            pairs[first, later] = pairs[later, first] = both.sum(axis=-1)
            gaps[first, later] = gap.sum(axis=-1)
            gaps[later, first] = -gaps[first, later]
            squared_gaps[first, later] = squared_gaps[later, first] = (gap**2).sum(axis=-1)
        fits, total, second, fourth = (
            v.sum(axis=-1) for v in (solved, errors, squares, squares**2)
        )
        return cls(fits, total, second, fourth, squares.max(axis=-1), pairs, gaps, squared_gaps)

    def __add__(self, other: ErrorSums) -> ErrorSums:
        with np.errstate(all="ignore"):
            sums = {f.name: getattr(self, f.name) + getattr(other, f.name) for f in fields(self)}
        sums["largest_square"] = np.maximum(self.largest_square, other.largest_square)
        return ErrorSums(**sums)

    @property
    def mse(self) -> Array:
        return floats(self.squares / self.fits)


def standard_error(count: Array, total: Array, squares: Array) -> Array:
    """Return the standard error of a mean, from the sum of its terms and of their squares."""
    return floats(np.sqrt(np.maximum(squares - total**2 / count, 0.0) / (count * (count - 1))))

"""The smallest whole number that passes a test, in a logarithmic number of tries."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qcplan.numerics.arrays import Array


def smallest(passes: Callable[[Array], Any], guess: Any, least: Any, most: Any) -> Array:
    """Find the least whole number that passes, for each element of an array.

    The test must stay true once it is true. The result is `most + 1` where no number passes.
    """
    trial = np.maximum(np.minimum(np.ceil(guess), most), least)
    failing, passing = trial * 0 + least - 1, trial * 0 + most + 1
    passing = np.maximum(passing, failing + 1)
    stride = 1.0
    while (undecided := passing - failing > 1).any():
        trial = np.minimum(trial, most)
        passed = np.asarray(passes(trial))
        passing = np.where(undecided & passed, trial, passing)
        failing = np.where(undecided & ~passed, trial, failing)
        # Gallop away from the guess until the answer is bracketed, then bisect.
        middle = np.floor((failing + passing) / 2)
        trial = np.where(
            passed, np.maximum(passing - stride, middle), np.minimum(failing + stride, middle)
        )
        trial, stride = np.maximum(trial, least), stride * 3
    return np.asarray(np.minimum(passing, most + 1))


def smallest_one(passes: Callable[[int], Any], guess: float, least: int, most: int) -> int:
    return int(smallest(lambda trial: passes(int(trial)), guess, least, most))

"""Checks of what both a rating and a study are given."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution, require_known
from qcplan.lifetimes.registry import as_distribution
from qcplan.studies.system import System


def several(values: Any) -> tuple[Any, ...]:
    """Return the values as a tuple. A single value becomes a tuple of one."""
    is_list = isinstance(values, Iterable) and not isinstance(values, str)
    return tuple(values) if is_list else (values,)


def times(at: Any) -> tuple[float, ...]:
    checked = tuple(checks.time(time, "`at`") for time in several(at))
    if len(checked) > limits.STUDY_TIMES:
        raise InputError(
            f"`at` is given {len(checked):,} times. Give {limits.STUDY_TIMES} at most."
        )
    return checked


def member(distribution: Distribution) -> Distribution:
    known = require_known(as_distribution(distribution))
    if any(np.ndim(value) for value in known.params.values()):
        raise InputError("This distribution's parameters are arrays. Give one number for each.")
    return known


def system(value: object) -> System:
    if not isinstance(value, System):
        raise InputError(
            f"`system` must be a System, such as System(components=3), not {value!r:.60}."
        )
    return value

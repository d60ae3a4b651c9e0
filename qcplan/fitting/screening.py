"""Recognise the samples that have no finite estimate, before any search begins."""

from collections.abc import Iterator

import numpy as np

from qcplan.fitting.threshold import any_member
from qcplan.guards.errors import InputError
from qcplan.lifetimes.batch import Batch, first_seen_failed, last_seen_working
from qcplan.lifetimes.distribution import Distribution, option_for, shapes_of
from qcplan.lifetimes.estimator import Problem
from qcplan.numerics.arrays import Array
from qcplan.wording.words import listed

# Beyond these, squares of times overflow, and differences between times are rounding noise.
_LONGEST = 1e100
_ALIKE = 1e-6
_OUT_OF_RANGE = (
    f"The longest time must lie between {1 / _LONGEST:g} and {_LONGEST:g}. "
    "Correct it, or give the times in another unit."
)


def earliest(known: Distribution) -> float:
    """Return the time at which failures can begin, or 0 if it depends on an unknown parameter."""
    try:
        return float(known.earliest())
    except InputError:
        return -np.inf if np.isneginf(any_member(known).earliest()) else 0.0


def is_ordinary(times: Array) -> bool:
    """Whether plain failure times meet none of the `obstacles`."""
    return len(times) > 1 and 1 / _LONGEST < times.min() * (1 + _ALIKE) < times.max() < _LONGEST


def shape_options(known: Distribution) -> str:
    return listed(map(option_for, shapes_of(known)))


def obstacles(problem: Problem) -> Iterator[tuple[Array, str]]:
    """Yield each reason why an estimate may not exist, as the samples affected and a message."""
    known, data = problem.known, problem.data
    shapes = listed(shapes_of(known))
    remedy = f"Give {shape_options(known)} from experience with similar parts"
    several = len(known.unknown) > 1
    first, last = first_seen_failed(data), last_seen_working(data)
    if shapes_of(known):
        yield (
            data.failures == 0,
            f"No unit failed, so the {shapes} cannot be estimated. "
            f"{remedy}, to get a lower bound on life.",
        )
    elif problem.prior.b == 0:
        yield data.failures == 0, "No unit failed, so life has only a lower bound."
    # Under a stress law, the earliest life on test depends on the slope.
    start = earliest(known) if data.stresses is None else 0.0
    if (first <= start).any():
        yield _too_early(known, data, first, start)
    yield (
        last <= max(start, 0.0),
        "No unit is known to have worked for any time, so life cannot be estimated. "
        "Add units that were seen working, or inspect earlier.",
    )
    if several:
        yield (
            last <= first,
            "The failures could all have come at one moment, and no unit outlived it, so the "
            f"{shapes} cannot be estimated. {remedy}, or add data.",
        )
        yield (
            last < first * (1 + _ALIKE),
            f"The times agree to six digits, too closely for the {shapes} to be estimated. "
            f"Check that they are ages, not dates. {remedy}.",
        )
    yield (last > _LONGEST) | (last < 1 / _LONGEST), _OUT_OF_RANGE


def _too_early(known: Distribution, data: Batch, first: Array, start: float) -> tuple[Array, str]:
    at_start_is_possible = not shapes_of(known) and np.isfinite(any_member(known).log_pdf(start))
    impossible = first < start if at_start_is_possible else first <= start
    impossible |= ((data.interval_ends <= start) & (data.interval_counts > 0)).any(axis=1)
    remedy = (
        f"Give a location below {first.min():g}, or correct that row."
        if start > 0
        else "Leave out units that were dead on arrival, or give the interval in which they failed."
    )
    return impossible, (
        f"A unit failed at time {first.min():g}, but {known.name} lives all exceed {start:g}, "
        f"so no estimate exists. {remedy}"
    )

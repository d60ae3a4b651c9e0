"""The CDF that the data show without any family: product-limit, or Turnbull's for intervals."""

from dataclasses import dataclass

import numpy as np

from qcplan.fitting.diagnostics.positions import at_risk
from qcplan.lifetimes.batch import Batch, latest, right_censored, width
from qcplan.numerics.arrays import Array

# Above this many rows Turnbull's iteration is too slow, and rows are widened to a grid of times.
_MOST_ROWS, _GRID_TIMES = 5_000, 200
# This many of the rows are enough to place that grid.
_ROWS_FOR_GRID = 20_000
# The iteration ends at this change, or after about a second's work, which a plot never needs.
_CONVERGED, _MOST_WORK, _LEAST_WORK_A_STEP = 1e-9, 20_000_000, 10_000


@dataclass(frozen=True)
class Steps:
    """The fraction failed by each time, one sample a row."""

    times: Array
    fractions: Array
    horizon: Array
    """Nothing is known after this time: infinite if the last unit failed."""
    exact: bool
    """False where the fractions are known only at `times`, not between them."""


def steps(data: Batch) -> Steps:
    exact = not data.interval_counts.any()
    if not exact and len(data) == 1 and schedule(data) is None:
        return _turnbull(data)
    if not exact:
        # Under one schedule of inspections, a failure may as well be placed at its inspection.
        survivors = (data.survivor_times, data.survivor_counts)
        data = right_censored(data.interval_ends, data.interval_counts, *survivors)
    times, counts, running = at_risk(data)
    with np.errstate(divide="ignore"):
        fractions = -np.expm1(np.cumsum(np.log1p(-counts / np.maximum(running, 1)), axis=1))
    last = np.maximum(latest(data.survivor_times, data.survivor_counts), latest(times, counts))
    horizon = np.where(fractions[:, -1] == 1, np.inf, last)
    return Steps(np.minimum(times, horizon[:, None]), fractions, horizon, exact)


def schedule(data: Batch) -> Array | None:
    """Return the inspection times, from 0, if all units of a single sample shared them."""
    if data.failure_counts.any():
        return None
    # A slice of a large sample is usually enough to show that there is none.
    if width(data) > 3 * _MOST_ROWS and schedule(data[:, :_MOST_ROWS]) is None:
        return None
    starts, ends = data.interval_starts[0], data.interval_ends[0]
    times = np.unique(np.concatenate([[0.0], starts, ends, data.survivor_times[0]]))
    adjacent = np.searchsorted(times, ends) - np.searchsorted(times, starts) == 1
    return times if adjacent.all() else None


def _on_a_grid(starts: Array, ends: Array, counts: Array) -> tuple[Array, Array, Array]:
    """Widen the rows to a few shared times and merge them, so that the iteration can converge."""
    every = 1 + len(counts) // _ROWS_FOR_GRID
    seen = np.concatenate([starts[::every], ends[::every]])
    levels = np.linspace(0, 1, _GRID_TIMES)
    inner = np.quantile(seen[seen < np.inf], levels, method="nearest")
    last = ends[ends < np.inf].max()
    grid = np.unique(np.r_[starts.min(), inner, last, np.inf])
    cell = (np.searchsorted(grid, starts, side="right") - 1) * len(grid)
    totals = np.bincount(cell + np.searchsorted(grid, ends), counts)
    used = np.flatnonzero(totals)
    return grid[used // len(grid)], grid[used % len(grid)], totals[used]


def _turnbull(data: Batch) -> Steps:
    """Compute Turnbull's self-consistent estimate, on the cells between all times that occur."""
    exact = data.failure_times[0]
    starts = np.concatenate(
        [np.nextafter(exact, -1), data.survivor_times[0], data.interval_starts[0]]
    )
    never = np.full(data.survivor_times.shape[1], np.inf)
    ends = np.concatenate([exact, never, data.interval_ends[0]])
    counts = np.concatenate([data.failure_counts, data.survivor_counts, data.interval_counts], 1)[0]
    if len(counts) > _MOST_ROWS:
        starts, ends, counts = _on_a_grid(starts, ends, counts)
    times = np.unique(ends)
    # Only an end that follows a start can hold any weight.
    times = times[np.diff(np.searchsorted(np.sort(starts), times), prepend=0) > 0]
    first, last = (np.searchsorted(times, side, side="right") for side in (starts, ends))
    fractions = np.linspace(0, 1, len(times) + 1)
    for _ in range(_MOST_WORK // max(len(counts), _LEAST_WORK_A_STEP)):
        pull = counts / counts.sum() / (fractions[last] - fractions[first])
        entering, leaving = (np.bincount(side, pull, len(fractions)) for side in (first, last))
        previous = fractions
        fractions = np.r_[0, np.cumsum(np.diff(fractions) * np.cumsum(entering - leaving)[:-1])]
        if np.abs(fractions - previous).max() < _CONVERGED:
            break
    seen = times < np.inf
    shown = np.clip(fractions[1:][seen], 0, 1)
    return Steps(times[seen][None], shown[None], times[seen][-1:], exact=False)

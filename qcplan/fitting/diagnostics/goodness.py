"""Goodness of fit: three distances between the data's CDF and the fitted one.

On complete data they are the textbook statistics. On censored data they compare the two CDFs
only over the time that was observed.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.special import xlogy

from qcplan.fitting.diagnostics.empirical import Steps, steps
from qcplan.fitting.methods import Method, estimate_in_parts
from qcplan.fitting.uncertainty.resampling import resampler
from qcplan.guards.errors import FitError
from qcplan.lifetimes.batch import Batch, width
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Problem
from qcplan.numerics.arrays import Array
from qcplan.values.notebook import Shown

Progress = Callable[[int, int], None]
"""A function that is called with the amount of work done, and the total."""

# Chi-squared takes Moore's 2 r^0.4 cells, but the customary five failures in each.
_MOORE, _LEAST_A_CELL, _FEWEST_CELLS, _MOST_CELLS = 0.4, 5, 3, 100
# With a smaller share of distinct times, rounding shows in the statistics.
_LEAST_DISTINCT = 0.7
# These bound the memory, and keep a progress bar moving.
_SAMPLES_AT_ONCE, _TIMES_AT_ONCE = 200, 100_000
# These replace zero as a divisor, so that an impossible failure gives a huge statistic, not NaN.
_TINY, _LEAST_EXPECTED = 1e-300, 1e-15


@dataclass(frozen=True)
class Statistic:
    statistic: float
    p_value: float | None = None


@dataclass(frozen=True)
class Goodness(Shown):
    ks: Statistic
    ad: Statistic
    chi2: Statistic
    warnings: tuple[str, ...] = ()


def goodness(
    member: Distribution,
    method: Method,
    problem: Problem,
    replicates: int,
    seed: int,
    progress: Progress | None,
) -> Goodness:
    """Compute the statistics. P-values come from refitting `replicates` samples from `member`."""
    failures = problem.data.failures[0]
    cells = min(failures // _LEAST_A_CELL, np.ceil(2 * failures**_MOORE), _MOST_CELLS)
    measure = partial(distances, cells=int(max(cells, _FEWEST_CELLS)))
    observed = measure(member, problem.data)[0]
    p_values, warnings = [None] * 3, list[str]()
    if replicates:
        try:
            bootstrap = Bootstrap(member, method, problem, measure, seed)
            simulated = bootstrap.run(replicates, progress)
            p_values = ((1 + (simulated >= observed).sum(axis=0)) / (1 + len(simulated))).tolist()
            warnings = _cautions(problem.data, replicates, len(simulated))
        except FitError as reason:
            warnings = [f"There are no p-values: {reason}. Judge the probability plot instead."]
    ks, ad, chi2 = map(Statistic, observed.tolist(), p_values)
    return Goodness(ks, ad, chi2, tuple(warnings))


def _cautions(data: Batch, replicates: int, fitted: int) -> list[str]:
    cautions = []
    if fitted < replicates:
        cautions.append(
            f"{replicates - fitted} of {replicates} bootstrap samples had no estimate. "
            "The p-values rest on the others."
        )
    if len(np.unique(data.failure_times)) < _LEAST_DISTINCT * data.failure_counts.sum():
        cautions.append(
            "Many failure times are tied, which makes the p-values too small. "
            "If the times were rounded, give them as intervals."
        )
    return cautions


class Bootstrap:
    """Draws samples from `member`, fits each, and applies `measure` to the sample and its fit."""

    def __init__(
        self,
        member: Distribution,
        method: Method,
        problem: Problem,
        measure: Callable[[Distribution, Batch], Array],
        seed: int,
    ) -> None:
        self._member, self._method, self._problem, self._measure = member, method, problem, measure
        self._draw, self._rng = resampler(member, problem.data), np.random.default_rng(seed)

    def run(self, replicates: int, progress: Progress | None = None) -> Array:
        """Return a row for each new sample that has an estimate.

        Raise FitError if most have none.
        """
        data, rows = self._problem.data, []
        columns = max(width(data), int(data.failure_counts.sum()))
        size = max(1, min(_SAMPLES_AT_ONCE, _TIMES_AT_ONCE // columns))
        for done in range(0, replicates, size):
            drawn = self._draw(min(size, replicates - done), self._rng)
            rows += [part[~np.isnan(part).any(axis=1)] for part in self._measured(drawn)]
            if progress:
                progress(done + len(drawn), replicates)
        if sum(map(len, rows)) < replicates / 2:
            raise FitError("most samples like this one have no estimate")
        return np.concatenate(rows)

    def _measured(self, drawn: Batch) -> Iterator[Array]:
        known = self._problem.known
        if not known.unknown:
            yield self._measure(self._member, drawn)
            return
        for rows, estimates in estimate_in_parts(self._method, replace(self._problem, data=drawn)):
            params = {name: values[:, None] for name, values in estimates.params.items()}
            yield self._measure(known.with_params(**params), drawn[rows])


def distances(member: Distribution, data: Batch, cells: int) -> Array:
    """Return Kolmogorov-Smirnov, Anderson-Darling and chi-squared, as an array (samples, 3)."""
    shown = steps(data)
    with np.errstate(all="ignore"):
        if shown.exact:
            model, log_survival, level = _over_steps(member, shown)
            gaps = np.maximum(np.abs(level - model[:, :-1]), np.abs(level - model[:, 1:]))
            ks, ad = gaps.max(axis=1), _area(model, log_survival, level)
            chi2 = _in_equal_cells(model, level, cells)
        else:
            model = member.cdf(shown.times)
            ks, ad, chi2 = _at_inspections(model, shown.fractions, shown.times)
    result = np.stack([ks, data.units * ad, data.units * chi2], axis=1)
    return np.where(np.isnan(model).any(axis=1, keepdims=True), np.nan, result)


def anderson_darling(member: Distribution, data: Batch) -> Array:
    """Return only the Anderson-Darling statistic, as a column. It is cheaper than `distances`."""
    if data.interval_counts.any():
        return distances(member, data, _FEWEST_CELLS)[:, 1:2]
    model, log_survival, level = _over_steps(member, steps(data))
    area = np.where(np.isnan(model[:, 1]), np.nan, _area(model, log_survival, level))
    return np.asarray(data.units * area)[:, None]


def _over_steps(member: Distribution, shown: Steps) -> tuple[Array, Array, Array]:
    """Return the fitted CDF and log reliability at each step's ends, and the data's CDF on it."""
    times = np.concatenate([shown.times, shown.horizon[:, None]], axis=1)
    model, zero = member.cdf(times), np.zeros((len(times), 1))
    if not model[:, 0].all():
        # A fitted threshold may lie on the first failure, which is no evidence against it.
        on_it = (times > 0) & np.isclose(times, member.earliest(), atol=0) & (model == 0)
        model = np.where(on_it, np.where(model > 0, model, 1).min(axis=1, keepdims=True) / 2, model)
    columns = (model, member.log_reliability(times), shown.fractions)
    model, log_survival, level = (np.concatenate([zero, column], axis=1) for column in columns)
    return model, log_survival, level


def _area(model: Array, log_survival: Array, level: Array) -> Array:
    """The integral of (level - u)^2 / (u (1 - u)) over all steps."""
    start, end = model[:, :-1], model[:, 1:]
    late = np.where(level < 1, (1 - level) ** 2 * (log_survival[:, 1:] - log_survival[:, :-1]), 0.0)
    area = xlogy(level**2, end / np.maximum(start, _TINY)) - late - (end - start)
    return np.asarray(np.where(end > start, area, 0.0).sum(axis=1))


def _in_equal_cells(model: Array, level: Array, cells: int) -> Array:
    top, rows = model[:, -1:], np.arange(len(model))[:, None]
    cell = np.clip(np.nan_to_num(model[:, 1:-1] / top * cells).astype(int), 0, cells - 1)
    shares = np.bincount((rows * cells + cell).ravel(), np.diff(level).ravel(), len(rows) * cells)
    return _pearson(shares.reshape(-1, cells), np.repeat(top / cells, cells, axis=1))


def _at_inspections(model: Array, seen: Array, times: Array) -> tuple[Array, Array, Array]:
    # Of several rows at one inspection, the last holds the fraction failed by then.
    final = np.diff(times, axis=1, append=np.inf) > 0
    seen = np.minimum.accumulate(np.where(final, seen, 1.0)[:, ::-1], axis=1)[:, ::-1]
    expected, gap = np.diff(model, axis=1, prepend=0), seen - model
    ad = np.where((expected > 0) & (model < 1), gap**2 / (model * (1 - model)) * expected, 0.0)
    chi2 = _pearson(np.diff(seen, axis=1, prepend=0), expected)
    return np.abs(gap).max(axis=1), ad.sum(axis=1), chi2


def _pearson(observed: Array, expected: Array) -> Array:
    """Return Pearson's statistic over these cells, and one more for the units that outlive them."""
    observed, expected = (
        np.concatenate([a, 1 - a.sum(axis=1, keepdims=True)], axis=1) for a in (observed, expected)
    )
    return np.asarray(
        ((observed - expected) ** 2 / np.maximum(expected, _LEAST_EXPECTED)).sum(axis=1)
    )

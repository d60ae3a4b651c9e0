"""The exact acceptance probability and average sample of any plan with stages.

The recursion finds, for each count of failures after each stage, the share of the ways to
reach it that no earlier stage has stopped. Those shares do not depend on the lot's quality,
so one pass serves a whole OC curve, every shape in doubt, and a finite lot.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.models import Model

_BLOCK = 200_000


@dataclass(frozen=True)
class Boundaries:
    """After `units` in all: accept at `accept` failures or fewer (-1: never), reject at `reject`.

    With `unit_by_unit`, a step stands for a run of single units, and stops as soon as it
    reaches its reject number.
    """

    units: Array
    accept: Array
    reject: Array
    unit_by_unit: bool = False


@dataclass(frozen=True)
class Paths:
    """One entry for each count that a step can end on without a rejection."""

    boundaries: Boundaries
    step: Array
    failures: Array
    share: Array

    def _chances(self, model: Model, levels: Array, among: Array, weights: Array) -> Array:
        """Sum chance times weight over the entries in `among`, for each column of weights."""
        units = self.boundaries.units[self.step[among]]
        failures, weights = self.failures[among], weights * self.share[among, None]
        size = max(1, _BLOCK // max(len(units), 1))
        parts = [levels[first : first + size, None] for first in range(0, len(levels), size)]
        return np.concatenate([np.exp(model.log_mass(failures, units, p)) @ weights for p in parts])

    def accepted(self, model: Model, levels: Array) -> tuple[Array, Array]:
        """Return the chance of acceptance, and the expected units tested on accepted lots."""
        units, accept = self.boundaries.units, self.boundaries.accept
        later = (self.failures <= accept[self.step]) & (self.step > 0)
        weights = np.stack([np.ones(later.sum()), units[self.step[later]]], axis=1)
        chance, tested = self._chances(model, levels, later, weights).T
        first = model.at_most(accept[0], units[0], levels) if accept[0] >= 0 else 0.0
        chance = np.where(levels == 0, 1.0, np.minimum(first + chance, 1.0))
        return chance, first * units[0] + tested

    def left_after_later_stages(self, model: Model, defectives: Array) -> Array:
        """Return the expected defectives left in a finite lot that a later stage accepts."""
        later = (self.failures <= self.boundaries.accept[self.step]) & (self.step > 0)
        weights = np.stack([np.ones(later.sum()), self.failures[later]], axis=1)
        chance, found = self._chances(model, defectives, later, weights).T
        return floats(np.maximum(chance * defectives - found, 0.0))

    def average_sample(self, model: Model, levels: Array) -> Array:
        if self.boundaries.unit_by_unit:
            return self.curtailed_sample(model, levels)
        units, undecided = self.boundaries.units, self.failures > self.boundaries.accept[self.step]
        following = np.diff(units)[self.step[undecided], None]
        return floats(units[0] + self._chances(model, levels, undecided, following)[:, 0])

    def curtailed_sample(self, model: Model, levels: Array) -> Array:
        undecided = self.failures > self.boundaries.accept[self.step]
        units, reject, column = self.boundaries.units, self.boundaries.reject, levels[:, None]
        total = model.units_until(reject[:1], units[0], column, np.zeros(1), 0)[:, 0]
        step, failures, share = (a[undecided] for a in (self.step, self.failures, self.share))
        edges = np.searchsorted(step, np.arange(len(units)))
        every_need = np.arange(1, (reject[step + 1] - failures).max(initial=1) + 1)
        by_size: dict[int, Array] = {}
        for index, (first, last) in enumerate(pairwise(edges)):
            failed, size = failures[first:last], int(units[index + 1] - units[index])
            needed = np.maximum(reject[index + 1] - failed, 1)
            if model.depletes_lot:
                expected = model.units_until(needed, size, column, failed, int(units[index]))
            else:
                if size not in by_size:
                    by_size[size] = model.units_until(every_need, size, column, every_need, 0)
                expected = by_size[size][:, needed - 1]
            alive = np.exp(model.log_mass(failed, units[index], column)) * share[first:last]
            total = total + (alive * expected).sum(axis=1)
        return floats(total)


def paths(boundaries: Boundaries, model: Model) -> Paths:
    units, accept, reject = boundaries.units, boundaries.accept, boundaries.reject
    lowest = np.r_[0, np.maximum.accumulate(accept[:-1]) + 1]
    widths = np.maximum(reject - lowest, 0)
    if np.dot(widths[:-1] - np.diff(lowest), widths[1:] * 1.0) > limits.STAGE_TRANSITIONS:
        raise InputError(
            "These stages leave too many counts undecided to compute exactly. "
            "Bring their accept and reject numbers closer together."
        )
    step = np.repeat(np.arange(len(units)), widths)
    starts = np.r_[0, np.cumsum(widths)]
    offset = np.arange(len(step)) - starts[step]
    failures, before = lowest[step] + offset, np.r_[0, units[:-1]][step]
    # Any reference quality gives the same shares; one close to the counts keeps them accurate.
    reference = np.clip(((lowest + reject) / 2 / units)[step], 1e-12, 0.9)
    sizes = np.stack([before, units[step] - before, units[step]])
    earlier, added, total = model.log_free_mass(
        np.stack([failures, offset, failures]), sizes, reference
    )
    total = np.where(total > -np.inf, total, np.inf)
    share = np.ones(len(step))
    for index in range(1, len(units)):
        first, last = starts[index], starts[index + 1]
        alive = share[starts[index - 1] + lowest[index] - lowest[index - 1] : first][: last - first]
        gained = offset[first:last] - np.arange(len(alive))[:, None]
        log_ways = earlier[first : first + len(alive), None] - total[first:last]
        log_ways += np.where(gained >= 0, added[first:last][gained], -np.inf)
        share[first:last] = alive @ np.exp(log_ways)
    return Paths(boundaries, step, failures, share)

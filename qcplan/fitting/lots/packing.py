"""Arrange the rows of one sample so that each of its lots is a sample of a batch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from qcplan.fitting.condense import condensed
from qcplan.lifetimes.batch import Batch, ByKind, counts_of, of_kinds, splitter
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array

# Lots up to the first size share a batch. A lot above the second size is condensed.
_SMALL, _LARGE = 32, 600
# Between those sizes, the lots of a batch differ by this factor at most, which bounds the padding.
_SIZE_RATIO = 3


@dataclass(frozen=True, eq=False)
class PastLots:
    """The lots of a sample, numbered from 0 in the order in which they first appear."""

    sample: Sample
    data: Batch
    """The whole sample, as a batch of one."""

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.sample.lots or ()))

    @cached_property
    def of_row(self) -> Array:
        """The number of each row's lot."""
        numbers = {name: number for number, name in enumerate(self.names)}
        return np.array([numbers[name] for name in self.sample.lots or ()])

    @cached_property
    def of_column(self) -> ByKind:
        """The number of the lot of each failure, survivor and interval in `data`."""
        return splitter(self.sample)(self.of_row)

    @cached_property
    def units(self) -> Array:
        return np.bincount(self.of_row, self.sample.counts)

    @cached_property
    def failures(self) -> Array:
        return np.bincount(self.of_row, self.sample.counts * self._has_failed)

    @cached_property
    def has_scale(self) -> Array:
        """Whether each lot bounds its scale: a unit failed, and a unit was seen working."""
        entry = 0.0 if self.sample.entry is None else self.sample.entry
        worked = np.bincount(self.of_row, self.sample.start > entry)
        return np.asarray((self.failures > 0) & (worked > 0))

    @cached_property
    def depends_on_clock(self) -> bool:
        """Whether any time was set by the clock: a stop, an inspection or a late entry.

        A test that ran until all of a lot's units had failed, or until one of them did, has none.
        """
        data, (failed, running, _) = self.data, self.of_column
        if data.entries is not None or data.interval_counts.any():
            return True
        # A complex number pairs each time with its lot.
        stops, failures = data.survivor_times + 1j * running, data.failure_times + 1j * failed
        return bool(stops.size) and not np.isin(stops, failures).all()

    @cached_property
    def degrees_of_freedom(self) -> Array:
        """How many of each lot's failures are left to show the shape, once its scale is fitted.

        The scale takes one, unless a survivor outlasts all the failures and stands in for it.
        """
        start, failed = self.sample.start, self._has_failed
        is_outlasted = self._greatest(start, ~failed) > self._greatest(start, failed)
        return np.where(self.has_scale, self.failures - 1 + is_outlasted, 0.0)

    @property
    def shows_slope(self) -> bool:
        """Whether some lot has failures at two stresses."""
        assert self.sample.stress is not None
        stress, failed = self.sample.stress, self._has_failed
        return bool((self._greatest(stress, failed) > -self._greatest(-stress, failed)).any())

    @property
    def _has_failed(self) -> Array:
        return np.asarray(self.sample.end < np.inf)

    def _greatest(self, values: Array, rows: Array) -> Array:
        """Return each lot's greatest value among these rows, or -inf if it has no such row."""
        greatest = np.full(len(self.names), -np.inf)
        np.maximum.at(greatest, self.of_row[rows], values[rows])
        return greatest

    def thinned(self, most_rows: int, most_lots: int) -> Array:
        """Return the numbers of evenly spaced lots, about as many as these limits allow.

        Lots of one unit show no scatter, and are the first to go.
        """
        lots = np.arange(len(self.names))
        if len(lots) > most_lots and (self.units > 1).any():
            lots = lots[self.units > 1]
        rows = np.minimum(np.bincount(self.of_row)[lots], _LARGE).sum()
        return lots[:: 1 + max(rows // most_rows, len(lots) // most_lots)]

    def batches(self, lots: Array, known: Distribution) -> Iterator[tuple[Array, Batch]]:
        """Yield batches with one lot in each row, and with each batch the numbers of its lots."""
        rows = np.bincount(self.of_row)[lots]
        classes = np.ceil(np.log(np.maximum(rows / _SMALL, 1)) / np.log(_SIZE_RATIO))
        for size in np.unique(classes[rows <= _LARGE]):
            alike = lots[(classes == size) & (rows <= _LARGE)]
            yield alike, self._side_by_side(alike)
        for large in lots[rows > _LARGE, None]:
            yield large, condensed(self._side_by_side(large), known, _LARGE)

    @cached_property
    def _sorted(self) -> list[tuple[Array, Array]]:
        """For each kind of row: the columns in order of lot, and where each lot begins there."""
        orders = [(lots[0], np.argsort(lots[0], kind="stable")) for lots in self.of_column]
        numbers = np.arange(len(self.names) + 1)
        return [(order, np.searchsorted(lots[order], numbers)) for lots, order in orders]

    def _side_by_side(self, lots: Array) -> Batch:
        columns, is_real = [], []
        for order, begins in self._sorted:
            first, last = begins[lots, None], begins[lots + 1, None] - 1
            places = first + np.arange((last + 1 - first).max())
            columns.append(order[np.minimum(places, last)])
            is_real.append(places <= last)
        padded = of_kinds(self.data, lambda column, kind: column[0][columns[kind]])
        failed, running, vague = map(np.multiply, counts_of(padded), is_real)
        return replace(
            padded, failure_counts=failed, survivor_counts=running, interval_counts=vague
        )

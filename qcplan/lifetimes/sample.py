"""Lifetimes as a life test gives them: exact or censored, with counts."""

from __future__ import annotations

from collections.abc import Mapping, Sized
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array
from qcplan.wording.summaries import failures_read, with_origin
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import ngettext
from qcplan.wording.words import listed, number, printable


@dataclass(frozen=True)
class SourceFile:
    """The file that a lot's results were read from, for its certificate."""

    name: str
    content: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        import hashlib

        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True, eq=False)
class Sample:
    """Lifetimes from a test or from the field. Each row is some units that failed in one interval.

    An exact failure has `start == end`. A survivor has `end == inf`. A unit that was found failed
    at its first inspection has `start == 0`. `Sample.of` builds the usual case, and
    `read_lifetimes` reads a sample from a file.

    Parameters
    ----------
    start, end : list of float
        When each row's units were last seen working, and first seen failed.
    counts : list of int
        The number of units in each row.
    groups : tuple of str, optional
        Each row's tester or stage, for judging a lot.
    unit : str, optional
        The unit of time, such as "hours".
    entry, stress, serials : list, optional
        Each row's age when it came under observation, its stress, and its serial number.
    lots : list, optional
        Each row's lot, for past lifetimes from several lots. A plan gives each its own scale.
    origin, warnings, lot, file
        What the reader found out about the file.

    Examples
    --------
    >>> qcplan.Sample(start=[120, 200, 500], end=[120, 300, float("inf")], counts=[1, 2, 7])
    <Sample: 3 failures (2 known only to an interval) and 7 survivors>
    """

    start: Array
    end: Array
    counts: Array
    groups: tuple[str, ...] | None = None
    """Each row's tester or stage, for judging a lot."""
    unit: str | None = None
    origin: str = ""
    """Where the rows came from, such as "Hours and Result"."""
    warnings: tuple[str, ...] = ()
    _: KW_ONLY
    entry: Array | None = None
    """The age at which each row came under observation, if not 0 (left truncation)."""
    stress: Array | None = None
    """The stress at which each row ran, in an accelerated test."""
    serials: tuple[str, ...] | None = None
    """Each row's serial number, or "" where it has none."""
    lot: str | None = None
    """The lot that the rows say they are from."""
    lots: tuple[str, ...] | None = None
    """Each row's lot, where past lifetimes come from several."""
    file: SourceFile | None = None

    def __post_init__(self) -> None:
        for name in ("start", "end", "counts"):
            object.__setattr__(self, name, as_column(getattr(self, name), name))
        for name in ("entry", "stress"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, as_column(getattr(self, name), name))
        if self.lots is not None:
            object.__setattr__(self, "lots", tuple(map(str, checks.several(self.lots))))
        rows = len(self.start)
        if rows == 0:
            raise InputError("There are no lifetimes. Give at least one time.")
        columns = (self.end, self.counts, self.groups, self.entry, self.stress, self.serials)
        if any(column is not None and len(column) != rows for column in (*columns, self.lots)):
            raise InputError("The columns differ in length. Give one value a row in each.")
        start, end, counts = self.start, self.end, self.counts
        _require((start >= 0) & (start < np.inf), start, "time", "a finite number, 0 or more")
        _require(end >= start, end, "end time", "no earlier than its start")
        if (entry := self.entry) is not None:
            _require((entry >= 0) & (entry <= start), entry, "entry age", "from 0 to its time")
        if self.stress is not None:
            _require(np.isfinite(self.stress), self.stress, "stress", "a finite number")
        whole = (counts >= 1) & (counts == np.floor(counts))
        _require(whole, counts, "count", "a whole number, 1 or more")
        if counts.max() > limits.UNITS_IN_DATA or counts.sum() > limits.UNITS_IN_DATA:
            raise InputError(
                f"The counts add up to more than {limits.UNITS_IN_DATA:,} units. "
                "Check that the count column holds numbers of units."
            )

    @classmethod
    def of(
        cls, times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> Sample:
        """Build a sample from exact failures and survivors.

        Parameters
        ----------
        times : list of float
            When each unit failed, or was last seen working.
        failed : list of bool, optional
            Whether each time is a failure. By default all are.
        counts : list of int, optional
            The number of units at each time. The default is 1.

        Examples
        --------
        >>> qcplan.Sample.of([120, 340, 500], failed=[True, True, False], counts=[1, 1, 8])
        <Sample: 2 failures and 8 survivors>
        """
        start = end = as_column(times, "times")
        if failed is not None:
            flags = np.asarray(failed)
            if flags.shape != start.shape or not ((flags == 0) | (flags == 1)).all():
                raise InputError("`failed` must hold one True or False for each time.")
            end = np.where(flags, start, np.inf)
        return cls(start, end, np.ones(len(start)) if counts is None else np.asarray(counts))

    @cached_property
    def units(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def failures(self) -> int:
        """The number of units known to have failed, at an exact time or within an interval."""
        return int(np.einsum("i,i", self.counts, self.end < np.inf))

    @property
    def survivors(self) -> int:
        return self.units - self.failures

    @property
    def summary(self) -> str:
        """What was read, such as "8 failures and 4 survivors, from Hours and Result"."""
        vague = self.counts[(self.start < self.end) & (self.end < np.inf)].sum()
        failures, alive = failures_read(self.failures), round(self.survivors)
        if vague:
            words = _("{failures} ({n:,} known only to an interval)")
            failures = words.format(failures=failures, n=round(vague))
        survivors = ngettext("{n:,} survivor", "{n:,} survivors", alive).format(n=alive)
        lots = f" in {count:,} lots" if (count := len(set(self.lots or ()))) > 1 else ""
        return with_origin(listed((failures, survivors)) + lots, self.origin)

    def __repr__(self) -> str:
        return f"<Sample: {self.summary}>"

    def __str__(self) -> str:
        return printable("\n".join(self._sentences()))

    def _repr_html_(self) -> str:
        from html import escape

        return "".join(f"<p>{escape(sentence)}</p>" for sentence in self._sentences())

    def _sentences(self) -> list[str]:
        last = np.where(self.end < np.inf, self.end, self.start).max()
        times = f"Times run from {number(self.start.min())} to {number(last)} {self.unit or ''}"
        return [f"{self.summary}. {times.rstrip()}.", *(f"Warning: {w}" for w in self.warnings)]

    def scaled(self, factor: float) -> Sample:
        """Return the same lifetimes in another unit, with every time multiplied by `factor`."""
        factor = checks.real(factor, "`factor`")
        start, end = self.start * factor, self.end * factor
        entry = None if self.entry is None else self.entry * factor
        return replace(self, start=start, end=end, entry=entry, unit=None)


def as_sample(data: Sample | ArrayLike) -> Sample:
    """Return a Sample as it is, and take plain numbers as failure times."""
    return data if isinstance(data, Sample) else Sample.of(data)


def as_column(values: ArrayLike, name: str) -> Array:
    # numpy would turn these into floats without a word: nanoseconds, or the values under a mask.
    if getattr(getattr(values, "dtype", None), "kind", "f") in "mMc" or _is_masked(values):
        raise InputError(
            f"`{name}` holds dates, durations, complex or masked values. Give plain numbers."
        )
    if isinstance(values, np.ndarray) and values.base is None and not values.flags.writeable:
        column = np.asarray(values, dtype=float)
    else:
        try:
            column = np.array(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"`{name}` must be numbers. Use read_lifetimes for text, files and data frames."
            ) from None
    if column.ndim != 1:
        raise InputError(f"`{name}` must be a flat list of numbers, one a row.")
    column.flags.writeable = False
    return column


def _is_masked(values: ArrayLike) -> bool:
    return type(values).__name__ == "MaskedArray" and bool(np.ma.is_masked(values))


def _require(valid: Array, values: Array, noun: str, rule: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        raise InputError(f"Row {row + 1} has the {noun} {values[row]:g}. It must be {rule}.")


def sample_from(data: Any) -> Sample:
    """Make a Sample from Python data.

    Plain numbers are failure times. A table, or a column of durations, is read as a file would be.
    """
    if getattr(data, "ndim", 0) == 1 and getattr(getattr(data, "index", None), "name", None):
        # The times may be the index, and the values their counts.
        data = data.reset_index(allow_duplicates=True)
    kind = getattr(getattr(data, "dtype", None), "kind", "")
    if hasattr(data, "columns") or kind == "m" or isinstance(data, Mapping):
        sample: Sample = import_module("qcplan").read_lifetimes(data)
        return sample
    is_one_thing = isinstance(data, str | bytes) or not isinstance(data, Sample | Sized)
    if kind == "b" or is_one_thing:
        raise InputError(
            f"`data` must be failure times, a data frame or a Sample, not {data!r:.60}. "
            "For a file, use read_lifetimes."
        )
    return as_sample(data)

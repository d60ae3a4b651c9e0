"""Test results, from counts or from rows, as what each part of a plan has shown so far."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.planning.decision import FailedUnit
from qcplan.wording.summaries import failures_read, units_read
from qcplan.wording.translation import gettext as _

# A time copied from the plan at full precision may differ from it in the last digits.
SAME_TIME = 1e-9


@dataclass(frozen=True)
class Tally:
    """One stage's units, or one tester's."""

    failed: int = 0
    survived: int = 0
    unfinished: int = 0
    """Still running, or taken off early."""

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.failed + other.failed,
            self.survived + other.survived,
            self.unfinished + other.unfinished,
        )

    @property
    def finished(self) -> int:
        return self.failed + self.survived

    @property
    def units(self) -> int:
        return self.finished + self.unfinished


def from_counts(
    counts: Sequence[int], sizes: Sequence[int], tested: int | None, running: bool
) -> list[Tally]:
    """`sizes` are the parts' planned samples. `tested` and `running` are about the last part."""
    failures = [checks.whole(count, "`failures`", 0, limits.SAMPLE_SIZE) for count in counts]
    units = list(sizes[: len(failures)])
    if tested is not None:
        earlier = sum(units[:-1])
        units[-1] = checks.whole(tested, "`tested`", 0, limits.SAMPLE_SIZE) - earlier
        if earlier and units[-1] < failures[-1]:
            raise InputError(
                f"`tested` counts all units so far, so it must be at least "
                f"{earlier + failures[-1]:,} here. Each `failures` counts its own sample."
            )
    for failed, size in zip(failures, units, strict=True):
        if failed > size:
            # Translators: {failures} is such as "5 failures", and {units} such as "4 units".
            cause = _("{failures} is more than the {units} tested.")
            cause = cause.format(failures=failures_read(failed), units=units_read(size))
            has_both = tested is not None or size == 1
            remedy = _("Check `failures` and `tested`.") if has_both else _("Check `failures`.")
            raise InputError(cause + " " + remedy)
    tallies = [Tally(failed, size - failed) for failed, size in zip(failures, units, strict=True)]
    if running:
        tallies[-1] = Tally(failures[-1], 0, tallies[-1].survived)
    return tallies


def outcomes(test_time: float | None, sample: Sample) -> tuple[Array, Array]:
    """Return which rows failed the test, and which rows survived it."""
    if test_time is None:
        return sample.end < np.inf, sample.end == np.inf
    reached = sample.start >= test_time * (1 - SAME_TIME)
    # A failure that may have come in time counts: replacing only failed units would hide them.
    failed = (sample.end <= test_time * (1 + SAME_TIME)) | (~reached & (sample.end < np.inf))
    return failed, ~failed & reached


def found_at_a_check(test_time: float | None, sample: Sample) -> Array:
    """Return which rows are late failures that may only have been found then, at a check."""
    running = sample.end == np.inf
    looks, last = sample.start[running], sample.start.max()
    if not running.any() and sample.counts[sample.start == last].sum() > 1:
        looks = np.array([last])
    is_late = outcomes(test_time, sample)[1] & (sample.start == sample.end)
    return np.asarray(is_late & np.isin(sample.end, looks))


def failed_units(test_time: float | None, sample: Sample) -> tuple[FailedUnit, ...]:
    rows = np.flatnonzero(outcomes(test_time, sample)[0])
    return tuple(
        FailedUnit(
            sample.serials[row] if sample.serials else "",
            int(sample.counts[row]),
            (float(sample.start[row]), float(sample.end[row])) if test_time else None,
        )
        for row in rows
    )


def from_rows(test_time: float | None, sample: Sample, parts: Array | None = None) -> list[Tally]:
    """Count the units of each stage or tester. `parts` numbers each row's part from 0."""
    failed, survived = outcomes(test_time, sample)
    parts = np.zeros(len(failed), dtype=int) if parts is None else parts
    kinds = (failed, survived, ~failed & ~survived)
    totals = [np.bincount(parts, sample.counts * kind) for kind in kinds]
    return [Tally(*map(int, row)) for row in zip(*totals, strict=True)]

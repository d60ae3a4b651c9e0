"""Test results, from counts or from rows, as what each part of a plan has shown so far."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.numerics.arrays import Array
from qcplan.planning.plan import Plan
from qcplan.words import counted

# A time copied from the plan at full precision may differ from it in the last digits.
SAME_TIME = 1e-9
_ORDINALS = {"first": 1, "i": 1, "a": 1, "second": 2, "ii": 2, "b": 2}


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
            raise InputError(
                f"{counted(failed, 'failure')} is more than the {counted(size, 'unit')} tested. "
                "Check `failures`" + (" and `tested`." if tested is not None or size == 1 else ".")
            )
    tallies = [Tally(failed, size - failed) for failed, size in zip(failures, units, strict=True)]
    if running:
        tallies[-1] = Tally(failures[-1], 0, tallies[-1].survived)
    return tallies


def outcomes(plan: Plan, sample: Sample) -> tuple[Array, Array]:
    """Which rows failed the test, and which survived it."""
    if plan.test_time is None:
        return sample.end < np.inf, sample.end == np.inf
    reached = sample.start >= plan.test_time * (1 - SAME_TIME)
    # A failure that may have come in time counts: replacing only failed units would hide them.
    failed = (sample.end <= plan.test_time * (1 + SAME_TIME)) | (~reached & (sample.end < np.inf))
    return failed, ~failed & reached


def from_rows(plan: Plan, sample: Sample, parts: Array, count: int) -> list[Tally]:
    """`parts` numbers each row's stage or tester from 0."""
    failed, survived = outcomes(plan, sample)
    kinds = (failed, survived, ~failed & ~survived)
    totals = [np.bincount(parts, sample.counts * kind, count) for kind in kinds]
    return [Tally(*map(int, row)) for row in zip(*totals, strict=True)]


def stage_of_rows(plan: Plan, sample: Sample) -> Array:
    if sample.groups is None:
        if sample.units > plan.n:
            raise InputError(
                f"The file has {sample.units:,} units, more than the first sample's {plan.n:,}. "
                "Add a column named stage that says 1 or 2 for each."
            )
        return np.zeros(len(sample.counts), dtype=int)
    numbers = {name: _stage_number(name, len(plan.stages)) for name in set(sample.groups)}
    return np.array([numbers[name] - 1 for name in sample.groups])


def _stage_number(name: str, stages: int) -> int:
    word = re.sub(r"stage|sample|[\s#._-]", "", name.casefold().removesuffix(".0"))
    digits = re.fullmatch(r"(\d{1,6})(st|nd)?", word)
    number = int(digits[1]) if digits else _ORDINALS.get(word, 0)
    if not 1 <= number <= stages:
        raise InputError(f"'{name:.40}' is no stage of this plan. Number them from 1 to {stages}.")
    return number


def tester_of_rows(sample: Sample, testers: int) -> Array:
    if sample.groups is None:
        return np.zeros(len(sample.counts), dtype=int)
    numbers = {name: index for index, name in enumerate(dict.fromkeys(sample.groups))}
    if len(numbers) > testers:
        raise InputError(
            f"The file names {len(numbers):,} testers, but the plan has {testers:,}. "
            "Check that column's spelling, or keep only the plan's testers."
        )
    return np.array([numbers[name] for name in sample.groups])

"""The specification limits of a measurement, and which readings lie outside them."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.planning.decision import ACCEPT, Decision, FailedUnit
from qcplan.wording.translation import ngettext
from qcplan.wording.words import number

# A reading this close to a limit, as a share of the larger limit, differs from it only by the
# rounding of floating point: 0.7 + 0.1 is 0.7999999999999999. No gauge shows 13 digits.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Limits:
    """A reading that is exactly on a limit is inside it. One of the two limits may be None."""

    lower: float | None
    upper: float | None
    unit: str | None = None

    def __post_init__(self) -> None:
        for side, limit in self.by_side.items():
            vars(self)[side] = measured(limit, f"`{side}_limit`")
        if not self.by_side:
            raise InputError("A plan that measures needs `lower_limit`, `upper_limit` or both.")
        if self.width <= 0:
            raise InputError("`lower_limit` must be below `upper_limit`. Check the two.")
        if self.unit is not None:
            vars(self)["unit"] = " ".join(checks.label(self.unit, "`unit`").split()) or None

    @property
    def by_side(self) -> dict[str, float]:
        """The limits that exist, under the keys "lower" and "upper"."""
        both = {"lower": self.lower, "upper": self.upper}
        return {side: limit for side, limit in both.items() if limit is not None}

    @property
    def width(self) -> float:
        return math.inf if self.lower is None or self.upper is None else self.upper - self.lower

    def text(self, value: float | None, digits: int = 12) -> str:
        """Write a reading or a limit with its unit."""
        return f"{number(value, digits)} {self.unit or ''}".rstrip()

    def mean_text(self, mean: float, decimals: int) -> str:
        """Write a mean to so many decimals, or to more if it would seem to be on a limit."""
        ends = self.by_side.values()
        while any(np.sign(round(mean, decimals) - end) != np.sign(mean - end) for end in ends):
            decimals += 1
        return self.text(round(mean, decimals) + 0.0)

    def is_outside(self, values: Any) -> Any:
        """Tell whether a reading, or each reading of an array, is out of specification."""
        slack = _ROUNDING * max(map(abs, self.by_side.values()))
        below = values < (-math.inf if self.lower is None else self.lower - slack)
        return below | (values > (math.inf if self.upper is None else self.upper + slack))

    def units_outside(self, rows: Measurements) -> tuple[FailedUnit, ...]:
        """List the units that are out of specification. One with no serial gets its place."""
        return tuple(
            FailedUnit(
                rows.serials[row] if rows.serials else str(row + 1),
                1,
                None,
                float(rows.values[row]),
            )
            for row in np.flatnonzero(self.is_outside(rows.values)).tolist()
        )


def summary_of(rows: Measurements) -> tuple[int, float, float | None]:
    """Return the number of readings, their mean, and their standard deviation if they have one."""
    values = rows.values
    measured(float(np.abs(values).max()), "the largest measurement")
    return len(values), float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else None


def set_aside(decision: Decision) -> tuple[str, ...]:
    """Warn if a lot passes although a measured unit is out of specification."""
    outside = len(decision.failed_units) or decision.failures
    if decision.verdict != ACCEPT or not outside:
        return ()
    warning = ngettext(
        "The lot passes, but the sample has {count:,} unit out of specification. Set it aside.",
        "The lot passes, but the sample has {count:,} units out of specification. Set them aside.",
        outside,
    )
    return (warning.format(count=outside),)


def measured(value: object, subject: str) -> float:
    """Check that a value is a number of either sign, and of a size that can be squared."""
    if not math.isfinite(found := checks.real(value, subject)):
        raise InputError(f"{subject} is {found:g}. Give a finite number.")
    checks.time(abs(found), f"The size of {subject}")
    return found

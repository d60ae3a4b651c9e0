"""The switching rules, as a state machine for one class of defect."""

from collections.abc import Sized
from typing import NamedTuple, Protocol

from qcplan.planning.standards.tables import NORMAL, REDUCED, TIGHTENED

DISCONTINUED = "discontinued"
BY_STRICTNESS = (REDUCED, NORMAL, TIGHTENED, DISCONTINUED)
# What a lot's first submission can come to. A marginal lot is accepted, but earns no credit.
PASSED, MARGINAL, FAILED = OUTCOMES = "passed", "marginal", "failed"
# Two rejections within so many lots running tighten inspection.
WINDOW = 5
PASSES_TO_RELAX, PASSES_TO_REDUCE, FAILURES_TO_STOP = 5, 10, 5


class Due(NamedTuple):
    inspection: str
    reason: str
    """A clause, such as "lots 41 and 44 were rejected"."""


class History(Protocol):
    """The earlier lots of a product, from which a plan takes its inspection."""

    def series(self) -> Sized:
        """Return one part for each product and supplier."""

    def due(self, defect_class: str, allow_reduced: bool) -> Due:
        """Return the inspection for the next lot. Refuse if inspection is discontinued."""


class Standing(NamedTuple):
    """The inspection for the next lot, and the counts since the last switch."""

    inspection: str = NORMAL
    passes: int = 0
    """The number of consecutive lots that were accepted."""
    failures: int = 0
    """The number of lots rejected since tightened inspection began."""
    watch: int = 0
    """On normal inspection, one more rejection within this many lots tightens it."""

    def approved(self, reduced_is_allowed: bool) -> "Standing":
        if not reduced_is_allowed:
            return Standing() if self.inspection == REDUCED else self
        earned = self.inspection == NORMAL and self.passes == PASSES_TO_REDUCE
        return Standing(REDUCED) if earned else self

    def after(self, outcome: str) -> "Standing":
        passes = self.passes + 1 if outcome == PASSED else 0
        if self.inspection == NORMAL:
            if outcome == FAILED:
                return Standing(TIGHTENED) if self.watch else Standing(watch=WINDOW - 1)
            return Standing(passes=min(passes, PASSES_TO_REDUCE), watch=max(self.watch - 1, 0))
        if self.inspection == TIGHTENED:
            if (failures := self.failures + (outcome == FAILED)) == FAILURES_TO_STOP:
                return Standing(DISCONTINUED)
            return (
                Standing() if passes == PASSES_TO_RELAX else Standing(TIGHTENED, passes, failures)
            )
        return Standing() if self.inspection == REDUCED and outcome != PASSED else self

    def resumed(self) -> "Standing":
        return Standing(TIGHTENED) if self.inspection == DISCONTINUED else self


def is_laxer(inspection: str, other: str) -> bool:
    return BY_STRICTNESS.index(inspection) < BY_STRICTNESS.index(other)

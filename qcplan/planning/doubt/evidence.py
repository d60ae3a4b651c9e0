"""What a plan records of the past lifetimes behind it, and of the doubt that they leave."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from qcplan.fitting.lots.estimates import LotEstimates
from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.requirements.life import SHAPE_RISKS

if TYPE_CHECKING:
    from qcplan.fitting.diagnostics.paper_plot import PaperPlot


@dataclass(frozen=True)
class Scenario:
    """The plan's risks if the lots followed this distribution instead."""

    name: str
    params: Mapping[str, float]
    consumer_risk: float
    producer_risk: float | None


@dataclass(frozen=True)
class FamilyRisk:
    """The plan's risks under a family that the past lifetimes support."""

    name: str
    consumer_risk: float
    producer_risk: float | None
    params: Mapping[str, float]
    aicc: float | None


@dataclass(frozen=True)
class LongerTest:
    """The plan for the same requirement with another test time. It is always a single plan."""

    test_time: float
    n: int
    c: int


@dataclass(frozen=True)
class Doubt:
    shape_risk: str
    """`average`, `worst` or `ignore`."""
    parameters: tuple[str, ...]
    estimate: Mapping[str, float]
    ends: tuple[Scenario, ...]
    """The risks at the two ends of the 80% interval, or of the range that was given."""
    units: int
    """The most units that this plan tests."""
    units_if_known: int | None
    """The most units that the plan would test if the estimate were taken as known."""
    test_time_if_known: float | None

    def check(self) -> None:
        checks.choice(self.shape_risk, "shape_risk", SHAPE_RISKS)
        members = [self.estimate, *(end.params for end in self.ends)]
        if not all(name in params for name in self.parameters for params in members):
            raise InputError("its doubt is about a parameter that it does not give")


@dataclass(frozen=True)
class Evidence:
    data: str
    """A summary of the past lifetimes that were read."""
    failures: int
    censored: int
    method: str
    params: Mapping[str, float | None]
    confidence: float
    interval_kind: str | None
    intervals: Mapping[str, tuple[float | None, ...]]
    rivals: tuple[Scenario, ...]
    """The other families that the data support."""
    plot: PaperPlot | None
    by_lot: LotEstimates | None = None
    """The past lots, if each was given its own scale. `params` then describe a typical one."""
    lot_acceptance: tuple[float, ...] | None = None
    """How often the worst and the best of those lots would pass."""

    def check(self) -> None:
        if self.lot_acceptance is not None and len(self.lot_acceptance) != 2:
            raise InputError("its lot_acceptance is not two numbers")
        if plot := self.plot:
            alike = [
                (plot.times, plot.heights, plot.expected_times),
                (plot.line_times, plot.line_heights, plot.band_low or plot.line_times),
                (plot.band_low, plot.band_high),
                (plot.tick_percents, plot.tick_heights),
            ]
            if any(len(set(map(len, columns))) > 1 for columns in alike):
                raise InputError("its probability plot lacks points")

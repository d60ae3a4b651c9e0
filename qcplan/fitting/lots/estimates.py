"""What a fit says of each past lot, as plain values that a plan file can hold."""

from collections.abc import Mapping
from dataclasses import dataclass

SIGNIFICANT = 0.05


@dataclass(frozen=True)
class LotEstimate:
    """One past lot. Its estimates are None if no unit failed, or if none was seen working."""

    name: str
    units: int
    failures: int
    scale: float | None
    """The value of the family's quality parameter, which is the mean for the normal."""
    median: float | None


@dataclass(frozen=True)
class LotEstimates:
    """Past lots, fitted with the same shapes for all of them and a scale for each."""

    family: str
    params: Mapping[str, float]
    """The estimates that the lots share: the shapes, and the slope of a stress law."""
    intervals: Mapping[str, tuple[float | None, ...]]
    variation: float
    """The standard deviation of log life between lots, without the part that is chance."""
    p_value: float
    """The chance that lots of one scale would look so different."""
    assumes_normal_scales: bool
    """Whether the lots' log scales were taken as normal, as they are where a clock set a time."""
    lots: tuple[LotEstimate, ...]

    @property
    def differ(self) -> bool:
        """Whether the lots differ more than chance explains."""
        return self.p_value < SIGNIFICANT

"""What was asked for, as a plan records it."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Requirement:
    """What the user asked for. A field is None if it was not given, or does not apply.

    A type of plan may add fields in a subclass.
    """

    consumer_risk: float
    producer_risk: float
    model: str
    lot_size: int | None = None
    rql: float | None = None
    aql: float | None = None
    life: float | None = None
    basis: str | None = None
    reliability: float | None = None
    good_life: float | None = None
    test_time: float | None = None
    unit: str | None = None
    acceleration: float | None = None
    shape_risk: str | None = None
    shape_range: tuple[float, ...] | None = None
    n: int | None = None
    c: int | None = None
    c2: int | None = None
    second_ratio: float | None = None
    group_size: int | None = None
    group_rule: str | None = None
    distribution: str | None = None
    params: Mapping[str, float] | None = None
    """The parameters that were given, not fitted."""
    data_digest: str | None = None
    """The SHA-256 of the past lifetimes, as numbers."""
    acceleration_range: tuple[float, ...] | None = None
    law: str | None = None
    use_stress: float | None = None
    test_stress: float | None = None
    slope: float | None = None
    """The law's activation energy or exponent, if it was given and not fitted."""
    skew: float | None = None
    """The risks hold for every skewness of the measurements up to this."""
    detection: float | None = None
    """The inspection finds this share of the bad units."""

    @property
    def is_given(self) -> bool:
        """Whether the user fixed the whole plan, so that its risks may exceed their limits."""
        return self.n is not None and (self.test_time is not None or self.rql is not None)

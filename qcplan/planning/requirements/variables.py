"""Limits on a measurement, and on the share of units that lie outside them."""

import math
from dataclasses import KW_ONLY, dataclass, replace

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification


@dataclass(frozen=True, kw_only=True)
class VariablesRequirement(Requirement):
    rql: float
    aql: float
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None


@dataclass(frozen=True)
class VariablesTest(Specification):
    """Each unit is measured. A lot with `rql` outside the limits must be rejected, and one with
    `aql` accepted. `sigma` is the lot's standard deviation, if it is known.
    """

    rql: float
    aql: float
    _: KW_ONLY
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None
    unit: str | None = None

    def __post_init__(self) -> None:
        AttributeTest(self.rql, checks.probability(self.aql, "`aql`"))
        if self.aql >= 0.5:
            raise InputError("With `aql` at 50%, half of a good lot is bad. Give a lower one.")
        for name in ("lower_limit", "upper_limit"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = measured(value, f"`{name}`")
        if self.lower_limit is None and self.upper_limit is None:
            raise InputError("A variables plan needs `lower_limit`, `upper_limit` or both.")
        if self.width <= 0:
            raise InputError("`lower_limit` must be below `upper_limit`. Check the two.")
        if self.sigma is not None:
            vars(self)["sigma"] = checks.positive(self.sigma, "`sigma`")
        if self.unit is not None:
            vars(self)["unit"] = " ".join(checks.label(self.unit, "`unit`").split()) or None

    @property
    def width(self) -> float:
        if self.lower_limit is None or self.upper_limit is None:
            return math.inf
        return self.upper_limit - self.lower_limit

    @property
    def plan_types(self) -> dict[str, str]:
        return {"single": "variables"}

    def recorded(self, asked: Requirement) -> VariablesRequirement:
        own = replace(asked, rql=float(self.rql), aql=float(self.aql), unit=self.unit)
        return VariablesRequirement(**vars(self) | vars(replace(own, model="normal")))


def measured(value: object, subject: str) -> float:
    """A number of either sign, and of a size that can be squared."""
    if not math.isfinite(number := checks.real(value, subject)):
        raise InputError(f"{subject} is {number:g}. Give a finite number.")
    checks.time(abs(number), f"The size of {subject}")
    return number

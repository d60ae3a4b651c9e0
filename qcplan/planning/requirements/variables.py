"""Limits on a measurement, and on the share of units that lie outside them."""

from dataclasses import KW_ONLY, dataclass, replace

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification


@dataclass(frozen=True, kw_only=True)
class VariablesRequirement(Requirement):
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None

    @property
    def limits(self) -> Limits:
        return Limits(self.lower_limit, self.upper_limit, self.unit)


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
        limits = Limits(self.lower_limit, self.upper_limit, self.unit)
        vars(self).update(lower_limit=limits.lower, upper_limit=limits.upper, unit=limits.unit)
        if self.sigma is not None:
            vars(self)["sigma"] = checks.positive(self.sigma, "`sigma`")

    @property
    def plan_types(self) -> dict[str, str]:
        return {"single": "variables"}

    def recorded(self, asked: Requirement) -> VariablesRequirement:
        own = replace(asked, rql=float(self.rql), aql=float(self.aql), unit=self.unit)
        return VariablesRequirement(**vars(self) | vars(replace(own, model="normal")))

"""Limits on a measurement, and on the share of units that lie outside them."""

from dataclasses import KW_ONLY, dataclass, replace

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.requirements.attribute import AttributeTest
from qcplan.planning.requirements.life import complement
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification

# The tolerance factor for 99.9% with 99% confidence from two units is about 250.
_GREATEST_K = 1000


@dataclass(frozen=True, kw_only=True)
class VariablesRequirement(Requirement):
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None
    k: float | None = None
    """The k of a plan that was given."""

    @property
    def limits(self) -> Limits:
        return Limits(self.lower_limit, self.upper_limit, self.unit)


@dataclass(frozen=True)
class VariablesTest(Specification):
    """Ask for a plan that measures each unit, and judges by the mean and the spread.

    With `rql` and `aql`, `design` finds the least sample. With `rql` and its own `n`, it finds k.
    With `k` and its own `n`, the plan is given, and `design` states its risks.

    Parameters
    ----------
    rql : float, optional
        A lot with this share outside the limits must be rejected.
    aql : float, optional
        A lot with this share outside the limits must be accepted.
    lower_limit, upper_limit : float, optional
        The specification limits. Give one or both.
    sigma : float, optional
        The lot's standard deviation, if it is known.
    unit : str, optional
        The unit of the limits, such as "mm".
    reliability : float, optional
        In place of `rql`: a pass must show that this share is inside the limits. The confidence
        is 1 minus the `consumer_risk` of `design`.
    k : float, optional
        The acceptability constant of a plan that is given.

    Examples
    --------
    >>> test = qcplan.VariablesTest(reliability=0.95, lower_limit=10)
    >>> round(qcplan.design(test, consumer_risk=0.05, n=10).k, 3)
    2.911
    """

    rql: float | None = None
    aql: float | None = None
    _: KW_ONLY
    lower_limit: float | None = None
    upper_limit: float | None = None
    sigma: float | None = None
    unit: str | None = None
    reliability: float | None = None
    k: float | None = None

    def __post_init__(self) -> None:
        if self.rql is not None and self.reliability is not None:
            raise InputError("`rql` and `reliability` say the same thing. Give only one.")
        for name in ("aql", "reliability"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = checks.probability(value, f"`{name}`")
        if self._bad_share is not None:
            AttributeTest(self._bad_share, self.aql)
        if (self.aql or 0) >= 0.5:
            raise InputError("With `aql` at 50%, half of a good lot is bad. Give a lower one.")
        if self.k is not None:
            vars(self)["k"] = checks.positive(self.k, "`k`")
            if self.k > _GREATEST_K:
                raise InputError(f"`k` is {self.k:g}. Give a number up to {_GREATEST_K}.")
        elif self._bad_share is None:
            raise InputError("Give `rql` or `reliability`, or the `k` of a plan that is given.")
        limits = Limits(self.lower_limit, self.upper_limit, self.unit)
        vars(self).update(lower_limit=limits.lower, upper_limit=limits.upper, unit=limits.unit)
        if self.sigma is not None:
            vars(self)["sigma"] = checks.positive(self.sigma, "`sigma`")

    @property
    def _bad_share(self) -> float | None:
        return self.rql if self.reliability is None else complement(self.reliability)

    @property
    def plan_types(self) -> dict[str, str]:
        return {"single": "variables"}

    def recorded(self, asked: Requirement) -> VariablesRequirement:
        rql = self._bad_share and float(self._bad_share)
        return replace(VariablesRequirement(**vars(asked) | vars(self)), rql=rql, model="normal")

"""A limit on the share of units that fail a pass/fail test."""

from dataclasses import dataclass
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.wording.words import percent


@dataclass(frozen=True)
class AttributeTest:
    """The requirement of a test in which each unit passes or fails, for `design`.

    Parameters
    ----------
    rql : float
        The rejectable quality level: a lot with this fraction defective must be rejected.
    aql : float, optional
        The acceptable quality level: a lot with this fraction defective must be accepted.
        Both are fractions, so 0.65% is 0.0065.

    Examples
    --------
    >>> qcplan.design(qcplan.AttributeTest(rql=0.10)).n  # 0.9 ** 22 is just below 10%.
    22
    """

    rql: float
    aql: float | None = None

    def __post_init__(self) -> None:
        checks.probability(self.rql, "`rql`")
        if self.aql is not None and not 0 <= checks.real(self.aql, "`aql`") < self.rql:
            raise InputError(
                f"`aql={percent(self.aql, 6)}` is no better than `rql={percent(self.rql, 6)}`, "
                "which must be rejected. Give an `aql` from 0% to below the `rql`."
            )

    def recorded(self) -> dict[str, Any]:
        """Return the fields that this test gives to a plan's requirement."""
        return {"rql": float(self.rql), "aql": None if self.aql is None else float(self.aql)}

    def remedies(self, too_close: bool) -> list[str]:
        """List what the user can try if there is no plan."""
        return ["Set `aql` and `rql` further apart" if too_close else "Give a higher `rql`"]

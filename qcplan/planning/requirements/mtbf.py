"""A mean time between failures that a product must reach."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, replace

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.wording.words import number

# Its shape is 1 where the failure rate is constant, and above 1 where units wear out.
_RATE_TEST_FAMILY = "weibull"


@dataclass(frozen=True, kw_only=True)
class MTBFRequirement(Requirement):
    mtbf: float
    good_mtbf: float | None = None
    total_time: float | None = None


@dataclass(frozen=True)
class MTBFTest(Specification):
    """Failed units are repaired or replaced. `mtbf` must be rejected, and `good_mtbf` accepted.

    With `total_time`, the plan is given, and `design` states its risks.
    """

    mtbf: float
    good_mtbf: float | None = None
    _: KW_ONLY
    total_time: float | None = None
    unit: str | None = None
    """Default: that of the past lifetimes, else hours."""
    history: Sample | None = field(default=None, repr=False)
    """Past lifetimes, to check that the failure rate is constant."""

    def __post_init__(self) -> None:
        vars(self)["mtbf"] = checks.positive(self.mtbf, "`mtbf`")
        for name in ("good_mtbf", "total_time"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = checks.positive(value, f"`{name}`")
        if self.good_mtbf is not None and self.good_mtbf <= self.mtbf:
            raise InputError(
                f"`good_mtbf={self.good_mtbf:g}` is no better than `mtbf={self.mtbf:g}`, "
                "which must be rejected. Give a longer good MTBF."
            )
        if self.unit is not None:
            vars(self)["unit"] = " ".join(checks.label(self.unit, "`unit`").split()) or None
        if not isinstance(self.history, Sample | None):
            raise InputError("The history must be a Sample, as `read_lifetimes` gives it.")

    @property
    def plan_types(self) -> dict[str, str]:
        return {"single": "mtbf", "sequential": "mtbf_sequential"}

    def recorded(self, asked: Requirement) -> MTBFRequirement:
        unit = self.unit or (self.history and self.history.unit) or "hours"
        return MTBFRequirement(
            **vars(replace(asked, model="poisson", unit=unit)),
            mtbf=self.mtbf,
            good_mtbf=self.good_mtbf,
            total_time=self.total_time,
        )

    def cautions(self) -> Iterator[str]:
        """Whether the past lifetimes contradict a constant failure rate."""
        if self.history is None:
            return
        from qcplan.fitting.fit import fit

        yield from self.history.warnings
        try:
            low, high = fit(self.history, _RATE_TEST_FAMILY).intervals.get("shape", (None, None))
        except InputError:
            low = high = None
        if low is None or high is None:
            yield "The past lifetimes cannot show whether the failure rate is constant."
        elif not low <= 1 <= high:
            trend = "rises with age (wear-out)" if low > 1 else "falls with age (early failures)"
            yield (
                f"The past lifetimes contradict a constant failure rate: it {trend}. Their Weibull "
                f"shape is {number(low, 3)} to {number(high, 3)} with 95% confidence, not 1. These "
                "risks do not hold for such units. Design a life test with `life` instead."
            )

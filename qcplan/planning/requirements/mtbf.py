"""A mean time between failures, or a failure rate, that a product must reach."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, field, replace

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.units import same_unit
from qcplan.planning.requirements.failure_rate import FailureRate, parse_failure_rate
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.planning.requirements.stress import Acceleration
from qcplan.planning.timing.search import fixed_time
from qcplan.wording.words import number, rounded

# Its shape is 1 where the failure rate is constant, and above 1 where units wear out.
_RATE_TEST_FAMILY = "weibull"


@dataclass(frozen=True, kw_only=True)
class MTBFRequirement(Requirement):
    """Each MTBF is that in use, and each time is that on test."""

    mtbf: float
    good_mtbf: float | None = None
    total_time: float | None = None
    failure_rate: FailureRate | None = None
    """The rate that was given in place of `mtbf`."""
    is_demonstrated: bool | None = None
    """Whether `mtbf` was not asked for, but is what a pass of the given test shows."""

    @property
    def factors(self) -> tuple[float, float]:
        """The least and the greatest number of hours in use that an hour on test stands for.

        Missing some of the failures has the same effect as a smaller factor.
        """
        ends = self.acceleration_range or (self.acceleration or 1.0,)
        return ends[0] * (self.detection or 1.0), ends[-1]

    @property
    def mtbf_on_test(self) -> float:
        """The longest MTBF that a lot at the specified one can have on test."""
        return self.mtbf / self.factors[0]

    @property
    def good_ratio_on_test(self) -> float | None:
        """The shortest MTBF that a good lot can have on test, over `mtbf_on_test`."""
        least, greatest = self.factors
        return self.good_mtbf and self.good_mtbf / self.mtbf * (least / greatest)


@dataclass(frozen=True)
class MTBFTest(Acceleration, Specification):
    """A test of units that fail at a constant rate, and are then repaired or replaced.

    Parameters
    ----------
    mtbf : float, optional
        The mean time between failures, in use, at which a lot must be rejected. Without it and
        without `failure_rate`, the plan says what a test of `total_time` demonstrates.
    good_mtbf : float, optional
        A lot with this MTBF must be accepted.
    total_time : float, optional
        The time on test over all units, if the plan is given. `design` then needs `c`.
    unit : str, optional
        The unit of time. The default is that of the failure rate or the history, or else hours.
    history : Sample, optional
        Past lifetimes, which are used to check that the failure rate is constant.
    failure_rate : str, optional
        A rate in place of `mtbf`, with its scale, such as "25FIT" or "0.1%/1000h".
    acceleration : float, optional
        One hour on test stands for this many hours in use.
    acceleration_range : pair of float, optional
        The risks hold for every factor in this range.
    law, use_stress, test_stress, activation_energy, exponent : optional
        These give the factor by a law with a known slope, as they do in a `LifeTest`.

    Examples
    --------
    >>> hot = qcplan.MTBFTest(
    ...     failure_rate="25FIT", activation_energy=0.4, use_stress=25, test_stress=125
    ... )
    >>> qcplan.design(hot, consumer_risk=0.4, n=360).duration
    '2040 hours'
    """

    mtbf: float | None = None
    good_mtbf: float | None = None
    _: KW_ONLY
    total_time: float | None = None
    unit: str | None = None
    history: Sample | None = field(default=None, repr=False)
    failure_rate: str | FailureRate | None = None

    def __post_init__(self) -> None:
        for name in ("mtbf", "good_mtbf", "total_time"):
            if (value := getattr(self, name)) is not None:
                vars(self)[name] = checks.positive(value, f"`{name}`")
        if self.unit is not None:
            vars(self)["unit"] = " ".join(checks.label(self.unit, "`unit`").split()) or None
        if not isinstance(self.history, Sample | None):
            raise InputError("The history must be a Sample, as `read_lifetimes` gives it.")
        super().__post_init__()
        self._check_stress()
        if rate := self._rate:
            if self.mtbf is not None:
                raise InputError("`mtbf` and `failure_rate` say the same thing. Give only one.")
            if self.unit and not same_unit(self.unit, rate.unit):
                raise InputError(
                    f"`failure_rate` is in {rate.unit}, but `unit` is {self.unit}. Write the rate "
                    "in the unit of the test, or leave out `unit`."
                )
        if specified := rate.mtbf if rate else self.mtbf:
            self._check_good_mtbf(specified)
        elif self.total_time is None:
            raise InputError("Give `mtbf` or `failure_rate`, or the `total_time` of a given test.")

    @property
    def _rate(self) -> FailureRate | None:
        return None if self.failure_rate is None else parse_failure_rate(self.failure_rate)

    def _check_stress(self) -> None:
        if not self.slope and (self.law, self.use_stress, self.test_stress) != (None,) * 3:
            raise InputError(
                "An MTBF test under stress needs the slope of its law. Give `activation_energy` "
                "or `exponent`, or give only the factor, as `acceleration`."
            )
        factor = checks.positive(self.factor(None), "The acceleration at `test_stress`")
        if (ends := self.acceleration_range) and not ends[0] <= factor <= ends[1]:
            raise InputError(
                f"The law gives a factor of {number(factor)}, which lies outside "
                "`acceleration_range`. Correct one of them."
            )

    def _check_good_mtbf(self, specified: float) -> None:
        if self.good_mtbf is not None and self.good_mtbf <= specified:
            named = f"`mtbf={specified:g}`" if self.mtbf else f"an MTBF of {number(specified)}"
            raise InputError(
                f"`good_mtbf={self.good_mtbf:g}` is no better than {named}, which must be "
                "rejected. Give a longer good MTBF."
            )

    @property
    def plan_types(self) -> dict[str, str]:
        return {"single": "mtbf", "sequential": "mtbf_sequential"}

    def requirement(self, asked: Requirement) -> MTBFRequirement:
        rate = self._rate
        unit = self.unit or (rate and rate.unit) or (self.history and self.history.unit) or "hours"
        asked = replace(asked, model="poisson", unit=unit)
        if self.slope or self.acceleration_range or self.acceleration != 1:
            asked = replace(replace(asked, **self.recorded()), acceleration=self.factor(None))
        specified = rate.mtbf if rate else self.mtbf
        return MTBFRequirement(
            **vars(asked),
            mtbf=specified or self._demonstrated(asked),
            good_mtbf=self.good_mtbf,
            total_time=self.total_time,
            failure_rate=rate,
            is_demonstrated=None if specified else True,
        )

    def _demonstrated(self, asked: Requirement) -> float:
        """Return the lower confidence bound on the MTBF of a lot that only just passes."""
        factor = min(asked.acceleration_range or [asked.acceleration or 1.0])
        factor *= asked.detection or 1.0
        bound = (self.total_time or 0.0) * factor / fixed_time(asked.c or 0, asked.consumer_risk)
        self._check_good_mtbf(shown := float(rounded(bound, 4, up=False)))
        return shown

    def cautions(self) -> Iterator[str]:
        """Warn if the past lifetimes contradict a constant failure rate."""
        if self.history is None:
            return
        from qcplan.fitting.fit import fit
        from qcplan.fitting.result import why_pooled, within_lots

        yield from self.history.warnings
        lives = self.in_use(self.history)
        try:
            # Pooled lots of different scale would hide wear-out, or pass for early failures.
            found = within_lots(fit(lives, _RATE_TEST_FAMILY))
            low, high = found.intervals.get("shape", (None, None))
            if reason := why_pooled(found):
                yield f"{reason} So they were pooled, which can hide a failure rate that rises."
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

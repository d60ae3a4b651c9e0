"""What a verdict found, beyond its count of failures, and the JSON that stands for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from qcplan.values.frozen import FrozenMap
from qcplan.values.plain import plain

_SWITCHING_FIELDS = ("inspection", "allow_reduced", "ends_reduced", "passes_tightened", "switches")


@dataclass(frozen=True)
class SwitchingOutcome:
    """What one lot means for the switching rules, in one class of defect."""

    name: str
    """The name of the class. It is empty if the plan has only one AQL."""
    verdict: str
    failures: int | None
    """It is None if no count was given for this class."""
    tested: int
    inspection: str
    """The inspection that the lot had: normal, tightened or reduced."""
    allow_reduced: bool
    """Whether reduced inspection was approved."""
    ends_reduced: bool = False
    """Whether the lot passed with a result that sends the next lot back to normal inspection."""
    passes_tightened: bool = False
    """Whether the same results would have passed tightened inspection."""
    switches: bool = True
    """It is False if the table has no tightened plans. The lot then counts for no switch."""


@dataclass(frozen=True)
class MeasuredFindings:
    """The summary of a sample of measurements. A plan that only counts them has no Q and no k."""

    mean: float
    sd: float | None
    q_lower: float | None = None
    q_upper: float | None = None
    k: float | None = None
    out_of_specification: int | None = None
    """It is None if only the mean and the standard deviation were given."""
    normality_p_value: float | None = None


@dataclass(frozen=True)
class MTBFFindings:
    """How far an MTBF test has run, and what it has shown."""

    total_time: float
    time_left: float | None
    """The time to run until the lot is accepted. It is None once the lot is decided."""
    mtbf_lower_bound: float | None
    failure_rate_upper_bound: float | None = None
    """The same bound as a failure rate, if the plan was given one. It is in that rate's form."""


@dataclass(frozen=True)
class LogFindings:
    """What the lot log says about a verdict that was added to it."""

    log_number: int
    submission: str
    next_inspection: str | None = None
    """The strictest inspection that is due in any class, if the plan follows switching rules."""
    next_inspection_reason: str | None = None
    next_by_class: Mapping[str, str] = field(default_factory=FrozenMap)


@dataclass(frozen=True)
class VerdictFindings:
    """Each part is empty or None where the plan has nothing of that sort to report."""

    switching: tuple[SwitchingOutcome, ...] = ()
    """One outcome for each class of defect, if the plan follows the switching rules."""
    measured: MeasuredFindings | None = None
    mtbf: MTBFFindings | None = None
    logged: LogFindings | None = None

    @property
    def only_class(self) -> SwitchingOutcome | None:
        """The switching outcome of a plan that has one AQL and no named classes."""
        return next((each for each in self.switching if not each.name), None)

    def as_json(self) -> dict[str, Any]:
        """Return the fields that `judge` adds to its JSON, and that the lot log stores."""
        found: dict[str, Any] = {**plain(self.measured or {}), **plain(self.mtbf or {})}
        if only := self.only_class:
            found |= {name: getattr(only, name) for name in _SWITCHING_FIELDS}
        elif self.switching:
            found["classes"] = plain(self.switching)
        if self.logged:
            logged = plain(self.logged)
            next_by_class = logged.pop("next_by_class")
            found |= {name: value for name, value in logged.items() if value is not None}
            for each in found.get("classes", ()) if next_by_class else ():
                each["next_inspection"] = next_by_class[each["name"]]
        return found

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], verdict: str, failures: int, tested: int) -> Self:
        """Rebuild the findings that were stored beside this verdict and these counts."""
        classes = stored.get("classes", ())
        if "inspection" in stored:
            counts = {"failures": failures, "tested": tested}
            classes = [{**stored, "name": "", "verdict": verdict, **counts}]
        return cls(
            tuple(_rebuilt(SwitchingOutcome, each) for each in classes),
            _rebuilt(MeasuredFindings, stored) if "mean" in stored else None,
            _rebuilt(MTBFFindings, stored) if "total_time" in stored else None,
        )


def _rebuilt(part: Any, stored: Mapping[str, Any]) -> Any:
    return part(**{each.name: stored[each.name] for each in fields(part) if each.name in stored})

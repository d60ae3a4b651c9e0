"""A line of a contract, such as "ANSI Z1.4, level II, AQL 1.0"."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.planning.standards import tables
from qcplan.planning.standards.history import History, Tracks
from qcplan.planning.standards.switching import is_laxer
from qcplan.planning.standards.tables import NORMAL, REDUCED
from qcplan.values.frozen import FrozenMap
from qcplan.wording.words import folded


@dataclass(frozen=True, kw_only=True)
class AQLRequirement(Requirement):
    lot_size: int
    standard: str
    level: str
    count: str
    allow_reduced: bool
    sampling: str
    """The table that was asked for: single or double."""

    @property
    def counts_defects(self) -> bool:
        return self.count == "defects"


@dataclass(frozen=True)
class Severity:
    """The inspection that a plan is for."""

    inspection: str
    why: str | None = None
    """If it came from a lot log."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class AQLTest(Specification):
    """A plan from the standard tables, for one `aql` or for several `classes` of defect.

    An AQL is a fraction: 1.0 in the tables is 0.01, for defectives and for defects alike.
    """

    aql: float | None = None
    _: KW_ONLY
    classes: Mapping[str, float] | None = None
    level: str = "II"
    inspection: str | None = None
    """Default: normal, or what `history` calls for."""
    standard: str = "z1.4"
    count: str = "defectives"
    allow_reduced: bool = False
    history: History | None = field(default=None, repr=False)
    """The lot log of one product and supplier."""

    def __post_init__(self) -> None:
        choices = {
            "level": tables.LEVELS,
            "standard": tables.STANDARDS,
            "count": ("defectives", "defects"),
            **({} if self.inspection is None else {"inspection": tables.INSPECTIONS}),
        }
        for name, names in choices.items():
            vars(self)[name] = checks.choice(getattr(self, name), f"`{name}`", names)
        checks.instance(self.allow_reduced, bool, "`allow_reduced`")
        if self.classes is not None:
            checks.instance(self.classes, Mapping, "`classes`")
        if self.history is not None and not hasattr(self.history, "series"):
            raise InputError("`history` must be a lot log, as `read_log` gives it.")
        if (self.aql is None) == (not self.classes):
            raise InputError("Give `aql`, or an AQL for each of the `classes`, but not both.")
        if self.classes:
            vars(self)["classes"] = self._checked_classes(self.classes)
        else:
            vars(self)["aql"] = self._tabled(self.aql, "`aql`")
        if self.history and len(self.history.series()) > 1:
            raise InputError(
                "The log has several series. Read that of one `product` and `supplier`."
            )

    def _tabled(self, aql: object, subject: str) -> float:
        heading = tables.column(checks.real(aql, subject), self.count == "defects", subject)
        return float(f"{heading}e-2")

    def _checked_classes(self, classes: Mapping[str, float]) -> Mapping[str, float]:
        names = [" ".join(checks.label(name, "A name in `classes`").split()) for name in classes]
        checks.whole(len(names), "The number of `classes`", 1, limits.DEFECT_CLASSES)
        if not all(names) or len({*map(folded, names)}) < len(names):
            raise InputError("Give each of the `classes` a name of its own.")
        aqls = zip(names, classes.values(), strict=True)
        return FrozenMap({n: self._tabled(aql, f"The AQL of `classes` {n}") for n, aql in aqls})

    @property
    def plan_types(self) -> dict[str, str]:
        return dict.fromkeys(("single", "double"), "aql_classes" if self.classes else "aql")

    def recorded(self, asked: Requirement, sampling: str) -> AQLRequirement:
        if asked.lot_size is None:
            raise InputError("The AQL tables need the lot's size. Give `lot_size`.")
        checks.whole(asked.lot_size, "`lot_size`", 2, limits.LOT_SIZE)
        model = "poisson" if self.count == "defects" else "binomial"
        return AQLRequirement(
            **vars(replace(asked, aql=self.aql, model=model, second_ratio=None)),
            standard=self.standard,
            level=self.level,
            count=self.count,
            allow_reduced=bool(self.allow_reduced),
            sampling=sampling,
        )

    def severity(self, name: str = "") -> Severity:
        """For the class of this name."""
        if self.history is None:
            unapproved = self.inspection == REDUCED and not self.allow_reduced
            note = (
                "Reduced inspection needs 10 lots running accepted, steady production and approval."
            )
            return Severity(self.inspection or NORMAL, None, (note,) if unapproved else ())
        tracks = Tracks(self.history)
        if stopped := tracks.stopped:
            raise InputError(
                f"Inspection is discontinued: {stopped.cause} on tightened inspection. When the "
                "supplier has corrected the cause, restart it with `qcplan lots` and `resume`."
            )
        due = tracks.due(name, self.allow_reduced)
        if self.inspection in (None, due.inspection):
            return Severity(*due)
        note = f"The lot log calls for {due.inspection} inspection: {due.reason}."
        chosen = str(self.inspection)
        return Severity(chosen, None, (note,) if is_laxer(chosen, due.inspection) else ())

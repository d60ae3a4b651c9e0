"""A line of a contract, such as "ANSI Z1.4, level II, AQL 1.0"."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.planning.requirements.variables import VariablesRequirement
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
    """The kind of plan that was asked for: single, double or variables."""

    @property
    def counts_defects(self) -> bool:
        return self.count == "defects"


@dataclass(frozen=True, kw_only=True)
class MeasuredAQLRequirement(AQLRequirement, VariablesRequirement):
    """An AQL for the share of the units whose measurement is outside its limits."""


@dataclass(frozen=True)
class Severity:
    """The inspection that a plan is for."""

    inspection: str
    why: str | None = None
    """If it came from a lot log."""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class AQLTest(Specification):
    """Ask for a plan from the standard tables, for one AQL or for several classes of defect.

    Parameters
    ----------
    aql : float, optional
        The acceptance quality limit, as a fraction: 1.0 in the tables is 0.01.
    classes : mapping of str to float, optional
        In place of `aql`: the AQL of each class of defect, by its name. A class whose AQL is 0
        allows no defect, and takes the largest sample of the other classes.
    level : str
        The inspection level: "S-1" to "S-4", "I", "II" or "III".
    inspection : str, optional
        "normal", "tightened" or "reduced". The default is normal, or what `history` calls for.
    standard : str
        "z1.4" or "iso2859-1".
    count : str
        "defectives", or "defects" if one unit can have several.
    allow_reduced : bool
        Whether production is steady and reduced inspection is approved.
    history : LotLog, optional
        The earlier lots of this product from this supplier, as `read_log` gives them.
    lower_limit, upper_limit : float, optional
        With a limit, each unit is measured, and the plan counts the units that are outside.
    unit : str, optional
        The unit of the limits, such as "mm".
    variables : bool
        Judge by the mean and the spread of the measurements, and not by a count. The plan is the
        least one that protects as well as the table's. It assumes a normal distribution.
    sigma : float, optional
        With `variables`: the lot's standard deviation, if it is known.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.design(qcplan.AQLTest(0.01), lot_size=1200)
    >>> plan.n, plan.c
    (80, 2)
    >>> qcplan.design(qcplan.AQLTest(0.01, lower_limit=10, variables=True), lot_size=1200).n
    38
    """

    aql: float | None = None
    _: KW_ONLY
    classes: Mapping[str, float] | None = None
    level: str = "II"
    inspection: str | None = None
    standard: str = "z1.4"
    count: str = "defectives"
    allow_reduced: bool = False
    history: History | None = field(default=None, repr=False)
    lower_limit: float | None = None
    upper_limit: float | None = None
    unit: str | None = None
    variables: bool = False
    sigma: float | None = None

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
        self._check_measuring()
        if self.history and len(self.history.series()) > 1:
            raise InputError(
                "The log has several series. Read that of one `product` and `supplier`."
            )

    @property
    def is_measured(self) -> bool:
        return self.variables or self.lower_limit is not None or self.upper_limit is not None

    def _check_measuring(self) -> None:
        checks.instance(self.variables, bool, "`variables`")
        if self.sigma is not None:
            vars(self)["sigma"] = checks.positive(self.sigma, "`sigma`")
            if not self.variables:
                raise InputError(
                    "`sigma` works only in a variables plan. Add `kind='variables'`, or drop "
                    "`sigma`."
                )
        if not self.is_measured:
            if self.unit is not None:
                raise InputError("`unit` has no place in a plan that measures nothing. Drop it.")
            return
        ends = Limits(self.lower_limit, self.upper_limit, self.unit)
        vars(self).update(lower_limit=ends.lower, upper_limit=ends.upper, unit=ends.unit)
        if self.classes:
            raise InputError("A measurement has one AQL. Give `aql` in place of `classes`.")
        if self.count == "defects":
            raise InputError("A measured unit is inside its limits or not. Leave out `count`.")

    def _tabled(self, aql: object, subject: str) -> float:
        if aql == 0:
            raise InputError(
                "An AQL of 0 has no sample of its own. Give it as one of the `classes`, beside "
                "another, as in critical=0. Or give an `rql`, for a plan that allows no defect."
            )
        heading = tables.column(checks.real(aql, subject), self.count == "defects", subject)
        return float(f"{heading}e-2")

    def _checked_classes(self, classes: Mapping[str, float]) -> Mapping[str, float]:
        names = [" ".join(checks.label(name, "A name in `classes`").split()) for name in classes]
        checks.whole(len(names), "The number of `classes`", 1, limits.DEFECT_CLASSES)
        if not all(names) or len({*map(folded, names)}) < len(names):
            raise InputError("Give each of the `classes` a name of its own.")
        may_be_zero = any(aql != 0 for aql in classes.values())
        return FrozenMap(
            {
                name: 0.0
                if aql == 0 and may_be_zero
                else self._tabled(aql, f"The AQL of `classes` {name}")
                for name, aql in zip(names, classes.values(), strict=True)
            }
        )

    @property
    def plan_types(self) -> dict[str, str]:
        if self.variables:
            return {"single": "aql_variables"}
        name = "aql_classes" if self.classes else "aql_limits" if self.is_measured else "aql"
        return dict.fromkeys(("single", "double"), name)

    def recorded(self, asked: Requirement, sampling: str) -> AQLRequirement:
        if asked.lot_size is None:
            raise InputError("The AQL tables need the lot's size. Give `lot_size`.")
        checks.whole(asked.lot_size, "`lot_size`", 2, limits.LOT_SIZE)
        model = "poisson" if self.count == "defects" else "binomial"
        counting = AQLRequirement(
            **vars(replace(asked, aql=self.aql, model=model, second_ratio=None, unit=self.unit)),
            standard=self.standard,
            level=self.level,
            count=self.count,
            allow_reduced=bool(self.allow_reduced),
            sampling="variables" if self.variables else sampling,
        )
        if not self.is_measured:
            return counting
        ends = {name: getattr(self, name) for name in ("lower_limit", "upper_limit", "sigma")}
        return MeasuredAQLRequirement(**vars(counting), **ends)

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

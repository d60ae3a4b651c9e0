"""A line of a contract, such as "ANSI Z1.4, level II, AQL 1.0"."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from decimal import Decimal
from typing import Any

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.planning.measuring.limits import Limits
from qcplan.planning.requirements.record import Requirement
from qcplan.planning.requirements.specification import Specification
from qcplan.planning.requirements.variables import VariablesRequirement
from qcplan.planning.standards.built_in import DEFAULT_STANDARD, standard_named, standard_table
from qcplan.planning.standards.switching import History, is_laxer
from qcplan.planning.standards.tables import INSPECTIONS, NORMAL, REDUCED, SamplingTable
from qcplan.values.frozen import FrozenMap
from qcplan.wording.names import name_key

# The `standard` of a plan that comes from a table of the user's own.
OWN_TABLE = "own"


@dataclass(frozen=True, kw_only=True)
class AQLRequirement(Requirement):
    lot_size: int
    standard: str
    level: str
    count: str
    allow_reduced: bool
    sampling: str
    """The kind of plan that was asked for: single, double or variables."""
    table: SamplingTable | None = None
    """The plans of the user's own table for this level and these AQLs."""

    @property
    def sampling_table(self) -> SamplingTable:
        return self.table or standard_table(self.standard)

    @property
    def lot_size_starts(self) -> tuple[int, ...]:
        """The lot sizes at which the table's plan changes, or at which the table has ended."""
        lines = [x for x in self.sampling_table.lines if x.level in ("", self.level) and x.lot_min]
        starts = {line.lot_min or 0 for line in lines} | {
            (line.lot_max or -1) + 1 for line in lines
        }
        return tuple(sorted({max(start, 2) for start in starts if start}))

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
    """Ask for a plan from a sampling table, for one AQL or for several classes of defect.

    Parameters
    ----------
    aql : float, optional
        The acceptance quality limit, as a fraction: 1.0 in the tables is 0.01.
    classes : mapping of str to float, optional
        In place of `aql`: the AQL of each class of defect, by its name. A class whose AQL is 0
        allows no defect, and takes the largest sample of the other classes.
    level : str, optional
        The inspection level. Z1.4 has "S-1" to "S-4", "I", "II" and "III", and uses "II" by
        default. MIL-STD-414 has "I" to "V", and uses "IV" by default.
    inspection : str, optional
        "normal", "tightened" or "reduced". The default is normal, or what `history` calls for.
    standard : str
        "z1.4", "iso2859-1", or "mil-std-414" for variables plans.
    table : SamplingTable, optional
        In place of `standard`: your own table, from `read_table`. If it has no AQLs, `aql` is
        optional, and is only the quality at which the producer's risk is stated.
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
    level: str | None = None
    inspection: str | None = None
    standard: str = DEFAULT_STANDARD
    table: SamplingTable | None = None
    count: str = "defectives"
    allow_reduced: bool = False
    history: History | None = field(default=None, repr=False)
    lower_limit: float | None = None
    upper_limit: float | None = None
    unit: str | None = None
    variables: bool = False
    sigma: float | None = None

    def __post_init__(self) -> None:
        vars(self)["standard"] = standard_named(self.standard)
        if self.table is not None:
            if not isinstance(self.table, SamplingTable):
                raise InputError("`table` must be a sampling table, as `read_table` gives it.")
            if self.standard != DEFAULT_STANDARD:
                raise InputError("`table` and `standard` both name a table. Give only one.")
        vars(self)["level"] = self._table.checked_level(self.level)
        choices = {
            "count": ("defectives", "defects"),
            **({} if self.inspection is None else {"inspection": INSPECTIONS}),
        }
        for name, names in choices.items():
            vars(self)[name] = checks.choice(getattr(self, name), f"`{name}`", names)
        checks.instance(self.allow_reduced, bool, "`allow_reduced`")
        if self.classes is not None:
            checks.instance(self.classes, Mapping, "`classes`")
        if self.history is not None and not hasattr(self.history, "series"):
            raise InputError("`history` must be a lot log, as `read_log` gives it.")
        if self.classes and self.aql is not None:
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
    def _table(self) -> SamplingTable:
        return self.table or standard_table(self.standard)

    @property
    def is_measured(self) -> bool:
        return self.variables or self.lower_limit is not None or self.upper_limit is not None

    def _check_measuring(self) -> None:
        checks.instance(self.variables, bool, "`variables`")
        if self._table.is_for_variables:
            vars(self)["variables"], name = True, self._table.name
            if self.lower_limit is None and self.upper_limit is None:
                raise InputError(
                    f"{name} is for measurements. Give `lower_limit` or `upper_limit`."
                )
            if self.sigma is not None:
                raise InputError(
                    f"The k of {name} is taken to be for an unknown standard deviation. Leave out "
                    "`sigma`, or give the plan's `n` and `k` with it."
                )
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

    def _tabled(self, aql: object, subject: str) -> Any:
        """Return the AQL as the table has it. A table with no AQLs takes any, or None."""
        if aql == 0:
            raise InputError(
                "An AQL of 0 has no sample of its own. Give it as one of the `classes`, beside "
                "another, as in critical=0. Or give an `rql`, for a plan that allows no defect."
            )
        value = None if aql is None and subject == "`aql`" else checks.real(aql, subject)
        if heading := self._table.heading(value, self.count == "defects", subject):
            return float(Decimal(heading).scaleb(-2))
        check = checks.positive if self.count == "defects" else checks.probability
        return value and check(value, subject)

    def _heading(self, aql: float | None) -> str:
        return self._table.heading(aql, self.count == "defects")

    @property
    def _headings(self) -> list[str]:
        aqls = [aql for aql in self.classes.values() if aql] if self.classes else [self.aql]
        return [self._heading(aql) for aql in aqls]

    def _checked_classes(self, classes: Mapping[str, float]) -> Mapping[str, float]:
        names = [" ".join(checks.label(name, "A name in `classes`").split()) for name in classes]
        checks.whole(len(names), "The number of `classes`", 1, limits.DEFECT_CLASSES)
        if not all(names) or len({*map(name_key, names)}) < len(names):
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
            standard=OWN_TABLE if self.table else self.standard,
            table=self.table and self.table.excerpt(self.level or "", self._headings),
            level=self.level or "",
            count=self.count,
            allow_reduced=bool(self.allow_reduced),
            sampling="variables" if self.variables else sampling,
        )
        if not self.is_measured:
            return counting
        ends = {name: getattr(self, name) for name in ("lower_limit", "upper_limit", "sigma")}
        return MeasuredAQLRequirement(**vars(counting), **ends)

    def severity(self, name: str = "") -> Severity:
        """Return the inspection for the class of this name, with the table's own warnings."""
        found, aql = self._severity(name), (self.classes or {}).get(name, self.aql)
        headings = self._headings if aql == 0 else [self._heading(aql)]
        switches = any(self._table.switches(self.level or "", each) for each in headings)
        if not switches and self.inspection is None:
            note = (
                f"The lot log calls for tightened inspection, but {self._table.name} has no such "
                f"plan: {found.why}."
            )
            found = Severity(NORMAL, None, (note,) if is_laxer(NORMAL, found.inspection) else ())
        return replace(found, warnings=(*self._table.warnings, *found.warnings))

    def _severity(self, name: str) -> Severity:
        if self.history is None:
            unapproved = self.inspection == REDUCED and not self.allow_reduced
            note = (
                "Reduced inspection needs 10 consecutive accepted lots, steady production and "
                "approval."
            )
            return Severity(self.inspection or NORMAL, None, (note,) if unapproved else ())
        due = self.history.due(name, self.allow_reduced)
        if self.inspection in (None, due.inspection):
            return Severity(*due)
        note = f"The lot log calls for {due.inspection} inspection: {due.reason}."
        chosen = str(self.inspection)
        return Severity(chosen, None, (note,) if is_laxer(chosen, due.inspection) else ())

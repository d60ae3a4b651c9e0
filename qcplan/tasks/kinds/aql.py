"""The inputs of a plan from the AQL tables."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.planning.requirements.specification import Specification
from qcplan.planning.standards.built_in import DEFAULT_STANDARD, FILES, standard_named
from qcplan.planning.standards.tables import SamplingTable
from qcplan.tasks.kinds.specification import Given, SpecificationInputs, kind_of, picked
from qcplan.tasks.request import input_
from qcplan.tasks.values import CLASS_AQL, FILE, FLAG, TEXT

_LIMITS = ("lower_limit", "upper_limit")
_MEASURING = (*_LIMITS, "unit", "sigma")
_READING = ("sheet", "encoding")


@lru_cache(maxsize=16)
def _read_once(file: SourceFile, **reading: Any) -> SamplingTable:
    """A product's table is used for each of its characteristics, at each lot size."""
    from qcplan.reading.sampling_tables.table_file import read_table

    return read_table(file, **reading)


@dataclass(frozen=True, kw_only=True)
class AQLInputs(SpecificationInputs):
    title = "The AQL tables, for an AQL and a lot size with no RQL"
    plan_name = "a plan from the AQL tables"
    shares: ClassVar[tuple[str, ...]] = ("aql", "lot_size", "c", "kind", *_MEASURING, *_READING)
    kinds: ClassVar[tuple[str, ...]] = ("single", "double")

    classes: tuple[tuple[str, float], ...] = input_(
        CLASS_AQL,
        "In place of `aql`: a class of defect, as major=2.5%. With critical=0, none is allowed.",
        repeatable=True,
    )
    level: str | None = input_(
        TEXT,
        "The inspection level. Z1.4 has S-1 to S-4 and I to III, and uses II by default. "
        "MIL-STD-414 has I to V, and uses IV.",
        "L",
    )
    inspection: str | None = input_(
        TEXT,
        "How strict the inspection is.",
        "HOW",
        choices=("normal", "tightened", "reduced"),
        default="normal",
    )
    standard: str | None = input_(
        TEXT, "Whose tables to use.", "NAME", choices=tuple(FILES), default=DEFAULT_STANDARD
    )
    table: Any = input_(FILE, "In place of `standard`: your own table, as CSV or a workbook.")
    count: str | None = input_(
        TEXT,
        "What to count. A unit can have several defects.",
        "WHAT",
        choices=("defectives", "defects"),
        default="defectives",
    )
    log: str | None = input_(FILE, "Take the inspection from this product's and supplier's lots.")
    allow_reduced: bool | None = input_(
        FLAG, "Production is steady, and reduced inspection is approved."
    )

    @classmethod
    def is_asked(cls, given: Given) -> bool:
        is_contract_line = "aql" in given and "lot_size" in given and not picked(given, "rql", "n")
        return is_contract_line or super().is_asked(given)

    @classmethod
    def lacking(cls, given: Given) -> list[str]:
        standard_named(given.get("standard", DEFAULT_STANDARD))
        needed: dict[str, tuple[str, ...]] = {
            "`aql` (or `classes`)": ("aql", "classes"),
            "`lot_size`": ("lot_size",),
        }
        if "table" in given:
            # Only the table can tell whether it needs an AQL.
            del needed["`aql` (or `classes`)"]
        if kind_of(given) == "variables" or "sigma" in given:
            needed["`lower_limit` (or `upper_limit`)"] = _LIMITS
        return [text for text, names in needed.items() if not picked(given, *names)]

    @classmethod
    def specification(cls, given: Given) -> Specification:
        from qcplan.planning.requirements.aql import AQLTest

        keywords = picked(given, "aql", *_MEASURING, *cls.inputs())
        if pairs := keywords.get("classes"):
            keywords["classes"] = dict(pairs)
            if len(keywords["classes"]) < len(pairs):
                raise InputError("Give each of the `classes` a name of its own.")
        if "table" in given:
            keywords["table"] = cls.own_table(given)
        elif idle := picked(given, *_READING):
            raise InputError(f"`{next(iter(idle))}` works only with `table`. Leave it out.")
        if (log := keywords.pop("log", None)) is not None:
            from qcplan.tasks.kinds.switching import history

            keywords["history"] = history(log, given.get("product"), given.get("supplier"))
        return AQLTest(**keywords, variables=kind_of(given) == "variables")

    @staticmethod
    def own_table(given: Given) -> SamplingTable:
        from qcplan.reading.sampling_tables.table_file import read_table

        source, reading = given["table"], picked(given, *_READING)
        if isinstance(source, SourceFile):
            return _read_once(source, **reading)
        return read_table(source, **reading)

    @classmethod
    def cautions(cls, given: Given) -> tuple[str, ...]:
        if "log" not in given:
            return ()
        from qcplan.tasks.kinds.switching import history_cautions

        return history_cautions(given["log"], given.get("product"), given.get("supplier"))

    @classmethod
    def settled(cls, given: Given, plan: Any) -> Given:
        inspection = plan.standard.inspection
        return {"log": None, "inspection": inspection} if "log" in given and inspection else {}

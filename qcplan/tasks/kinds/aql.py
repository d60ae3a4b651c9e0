"""The inputs of a plan from the AQL tables."""

from dataclasses import dataclass
from typing import Any, ClassVar

from qcplan.guards.errors import InputError
from qcplan.planning.requirements.specification import Specification
from qcplan.storage.output import as_path
from qcplan.tasks.kinds.specification import Given, SpecificationInputs, kind_of, picked
from qcplan.tasks.request import input_
from qcplan.tasks.values import CLASS_AQL, FILE, FLAG, TEXT

_LIMITS = ("lower_limit", "upper_limit")
_MEASURING = (*_LIMITS, "unit", "sigma")


@dataclass(frozen=True, kw_only=True)
class AQLInputs(SpecificationInputs):
    title = "The AQL tables, for an AQL and a lot size with no RQL"
    plan_name = "a plan from the AQL tables"
    shares: ClassVar[tuple[str, ...]] = ("aql", "lot_size", "c", "kind", *_MEASURING)
    kinds: ClassVar[tuple[str, ...]] = ("single", "double")

    classes: tuple[tuple[str, float], ...] = input_(
        CLASS_AQL,
        "In place of `aql`: a class of defect, as major=2.5%. With critical=0, none is allowed.",
        repeatable=True,
    )
    level: str | None = input_(
        TEXT,
        "The inspection level.",
        "L",
        choices=("S-1", "S-2", "S-3", "S-4", "I", "II", "III"),
        default="II",
    )
    inspection: str | None = input_(
        TEXT,
        "How strict the inspection is.",
        "HOW",
        choices=("normal", "tightened", "reduced"),
        default="normal",
    )
    standard: str | None = input_(
        TEXT, "Whose tables to use.", "NAME", choices=("z1.4", "iso2859-1"), default="z1.4"
    )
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
        needed: dict[str, tuple[str, ...]] = {
            "`aql` (or `classes`)": ("aql", "classes"),
            "`lot_size`": ("lot_size",),
        }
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
        if (log := keywords.pop("log", None)) is not None:
            from qcplan.tasks.kinds.switching import history

            keywords["history"] = history(log, given.get("product"), given.get("supplier"))
        return AQLTest(**keywords, variables=kind_of(given) == "variables")

    @classmethod
    def cautions(cls, given: Given) -> tuple[str, ...]:
        if "log" not in given or as_path(given["log"]).exists():
            return ()
        return (
            f"There was no lot log {given['log']} when this plan was designed for a first lot.",
        )

    @classmethod
    def settled(cls, given: Given, plan: Any) -> Given:
        inspection = plan.standard.inspection
        return {"log": None, "inspection": inspection} if "log" in given and inspection else {}

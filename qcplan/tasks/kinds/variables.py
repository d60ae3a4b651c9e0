"""The inputs of a variables plan."""

from dataclasses import dataclass
from typing import ClassVar

from qcplan.planning.requirements.specification import Specification
from qcplan.tasks.kinds.aql import AQLInputs
from qcplan.tasks.kinds.specification import RISKS, Given, SpecificationInputs, kind_of, picked
from qcplan.tasks.request import input_
from qcplan.tasks.values import NUMBER

_SHARES = ("aql", "rql", "reliability")


@dataclass(frozen=True, kw_only=True)
class VariablesInputs(SpecificationInputs):
    title = "Limits, where each unit is measured"
    plan_name = "a variables plan"
    shares: ClassVar[tuple[str, ...]] = (*RISKS, *_SHARES, "n", "kind", "unit", "lot_size")

    lower_limit: float | None = input_(NUMBER, "A unit below this is out of specification.")
    upper_limit: float | None = input_(NUMBER, "A unit above this is out of specification.")
    sigma: float | None = input_(NUMBER, "The lot's standard deviation, if it is known.", "S")
    k: float | None = input_(
        NUMBER, "With `n`: the acceptability constant of a plan that is given.", "K", label="k"
    )

    @staticmethod
    def is_named(given: Given) -> bool:
        """Tell whether the kind of plan that was asked for is a variables plan."""
        return kind_of(given) == "variables"

    @classmethod
    def is_asked(cls, given: Given) -> bool:
        if AQLInputs.is_asked(given) and not picked(given, "rql", "reliability", "k"):
            return False
        return cls.is_named(given) or super().is_asked(given)

    @classmethod
    def lacking(cls, given: Given) -> list[str]:
        has_limit = picked(given, "lower_limit", "upper_limit")
        needed = {"`n`": ["n"]}
        if "k" not in given:
            tables = "" if "n" in given else ", or `lot_size`, for the AQL tables"
            needed = {
                "`aql` (or `n`)": ["aql", "n"],
                f"`rql` (or `reliability`{tables})": ["rql", "reliability"],
            }
        shares = [text for text, names in needed.items() if not picked(given, *names)]
        return shares if has_limit else ["`lower_limit` (or `upper_limit`)", *shares]

    @classmethod
    def specification(cls, given: Given) -> Specification:
        from qcplan.planning.requirements.variables import VariablesTest

        return VariablesTest(**picked(given, *cls.inputs(), *_SHARES, "unit"))

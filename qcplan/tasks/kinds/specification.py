"""What a request for a plan asks of the inputs of one requirement."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from qcplan.planning.requirements.specification import Specification
from qcplan.tasks.request import Request

Given = Mapping[str, Any]
RISKS = ("consumer_risk", "confidence", "producer_risk")


@dataclass(frozen=True, kw_only=True)
class SpecificationInputs(Request):
    """The inputs of one sort of requirement. Its methods get all the request's values by name."""

    plan_name: ClassVar[str]
    shares: ClassVar[tuple[str, ...]]
    """The inputs of other classes that this requirement can also use, besides the labels."""
    kinds: ClassVar[tuple[str, ...]] = ()
    """The kinds of plan among which the page lets the user choose."""

    @classmethod
    def is_asked(cls, given: Given) -> bool:
        return any(name in given for name in cls.inputs())

    @classmethod
    def lacking(cls, given: Given) -> list[str]:
        """List the inputs that must still be given, each as a message names it."""
        raise NotImplementedError

    @classmethod
    def specification(cls, given: Given) -> Specification:
        raise NotImplementedError

    @classmethod
    def cautions(cls, given: Given) -> tuple[str, ...]:
        return ()

    @classmethod
    def settled(cls, given: Given, plan: Any) -> Given:
        """Return the inputs to change, so that the request gives this plan at any later time."""
        return {}


def picked(given: Given, *names: str) -> dict[str, Any]:
    return {name: given[name] for name in names if name in given}


def kind_of(given: Given) -> str:
    return str(given.get("kind", "")).strip().casefold()

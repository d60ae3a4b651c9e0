"""A requirement that has a type of plan of its own."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from qcplan.guards.errors import InputError
from qcplan.planning.requirements.record import Requirement


class Specification(ABC):
    @property
    @abstractmethod
    def plan_types(self) -> Mapping[str, str]:
        """For each `Kind` that this requirement can take, the module in `kinds` that designs it."""


def refuse_unused(asked: Requirement, plan: str, *names: str) -> None:
    """Refuse the arguments of `design` that a type of plan would ignore."""
    for name in names:
        if getattr(asked, name) not in (None, "binomial"):
            raise InputError(f"`{name}` has no place in {plan}. Leave it out.")

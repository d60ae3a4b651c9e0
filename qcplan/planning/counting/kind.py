"""The settings of a kind of plan that counts failures, and how it is searched for."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

from qcplan.guards.errors import InputError
from qcplan.planning.counting.goal import Goal
from qcplan.planning.counting.models import Binomial, Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.planning.requirements.record import Requirement


class Kind(ABC):
    name: ClassVar[str]
    inputs: ClassVar[Mapping[str, str]] = {}
    """This maps each input that belongs to this kind to the attribute that holds it."""
    needs_good_quality: ClassVar[bool] = False

    @classmethod
    def from_inputs(cls, values: Mapping[str, Any]) -> Self:
        return cls(**{to: values[f] for f, to in cls.inputs.items() if values.get(f) is not None})

    @abstractmethod
    def search(self, goal: Goal, c: int | None) -> Procedure:
        """Return the best procedure that meets the goal."""

    @abstractmethod
    def of_size(self, n: int, c: int, model: Model) -> Procedure:
        """Return the procedure whose first sample is `n`."""

    def given(self, n: int, c: int, model: Model) -> Procedure:
        """Check the numbers that a user chose, and return their procedure."""
        if c >= (units := self.counted_units(n)):
            raise InputError(f"`c={c}` would pass any {units} units. Give a smaller `c`.")
        if (procedure := self.of_size(n, c, model)).most_units > model.most_units:
            raise InputError(f"`n={n}` needs more units than the lot holds. Give a smaller one.")
        return procedure

    def quick_search(self, goal: Goal, c: int | None) -> Procedure:
        """Return the result of `search`, or the single plan where that search would be slow."""
        return self.search(goal, c)

    def check(self, asked: Requirement, model: Model) -> None:  # noqa: B027 - most refuse nothing
        """Refuse what this kind cannot do."""

    def counted_units(self, n: int) -> int:
        """Return how many of `n` units one acceptance number applies to."""
        return n

    def remedies(self, asked: Requirement, too_close: bool) -> list[str]:
        """List what the user can try if there is no plan."""
        finite = asked.lot_size and asked.model == Binomial.name
        return ["use `model='hypergeometric'`"] if finite else []

    def cautions(self, goal: Goal, procedure: Procedure) -> Iterable[str]:
        return ()

"""What a search must achieve: two qualities of lot, and a limit on the risk at each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure
from qcplan.wording.words import percent

# A risk this close above its limit differs from it by rounding alone.
TIE = 1 + 1e-12


@dataclass(frozen=True)
class Quality:
    """A lot's fraction defective, or several fractions if the lives are in doubt.

    Each row of `weights` is a scenario, such as a family. A risk is averaged within a scenario, and
    must hold in every scenario.
    """

    fractions: Array
    weights: Array
    levels: Array
    is_bad: bool

    @property
    def is_certain(self) -> bool:
        return len(self.fractions) == 1

    @property
    def p(self) -> float:
        """The fraction defective in the scenario that is hardest to tell from the other quality."""
        means = self.weights @ self.fractions
        return float(means.min() if self.is_bad else means.max())

    def greatest(self, chances: Array) -> Array:
        """Return the greatest chance of any scenario.

        The last axis of `chances` is the fractions.
        """
        return chances[..., 0] if self.is_certain else floats((chances @ self.weights.T).max(-1))

    def mean(self, values: Array) -> float:
        """Average the values over the fractions, with equal weight for every scenario."""
        return float(self.weights.mean(axis=0) @ values)


def quality(model: Model, fractions: Any, weights: Any = 1.0, *, bad: bool) -> Quality:
    fractions, weights = np.atleast_1d(floats(fractions)), np.atleast_2d(floats(weights))
    # Missed units help a bad lot to pass. A good lot must pass even if none is missed.
    fractions = fractions * model.detection if bad else fractions
    return Quality(fractions, weights, model.level(fractions, round_up=bad), bad)


def stacked(parts: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Join the fractions of all scenarios along one axis, with a row of weights for each."""
    sizes = [len(weights) for _, weights in parts]
    own = np.repeat(np.eye(len(parts)), sizes, axis=1)
    fractions, weights = (np.concatenate(each) for each in zip(*parts, strict=True))
    return fractions, own * weights


class NoPlan(InputError):
    """No plan meets the goal. The caller knows the test, and adds what to change."""

    def __init__(self, cause: str, *, too_close: bool) -> None:
        super().__init__(cause)
        self.too_close = too_close
        """Whether the two qualities are hard to tell apart, rather than failures too rare."""


@dataclass(frozen=True)
class Goal:
    model: Model
    bad: Quality
    consumer_limit: float
    good: Quality | None = None
    producer_limit: float = 0.05

    @property
    def most_failures(self) -> int:
        return (
            limits.ACCEPTANCE_NUMBER if self.bad.is_certain else limits.AVERAGED_ACCEPTANCE_NUMBER
        )

    def consumer_risk(self, procedure: Procedure) -> float:
        return float(self.bad.greatest(procedure.acceptance(self.bad.levels)))

    def producer_risk(self, procedure: Procedure) -> float:
        return (
            float(self.good.greatest(procedure.rejection(self.good.levels))) if self.good else 0.0
        )

    def protects_consumer(self, procedure: Procedure) -> bool:
        return self.consumer_risk(procedure) <= self.consumer_limit * TIE

    def protects_producer(self, procedure: Procedure) -> bool:
        return self.producer_risk(procedure) <= self.producer_limit * TIE

    def average_sample(self, procedure: Procedure, lot: Quality) -> float:
        if procedure.is_fixed:
            return float(procedure.most_units)
        return lot.mean(procedure.average_sample(lot.levels))

    def require_producer(self, procedure: Procedure, fixed: str) -> Procedure:
        """Refuse a procedure that misses the producer's limit.

        `fixed` names what the user fixed.
        """
        if not self.protects_producer(procedure):
            raise InputError(
                f"With {fixed}, the plan that protects the consumer rejects good lots "
                f"{percent(self.producer_risk(procedure))} of the time, above the limit of "
                f"{percent(self.producer_limit)}. Allow more failures, or leave out {fixed}."
            )
        return procedure

    def refuse_size(self, *, too_close: bool) -> NoReturn:
        lot, most = self.model.lot_size, self.model.most_units
        bound = f"the lot of {lot:,} holds" if lot == most else f"the limit of {most:,}"
        raise NoPlan(f"The plan needs more units than {bound}.", too_close=too_close)

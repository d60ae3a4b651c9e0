"""What the inspector does, and how it turns out for lots of known quality."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.recursion import Boundaries, Paths, paths


class Stage(NamedTuple):
    """Test `n` more units. `accept` and `reject` count all failures so far."""

    n: int
    accept: int | None
    """The lot is accepted at this many failures or fewer. None if the stage cannot accept."""
    reject: int


@dataclass(frozen=True)
class Procedure:
    """Stages under a sampling model. With `testers`, each tester must pass on its own."""

    boundaries: Boundaries
    model: Model
    testers: int = 1

    @property
    def most_units(self) -> int:
        return int(self.boundaries.units[-1])

    @property
    def _is_single(self) -> bool:
        return len(self.boundaries.units) == 1

    @property
    def is_fixed(self) -> bool:
        """Whether every lot takes the same number of units."""
        return self._is_single and not self.boundaries.unit_by_unit

    @cached_property
    def _paths(self) -> Paths:
        return paths(self.boundaries, self.model)

    def acceptance(self, levels: Array) -> Array:
        if not self._is_single:
            return self._paths.accepted(self.model, levels)[0]
        each = self.most_units // self.testers
        return floats(
            self.model.at_most(int(self.boundaries.accept[0]), each, levels) ** self.testers
        )

    def rejection(self, levels: Array) -> Array:
        if not self._is_single:
            return 1 - self.acceptance(levels)
        each = self.most_units // self.testers
        chance = self.model.more_than(int(self.boundaries.accept[0]), each, levels)
        return chance if self.testers == 1 else any_of(chance, self.testers)

    def average_sample(self, levels: Array) -> Array:
        if self.is_fixed:
            return np.full(levels.shape, float(self.most_units))
        return self._paths.average_sample(self.model, levels)

    def curtailed_sample(self, levels: Array) -> Array:
        """Return the average sample if inspection stops as soon as rejection is certain."""
        if self.testers > 1:
            return np.full(levels.shape, np.nan)
        if self._is_single:
            return self.model.units_until(
                self.boundaries.reject, self.most_units, levels, np.zeros(1), 0
            )
        return self._paths.curtailed_sample(self.model, levels)

    def untested(self, levels: Array, lot_size: int) -> Array:
        """Return how many units leave untested on average, if rejected lots are fully inspected."""
        if self._is_single:
            return self.acceptance(levels) * (lot_size - self.most_units)
        chance, tested = self._paths.accepted(self.model, levels)
        return floats(np.maximum(chance * lot_size - tested, 0.0))

    def outgoing(self, levels: Array, lot_size: int) -> Array:
        """Return the average outgoing quality, if rejected lots are fully inspected."""
        if not self.model.depletes_lot:
            return floats(levels * self.untested(levels, lot_size) / lot_size)
        n, c = int(self.boundaries.units[0]), int(self.boundaries.accept[0])
        left = np.zeros(levels.shape)
        if c >= 0 and n < lot_size:
            # Each defective goes out if the sample misses it, and the other units pass.
            others = replace(self.model, lot_size=lot_size - 1)
            left = levels * (1 - n / lot_size) * others.at_most(c, n, np.maximum(levels - 1, 0))
        if not self._is_single:
            left = left + self._paths.left_after_later_stages(self.model, levels)
        return floats(left / lot_size)

    @property
    def stages(self) -> tuple[Stage, ...]:
        steps, stages, before = self.boundaries, list[Stage](), Stage(0, None, 0)
        spans = pairwise([0, *steps.units.tolist()])
        for (start, end), accept, reject in zip(
            spans, steps.accept.tolist(), steps.reject.tolist(), strict=True
        ):
            stage = Stage(int(end - start), None if accept < 0 else int(accept), int(reject))
            if steps.unit_by_unit:
                stages += [Stage(1, before.accept, stage.reject)] * (stage.n - 1)
            stages.append(before := stage._replace(n=1) if steps.unit_by_unit else stage)
        return tuple(stages)


def any_of(chance: Array, tries: Any) -> Array:
    with np.errstate(divide="ignore"):
        return floats(-np.expm1(tries * np.log1p(-chance)))


def single(n: int, c: int, model: Model, testers: int = 1) -> Procedure:
    return Procedure(Boundaries(np.array([n]), np.array([c]), np.array([c + 1])), model, testers)


def procedure_of(stages: Iterable[Stage], model: Model, testers: int = 1) -> Procedure:
    """Build a procedure. Stages of one unit each are merged into runs, which is quicker."""
    rows = [(n, -1 if accept is None else accept, reject) for n, accept, reject in stages]
    sizes, accept, reject = np.array(rows, dtype=np.int64).T
    units = np.cumsum(sizes)
    if units[-1] > model.most_units:
        raise InputError(
            f"The plan tests up to {units[-1]:,} units, more than the {model.most_units:,} that "
            + ("the lot holds. Check `lot_size`." if model.lot_size else "qcplan allows.")
        )
    one_by_one = len(rows) > 1 and units[-1] == len(rows) and bool((np.diff(reject) >= 0).all())
    if not one_by_one or model.name == "poisson":
        return Procedure(Boundaries(units, accept, reject), model, testers)
    ends = (np.diff(accept, prepend=-1) != 0) | (np.diff(reject, append=-1) != 0)
    return Procedure(Boundaries(units[ends], accept[ends], reject[ends], True), model)


def checked_stages(stages: Iterable[tuple[int, int | None, int]]) -> tuple[Stage, ...]:
    """Refuse stages that an inspector could not carry out, naming the stage at fault."""
    checked, most = list[Stage](), limits.ACCEPTANCE_NUMBER
    fewest_failures = most_failures = 0
    for index, numbers in enumerate(checks.several(stages), start=1):
        if not isinstance(numbers, Stage) and len(numbers := checks.several(numbers)) != 3:
            raise InputError(f"Stage {index} of `stages` must be (n, accept, reject).")
        n, accept, reject = numbers
        if fewest_failures > most_failures:
            raise InputError(
                f"Stage {index} cannot be reached: every lot is decided by stage {index - 1}. "
                "Leave it out, or widen the gap between the earlier accept and reject numbers."
            )
        stage = Stage(
            checks.whole(n, f"Stage {index}'s sample", 1, limits.SAMPLE_SIZE),
            None if accept is None else checks.whole(accept, f"Stage {index}'s accept", 0, most),
            checks.whole(reject, f"Stage {index}'s reject", 1, most + 1),
        )
        accepted = -1 if stage.accept is None else stage.accept
        if stage.reject <= accepted:
            raise InputError(
                f"Stage {index} accepts at {accepted} failures but rejects at {stage.reject}. "
                "The reject number must be the greater."
            )
        fewest_failures = max(fewest_failures, accepted + 1)
        most_failures = min(most_failures + stage.n, stage.reject - 1)
        checked.append(stage)
    if not 0 < len(checked) <= limits.STAGES:
        raise InputError(f"A plan has from 1 to {limits.STAGES:,} stages, not {len(checked):,}.")
    if checked[-1].accept != checked[-1].reject - 1:
        raise InputError(
            f"The last stage, stage {len(checked)}, does not decide every lot. "
            "Make its reject number one more than its accept number."
        )
    return tuple(checked)

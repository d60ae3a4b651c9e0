"""How a run of lots of one quality fares under the switching rules, in the long run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from qcplan.numerics.arrays import Array, floats
from qcplan.planning.counting.models import Model
from qcplan.planning.counting.procedure import Procedure, Stage, procedure_of
from qcplan.planning.standards.switching import OUTCOMES, Standing
from qcplan.planning.standards.tables import REDUCED


def lenient(stages: Sequence[Stage]) -> tuple[Stage, ...]:
    """Return the stages as they decide the lot. A last count between the two numbers accepts it."""
    return (*stages[:-1], stages[-1]._replace(accept=stages[-1].reject - 1))


def _strict(stages: Sequence[Stage], model: Model) -> Procedure:
    last = stages[-1]
    return procedure_of((*stages[:-1], last._replace(reject=(last.accept or 0) + 1)), model)


@dataclass(frozen=True)
class Scheme:
    plans: Mapping[str, tuple[Stage, ...]]
    """The stages under each inspection. Reduced inspection is there only if it is approved."""

    def long_run(self, model: Model, p: Array) -> tuple[Array, Array]:
        """Return the share of lots accepted, and the average sample, in a long run of lots.

        A series that is discontinued is taken to be resumed at once.
        """
        chances, samples, levels = {}, {}, model.level(p)
        for name, stages in self.plans.items():
            procedure = procedure_of(lenient(stages), model)
            accepted, passed = (
                way.acceptance(levels) for way in (procedure, _strict(stages, model))
            )
            chances[name] = passed, accepted - passed, 1 - accepted
            samples[name] = procedure.average_sample(levels)
        states, moves = [Standing()], []
        for source, state in enumerate(states):
            for outcome, chance in zip(OUTCOMES, chances[state.inspection], strict=True):
                target = state.after(outcome).resumed().approved(REDUCED in self.plans)
                if target not in states:
                    states.append(target)
                moves.append((states.index(target), source, chance))
        # In the Markov chain's steady state, as much flows into each state as out of it.
        flows = np.tile(-np.eye(len(states)), (len(p), 1, 1))
        for to, source, chance in moves:
            flows[:, to, source] += chance
        flows[:, 0] = 1
        shares = np.linalg.solve(flows, np.eye(len(states))[0]).T
        accepting = floats([1 - chances[state.inspection][-1] for state in states])
        units = floats([samples[state.inspection] for state in states])
        return np.clip((shares * accepting).sum(axis=0), 0, 1), (shares * units).sum(axis=0)

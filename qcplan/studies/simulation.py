"""Run a study, in this process or on any executor."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.studies.chunks import Chunk, chunk_size, chunks, run_chunk
from qcplan.studies.contenders import contenders
from qcplan.studies.error_sums import ErrorSums
from qcplan.studies.findings import Findings, StudyRow, Winner
from qcplan.studies.quantities import quantities
from qcplan.studies.study import Study
from qcplan.studies.system import idle_warnings
from qcplan.values import notebook
from qcplan.wording.words import counted, number

Work = Callable[[Chunk], ErrorSums]
# Chunks that wait their turn: enough to keep every core busy, and few enough to save memory.
_QUEUED = max(16, 4 * (os.cpu_count() or 1))
# A fit has a fixed cost, about that of this many more lifetimes.
_FIXED_COST = 200
# A trial this long is timed well enough.
_TRIAL_SECONDS = 0.5


@dataclass(frozen=True)
class Simulation(notebook.Shown):
    """What `simulate` returns."""

    study: Study
    rows: tuple[StudyRow, ...]
    winners: tuple[Winner, ...]
    """One for each sample size and quantity at which two estimators could be compared."""
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        samples = f"{self.study.replicates:,} samples of each size from {self.study.distribution!r}"
        return f"<Simulation of {samples}: {counted(len(self.rows), 'row')}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw the first quantity's MSE on matplotlib axes, or on new ones, and return them."""
        return notebook.plot(self, ax)


def simulate(
    study: Study,
    *,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """Run a simulation study, and compare the errors of its estimators.

    Parameters
    ----------
    study : Study
        What to simulate. Its seed alone fixes the numbers, whatever the executor.
    executor : concurrent.futures.Executor, optional
        Runs the work in parallel. By default it runs in this process.
    progress : function, optional
        It is called with the number of samples done, and their total.

    Returns
    -------
    Simulation
        Its `rows` have the bias and MSE of each estimator for each quantity and sample size.
        Its `winners` name the estimators that are clearly best.

    Examples
    --------
    The MSE of the mean of 10 exponential lives is a tenth of the squared scale:

    >>> study = qcplan.Study(qcplan.family("exponential")(scale=1), sizes=[10])
    >>> row = qcplan.simulate(study).rows[0]
    >>> row.method, row.quantity, round(row.mse, 1)
    ('mle', 'scale', 0.1)
    """
    if not isinstance(study, Study):
        raise InputError(
            f"`study` must be a Study, such as Study(distribution), not {study!r:.60}."
        )
    rivals, wanted = contenders(study), quantities(study)
    _refuse_if_large(len(study.sizes), len(rivals), len(wanted))
    work = partial(run_chunk, study, wanted)
    _refuse_if_slow(study, work)
    totals: dict[int, ErrorSums] = {}
    done, total = 0, study.replicates * len(study.sizes)
    for chunk, sums in _in_order(work, chunks(study), executor):
        totals[chunk.n] = totals[chunk.n] + sums if chunk.number else sums
        done += chunk.replicates
        if progress:
            progress(done, total)
    found = Findings(rivals, wanted, study.replicates, totals)
    with np.errstate(all="ignore"):
        warnings = (*study.distribution.warnings(), *idle_warnings(study.system), *found.warnings())
        return Simulation(study, tuple(found.rows()), tuple(found.winners()), warnings)


def _in_order(
    work: Work, todo: Iterable[Chunk], executor: Executor | None
) -> Iterator[tuple[Chunk, ErrorSums]]:
    """Yield results in the order of submission, because a sum of floats depends on its order."""
    if executor is None:
        yield from ((chunk, work(chunk)) for chunk in todo)
        return
    running = deque[tuple[Chunk, Future[ErrorSums]]]()
    try:
        for chunk in todo:
            running.append((chunk, executor.submit(work, chunk)))
            if len(running) >= _QUEUED:
                oldest, future = running.popleft()
                yield oldest, future.result()
        while running:
            oldest, future = running.popleft()
            yield oldest, future.result()
    except Exception as error:
        # Python 3.11 trips over cancelled futures in a broken pool, as Ctrl-C also leaves it.
        if not isinstance(error, BrokenExecutor):
            for _, future in running:
                future.cancel()
        raise


def _refuse_if_large(sizes: int, rivals: int, wanted: int) -> None:
    for count, most, noun in (
        (rivals, limits.STUDY_ESTIMATORS, "estimators"),
        (rivals * wanted, limits.STUDY_ROWS_A_SIZE, "rows for each sample size"),
        (sizes * rivals * wanted, limits.TABLE_ROWS, "rows"),
    ):
        if count > most:
            raise InputError(
                f"This study has {count:,} {noun}, and the limit is {most:,}. Split it: "
                "with the same `seed`, the parts see the same samples."
            )


def _refuse_if_slow(study: Study, work: Work) -> None:
    """Refuse a study that would take too long.

    It times ever larger trials of the largest sample size, because fixed costs make a small trial
    look slow.
    """
    n, trial = study.sizes[-1], 2
    samples = study.replicates * sum(size + _FIXED_COST for size in study.sizes) / (n + _FIXED_COST)
    while True:
        started = time.thread_time()
        work(Chunk(n, 0, trial))
        seconds = time.thread_time() - started
        hours = seconds / trial * samples / 3600
        if hours <= limits.STUDY_HOURS:
            return
        if seconds > _TRIAL_SECONDS or trial >= chunk_size(n):
            raise InputError(
                f"This study would take about {number(hours, 2)} hours of one core, and the limit "
                f"is {limits.STUDY_HOURS}. Lower `replicates`, or drop a slow method or "
                "sample size."
            )
        trial = min(4 * trial, chunk_size(n))

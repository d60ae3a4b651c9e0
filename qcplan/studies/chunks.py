"""A study's unit of work: some replicates of one sample size, drawn, fitted and summed."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from qcplan.fitting.methods import estimate_in_parts
from qcplan.lifetimes.batch import Batch, right_censored
from qcplan.numerics.arrays import Array
from qcplan.studies.contenders import contenders
from qcplan.studies.error_sums import ErrorSums
from qcplan.studies.quantities import Quantity, errors
from qcplan.studies.study import Study

# These fix which samples a seed gives: changing them changes every published study.
_MOST_REPLICATES, _MOST_LIFETIMES = 2000, 200_000


@dataclass(frozen=True)
class Chunk:
    n: int
    number: int
    replicates: int


def chunk_size(n: int) -> int:
    return min(_MOST_REPLICATES, _MOST_LIFETIMES // n)


def chunks(study: Study) -> Iterator[Chunk]:
    for n in study.sizes:
        size = chunk_size(n)
        for number, first in enumerate(range(0, study.replicates, size)):
            yield Chunk(n, number, min(size, study.replicates - first))


def run_chunk(study: Study, wanted: tuple[Quantity, ...], chunk: Chunk) -> ErrorSums:
    rng = np.random.default_rng(
        np.random.SeedSequence(study.seed, spawn_key=(chunk.n, chunk.number))
    )
    rivals = contenders(study)
    missed = np.full((len(rivals), len(wanted), chunk.replicates), np.nan)
    with np.errstate(all="ignore"):
        batch = _censored(study, study.distribution.sample((chunk.replicates, chunk.n), rng))
        # A life that overflows spoils its sample, which counts as a failed fit.
        usable = np.flatnonzero(np.isfinite(batch.failure_times).all(axis=1))
        if len(usable) < len(batch):
            batch = batch[usable]
        for own, rival in zip(missed, rivals, strict=True):
            problem = replace(rival.problem, data=batch)
            for rows, estimates in estimate_in_parts(rival.method, problem):
                own[:, usable[rows]] = errors(study, wanted, problem.known, estimates)
        return ErrorSums.of(missed)


def _censored(study: Study, lives: Array) -> Batch:
    samples, n = lives.shape
    if study.censor_time is not None:
        stop = np.full((samples, 1), study.censor_time)
        failures = n - (lives > stop).sum(axis=1, keepdims=True)
        early = np.sort(lives, axis=1)[:, : max(failures.max(), 1)]
        counts = (early <= stop).astype(float)
        return right_censored(np.minimum(early, stop), counts, stop, (n - failures).astype(float))
    if study.censor_count is not None and study.censor_count < n:
        early = np.sort(lives, axis=1)[:, : study.censor_count]
        survivors = np.full((samples, 1), float(n - study.censor_count))
        return right_censored(early, None, early[:, -1:], survivors)
    return right_censored(lives)

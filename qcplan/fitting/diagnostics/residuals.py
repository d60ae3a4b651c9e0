"""Convert data with late entry to the ordinary sample that they stand for under the fit."""

from dataclasses import replace

import numpy as np

from qcplan.lifetimes.batch import Batch, with_times
from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array


def seen_from_new(member: Distribution, data: Batch) -> Batch:
    """Each time becomes the age by which a new unit meets as much hazard as was observed.

    If `member` is true, these ages are an ordinary censored sample of it (Cox and Snell, 1968).
    """
    if (entries := data.entries) is None:
        return data

    def age(times: Array, kind: int) -> Array:
        gained = member.log_reliability(times) - member.log_reliability(entries[kind])
        # A failure at entry, or far out in the tail, must still have a time that can be fitted.
        failed = np.clip(-np.expm1(gained), np.finfo(float).eps, 1 - np.finfo(float).eps)
        return np.where(entries[kind] > 0, member.quantile(failed), times)

    moved = with_times(replace(data, entries=None), age)
    unseen = data.interval_starts == entries[2]
    return replace(moved, interval_starts=np.where(unseen, 0.0, moved.interval_starts))

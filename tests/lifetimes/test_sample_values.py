import numpy as np
import pytest

from qcplan.guards.errors import InputError
from qcplan.lifetimes.batch import batch_of
from qcplan.lifetimes.sample import Sample


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([],), "no lifetimes"),
        (([1, -2],), "Row 2 has the time -2"),
        (([1, np.nan],), "Row 2 has the time nan"),
        (([np.inf],), "Row 1 has the time inf"),
        ((["soon"],), "must be numbers"),
        (([[1, 2]],), "flat list"),
        ((5,), "flat list"),
        ((np.array([3], dtype="timedelta64[h]"),), "durations"),
        ((np.ma.array([1.0, 2.0], mask=[0, 1]),), "masked"),
        (([1, 2], [True]), "one True or False for each"),
        (([1, 2], [1, 2]), "one True or False for each"),
        (([1, 2], ["F", "S"]), "one True or False for each"),
        (([1, 2], None, [1]), "differ in length"),
        (([1, 2], None, [1, 0]), "Row 2 has the count 0"),
        (([1, 2], None, [1.5, 1]), "Row 1 has the count 1.5"),
        (([1, 2], None, [1e12, 1]), "add up to more"),
    ],
)
def test_unusable_lifetimes_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Sample.of(*arguments)


def test_an_interval_cannot_end_before_it_starts():
    with pytest.raises(InputError, match="Row 1 has the end time 1"):
        Sample([2], [1], [1])


def test_rows_are_counted_and_sorted_by_kind():
    sample = Sample([5, 7, 0, 2], [5, np.inf, 3, 4], [1, 10, 2, 3])
    assert sample.summary == "6 failures (5 known only to an interval) and 10 survivors"
    batch = batch_of(sample.scaled(2))
    assert (batch.failure_times.tolist(), batch.survivor_times.tolist()) == ([[10]], [[14]])
    assert (batch.interval_starts.tolist(), batch.interval_ends.tolist()) == ([[0, 4]], [[6, 8]])


def test_a_sample_keeps_its_own_unchangeable_copy():
    times = np.array([1.0, 2.0])
    sample = Sample.of(times)
    times[0] = 9
    assert sample.start.tolist() == [1, 2]
    with pytest.raises(ValueError, match="read-only"):
        sample.start[0] = 9

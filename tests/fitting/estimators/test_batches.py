"""A batch gives what its samples give when fitted singly."""

import numpy as np
from pytest import approx

from fitting.fitting_cases import (
    BUILT_IN,
    COMPLETE_ONLY,
    FAMILY,
    TWO_SHAPES,
    each_method,
    enough_counts,
    random_times,
    typical_times,
)
from qcplan.fitting.fit import fit
from qcplan.fitting.methods import estimate_in_parts, method_named
from qcplan.lifetimes.batch import right_censored
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.sample import Sample


def in_batch(name, method, data):
    known = FAMILY[name]()
    table = np.full((len(data), len(known.unknown)), np.nan)
    for rows, estimates in estimate_in_parts(method_named(known, method), Problem(known, data)):
        table[rows] = np.transpose([estimates.params[key] for key in known.unknown])
    return table


def singly(name, method, sample):
    result = fit(sample, FAMILY[name], method)
    return [result.distribution.params[key] for key in result.known.unknown]


def tolerance(name, method):
    """A batch's posterior is integrated on a coarser grid."""
    if method == "bayes":
        return 0.03 if name in TWO_SHAPES else 1e-3
    return 1e-4 if method == "lindley" else 1e-5


@each_method()
def test_complete_samples_with_counts(name, method):
    times = np.array([typical_times(name, 12, seed)[::-1] * 10.0**seed for seed in range(2)])
    counts = np.array([[1], [2]]) * enough_counts(name, 12)
    table = in_batch(name, method, right_censored(times, counts))
    expected = singly(name, method, Sample.of(times[1], counts=counts[1]))
    assert table[1] == approx(expected, rel=tolerance(name, method))


@each_method(BUILT_IN, without=COMPLETE_ONLY)
def test_padded_samples_with_one_that_has_no_failures(name, method):
    times = random_times(name, (3, 30), np.random.default_rng(1))
    stops = np.array([[np.median(times)], [times.min() / 2], [np.quantile(times, 0.8)]])
    failed = times <= stops
    data = right_censored(times, failed * 1.0, stops, (~failed).sum(axis=1, keepdims=True) * 1.0)
    table = in_batch(name, method, data)
    assert np.isnan(table[1]).all()
    for row in (0, 2):
        expected = singly(name, method, Sample.of(np.minimum(times, stops)[row], failed[row]))
        assert table[row] == approx(expected, rel=tolerance(name, method))


def test_parts_cover_a_large_batch_in_order():
    times = np.random.default_rng(2).exponential(size=(9000, 20))
    table = in_batch("exponential", "mle", right_censored(times))
    assert table[:, 0] == approx(times.mean(axis=1), rel=1e-12)

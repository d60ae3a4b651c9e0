"""The built-in families' own ways to the maximum of the likelihood."""

import pickle

import numpy as np
import pytest
from scipy import stats

from fitting.fitting_cases import BEARING_TIMES, FAMILY, TRUTH, random_times
from fitting.fitting_oracle import gain_nearby, loglik
from qcplan import FitError, InputError, Sample, fit
from qcplan.plugin import Parameter
from qcplan_distributions import Lognormal

BY_SCIPY = {
    "normal": lambda t: stats.norm.fit(t),
    "lognormal": lambda t: stats.lognorm.fit(t, floc=0)[::2],
    "gamma": lambda t: stats.gamma.fit(t, floc=0)[::2],
    "exponential": lambda t: stats.expon.fit(t, floc=0)[1:],
    "rayleigh": lambda t: stats.rayleigh.fit(t, floc=0)[::-1],
}


@pytest.mark.parametrize("name", BY_SCIPY)
@pytest.mark.parametrize("power", [0.1, 1, 6])
def test_a_complete_sample_has_scipys_estimates_by_either_way(name, power):
    times = BEARING_TIMES**power
    quick, full = fit(times, name), fit(Sample.of(times), name)
    for result in (quick, full):
        found = tuple(result.distribution.params.values())
        assert found == pytest.approx(BY_SCIPY[name](times), rel=1e-7)
    assert (quick.intervals, quick.warnings) == (full.intervals, full.warnings)


def test_a_quick_fit_keeps_its_own_copy_of_the_times():
    times = BEARING_TIMES.copy()
    result = pickle.loads(pickle.dumps(fit(times, "lognormal")))
    kept = fit(times, "lognormal")
    times[:] = 1
    assert list(kept.sample.start) == list(result.sample.start) == list(BEARING_TIMES)


@pytest.mark.parametrize(
    ("times", "error"),
    [([5, 5, 5], FitError), ([0, 1, 2], FitError), ([1, np.nan], InputError), ([], InputError)],
)
def test_a_quick_fit_refuses_what_any_other_does(times, error):
    with pytest.raises(error):
        fit(times, "lognormal")


@pytest.mark.parametrize("name", ["normal", "lognormal", "gamma"])
@pytest.mark.parametrize("longest", [0.7, 1.5, 4])
def test_a_censored_sample_has_its_peak_and_its_observed_information(name, longest):
    rng = np.random.default_rng(3)
    lives = random_times(name, 80, rng)
    stops = np.median(lives) * longest * rng.uniform(0.3, 1.3, 80)
    sample = Sample.of(np.minimum(lives, stops), lives < stops, rng.integers(1, 4, 80))
    result = fit(sample, name)
    best = result.distribution.params
    assert gain_nearby(name, "mle", sample, best, [*TRUTH[name]]) < 1e-12
    steps = np.diag([*best.values()]) * 1e-4

    def height(move):
        return loglik(name, dict(zip(best, np.add([*best.values()], move), strict=True)), sample)

    bends = [
        [height(a - b) + height(b - a) - height(a + b) - height(-a - b) for a in steps]
        for b in steps
    ]
    errors = np.sqrt(np.diag(4 * steps @ np.linalg.inv(bends) @ steps))
    assert [*result.standard_errors.values()] == pytest.approx(errors, rel=1e-3)


def test_a_subclass_with_another_cdf_inherits_no_short_cut():
    class Late(Lognormal):
        parameters = (*FAMILY["lognormal"].parameters, Parameter("location", default=10))

        def earliest(self):
            return self.location

        def log_pdf(self, t):
            return stats.lognorm.logpdf(t, self.shape, self.location, self.scale)

    expected = np.log(BEARING_TIMES - 10).std()
    assert fit(BEARING_TIMES, Late).distribution.shape == pytest.approx(expected, rel=1e-5)

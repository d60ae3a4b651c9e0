"""The public accelerated tests, and their likelihood written again with scipy.stats."""

from dataclasses import replace

import numpy as np

from fitting.fitting_oracle import loglik, scipy_value
from harness import DATA
from qcplan import Sample


def _read(name):
    times, failed, counts, stress = np.loadtxt(DATA / name, delimiter=",", skiprows=1).T
    return replace(Sample.of(times, failed, counts), stress=stress)


DEVICE_A, MOTORETTES = _read("device_a.csv"), _read("motorettes.csv")
FLUID = _read("insulating_fluid.csv")
X = {"arrhenius": lambda celsius: 11604.518 / (celsius + 273.15), "power": lambda s: -np.log(s)}


def rows(sample, chosen):
    columns = {name: getattr(sample, name) for name in ("start", "end", "counts", "entry")}
    return Sample(**{name: c[chosen] for name, c in columns.items() if c is not None})


def entered_loglik(name, params, sample):
    """Each unit's usual term, divided by its reliability at entry."""
    total = loglik(name, params, sample)
    if sample.entry is None:
        return total
    late = sample.entry > 0
    params = {key: np.asarray(value)[..., None] for key, value in params.items()}
    return total - scipy_value(name, params, "logsf", sample.entry[late]) @ sample.counts[late]


def stress_loglik(name, params, slope, sample, law, use):
    """The scale in `params` is that at the use stress."""
    total = 0.0
    for stress in np.unique(sample.stress):
        scale = params["scale"] * np.exp(slope * (X[law](stress) - X[law](use)))
        level = rows(sample, sample.stress == stress)
        total = total + entered_loglik(name, {**params, "scale": scale}, level)
    return total

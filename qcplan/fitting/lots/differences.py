"""How much the past lots differ, beyond what chance alone would make them differ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc

from qcplan.fitting.lots.estimates import SIGNIFICANT
from qcplan.fitting.lots.scales import LotBatch, Scales, Unknowns, log_of_sum
from qcplan.numerics.arrays import Array, floats
from qcplan.numerics.newton import maximise

# The trapezoid rule for a standard normal.
_NODES = np.linspace(-4.5, 4.5, 13)
# Both searches start near their peaks.
_ITERATIONS = 40


@dataclass(frozen=True)
class Differences:
    variation: float
    """The standard deviation of log life between lots."""
    p_value: float
    """The chance that lots of one scale would look so different."""
    positions: Array
    """Each lot's expected position, given the other lots too.

    A small lot's own estimate is mostly chance, and would make the lots seem far apart.
    """

    @property
    def is_significant(self) -> bool:
        return self.p_value < SIGNIFICANT


def differences(
    batches: Sequence[LotBatch], shared: Unknowns, own: Scales, freedom: float
) -> Differences:
    """Take the lots' positions as normal, and fit that law by restricted maximum likelihood.

    `own` holds flat arrays by lot number, and has `found` false for a lot with no failure. Such a
    lot counts here too. `shared` is one point, whose shapes rest on `freedom` degrees of freedom.
    """
    positions, errors = own.positions[own.found], own.errors[own.found]
    centre, unit = positions.mean(), np.sqrt(positions.var() + np.mean(errors**2))

    def log_likelihood(nodes: Array) -> Array:
        logs = np.zeros(nodes.shape)
        each = {name: np.repeat(value, nodes.shape[1]) for name, value in shared.items()}
        for batch in batches:
            logs[batch.numbers] = batch.log_likelihood(each, nodes[batch.numbers])
        return logs

    def weighed(mean: Array, sd: Array) -> tuple[Array, Array]:
        """Return nodes (lots, points, nodes) where each lot's integrand lies, and log weights."""
        precision = np.where(own.found, own.errors**-2, 0.0)[:, None]
        distance = np.where(own.found[:, None], own.positions[:, None] - mean, 0.0)
        narrowing = 1 / (1 + precision * sd**2)
        middle = distance * precision * sd * narrowing
        scores = middle[..., None] + np.sqrt(narrowing)[..., None] * _NODES
        nodes = mean[:, None] + sd[:, None] * scores
        return nodes, log_likelihood(nodes) + (np.log(narrowing)[..., None] - scores**2) / 2

    def restricted(points: Array) -> Array:
        mean, sd = centre + unit * points[:, 0], unit * points[:, 1]
        information = (1 / (errors[:, None] ** 2 + sd**2)).sum(axis=0)
        return floats(log_of_sum(weighed(mean, sd)[1]).sum(axis=0) - np.log(information) / 2)

    def common(points: Array) -> Array:
        nodes = np.tile(centre + unit * points, (len(own.found), 1, 1))
        return floats(log_likelihood(nodes).sum(axis=0)[:, 0])

    with np.errstate(all="ignore"):
        (shift, spread), _ = _highest(restricted, [0.0, 0.7])
        nodes, logs = weighed(floats([centre + unit * shift]), floats([unit * spread]))
        expected = (nodes * np.exp(logs - log_of_sum(logs)[..., None])).sum(axis=-1)[:, 0]
        # A lot with no scale of its own reaches a likelihood of 1, at one end of the line.
        apart = log_likelihood(np.nan_to_num(own.positions)[:, None, None])[own.found].sum()
        deviance = max(2 * (apart - _highest(common, [0.0])[1]), 0.0)
    others = len(own.found) - 1
    p_value = fdtrc(others, freedom, deviance / others) if shared else chdtrc(others, deviance)
    variation = abs(unit * spread) * own.log_life_rates[own.found].mean()
    return Differences(float(variation), float(p_value), expected)


def _highest(function: Callable[[Array], Array], start: list[float]) -> tuple[Array, float]:
    """Return the highest point that a search meets, and its value. A level top will do."""
    best, top = floats(start), -np.inf

    def watched(points: Array, _: Array) -> Array:
        nonlocal best, top
        values = np.nan_to_num(function(points[0]), nan=-np.inf, neginf=-np.inf)
        if values.max() > top:
            best, top = points[0, values.argmax()].copy(), float(values.max())
        return floats(values[None])

    maximise(watched, best[None], np.eye(len(start))[None] / 4, iterations=_ITERATIONS)
    return best, top

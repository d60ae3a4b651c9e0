"""A family that borrows its functions from scipy.stats."""

from typing import Any, ClassVar

import numpy as np

from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats


class ScipyDistribution(Distribution):
    """Set `source` to a continuous scipy.stats distribution, such as `scipy.stats.fisk`.

    The parameters `location` and `scale` are scipy's `loc` and `scale`. The others are its
    shape arguments, in scipy's order and under any names.
    """

    source: ClassVar[Any]

    def _call(self, function: str, *argument: Array) -> Array:
        values = {item.name: getattr(self, item.name) for item in self.parameters}
        placing = {"loc": values.pop("location", 0.0), "scale": values.pop("scale", 1.0)}
        return floats(getattr(self.source, function)(*argument, *values.values(), **placing))

    def _mended(self, logs: Array, t: Array) -> Array:
        """Some of scipy's logs are NaN far out in a tail, where they should have underflowed."""
        if not np.isnan(logs).any():
            return logs
        failed = self._call("cdf", t)
        return np.where(np.isnan(logs) & ((failed == 0) | (failed == 1)), -np.inf, logs)

    def earliest(self) -> Any:
        return self._call("support")[0]

    def cdf(self, t: Array) -> Array:
        return self._call("cdf", t)

    def log_reliability(self, t: Array) -> Array:
        failed = self._call("cdf", t)
        logs = np.where(failed < 0.5, np.log1p(-failed), self._call("logsf", t))
        return self._mended(logs, t)

    def log_pdf(self, t: Array) -> Array:
        return self._mended(self._call("logpdf", t), t)

    def quantile(self, p: Array) -> Array:
        return self._call("ppf", p)

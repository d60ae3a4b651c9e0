"""A family that borrows its functions from scipy.stats."""

from typing import Any, ClassVar

import numpy as np

from qcplan.lifetimes.distribution import Distribution
from qcplan.numerics.arrays import Array, floats


class ScipyDistribution(Distribution):
    """The base class of a family that takes its functions from scipy.stats.

    Set `source` to a continuous scipy.stats distribution. The parameters `location` and `scale`
    are scipy's `loc` and `scale`. The others are its shape arguments, in scipy's order and under
    any names.

    Examples
    --------
    >>> import scipy.stats
    >>> from qcplan.plugin import Parameter
    >>> class LogLogistic(ScipyDistribution):
    ...     name = "loglogistic"
    ...     parameters = (Parameter("shape"), Parameter("scale"))
    ...     source = scipy.stats.fisk
    >>> float(LogLogistic(shape=3, scale=1000).cdf(1000))  # The scale is the median.
    0.5
    """

    source: ClassVar[Any]

    def _call(self, function: str, *argument: Array) -> Array:
        values = {item.name: getattr(self, item.name) for item in self.parameters}
        placing = {"loc": values.pop("location", 0.0), "scale": values.pop("scale", 1.0)}
        return floats(getattr(self.source, function)(*argument, *values.values(), **placing))

    def _mended(self, logs: Array, t: Array) -> Array:
        """Replace the NaN that scipy gives for some logs far out in a tail by -inf."""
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

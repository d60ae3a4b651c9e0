"""The built-in lifetime families. qcplan loads them in the same way as any other plugin."""

from qcplan_distributions.exponential import Exponential
from qcplan_distributions.gamma import Gamma
from qcplan_distributions.ge import GeneralizedExponential
from qcplan_distributions.lognormal import Lognormal
from qcplan_distributions.normal import Normal
from qcplan_distributions.rayleigh import Rayleigh
from qcplan_distributions.weibull import Weibull

__all__ = [
    "Exponential",
    "Gamma",
    "GeneralizedExponential",
    "Lognormal",
    "Normal",
    "Rayleigh",
    "Weibull",
]

"""The consumer's risk of a plan when one of its assumptions fails."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields

from qcplan.values.plain import NOT_IN_JSON

# The failures that are tried. Each is small enough to go unnoticed in a factory.
SKEW, SIGMA_FACTOR, DETECTION = 0.5, 1.2, 0.9


@dataclass(frozen=True)
class Sensitivity:
    """Each field is the consumer's risk in one case. It is None where the case does not apply."""

    skew: float | None = None
    """The measurements have a skewness of `SKEW`, with their long tail toward a limit."""
    sigma: float | None = None
    """The lot's standard deviation is `SIGMA_FACTOR` times the one that was given."""
    detection: float | None = None
    """The inspection finds only the share `DETECTION` of the bad units."""
    any_distribution: float | None = None
    """The lives may follow any distribution that has the specified life. This is an upper bound."""
    second_submission: float | None = None
    """A rejected lot is submitted once more, unchanged."""
    stated: float | None = field(default=None, metadata=NOT_IN_JSON)
    """The consumer's risk when every assumption holds."""


def at_either_try(risk: float) -> float:
    """Return the chance that a lot passes at its first try, or else at a second."""
    return risk * (2 - risk)


def worst_of(several: Iterable[Sensitivity]) -> Sensitivity:
    """Return the greatest risk in each case, over several classes of defect or lot sizes."""
    rows = [vars(each) for each in several]
    return Sensitivity(
        **{
            case.name: max(
                (row[case.name] for row in rows if row[case.name] is not None), default=None
            )
            for case in fields(Sensitivity)
        }
    )

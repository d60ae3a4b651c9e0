"""What a fit's user must be told when the past lifetimes come from several lots."""

from collections.abc import Iterator

from qcplan.fitting.lots.inference import LotInference
from qcplan.lifetimes.priors import Prior
from qcplan.wording.words import counted, percent


def about_forced_pooling(lots: int, reason: str) -> str:
    """Return the warning for lots that could not be fitted apart. `reason` is a sentence."""
    return (
        f"{reason} So the {lots:,} lots were pooled, as if they had one scale. If they differ, "
        "lives seem to scatter more than they do within a lot, and a test that is shorter than "
        "the life can accept bad lots several times as often as stated. Add a lot with several "
        "failures, or test for exactly the life at the stress of use."
    )


def about_pooling(apart: LotInference) -> Iterator[str]:
    """Yield the warning for a pooled fit, if its lots differ."""
    if (found := apart.summary).differ:
        yield (
            f"This fit pools {len(apart.lots.names):,} lots whose lives differ by about "
            f"{percent(found.variation, 2)}. It describes their mixture and no single lot, and "
            "its intervals are too narrow. A plan from these data gives each lot its own scale."
        )


def about_fit_by_lot(apart: LotInference) -> Iterator[str]:
    """Yield what the fit with a scale for each lot left out."""
    pooled = apart.pooled
    has_prior = (pooled.problem.prior, pooled.problem.shape_prior) != (Prior(), Prior())
    if pooled.method != apart.method or has_prior:
        yield (
            f"Lives from several lots are fitted by likelihood, so `method='{pooled.method}'` was "
            "not used. To use it on the pooled lives, give `lot_column='none'`."
        )
    if len(apart.used) < len(apart.lots.names):
        yield (
            f"To save time, what the lots share was fitted to {counted(len(apart.used), 'lot')} "
            f"of the {len(apart.lots.names):,}, taken evenly. The risks allow for that."
        )

"""The families that past lifetimes cannot tell apart."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from qcplan.fitting.fit import fit
from qcplan.fitting.law import has_scale, use_condition
from qcplan.fitting.result import Fit, why_pooled, within_lots
from qcplan.guards.errors import FitError, InputError
from qcplan.lifetimes import registry
from qcplan.lifetimes.distribution import Distribution, shapes_of
from qcplan.lifetimes.sample import Sample

# A family is supported if the best one is at most ten times as likely, by AICc.
SUPPORT = 2 * math.log(10)


@dataclass(frozen=True)
class Supported:
    """The fits that the data support, best first. `warnings` name the families with no fit."""

    fits: tuple[Fit, ...]
    warnings: tuple[str, ...] = ()


def is_candidate(family: Distribution) -> bool:
    """Return whether a plan should allow for this family when the family is unknown.

    A family with no shape, such as the exponential, is left out: it would hide doubt about the
    shape.
    """
    return bool(shapes_of(family)) and has_scale(family)


def supported_families(
    sample: Sample,
    names: Sequence[str] = (),
    known: Mapping[str, float] | None = None,
    *,
    law: str | None = None,
    use_stress: float | None = None,
    fitted: Sequence[Fit] = (),
) -> Supported:
    """Find which of the named families, or else of all candidates, the data support.

    The families in `fitted` are not fitted again. Each lot of the sample gets its own scale.
    """
    use_condition(sample, law, use_stress)
    done = {each.known: each for each in fitted if each.method == "mle"}
    fits, refused = [], {}
    for name, family in _families(names):
        try:
            if isinstance(family, str):
                raise InputError(family)
            if names or is_candidate(family()):
                member = family(**known or {})
                found = done.get(member) or fit(sample, member, law=law, use_stress=use_stress)
                fits.append(within_lots(found))
        except InputError as reason:
            refused[name] = str(reason)
        except Exception as error:  # A stranger's faulty formula must not stop the others.
            refused[name] = f"Its plugin raised {type(error).__name__}: {error}"
    if not all(map(why_pooled, fits)):
        # A pooled fit cannot be ranked against those that give each lot its own scale.
        refused |= {each.known.name: why for each in fits if (why := why_pooled(each))}
        fits = [each for each in fits if not why_pooled(each)]
    scores = {each: each.aicc for each in fits if each.aicc is not None and each.sample.failures}
    if not scores:
        raise FitError(
            "These data are too few to tell which families fit them. Add data, or name a "
            "`distribution` and give its `shape`."
        )
    refused |= {each.known.name: "The data are too few." for each in fits if each not in scores}
    limit = min(scores.values()) + SUPPORT
    return Supported(
        tuple(each for each in sorted(scores, key=scores.__getitem__) if scores[each] <= limit),
        tuple(f"The risk under {name} is not known. {why}" for name, why in refused.items()),
    )


def rivals_of(one: Fit, names: Sequence[str] = (), fitted: Sequence[Fit] = ()) -> Supported:
    """Return the families that the data of this fit support, under its stress law."""
    law, stress = (one.law.name, one.law.use_stress) if one.law else (None, None)
    return supported_families(one.sample, names, law=law, use_stress=stress, fitted=[one, *fitted])


def _families(names: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """Yield each family's name with its class, or with the reason why it does not load."""
    if names:
        yield from {family.name: family for family in map(registry.family, names)}.items()
    else:
        yield from ((each.name, each.family or str(each.error)) for each in registry.plugins())

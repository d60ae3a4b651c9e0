"""The OC curves of all the characteristics in a lot's plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan, named_warnings
from qcplan.planning.oc import OC
from qcplan.values.plain import plain


@dataclass(frozen=True)
class LotOC:
    curves: Mapping[str, OC]
    """The OC curve of each characteristic, by its name."""
    warnings: tuple[str, ...]

    @property
    def points(self) -> list[dict[str, Any]]:
        """Every point of every curve, with its characteristic's name."""
        return [
            {**plain(point), "characteristic": name}
            for name, curve in self.curves.items()
            for point in curve.points
        ]


def lot_oc(plan: LotPlan, p: Iterable[float] = (), ratio: Iterable[float] = ()) -> LotOC:
    """Rate life tests at the life ratios, and the other characteristics at the shares `p`.

    With neither, give each whole curve. With only one, leave out those that take the other.
    """
    shares, ratios = checks.several(p), checks.several(ratio)
    curves, left_out = {}, []
    for each in plan.characteristics:
        by_ratio = each.plan.oc_curve.by_ratio
        if (shares or ratios) and not (ratios if by_ratio else shares):
            left_out.append(each.name)
        else:
            curves[each.name] = each.plan.oc(ratio=ratios) if by_ratio else each.plan.oc(p=shares)
    other = "`p`" if ratios else "`ratio`"
    if not curves:
        raise InputError(f"These characteristics are rated by {other}. Give that, or neither.")
    warnings = named_warnings((name, curve.warnings) for name, curve in curves.items())
    if left_out:
        warnings.append(
            f"These were left out, as they are rated by {other}: {'; '.join(left_out)}."
        )
    return LotOC(curves, tuple(warnings))

"""The operating characteristic of a plan that the user already has."""

from collections.abc import Iterable

from qcplan.errors import InputError
from qcplan.planning.counting.characteristic import CountedCharacteristic
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.procedure import checked_stages, procedure_of
from qcplan.planning.doubt.shapes import shapes_for
from qcplan.planning.doubt.tabulation import tabulate
from qcplan.planning.oc import OC
from qcplan.planning.requirements.life import LifeTest


def oc(
    stages: Iterable[tuple[int, int | None, int]],
    test: LifeTest | None = None,
    *,
    p: Iterable[float] = (),
    ratio: Iterable[float] = (),
    lot_size: int | None = None,
    model: str = "binomial",
) -> OC:
    """As `Plan.oc`, for stages of (n, accept, reject). A life test allows `ratio`."""
    procedure = procedure_of(checked_stages(stages), model_named(model, lot_size))
    if test is None:
        return CountedCharacteristic(procedure).oc(p, ratio, ())
    if test.test_time is None:
        raise InputError("An OC curve against life needs the test's length. Give `test_time`.")
    fit = test.fit
    shapes, good = shapes_for(test, fit), test.good_ratio
    curve = tabulate(shapes.designed, test.test_time * test.acceleration, good)
    warnings = shapes.all_warnings(fit)
    return CountedCharacteristic(procedure, curve, bad=1.0, good=good).oc(p, ratio, warnings)

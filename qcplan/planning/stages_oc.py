"""The OC curve of a plan that the user already has."""

from collections.abc import Iterable

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.counting.models import model_named
from qcplan.planning.counting.oc_curve import CountedOCCurve
from qcplan.planning.counting.procedure import checked_stages, procedure_of
from qcplan.planning.doubt.families import families_for
from qcplan.planning.doubt.life_goal import LifeGoal
from qcplan.planning.doubt.outcome import Outcome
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
    """Compute the OC curve of a plan that is given by its numbers.

    Parameters
    ----------
    stages : list of (n, accept, reject)
        Each stage's sample, and its acceptance and rejection numbers, which count all failures
        so far. `accept` is None for a stage that cannot accept.
    test : LifeTest, optional
        The life test that the plan is used for. It is needed for `ratio`.
    p : list of float, optional
        Fractions defective at which to give the chance of acceptance.
    ratio : list of float, optional
        True lives, as multiples of the specified life. With neither `p` nor `ratio`, the points
        span the whole curve.
    lot_size, model
        As in `design`.

    Returns
    -------
    OC
        Its `points` each have the chance of acceptance `pa` and the average sample `asn`. With a
        lot size, it also has the average outgoing quality and its limit, `aoql`.

    Examples
    --------
    Ten units with no failure allowed pass a lot that is 10% defective with chance 0.9 ** 10:

    >>> round(qcplan.oc([(10, 0, 1)], p=[0.10]).points[0].pa, 4)
    0.3487
    """
    procedure = procedure_of(checked_stages(stages), model_named(model, lot_size))
    if test is None:
        return CountedOCCurve(procedure).oc(p, ratio, ())
    checks.instance(test, LifeTest, "`test`")
    if test.distribution is None and not test.needs_distribution:
        return CountedOCCurve(procedure, bad=test.life.fraction_failed).oc(p, ratio, ())
    if test.test_time is None:
        raise InputError("An OC curve against life needs the test's length. Give `test_time`.")
    families, good = families_for(test), test.good_ratio
    curve = tabulate(families.lots, test.test_time, good)
    # No limit was asked for, so a rival is named if it runs more than this curve shows.
    goal = LifeGoal(test, families.lots, procedure.model, 0.0, 0.0)
    warnings = Outcome(families, goal, procedure, test.test_time).cautions()
    return CountedOCCurve(procedure, curve, bad=1.0, good=good).oc(p, ratio, warnings)

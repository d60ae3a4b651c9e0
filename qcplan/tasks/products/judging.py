"""Judge a lot of a product from a file, a table, or each characteristic's own results."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.inspection.products import verdict
from qcplan.inspection.products.plan import LotPlan
from qcplan.inspection.products.verdict import LotResults, LotVerdict
from qcplan.planning.decision import Results
from qcplan.planning.judge import results_from
from qcplan.planning.plan import Plan
from qcplan.wording.fields import as_typed

_KEYWORDS = ("tested", "elapsed", "total_time", "mean", "sd")


def judge_lot(plan: LotPlan, results: Any, *, lot: str | None = None, **reading: Any) -> LotVerdict:
    """Give one verdict on a lot, from the results of its characteristics.

    Parameters
    ----------
    plan : LotPlan
        The plan from `plan_for_lot` or `load_plan`.
    results : path, open file, data frame or dict
        A file or a table of results, or what `read_results` made of one. Or a dictionary with the
        results of each characteristic by its name, in any form that `judge` takes. For the
        keywords of `judge`, give a dictionary such as ``{"failures": 0, "elapsed": 100}``.
    lot : str, optional
        The lot's name, for its certificate. A file that names another lot is refused.
    **reading
        The options of `read_results`, for a file or a table.

    Returns
    -------
    LotVerdict
        Its `verdict` is "accept" only if every characteristic accepts. One rejection makes it
        "reject". Otherwise it is "continue". Its `characteristics` have their own verdicts.

    Examples
    --------
    >>> import qcplan
    >>> plan = qcplan.plan_for_lot(qcplan.load_product("pump.toml"), 150)
    >>> qcplan.judge_lot(plan, {"Leak test": 0}).verdict
    'continue'
    >>> qcplan.judge_lot(plan, {"Leak test": 2}).reason
    'This characteristic fails: Leak test.'
    """
    # A plan serves many lots, so the one that it was printed for is no evidence.
    plan = checks.instance(plan, LotPlan, "`plan`").labelled(lot=lot or "")
    if isinstance(results, Mapping):
        typed = {name: _typed(plan, name, each) for name, each in results.items()}
        results = LotResults(typed)
    if not isinstance(results, LotResults):
        from qcplan.reading.results import read_results

        results = read_results(results, plan, lot=lot, **reading)
    elif reading:
        raise InputError(f"`{next(iter(reading))}` is for a file of results. Leave it out.")
    return verdict.judge_lot(plan, results)


def _typed(plan: LotPlan, name: str, given: Any) -> Results:
    planned = plan.characteristic(name)
    try:
        return given if isinstance(given, Results) else _results(planned.plan, given)
    except InputError as error:
        raise InputError(as_typed(planned.name) + ": " + str(error)) from None


def _results(plan: Plan, given: Any) -> Results:
    if not isinstance(given, Mapping) or "defects" in plan.judged_by:
        return results_from(plan, given)
    if unknown := [key for key in given if key not in ("failures", *_KEYWORDS)]:
        raise InputError(
            f"'{unknown[0]!s:.40}' is not a result. Use failures, {', '.join(_KEYWORDS)}."
        )
    counts = Results()
    if "failures" in given:
        counts = Results(failures=tuple(checks.several(given["failures"])))
    return replace(counts, **{key: given[key] for key in _KEYWORDS if key in given})

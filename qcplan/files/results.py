"""A lot's test results, read the way that its plan needs them."""

from typing import Any

from qcplan.errors import InputError
from qcplan.files import reading
from qcplan.files.reading.columns.time_columns import NoTimes
from qcplan.lifetimes.sample import Sample
from qcplan.planning.plan import Plan


def read_results(source: Any, plan: Plan, **options: Any) -> Sample:
    """Takes the sources and options of `read_lifetimes`, and `group_column`."""
    timed = plan.test_time is not None
    options |= {"grouped_by": plan.grouped_by, "test_time": plan.test_time}
    try:
        sample = reading.read_results(source, timed=timed, **options)
    except NoTimes as error:
        error.args = (
            f"{error}\nA life test needs each unit's time. If all ran the full time, give the "
            "count with `failures` instead.",
        )
        raise
    unit = reading.canonical_unit(plan.requirement.unit or "")
    if timed and unit and sample.unit not in (None, unit):
        raise InputError(
            f"The results are in {sample.unit}, but the plan is in {unit}. "
            "Convert the times, or design the plan with the right `unit`."
        )
    return sample

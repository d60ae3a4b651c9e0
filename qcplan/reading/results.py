"""A lot's test results, read the way that its plan needs them."""

from typing import Any

from qcplan import reading
from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.lifetimes.measurements import Measurements
from qcplan.lifetimes.sample import Sample
from qcplan.lifetimes.unit_times import UnitTimes
from qcplan.planning.plan import Plan
from qcplan.reading.columns.time_columns import NoTimes


def read_results(source: Any, plan: Plan, **options: Any) -> Any:
    """Takes the sources and options of `read_lifetimes`, `group_column` and `value_column`.

    Gives a `Sample`, or the measurements or unit times that the plan is judged by.
    """
    checks.instance(plan, Plan, "`plan`")
    if plan.rows_type is not Measurements and options.pop("value_column", None) is not None:
        raise InputError("`value_column` is for a variables plan. Leave it out.")
    if plan.rows_type is not Sample:
        readers = {Measurements: reading.read_measurements, UnitTimes: reading.read_unit_hours}
        return readers[plan.rows_type](source, **options)
    timed = plan.test_time is not None
    options |= {"grouped_by": plan.grouped_by, "test_time": plan.test_time}
    if plan.requirement.test_stress is not None:
        options["stress_law"] = plan.requirement.law
    try:
        return reading.read_results(source, timed=timed, **options)
    except NoTimes as error:
        error.args = (
            f"{error} A life test needs each unit's time. If all ran the full time, give the "
            "count with `failures` instead.",
        )
        raise

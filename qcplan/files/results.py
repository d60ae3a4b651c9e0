"""A lot's test results, read the way that its plan needs them."""

from typing import Any

from qcplan.files import reading
from qcplan.files.reading.columns.time_columns import NoTimes
from qcplan.lifetimes.sample import Sample
from qcplan.planning.plan import Plan


def read_results(source: Any, plan: Plan, **options: Any) -> Sample:
    """Takes the sources and options of `read_lifetimes`, and `group_column`."""
    timed = plan.test_time is not None
    options |= {"grouped_by": plan.grouped_by, "test_time": plan.test_time}
    try:
        return reading.read_results(source, timed=timed, **options)
    except NoTimes as error:
        error.args = (
            f"{error}\nA life test needs each unit's time. If all ran the full time, give the "
            "count with `failures` instead.",
        )
        raise

"""What a file says of itself, before it is read as the results of an inspection."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from qcplan.guards.errors import InputError
from qcplan.inspection.products.plan import LotPlan
from qcplan.reading.hints import Hints
from qcplan.reading.results.form import find_form
from qcplan.reading.results.needs import needs_of
from qcplan.reading.results.parts import Names
from qcplan.reading.results.reader import found_tables
from qcplan.reading.sources.content import grids_of
from qcplan.reading.words.messages import Notes


def is_form(data: Any, plan: LotPlan, options: Mapping[str, Any]) -> bool:
    """Say whether the file is qcplan's form. The form of another plan is refused."""
    hints, grids = Hints(**options), {}
    # The reading that follows reports a fault in the file, with its advice.
    with suppress(InputError):
        grids = grids_of(data, hints, Notes())[0]
    return find_form(grids, plan, hints) is not None


def heads_only_others(data: Any, plan: LotPlan, name: str, options: Mapping[str, Any]) -> bool:
    """Say whether the file's headings name other characteristics, and not this one."""
    tables, names = [], Names(needs_of(plan))
    with suppress(InputError):
        tables = found_tables(data, plan, Hints(**options))
    named = {found[0] for t in tables for c in t.columns if (found := names.split(c.name))}
    return bool(named) and name not in named

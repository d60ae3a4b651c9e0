"""The kinds of plan. Each module loads on first use, to keep commands quick to start."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from qcplan.guards import checks
from qcplan.guards.errors import InputError
from qcplan.planning.counting.kind import Kind
from qcplan.planning.plan import Plan

# Each module's plan class and, if a life test or a pass/fail test can take it, its settings.
KINDS: dict[str, tuple[str, str | None]] = {
    "single": ("SinglePlan", "Single"),
    "double": ("DoublePlan", "Double"),
    "group": ("GroupPlan", "Group"),
    "sequential": ("SequentialPlan", "Sequential"),
    "mtbf": ("MTBFPlan", None),
    "mtbf_sequential": ("SequentialMTBFPlan", None),
    "variables": ("VariablesPlan", None),
    "aql": ("AQLPlan", None),
    "aql_limits": ("LimitsPlan", None),
    "aql_variables": ("AQLVariablesPlan", None),
    "aql_classes": ("ClassesPlan", None),
}


def _member(module: str, name: str) -> Any:
    return getattr(import_module(f"qcplan.planning.kinds.{module}"), name)


def plan_type(name: str) -> type[Plan]:
    name = checks.choice(name, "type of plan", KINDS)
    found: type[Plan] = _member(name, KINDS[name][0])
    return found


def kind_named(name: str, values: Mapping[str, Any]) -> Kind:
    """Build the `Kind` of this name, with its settings from a request's `values`."""
    kinds: dict[str, type[Kind]] = {
        module: _member(module, settings) for module, (_, settings) in KINDS.items() if settings
    }
    # A variables plan has no settings of its own: it takes a single sample.
    chosen = kinds.get(checks.choice(name, "kind", [*kinds, "variables"]), kinds["single"])
    for other in kinds.values():
        for field in other.inputs:
            if values.get(field) is not None and field not in chosen.inputs:
                raise InputError(
                    f"`{field}` works only with `kind='{other.name}'`. Add that, or drop `{field}`."
                )
    return chosen.from_inputs(values)

"""The lots and the sheet are those of any variables plan."""

from planning.kinds.inspectors.variables import inspect, promises

__all__ = ["DESIGNS", "inspect", "promises"]

DESIGNS = [
    "--kind variables --lower-limit 10 --upper-limit 15 --aql 2.5% --lot-size 500",
    "--standard mil-std-414 --lower-limit 10 --upper-limit 15 --aql 1% --lot-size 40",
]

"""Whether a class is a usable family, as far as can be told without calling it."""

import re

from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimator
from qcplan.lifetimes.parameters import Derived, Parameter

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


def definition_fault(family: object) -> str | None:
    """The first thing that is wrong with the class, with its remedy."""
    if not (isinstance(family, type) and issubclass(family, Distribution)):
        return f"{family!r:.60} is not a family. Give a subclass of Distribution, not an instance."
    title = family.__name__
    name = getattr(family, "name", None)
    if not isinstance(name, str) or not NAME.fullmatch(name) or name.casefold() == "auto":
        return f"{title} needs a `name` of letters, digits, - and _, other than 'auto'."
    for attribute, kind in (
        ("parameters", Parameter),
        ("derived", Derived),
        ("estimators", Estimator),
    ):
        items = getattr(family, attribute, None)
        if not isinstance(items, tuple | list) or not all(isinstance(i, kind) for i in items):
            return f"{title}.{attribute} must be a tuple of {kind.__name__}(...) objects."
    if family.cdf is Distribution.cdf:
        return f"{title} has no CDF. Define cdf(self, t)."
    return _parameter_fault(family)


def _parameter_fault(family: type[Distribution]) -> str | None:
    title = family.__name__
    names = [item.name for item in family.parameters]
    every_name = names + [form.name for form in family.derived]
    if len({name.casefold() for name in every_name}) < len(every_name):
        return f"{title} uses a parameter name twice. Give each its own."
    for name in names:
        if not name.isidentifier() or name in ("name", "parameters") or hasattr(family, name):
            return f"{title} cannot call a parameter '{name}'. Choose an unused Python name."
    for item in family.parameters:
        if not item.low < item.high or (item.default is not None and not item.allows(item.default)):
            return f"{title}'s {item.name} has an impossible domain or default. Check its bounds."
    if family.quality not in [item.name for item in family.parameters if item.default is None]:
        return f"{title}.quality must name a parameter that has no default, not '{family.quality}'."
    for form in family.derived:
        if isinstance(form.power, str) and form.power not in names:
            return f"{title}'s {form.name} has the power '{form.power}'. Name a parameter there."
    return None

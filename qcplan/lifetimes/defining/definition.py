"""Whether a class is a usable family, as far as can be told without calling it."""

import re
from collections.abc import Mapping
from keyword import iskeyword
from typing import Any

from qcplan.lifetimes.defining.from_scipy import ScipyDistribution
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.estimator import Estimator
from qcplan.lifetimes.parameters import Derived, Paper, Parameter

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]*")


def definition_fault(family: object) -> str | None:
    """Return the first thing that is wrong with the class, with its remedy, or None."""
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
    if issubclass(family, ScipyDistribution) and (fault := _source_fault(family)):
        return fault
    if not isinstance(family.paper, Paper | None):
        return f"{title}.paper must be a Paper(...), or None."
    trials = family.trial_values
    if not isinstance(trials, tuple | list) or not all(isinstance(t, Mapping) for t in trials):
        return f"{title}.trial_values must be a tuple of dictionaries, one for each member."
    return _parameter_fault(family)


def _source_fault(family: type[ScipyDistribution]) -> str | None:
    source: Any = getattr(family, "source", None)
    if not (hasattr(source, "numargs") and hasattr(source, "logpdf")):
        return (
            f"{family.__name__}.source must be a continuous scipy.stats distribution that has "
            "not been called, such as scipy.stats.fisk."
        )
    # scipy would take a surplus argument for `loc`, and a missing one cannot be guessed.
    shapes = [item.name for item in family.parameters if item.name not in ("location", "scale")]
    if len(shapes) != source.numargs:
        return (
            f"{family.__name__} has the shapes {shapes}, but its source takes {source.numargs}. "
            "Declare one for each, and call scipy's other two `location` and `scale`."
        )
    return None


def _parameter_fault(family: type[Distribution]) -> str | None:
    title = family.__name__
    names = [item.name for item in family.parameters]
    every_name = names + [form.name for form in family.derived]
    if not all(isinstance(name, str) for name in every_name):
        return f"{title} has a parameter whose name is not text. Write Parameter('shape')."
    if len({name.casefold() for name in every_name}) < len(every_name):
        return f"{title} uses a parameter name twice. Give each its own."
    for name in names:
        if not name.isidentifier() or iskeyword(name) or name[0] == "_" or hasattr(family, name):
            return f"{title} cannot call a parameter '{name}'. Choose an unused Python name."
    for item in family.parameters:
        if not item.low < item.high or (item.default is not None and not item.allows(item.default)):
            return f"{title}'s {item.name} has an impossible domain or default. Check its bounds."
    if family.quality not in [item.name for item in family.parameters if item.default is None]:
        return f"{title}.quality must name a parameter that has no default, not '{family.quality}'."
    for form in family.derived:
        if form.power == 0 or not form.factor > 0:
            return f"{title}'s {form.name} needs a power other than 0, and a factor above 0."
        if isinstance(form.power, str) and form.power not in names:
            return f"{title}'s {form.name} has the power '{form.power}'. Name a parameter there."
    return None

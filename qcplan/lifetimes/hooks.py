"""The one hook that a plugin implements."""

from collections.abc import Iterable

import pluggy

from qcplan.lifetimes.distribution import Distribution

GROUP = "qcplan"
hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)


@hookspec
def qcplan_families() -> Iterable[type[Distribution]]:
    """Return the Distribution subclasses that this plugin brings."""
    raise NotImplementedError

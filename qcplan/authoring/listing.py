"""What is installed: each family's package, parameters and methods."""

from dataclasses import dataclass

from qcplan.fitting.methods import methods
from qcplan.lifetimes import registry


@dataclass(frozen=True)
class ListedPlugin:
    """A row of `list_plugins`. A plugin with an `error` has no parameters or methods."""

    name: str
    package: str | None
    """The package that brought the family, or None if it was registered from Python."""
    parameters: tuple[str, ...] = ()
    quality: str | None = None
    derived: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    error: str | None = None


def list_plugins() -> tuple[ListedPlugin, ...]:
    """List the families of lifetime distributions that are installed or registered.

    Returns
    -------
    tuple of ListedPlugin
        In order of name. Each has `name`, `package`, `parameters`, `quality`, `derived` and
        `methods`. A plugin that cannot be used has an `error` that says why.

    Examples
    --------
    >>> {plugin.name: plugin.parameters for plugin in qcplan.list_plugins()}["weibull"]
    ('shape', 'scale')
    """
    return tuple(map(_listed, registry.plugins()))


def _listed(plugin: registry.Plugin) -> ListedPlugin:
    family = plugin.family
    if family is None:
        return ListedPlugin(plugin.name, plugin.package, error=plugin.error)
    return ListedPlugin(
        plugin.name,
        plugin.package,
        tuple(item.name for item in family.parameters),
        family.quality,
        tuple(form.name for form in family.derived),
        tuple(methods(family)),
    )

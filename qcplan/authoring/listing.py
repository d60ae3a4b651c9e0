"""What is installed: each family's package, parameters and methods."""

from dataclasses import dataclass

from qcplan.fitting.methods import methods
from qcplan.lifetimes import registry


@dataclass(frozen=True)
class ListedPlugin:
    """One with an `error` cannot be used, and has no parameters or methods."""

    name: str
    package: str | None
    """None for a family registered from Python."""
    parameters: tuple[str, ...] = ()
    quality: str | None = None
    derived: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    error: str | None = None


def list_plugins() -> tuple[ListedPlugin, ...]:
    """Every installed or registered family in order of name, the unusable ones included."""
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

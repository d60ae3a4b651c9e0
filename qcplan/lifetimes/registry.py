"""Find families by name. Each plugin loads alone, so a broken one harms no other."""

import re
import sys
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib import metadata
from typing import TypeVar, cast

import pluggy

from qcplan.guards.errors import InputError
from qcplan.guards.streams import printing_to
from qcplan.lifetimes import hooks
from qcplan.lifetimes.defining.definition import definition_fault
from qcplan.lifetimes.distribution import Distribution
from qcplan.wording.words import suggestion

FamilyLike = Distribution | type[Distribution] | str
_Member = TypeVar("_Member", bound=Distribution)


@dataclass(frozen=True)
class Plugin:
    """A family as it was found. If it cannot be used, `error` says why."""

    name: str
    package: str | None
    """The package that brought the family, or None if it was registered from Python."""
    family: type[Distribution] | None
    error: str | None = None


@dataclass(frozen=True)
class _Entry:
    package: str
    name: str
    target: str | None
    """The module to import. None if the package's entry points cannot be read."""


_registered: dict[str, Plugin] = {}
_loaded: dict[_Entry, list[Plugin]] = {}


def register(family: type[_Member]) -> type[_Member]:
    """Make a family known by name without packaging it. It also works as a class decorator.

    Registering a name again replaces the class, as when a notebook cell is run twice.

    Parameters
    ----------
    family : subclass of Distribution
        The family. No installed plugin may have its `name`.

    Returns
    -------
    type
        The same class.

    Examples
    --------
    >>> @register
    ... class Lomax(qcplan.plugin.Distribution):
    ...     name = "lomax"
    ...     parameters = (qcplan.plugin.Parameter("shape"), qcplan.plugin.Parameter("scale"))
    ...     def cdf(self, t):
    ...         return 1 - (1 + t / self.scale) ** -self.shape
    >>> qcplan.family("lomax") is Lomax
    True
    """
    if fault := definition_fault(family):
        raise InputError(fault)
    installed = [plugin for plugin in claims(family.name) if plugin.package]
    if taken := [plugin for plugin in installed[:1] if plugin.family not in (None, family)]:
        raise InputError(
            f"The name '{family.name}' is in use by {taken[0].package}. Choose another name."
        )
    _registered[family.name.casefold()] = Plugin(family.name, None, family)
    return family


def family(name: str) -> type[Distribution]:
    """Find a family of lifetime distributions by its name.

    Parameters
    ----------
    name : str
        A name from `list_plugins`, in any letter case.

    Returns
    -------
    type
        The family's class. Call it with the parameters that are known.

    Examples
    --------
    >>> qcplan.family("weibull")(shape=2, scale=1000)
    Weibull(shape=2.0, scale=1000.0)
    """
    if not isinstance(name, str):
        raise InputError(f"`name` must be text such as 'weibull', not {name!r:.60}.")
    key = name.strip().casefold()
    for plugin in (_registered.get(key), *_named(key)):
        if plugin and plugin.family:
            return plugin.family
    matches = claims(key)
    if matches and matches[0].family:
        return matches[0].family
    if matches:
        raise InputError(
            f"The plugin '{matches[0].name}' of {matches[0].package} cannot be used: "
            f"{matches[0].error} Correct or reinstall that package."
        )
    if key == "auto":
        raise InputError("'auto' is no one family. In Python, choose with rank_families.")
    usable = [plugin.name for plugin in plugins() if plugin.family]
    raise InputError(f"There is no distribution '{name:.60}'. {suggestion(name, usable)}")


def title_of(name: str) -> str:
    """Return a family's full name.

    A family that is not installed keeps its short name, since a saved plan may name one.
    """
    with suppress(InputError):
        return str(vars(family(name)).get("title") or name)
    return name


def claims(name: str) -> list[Plugin]:
    """Load all plugins, and return those with this name. The plugin that is in use comes first."""
    wanting = [plugin for plugin in plugins() if plugin.name.casefold() == name.strip().casefold()]
    return sorted(wanting, key=lambda plugin: plugin.family is None)


def as_distribution(choice: FamilyLike) -> Distribution:
    if isinstance(choice, Distribution):
        return choice
    if isinstance(choice, str):
        return family(choice)()
    if not isinstance(choice, type):
        raise InputError(
            f"`distribution` must be a name such as 'weibull', a family or a member of one, not "
            f"{choice!r:.60}."
        )
    return _sound(cast(Hashable, choice))()


@lru_cache
def _sound(family: Hashable) -> type[Distribution]:
    if fault := definition_fault(family):
        raise InputError(fault)
    return cast(type[Distribution], family)


def plugins() -> tuple[Plugin, ...]:
    """Return every installed or registered family, including those that cannot be used."""
    found = [(entry, plugin) for entry in _entries() for plugin in _load(entry)]
    # The same order of precedence as a look-up by name gives.
    found.sort(key=lambda pair: pair[0].name.casefold() != pair[1].name.casefold())
    owners: dict[str, Plugin] = {}
    listing = []
    for plugin in (*(plugin for _, plugin in found), *_registered.values()):
        owner = owners.setdefault(plugin.name.casefold(), plugin) if plugin.family else plugin
        if owner is plugin:
            listing.append(plugin)
        elif owner.family is not plugin.family:
            clash = f"The name '{plugin.name}' is already in use by {owner.package}. Rename it."
            listing.append(replace(plugin, family=None, error=clash))
    return tuple(sorted(listing, key=lambda plugin: plugin.name.casefold()))


def clash_warnings(name: str) -> tuple[str, ...]:
    """Warn if several packages claim this name, and say which is used.

    No other plugin is loaded.
    """
    key = name.casefold()
    packages = [
        entry.package
        for entry in _entries()
        if entry.name.casefold() == key
        or any(plugin.name.casefold() == key for plugin in _loaded.get(entry, ()))
    ]
    packages = list(dict.fromkeys(packages))
    if len(packages) < 2:
        return ()
    usable = [plugin for plugin in _named(name) if plugin.family] or claims(name)
    used = usable[0].package if usable else packages[0]
    others = ", ".join(package for package in packages if package != used)
    return (f"The '{name}' of {used} was used. The same name is also claimed by {others}.",)


def _named(name: str) -> list[Plugin]:
    key, found = name.casefold(), list[Plugin]()
    for entry in _entries():
        if entry.name.casefold() == key:
            found += [plugin for plugin in _load(entry) if plugin.name.casefold() == key]
            if any(plugin.family for plugin in found):
                break
    return found


@cache
def _entries() -> list[_Entry]:
    """List the entry points, qcplan's own first, so that a new package never changes a plan."""
    found: dict[str, list[_Entry]] = {}
    for installed in metadata.distributions():
        # Each is read alone, since one malformed file fails metadata.entry_points() as a whole.
        with suppress(OSError, UnicodeError):
            if f"[{hooks.GROUP}]" in (installed.read_text("entry_points.txt") or ""):
                package = str(installed.name)
                # As with imports, a package hides its copies further along the path.
                key = re.sub(r"[-_.]+", "-", package).casefold()
                found.setdefault(key, _declared(installed, package))
    entries = [entry for declared in found.values() for entry in declared]
    return sorted(entries, key=lambda entry: (entry.package != "qcplan", entry.package, entry.name))


def _declared(installed: metadata.Distribution, package: str) -> list[_Entry]:
    try:
        points = installed.entry_points.select(group=hooks.GROUP)
    except (TypeError, ValueError):
        return [_Entry(package, package, None)]
    return [_Entry(package, point.name, point.value) for point in points]


def _load(entry: _Entry) -> list[Plugin]:
    if entry not in _loaded:
        try:
            _loaded[entry] = [_checked(item, entry) for item in _families(entry)]
        except (Exception, SystemExit) as error:
            reason = " ".join(f"It failed to load: {type(error).__name__}: {error}".split())
            _loaded[entry] = [Plugin(entry.name, entry.package, None, f"{reason.rstrip('.')}.")]
    return _loaded[entry]


def _families(entry: _Entry) -> list[type[Distribution]]:
    if entry.target is None:
        raise ValueError("its entry_points.txt is malformed")
    manager = pluggy.PluginManager(hooks.GROUP)
    manager.add_hookspecs(hooks)
    # A plugin that prints as it loads must not spoil the answer.
    with printing_to(sys.stderr):
        manager.register(
            metadata.EntryPoint(entry.name, entry.target, hooks.GROUP).load(), entry.name
        )
        manager.check_pending()
        families = [item for result in manager.hook.qcplan_families() for item in result]
    if not families:
        raise LookupError("no @hookimpl function qcplan_families() returns a family")
    return families


def _checked(candidate: type[Distribution], entry: _Entry) -> Plugin:
    if fault := definition_fault(candidate):
        name = getattr(candidate, "name", None)
        usable = name if name and isinstance(name, str) else entry.name
        return Plugin(usable, entry.package, None, fault)
    return Plugin(candidate.name, entry.package, candidate)

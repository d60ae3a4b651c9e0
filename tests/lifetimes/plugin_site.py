"""A folder on sys.path into which tests install plugins, laid out as pip would leave them."""

import importlib
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from qcplan.lifetimes import registry

PLUGIN = """
from qcplan.plugin import Distribution, Parameter, hookimpl

def make(family_name):
    class Family(Distribution):
        name = family_name
        parameters = (Parameter("shape"), Parameter("scale"))

        def cdf(self, t):
            return 1 / (1 + (t / self.scale) ** -self.shape)

    return Family

@hookimpl
def qcplan_families():
    return [make(name) for name in {names!r}]
"""


def plugin_source(*names):
    return PLUGIN.format(names=names)


@dataclass
class Site:
    folder: Path

    def install(self, package, entry, source, module=None):
        module = module or package.replace("-", "_")
        (self.folder / f"{module}.py").write_text(source)
        info = self.folder / f"{package.replace('-', '_')}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[qcplan]\n{entry} = {module}\n")
        importlib.invalidate_caches()
        # importlib.metadata trusts the folder's time, which may not have ticked.
        importlib.metadata.FastPath.__new__.cache_clear()
        registry._entries.cache_clear()


@pytest.fixture
def site(tmp_path, monkeypatch):
    """All that a test installs or registers is forgotten afterwards."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(registry, "_registered", {})
    monkeypatch.setattr(registry, "_loaded", {})
    yield Site(folder)
    registry._entries.cache_clear()
    for path in folder.glob("*.py"):
        sys.modules.pop(path.stem, None)

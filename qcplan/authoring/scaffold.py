"""Write a new plugin package, with a working family to edit."""

import os
import re
import shutil
from dataclasses import dataclass
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

import jinja2

from qcplan.guards import checks
from qcplan.guards.errors import InputError, MachineError
from qcplan.lifetimes import registry
from qcplan.storage.output import PathLike, as_path

# Stricter than a family's name, since it also goes into a package's and a module's.
_NAME = re.compile(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*")
_LONGEST_NAME = 40


@dataclass(frozen=True)
class NewPlugin:
    name: str
    folder: Path
    module: Path
    """The file that holds the family."""
    files: tuple[Path, ...]


def new_plugin(name: str, parent: PathLike = ".") -> NewPlugin:
    """Write a new plugin package, with a working family to edit and its test.

    The folder is written whole or not at all.

    Parameters
    ----------
    name : str
        The family's name: letters and digits, with - or _ between words.
    parent : path
        The folder in which to make the folder `qcplan-NAME`.

    Returns
    -------
    NewPlugin
        It has the `name`, the `folder`, all the `files`, and the `module` that holds the family.

    Examples
    --------
    >>> qcplan.new_plugin("burr-12").module.name
    'qcplan_burr_12.py'
    """
    name = _usable(checks.label(name, "`name`"))
    module = f"qcplan_{name.replace('-', '_')}"
    folder = as_path(parent) / f"qcplan-{name}"
    if not folder.parent.is_dir():
        raise InputError(f"There is no folder {parent}. Create it, or choose another.")
    if os.path.lexists(folder):
        raise InputError(f"{folder} exists already. Move it away, or choose another name.")
    if claims := registry.claims(name):
        owner = claims[0].package or "a registered family"
        raise InputError(f"The name '{name}' is in use by {owner}. Choose another.")
    if find_spec(module):
        raise InputError(f"A module {module} is installed already. Choose another name.")
    files = _rendered(name, module)
    _write_folder(folder, files)
    return NewPlugin(name, folder, folder / f"{module}.py", tuple(folder / path for path in files))


def _usable(typed: str) -> str:
    name = typed.lower()
    if not (typed.isascii() and _NAME.fullmatch(name)) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{typed!r:.60} cannot name a plugin. Give up to {_LONGEST_NAME} letters and digits, "
            "a letter first, with - or _ between words, as in burr-12."
        )
    if name == "auto":
        raise InputError("The name 'auto' is kept for `distribution='auto'`. Choose another.")
    return name


def _rendered(name: str, module: str) -> dict[str, str]:
    # The suffix keeps a name such as "none" or "parameter" from making a clash in Python.
    title = "".join(word.capitalize() for word in re.split("[-_]", name)) + "Family"
    templates = resources.files("qcplan_templates") / "scaffold"
    sources = {
        "pyproject.toml": "pyproject.toml.jinja",
        "README.md": "README.md.jinja",
        f"{module}.py": "family.py.jinja",
        f"tests/test_{module}.py": "test_family.py.jinja",
    }
    environment = jinja2.Environment(keep_trailing_newline=True, undefined=jinja2.StrictUndefined)
    return {
        path: environment.from_string((templates / source).read_text("utf-8")).render(
            name=name, module=module, title=title
        )
        for path, source in sources.items()
    }


def _write_folder(folder: Path, files: dict[str, str]) -> None:
    draft = folder.with_name(f".qcplan-{os.urandom(6).hex()}.tmp")
    try:
        for path, text in files.items():
            (draft / path).parent.mkdir(parents=True, exist_ok=True)
            (draft / path).write_text(text, "utf-8")
        draft.rename(folder)
    except OSError as error:
        raise MachineError(
            f"{folder} could not be written: {error.strerror or error}. "
            "Free some space, or work in another folder."
        ) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)

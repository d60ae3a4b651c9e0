"""How a message names an input, so that each front end can name it in its own way.

A message writes the Python name between backticks, with a value if it advises one:
"Give a longer `test_time`, or use `model='binomial'`." Python users read it as it stands. The
command line shows options instead, and a printed page shows plain words.
"""

import re
from collections.abc import Callable
from functools import cache
from importlib import import_module

# Importing the modules of this package declares every input. It is done only as a last resort.
_COMMANDS = "qcplan.cli.commands"
_declared: set[str] = set()
# An input's option and its name in words follow from its Python name, with these exceptions.
_OPTION_NAMES = {"classes": "class", "distribution": "dist", "replicates": "reps"}
_SHORT_OPTIONS = ("c", "k", "n")
_WORDS = {
    "aql": "AQL",
    "c": "acceptance number",
    "c2": "second acceptance number",
    "consumer_risk": "consumer's risk",
    "data": "data file",
    "good_mtbf": "good MTBF",
    "mtbf": "MTBF",
    "n": "sample size",
    "p": "share defective",
    "param": "known parameter",
    "producer_risk": "producer's risk",
    "rql": "RQL",
    "sd": "standard deviation",
}
_MENTION = re.compile(r"`([a-z][a-z0-9_]*)(?:='?([^`]*?)'?)?`")
_OPTION = re.compile(r"(?<![\w'-])(?:--[a-z][a-z0-9-]*|-[cn])(?![\w'])")


def declare(*names: str) -> None:
    """Record the names of inputs. Each request and each command does this for its own."""
    _declared.update(names)


def is_input(name: str) -> bool:
    """Tell an input's name from other text between backticks, which must stay as it is."""
    if name not in _declared:
        _declare_all()
    return name in _declared


@cache
def _declare_all() -> None:
    from pkgutil import iter_modules

    for module in iter_modules(import_module(_COMMANDS).__path__):
        import_module(f"{_COMMANDS}.{module.name}")


def first_field(text: str) -> str | None:
    """Return the first input that the text names."""
    return next((name for name, _ in _MENTION.findall(text) if is_input(name)), None)


def option(field: str) -> str:
    """Return an input's name on the command line."""
    name = _OPTION_NAMES.get(field, field)
    return f"-{name}" if name in _SHORT_OPTIONS else f"--{name.replace('_', '-')}"


def in_words(field: str) -> str:
    return _WORDS.get(field, field.replace("_", " "))


def with_options(text: str) -> str:
    """Return the text with each input named by its option."""
    # A family's own parameter, whose name no list can hold, is written as `name=X`.
    text = re.sub(r"`(?!shape=)(\w+=X)`", r"--param \1", text)
    return _renamed(text, lambda name, value: f"{option(name)} {value}" if value else option(name))


def with_words(text: str) -> str:
    """Return the text with each input named in plain words, for a page."""
    return _renamed(text, lambda name, value: f"“{in_words(name)}” {value or ''}".rstrip())


def without_options(text: str) -> str:
    """Turn options back into Python names. Only warnings that qcplan 0.1 saved need this."""
    irregular = {spelling: name for name, spelling in _OPTION_NAMES.items()}

    def python_name(match: re.Match[str]) -> str:
        spelling = match[0].lstrip("-").replace("-", "_")
        name = irregular.get(spelling, spelling)
        return f"`{name}`" if is_input(name) else match[0]

    return _OPTION.sub(python_name, text)


def _renamed(text: str, name: Callable[[str, str | None], str]) -> str:
    return _MENTION.sub(lambda m: name(m[1], m[2]) if is_input(m[1]) else m[0], text)

"""How a message names an input, so that each front end can name it in its own way.

A message writes the Python name between backticks, with a value if it advises one:
"Give a longer `test_time`, or use `model='binomial'`." Python users read it as it stands. The
command line shows options instead, and a printed page shows plain words.

A user's own text may have backticks too. It is left alone if it is between single quotes, fills a
placeholder such as {lot} or {name}, or has passed through `as_typed`.
"""

import re
from collections.abc import Callable
from functools import cache
from importlib import import_module

from qcplan.wording.translation import Capitalized, Joined, Message, Sentence, filled, message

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
_MENTION_OR_QUOTATION = re.compile(rf"{_MENTION.pattern}|(?<!\w)'(?! )[^'\n]*'(?!\w)")
_USERS_PLACEHOLDERS = ("lot", "lots", "name", "names", "product", "revision", "supplier", "why")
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

    def reworded(own: str) -> str:
        # A family's own parameter, whose name no list can hold, is written as `name=X`.
        own = re.sub(r"`(?!shape=)(\w+=X)`", r"--param \1", own)
        return _renamed(own, lambda name, value: f"{option(name)} {value or ''}".rstrip())

    return _in_own_words(text, reworded)


def with_words(text: str) -> str:
    """Return the text with each input named in plain words, for a page."""

    def reworded(own: str) -> str:
        return _renamed(own, lambda name, value: f"“{in_words(name)}” {value or ''}".rstrip())

    return _in_own_words(text, reworded)


def as_typed(text: str) -> str:
    """Mark text that names no input, so that a user's backticks in it stay as they are."""
    return message(Sentence("{name}", None, 1, {"name": text})) if "`" in text else text


def _in_own_words(text: str, reword: Callable[[str], str]) -> str:
    """Reword all but the parts that a user wrote."""

    def inner(part: str) -> str:
        return _in_own_words(part, reword)

    match text.source if isinstance(text, Message) and "`" in text else None:
        case Sentence(singular, plural, amount, values):
            own = {k: v if k in _USERS_PLACEHOLDERS else inner(v) for k, v in values.items()}
            form = singular if plural is None or amount == 1 else plural
            return "".join(piece for piece, _is_value in filled(reword(form), own))
        case Joined(separator, parts):
            return separator.join(map(inner, parts))
        case Capitalized(part):
            return (said := inner(part))[:1].upper() + said[1:]
    return reword(text)


def without_options(text: str) -> str:
    """Turn options back into Python names. Only warnings that qcplan 0.1 saved need this."""
    irregular = {spelling: name for name, spelling in _OPTION_NAMES.items()}

    def python_name(match: re.Match[str]) -> str:
        spelling = match[0].lstrip("-").replace("-", "_")
        name = irregular.get(spelling, spelling)
        return f"`{name}`" if is_input(name) else match[0]

    return _OPTION.sub(python_name, text)


def _renamed(text: str, name: Callable[[str, str | None], str]) -> str:
    def renamed(match: re.Match[str]) -> str:
        return name(match[1], match[2]) if match[1] and is_input(match[1]) else match[0]

    return _MENTION_OR_QUOTATION.sub(renamed, text)

"""Write a command so that it can be pasted into the user's shell."""

import os
import re
import shlex

ON_WINDOWS = os.name == "nt"

# No shell gives these a meaning. cmd.exe reads a percent sign only as one of a pair.
_PLAIN = re.compile(r"[\w+=:./-]+%?")
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+%?")
# A POSIX shell acts on these even between double quotes.
_ACTIVE_IN_QUOTES = re.compile(r'[$`\\"!]')


def shell_command(*words: str) -> str:
    """Join a program and its arguments into one line.

    Double quotes are used wherever they are safe, since sh, cmd.exe and PowerShell all know them,
    and a plan that was designed on one system is often read on another.
    """
    return " ".join(map(_for_cmd if ON_WINDOWS else _for_posix, words))


def _for_posix(word: str) -> str:
    if _PLAIN.fullmatch(word):
        return word
    return shlex.quote(word) if _ACTIVE_IN_QUOTES.search(word) else f'"{word}"'


def _for_cmd(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    if word.count("%") < 2:
        return _in_quotes(word)
    # cmd.exe expands %NAME% even between quotes, and its escape works only outside them.
    return "^%".join(piece and _in_quotes(piece) for piece in word.split("%"))


def _in_quotes(text: str) -> str:
    # A doubled quote, unlike \", leaves cmd.exe inside the quotes, where & and | are text.
    text = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
    return f'"{text}"'

"""Find out whether a file can be written, without changing it."""

import errno
import os
import re
from contextlib import suppress
from pathlib import Path

from qcplan.guards.errors import InputError

ON_WINDOWS = os.name == "nt"

# The rules are those of Microsoft's "Naming Files, Paths, and Namespaces".
_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE_ON_WINDOWS = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_NO_RIGHT = (errno.EACCES, errno.EPERM, errno.EROFS)
_BAD_NAME = (errno.EINVAL, errno.EILSEQ, errno.ENAMETOOLONG)
# With its prefix, the trial's name stays under 255 bytes in any script.
_LETTERS_TRIED = 60


def check_name(target: Path) -> None:
    """Refuse a name that Windows forbids, or under which it would write something else.

    A colon would hide the content in a stream of another file, and CON.pdf is the console.
    """
    name = target.name
    if not ON_WINDOWS or name.casefold() == "nul":
        return
    if found := _FORBIDDEN_ON_WINDOWS.search(name):
        fault = f"has {found[0]!r} in it"
    elif _DEVICE_ON_WINDOWS.fullmatch(name):
        fault = "is the name of a device"
    elif name.endswith((".", " ")):
        fault = "ends with a dot or a space"
    else:
        return
    raise InputError(f"Windows cannot name a file '{name:.80}': it {fault}. Choose another name.")


def try_writing(target: Path) -> None:
    """Refuse a file that the system would refuse. Only it knows the rules of a network drive."""
    try:
        if not target.exists():
            _try_new_name(target)
        elif ON_WINDOWS and target.is_file():
            # Excel and PDF readers lock the files that they show.
            target.open("r+b").close()
    except OSError as error:
        if error.errno in _BAD_NAME:
            raise InputError(
                f"The folder {target.parent} cannot hold a file named '{target.name:.80}'. Choose "
                "a shorter or simpler name."
            ) from error
        if error.errno in _NO_RIGHT:
            raise InputError(
                f"{target} is open in another program. Close it there, or choose another name."
                if target.exists()
                else f"You may not add files to the folder {target.parent}. Choose another."
            ) from error
        # Any other fault, such as a full disk, is the machine's, and the write will report it.


def _try_new_name(target: Path) -> None:
    """Try a name like the target's, since another process may be making the file itself."""
    trial = target.with_name(f".{os.urandom(4).hex()}{target.name[:_LETTERS_TRIED]}")
    trial.touch(exist_ok=False)
    with suppress(OSError):
        trial.unlink()

"""Write a file whole or not at all, and never over an input. Read one back."""

import errno
import io
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from qcplan.guards.errors import InputError, MachineError
from qcplan.storage.file_names import check_name, try_writing

PathLike = str | os.PathLike[str]
File = PathLike | IO[bytes] | IO[str]
"""A path, which may start with ~, or a file that is open."""

_STDIN, _STDOUT, _STDERR = range(3)
_ANYONE_MAY_WRITE = 0o222
# The folder is not ours to change, the owner cannot be kept, or the file is mounted alone.
_ONLY_IN_PLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EINVAL, errno.EBUSY)


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give a file's name or an open file, not {path!r:.60}.")
    # Path.expanduser would refuse a name such as ~draft.pdf.
    return Path(os.path.expanduser(path))  # noqa: PTH111


def file_name(file: File) -> str:
    """Return the name to use for this file in a message."""
    name = file if isinstance(file, str | os.PathLike) else getattr(file, "name", None)
    return str(name) if isinstance(name, str | os.PathLike) else "(an open file)"


def read_whole(file: File, noun: str, most: int) -> bytes:
    """Read a file of at most `most` bytes. `noun` says, for a message, what it should hold."""
    try:
        if hasattr(file, "read"):
            content = file.read(most + 1)
        else:
            with as_path(file).open("rb") as stream:
                content = stream.read(most + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        if hasattr(file, "read"):
            raise InputError(f"The {noun} cannot be read. Open its file with mode 'rb'.") from error
        reason = getattr(error, "strerror", None) or "not a usable name"
        raise InputError(f"The {noun} {file} cannot be opened: {reason}. Check the name.") from None
    if len(content) > most:
        raise InputError(f"{file_name(file)} is over {most:,} bytes. Give a smaller {noun}.")
    return content.encode(errors="replace") if isinstance(content, str) else content


def write_whole(file: File, content: bytes) -> None:
    """Write a file. If that fails, an earlier file stays as it was. An open file is left open."""
    try:
        if hasattr(file, "write"):
            _write_open(file, content)
        else:
            check_writable(file)
            _write_named(as_path(file), content)
    except OSError as error:
        raise MachineError(
            f"{file_name(file)} could not be written: {error.strerror or error}. "
            "Close it if it is open, free some space, or choose another place."
        ) from error


def _write_open(stream: Any, content: bytes) -> None:
    try:
        try:
            stream.write(content)
        except TypeError:
            # A text file chooses its own line ends, but a page names UTF-8 as its encoding.
            is_unicode = "utf" in (getattr(stream, "encoding", None) or "utf-8").casefold()
            stream.write(content.decode("utf-8" if is_unicode else "ascii").replace("\r\n", "\n"))
    except UnicodeError:
        raise InputError("This cannot be written as text. Open the file with mode 'wb'.") from None
    except (io.UnsupportedOperation, ValueError):
        raise InputError("The file is not open for writing. Open it with mode 'wb'.") from None
    if hasattr(stream, "flush"):
        stream.flush()


def _write_named(target: Path, content: bytes) -> None:
    if (descriptor := _descriptor(target)) is not None:
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(content)
    elif not target.exists():
        _replace(target.resolve(), content)
    elif not target.is_file():
        # A pipe or a device cannot be replaced.
        target.write_bytes(content)
    elif target.stat().st_nlink > 1:
        _overwrite(target, content)
    else:
        try:
            _replace(target.resolve(), content)
        except OSError as error:
            if error.errno not in _ONLY_IN_PLACE:
                raise
            _overwrite(target, content)


def _descriptor(target: Path) -> int | None:
    """Find the open stream that a path such as /dev/stdout names.

    Opening it again would empty it.
    """
    numbered = target.name.isdecimal() and target.parent.resolve() == Path("/dev/fd").resolve()
    for descriptor in [int(target.name)] if numbered else [_STDOUT, _STDERR]:
        with suppress(OSError):
            if (status := target.stat()).st_ino and os.path.samestat(os.fstat(descriptor), status):
                return descriptor
    return None


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".qcplan-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                old, new = target.stat(), draft.stat()
                if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                shutil.copystat(target, draft)
            _fill(stream, content)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def _overwrite(target: Path, content: bytes) -> None:
    """Write into the existing file.

    That keeps its owner and links, and needs no right to the folder.
    """
    before = target.read_bytes()
    try:
        with target.open("r+b") as stream:
            _fill(stream, content)
    except BaseException:
        with suppress(OSError), target.open("r+b") as stream:
            _fill(stream, before)
        raise


def _fill(stream: IO[bytes], content: bytes) -> None:
    stream.write(content)
    stream.truncate()
    stream.flush()
    os.fsync(stream.fileno())


def check_writable(path: PathLike) -> None:
    """Catch a mistyped path before any work is done."""
    check_name(target := as_path(path))
    try:
        if target.is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"'{path}' is a folder. Give the name of a file to write.")
        if not target.parent.is_dir():
            raise InputError(f"There is no folder {target.parent}. Create it, or choose another.")
        if target.resolve().is_file() and _descriptor(target) is None and _is_read_only(target):
            raise InputError(f"{path} is read-only. Choose another name.")
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"'{path!s:.80}' is not a usable file name. Choose another.") from error


def _is_read_only(target: Path) -> bool:
    # The mode counts too, since the system lets an administrator write to anything.
    allowed = os.access(target, os.W_OK, effective_ids=os.access in os.supports_effective_ids)
    return not (allowed and target.stat().st_mode & _ANYONE_MAY_WRITE)


def check_distinct(outputs: Mapping[str, File], inputs: Iterable[File]) -> None:
    """Check that each output can be written, and is neither an input nor another output.

    Call it before anything is logged. `outputs` are keyed by their options. An input may be a
    folder of templates.
    """
    sources = [as_path(path) for path in inputs if not hasattr(path, "read")]
    taken = dict[Path, str]()
    for option, path in outputs.items():
        if hasattr(path, "write"):
            continue
        check_writable(path)
        target = as_path(path).resolve()
        if target.is_file() and any(_holds(source, target) for source in sources):
            raise InputError(f"{option} would overwrite the input {path}. Choose another name.")
        if taken.setdefault(target, option) != option:
            raise InputError(f"{taken[target]} and {option} both name {path}. Give each its own.")
        if _descriptor(as_path(path)) is None:
            try_writing(target)


def _holds(source: Path, target: Path) -> bool:
    with suppress(OSError, ValueError):
        if source.is_dir():
            is_template = target.suffix.casefold() in (".html", ".css")
            return is_template and target.parent == source.resolve()
        return (
            os.path.samestat(os.fstat(_STDIN), target.stat())
            if str(source) == "-"
            else source.samefile(target)
        )
    return False

"""Write a file whole or not at all, and never over an input."""

import os
import shutil
import stat
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from qcplan.errors import InputError, MachineError

PathLike = str | os.PathLike[str]


def write_whole(path: PathLike, content: bytes) -> None:
    """A failure leaves any earlier file of that name as it was."""
    check_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or a device cannot be replaced.
            Path(path).write_bytes(content)
        else:
            _replace(Path(path).resolve(), content)
    except OSError as error:
        raise MachineError(
            f"{path} could not be written: {error.strerror or error}. "
            "Close it if it is open, free some space, or choose another place."
        ) from error


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".qcplan-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Catch a mistyped path before any work is done."""
    target = Path(path)
    try:
        if target.is_dir() or str(path).endswith(("/", os.sep)):
            raise InputError(f"'{path}' is a folder. Give the name of a file to write.")
        if not target.parent.is_dir():
            raise InputError(f"There is no folder {target.parent}. Create it, or choose another.")
        if target.resolve().is_file() and not target.stat().st_mode & stat.S_IWUSR:
            raise InputError(f"{path} is read-only. Choose another name.")
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"'{path!s:.80}' is not a usable file name. Choose another.") from error


def check_distinct(outputs: Mapping[str, PathLike], inputs: Iterable[PathLike]) -> None:
    """`outputs` are keyed by their options. An input may be a folder of templates."""
    sources, taken = [Path(path) for path in inputs], dict[Path, str]()
    for option, path in outputs.items():
        check_writable(path)
        target = Path(path).resolve()
        if target.is_file() and any(_holds(source, target) for source in sources):
            raise InputError(f"{option} would overwrite the input {path}. Choose another name.")
        if taken.setdefault(target, option) != option:
            raise InputError(f"{taken[target]} and {option} both name {path}. Give each its own.")


def _holds(source: Path, target: Path) -> bool:
    with suppress(OSError, ValueError):
        if source.is_dir():
            is_template = target.suffix.casefold() in (".html", ".css")
            return is_template and target.parent == source.resolve()
        return (
            os.path.samestat(os.fstat(0), target.stat())
            if str(source) == "-"
            else source.samefile(target)
        )
    return False

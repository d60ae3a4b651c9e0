"""Any source of lifetimes as a grid. The content decides the format, not the file's name."""

import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from operator import length_hint
from pathlib import Path, PureWindowsPath
from typing import IO, Any

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.sample import SourceFile
from qcplan.reading.hints import Hints, UnreadableData
from qcplan.reading.layout.grid import CellGrid
from qcplan.reading.sources.decoding import decode
from qcplan.reading.sources.objects import grid_of_object
from qcplan.reading.sources.qdas import grid_of_qdas, is_qdas
from qcplan.reading.sources.text import grid_of_text
from qcplan.reading.words.messages import Notes, shortened
from qcplan.wording.translation import gettext as _

_ZIP = b"PK\x03\x04"
_PIECE_BYTES = 1 << 20
_BYTES_A_ROW = 20
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def grid_of(source: Any, hints: Hints, notes: Notes) -> tuple[CellGrid, SourceFile | None]:
    """Return the cells of the one sheet that has the data, and the file if they decide a lot."""
    grids, file = grids_of(source, hints, notes, every_sheet=False)
    return grids[""], file


def grids_of(
    source: Any, hints: Hints, notes: Notes, *, every_sheet: bool = True
) -> tuple[dict[str, CellGrid], SourceFile | None]:
    """Return the cells of each sheet by its name, which is empty if the source is no workbook."""
    content = _content(source)
    if content is None:
        return {"": grid_of_object(source, hints)}, None
    _check_bytes(len(content))
    file = _source_file(source, content) if hints.judging else None
    if isinstance(content, bytes) and content.startswith((_ZIP, _OLD_OFFICE)):
        from qcplan.reading.workbooks.sheets import grid_of_workbook, sheets_of_results

        if every_sheet:
            return sheets_of_results(content, hints, notes), file
        return {"": grid_of_workbook(content, hints, notes)}, file
    if hints.sheet is not None:
        notes.add(_("`sheet` has no effect: this file is text, not a workbook."))
    text = content if isinstance(content, str) else decode(content, hints, notes)
    return {"": grid_of_qdas(text) if is_qdas(text) else grid_of_text(text, hints, notes)}, file


@dataclass(frozen=True)
class _Loaded:
    name: str
    content: bytes | str


def rereadable(source: Any) -> tuple[Any, int]:
    """Return a source that can be read many times, as a pipe cannot, and its size in bytes."""
    try:
        content = _content(source)
    except InputError as error:
        raise UnreadableData(*error.args) from None
    if content is not None:
        return _Loaded(name_of(source, "data"), content), len(content)
    source = list(islice(source, limits.ROWS + 1)) if isinstance(source, Iterator) else source
    return source, _BYTES_A_ROW * length_hint(source)


def uploaded(stream: Any) -> SourceFile:
    """Load an open file or an upload, to read again. Its name is never used as a path."""
    if not callable(getattr(stream, "read", None)):
        raise InputError("Give an open file or an upload.")
    return _source_file(stream, _read_stream(stream))


def name_of(source: Any, default: str) -> str:
    """Return the name of a file without its folder, or the default if the source has no name."""
    # An upload's `name` is that of its form's field.
    names = (source, getattr(source, "filename", None), getattr(source, "name", None))
    path = next((one for one in names if isinstance(one, str | os.PathLike)), default)
    name = shortened(PureWindowsPath(os.fsdecode(path)).name, limits.LABEL_LENGTH) or default
    return "standard input" if name in ("-", "<stdin>") else name


def _source_file(source: Any, content: bytes | str) -> SourceFile:
    data = content if isinstance(content, bytes) else content.encode(errors="backslashreplace")
    return SourceFile(name_of(source, "data"), data)


def _content(source: Any) -> bytes | str | None:
    """Return what a file holds, or None if the source is not a file."""
    if isinstance(source, SourceFile | _Loaded):
        return source.content
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("There is no standard input. Give the name of a file.")
        return _read_stream(getattr(sys.stdin, "buffer", sys.stdin))
    if isinstance(source, str | os.PathLike):
        return _read_path(Path(os.path.expanduser(os.fsdecode(source))))  # noqa: PTH111
    # A data frame may have a column named "read".
    return _read_stream(source) if callable(getattr(source, "read", None)) else None


def _read_path(path: Path) -> bytes | str:
    name = f"'{shortened(path, 200)}'"
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{name} is a folder. Give the name of a file.")
    try:
        stream = path.open("rb")
    except (FileNotFoundError, ValueError):
        raise InputError(f"There is no file {name}. Check its name and folder.") from None
    except OSError as error:
        problem = f"Cannot read {name}: {error.strerror}. Check that you may open it."
        raise InputError(problem) from None
    with stream:
        _check_bytes(os.fstat(stream.fileno()).st_size)
        return _read_stream(stream)


def _read_stream(stream: IO[Any]) -> bytes | str:
    pieces: list[Any] = []
    size = 0
    try:
        while size <= limits.FILE_BYTES and (piece := stream.read(_PIECE_BYTES)):
            pieces.append(piece)
            size += len(piece)
    except UnicodeError:
        raise InputError(
            "The file was opened with the wrong encoding. Give its path, or open it as binary."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the file: {shortened(error, 80)}.") from None
    _check_bytes(size)
    return "".join(pieces) if pieces and isinstance(pieces[0], str) else b"".join(pieces)


def _check_bytes(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file is larger than {limits.FILE_BYTES // 10**6:,} MB. "
            "Keep only the times, statuses and counts."
        )

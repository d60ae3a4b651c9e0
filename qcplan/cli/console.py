"""Set up standard output and standard error, so that they behave alike on every system."""

import errno
import io
import os
import stat
import sys
from typing import Any, TextIO

ON_WINDOWS = os.name == "nt"

_ENABLE_VIRTUAL_TERMINAL_PROCESSING = 0x0004


class _Pipe(io.FileIO):
    """A reader that has gone, as in `qcplan judge ... | head -1`, must not change the exit code."""

    def write(self, content: Any, /) -> int:
        try:
            return super().write(content)
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise
            return len(content)


def prepared(stream: TextIO) -> TextIO:
    """Give a stream that takes any text, and that survives the end of its reader."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    encoding = stream.encoding
    if stream.isatty():
        if ON_WINDOWS and not _turn_on_colours(stream.fileno()):
            os.environ["NO_COLOR"] = "1"
    else:
        # Windows gives a file or a pipe its ANSI code page, which lacks most of the world's names.
        if ON_WINDOWS and not os.environ.get("PYTHONIOENCODING"):
            encoding = "utf-8"
        # seekable() cannot tell a file from a pipe on Windows.
        if not stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(pipe, encoding, line_buffering=True)
    stream.reconfigure(encoding=encoding, errors="backslashreplace")
    return stream


def _turn_on_colours(descriptor: int) -> bool:
    """Ask a Windows console to obey ANSI codes, which it would otherwise print."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32")
        console, mode = wintypes.HANDLE(msvcrt.get_osfhandle(descriptor)), wintypes.DWORD()
        if kernel.GetConsoleMode(console, ctypes.byref(mode)):
            wanted = mode.value | _ENABLE_VIRTUAL_TERMINAL_PROCESSING
            return bool(kernel.SetConsoleMode(console, wanted))
    return False

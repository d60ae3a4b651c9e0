"""Run a program, and end it together with every process that it started."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _SUSPENDED, _ALL_ACCESS, _KILL_ON_CLOSE = 0x4, 0x1F0FFF, 0x2000
    _ACCOUNTING, _EXTENDED_LIMITS = 1, 9
    # Both of Windows' structures are read as 32-bit words: their lengths, and the word needed.
    _LIMIT_WORDS, _LIMIT_FLAGS = (36 if sys.maxsize > 2**32 else 28), 4
    _ACCOUNTING_WORDS, _ACTIVE_PROCESSES = 12, 10

    @contextmanager
    def running(command: Sequence[str]) -> Iterator[Callable[[], bool]]:
        """Yield a function that tells whether the program is still at work.

        A job holds all its processes, and Windows ends them when the job is closed, even if qcplan
        is killed. Edge may hand its work to a new process and exit, so the whole job is watched.
        """
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = wintypes.HANDLE
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))

        def is_running() -> bool:
            counts = (wintypes.DWORD * _ACCOUNTING_WORDS)()
            kernel.QueryInformationJobObject(job, _ACCOUNTING, counts, ctypes.sizeof(counts), None)
            return bool(counts[_ACTIVE_PROCESSES])

        limits = (wintypes.DWORD * _LIMIT_WORDS)()
        limits[_LIMIT_FLAGS] = _KILL_ON_CLOSE
        process = handle = None
        try:
            # It starts suspended, so that it makes no process before it is in the job.
            process = _start(command, creationflags=_SUSPENDED | subprocess.CREATE_NO_WINDOW)
            handle = wintypes.HANDLE(kernel.OpenProcess(_ALL_ACCESS, False, process.pid))
            if not (
                kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
                and kernel.AssignProcessToJobObject(job, handle)
            ):
                raise ctypes.WinError(ctypes.get_last_error())
            ctypes.WinDLL("ntdll").NtResumeProcess(handle)
            yield is_running
        finally:
            kernel.CloseHandle(job)
            if process:
                kernel.CloseHandle(handle)
                process.kill()
                process.wait()

else:
    import resource

    @contextmanager
    def running(command: Sequence[str]) -> Iterator[Callable[[], bool]]:
        """Yield a function that tells whether the program is still at work."""
        # A browser reserves far more memory than it uses, and hangs under the page's own limit.
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        resource.setrlimit(resource.RLIMIT_DATA, (hard, hard))
        try:
            process = _start(command, start_new_session=True)
        finally:
            resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))
        try:
            yield lambda: process.poll() is None
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _start(
    command: Sequence[str], creationflags: int = 0, start_new_session: bool = False
) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=creationflags,
        start_new_session=start_new_session,
    )

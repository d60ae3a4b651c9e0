"""Run jobs in worker processes, since a thread that takes too long cannot be stopped."""

import multiprocessing
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from queue import Empty, LifoQueue
from typing import Any, ParamSpec, TypeVar, cast

from qcplan.guards import limits
from qcplan.guards.deadline import time_limit
from qcplan.guards.errors import InputError, MachineError

P = ParamSpec("P")
T = TypeVar("T")
_SMALLER = "Use a smaller file or a simpler plan, or do it on the command line."


class ResourceLimitError(InputError):
    """A request needs more time or memory than it may have."""


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve_jobs, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()
        self.is_ready = False

    def outcome(self, job: tuple[Any, ...], seconds: float) -> tuple[Any, Exception | None]:
        try:
            # The time that the process takes to start does not count against the job.
            self.is_ready = self.is_ready or self.pipe.recv()
            self.pipe.send((*job, seconds))
            if self.pipe.poll(seconds):
                return cast(tuple[Any, Exception | None], self.pipe.recv())
            cause = f"took more than {seconds:g} seconds"
        except (EOFError, OSError):
            cause = "ran out of memory, or broke down"
        self.stop()
        return None, ResourceLimitError(f"The work {cause}, and was stopped. {_SMALLER}")

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Workers:
    """A pool of processes. The first starts at once, and the others when they are needed."""

    def __init__(self) -> None:
        self._idle = LifoQueue[_Worker | None]()
        for worker in (*[None] * (limits.WORKERS - 1), _Worker()):
            self._idle.put(worker)

    def run(self, job: Callable[P, T], *arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            worker = self._idle.get(timeout=limits.QUEUE_SECONDS)
        except Empty:
            raise MachineError("The page is too busy. Wait a minute, and try again.") from None
        try:
            if worker is None or not worker.process.is_alive():
                worker = _Worker()
            value, error = worker.outcome((job, arguments, keywords), limits.WORK_SECONDS)
        finally:
            self._idle.put(worker)
        if error:
            raise error
        return cast(T, value)

    def close(self) -> None:
        with suppress(Empty):
            while True:
                if worker := self._idle.get_nowait():
                    worker.stop()


def _serve_jobs(pipe: Connection) -> None:
    # Ctrl-C reaches every process of a terminal, and it is for the server to end this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # The limit is lower already.
            # Only the soft limit is set, so that it can be lifted for a browser.
            hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
            resource.setrlimit(resource.RLIMIT_DATA, (limits.WORK_BYTES, hard))
    for module in ("qcplan.web.jobs.design", "qcplan.reporting.charts.plans"):
        import_module(module)
    with suppress(EOFError, OSError):
        pipe.send(True)
        while True:
            pipe.send(_outcome(*pipe.recv()))


def _outcome(
    job: Callable[..., Any], arguments: Any, keywords: Any, seconds: float
) -> tuple[Any, Any]:
    """Run the job. An error is returned as its base type, which can always be pickled."""
    try:
        with time_limit(seconds):
            return job(*arguments, **keywords), None
    except InputError as error:
        return None, InputError(str(error))
    except MachineError as error:
        return None, MachineError(str(error))
    except MemoryError:
        return None, ResourceLimitError(
            f"The work needs too much memory, and was stopped. {_SMALLER}"
        )
    except Exception:
        return None, RuntimeError(traceback.format_exc())

"""`simulate --jobs`, as a real process."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

from harness import posix_only

# It prints once a worker is at work, as a plugin might.
SCRIPT = """
from multiprocessing import parent_process
from qcplan.cli.main import main
from qcplan.plugin import register
from qcplan_distributions import Weibull

@register
class Talks(Weibull):
    name = "talks"

    def sample(self, size, rng):
        if parent_process():
            print("working", flush=True)
        return super().sample(size, rng)

if __name__ == "__main__":
    main()
"""


@posix_only("uses a process group")
def test_workers_print_nothing_on_stdout_and_end_with_the_command(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    line = "simulate --dist talks --shape 2 --param scale=1 --reps 10000000 --jobs 2 --json"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = subprocess.Popen([sys.executable, script, *line.split()], process_group=0, **pipes)
    try:
        assert "working" in command.stderr.readline()
        command.terminate()
        # The pipes close only when every worker has ended too.
        assert command.communicate(timeout=30)[0] == ""
    finally:
        with suppress(ProcessLookupError):
            os.killpg(command.pid, signal.SIGKILL)

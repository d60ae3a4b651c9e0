"""qcplan simulate"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager
from typing import Any

import click

from qcplan.cli import outputs, screen
from qcplan.cli.command import Command
from qcplan.cli.commands.system import chosen_system, system_options
from qcplan.cli.options import (
    Options,
    at_option,
    csv_option,
    distribution_options,
    group,
    json_option,
    plot_option,
    shape_prior_and_loss_options,
)
from qcplan.cli.values import NUMBER, WHOLE
from qcplan.guards import checks, limits
from qcplan.guards.errors import MachineError
from qcplan.lifetimes.registry import clash_warnings
from qcplan.reporting.text import studies as text
from qcplan.studies.simulation import simulate
from qcplan.studies.study import Study
from qcplan.tasks.sources import FamilyInputs
from qcplan.values.plain import plain

# Study's fields that an option of the same name fills.
_FIELDS = (
    *("sizes", "methods", "priors", "shape_prior", "loss", "known", "at"),
    *("censor_time", "censor_count", "replicates", "seed"),
)
# Windows allows no more.
_MOST_WORKERS = 61


@click.command("simulate", cls=Command)
@group("The truth", distribution_options)
@group(
    "The samples",
    click.option(
        "-n",
        "sizes",
        type=WHOLE,
        multiple=True,
        help="A sample size. Repeatable. Default: 10, 20, 50.",
    ),
    click.option("--censor-time", type=NUMBER, metavar="T", help="Stop each test at this time."),
    click.option(
        "--censor-count", type=WHOLE, metavar="R", help="Stop each test after R failures."
    ),
    click.option("--reps", "replicates", type=WHOLE, help="Samples of each size. Default: 10000."),
    click.option("--seed", type=WHOLE, help="Fixes the samples. Default: 0."),
    click.option("--jobs", type=WHOLE, default=1, help="Processes to use. Default: 1."),
)
@group(
    "The estimators",
    click.option(
        "--method",
        "methods",
        multiple=True,
        metavar="M",
        help="As in fit. Repeatable. Default: mle.",
    ),
    click.option(
        "--known", multiple=True, metavar="NAME", help="Do not estimate this parameter. Repeatable."
    ),
    click.option(
        "--prior",
        "priors",
        multiple=True,
        metavar="PRIOR",
        help="jeffreys (default), power:C or invgamma:A,B. Repeatable.",
    ),
    shape_prior_and_loss_options,
)
@group("Reliabilities to estimate too", at_option, system_options)
@group("Output", csv_option, plot_option, json_option)
def command(**options: Any) -> None:
    """Find which estimator to trust at your sample size, by fitting simulated samples.

    --dist, --shape and --param give the true distribution.

    \b
    Example:
      qcplan simulate --dist weibull --shape 2 --param scale=1000 \\
        -n 10 -n 30 --method mle --method rank --at 500
    """
    study = _study(options)
    with _pool(options["jobs"]) as executor, screen.progress("Simulating") as progress:
        result = simulate(study, executor=executor, progress=progress)
    warnings = [*clash_warnings(study.distribution.name), *result.warnings]
    written = outputs.write(options, result)
    if options["json"]:
        screen.emit({"distribution": study.distribution, **plain(result)}, warnings)
    else:
        screen.headline(text.study_answer(result))
        screen.say(text.study_text(study))
        screen.show(*text.study_tables(result))
        screen.say(text.study_legend(result))
    written.finish(warnings)


def _study(options: Options) -> Study:
    chosen = {name: options[name] for name in _FIELDS if options[name] not in (None, ())}
    return Study(
        FamilyInputs.of(options).named_distribution(), system=chosen_system(options), **chosen
    )


@contextmanager
def _pool(jobs: int) -> Iterator[Executor | None]:
    if checks.whole(jobs, "--jobs", 1, limits.JOBS) == 1:
        yield None
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import cpu_count, get_context

    workers = min(jobs, cpu_count(), _MOST_WORKERS)
    try:
        # Forking beside the progress bar's thread could deadlock.
        with ProcessPoolExecutor(workers, get_context("spawn"), _start_worker) as pool:
            yield pool
    except BrokenExecutor as error:
        raise MachineError("A worker process died, perhaps of low memory. Lower --jobs.") from error


def _start_worker() -> None:
    """Set up a worker, so that it prints nothing on stdout and always ends with the command."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=end_with_parent, daemon=True).start()

"""Checks of the CDF itself, on which every other check rests."""

import math

import numpy as np

from qcplan.authoring.trials import LEVELS, Fault, Trial, require
from qcplan.lifetimes.distribution import overrides

_ROUNDING = 1e-12
_FUNCTIONS = ("cdf", "reliability", "log_reliability", "pdf", "log_pdf", "hazard", "quantile")


def takes_arrays(trial: Trial) -> None:
    member = trial.member
    first = float(member.earliest())
    times = np.array([[0.3, 2.1, 6.5], [11.0, 19.0, 43.0]]) + max(first, 0.0)
    levels = np.array([[0.05, 0.2, 0.4], [0.6, 0.8, 0.95]])
    # Fitters give each parameter as a column, against a row of times.
    columns = {name: np.full((2, 1), value) for name, value in member.params.items()}
    many = member.with_params(**columns)
    for name in filter(lambda name: overrides(member, name), _FUNCTIONS):
        arguments = levels if name == "quantile" else times
        singly = np.reshape([getattr(member, name)(x) for x in arguments.flat], arguments.shape)
        for subject, kind in ((member, "an array"), (many, "arrays as parameters")):
            try:
                together = getattr(subject, name)(arguments)
            except (TypeError, ValueError, IndexError) as error:
                raise Fault(
                    f"{name} cannot take {kind} ({error}). Use numpy's functions, np.where in "
                    "place of `if`, and no operator such as /= that changes its argument."
                ) from error
            if np.shape(together) != arguments.shape:
                raise Fault(
                    f"given {kind}, {name} returns the shape {np.shape(together)} and not "
                    f"{arguments.shape}. Return one value for each element."
                )
            require(
                np.isclose(together, singly, rtol=1e-7, atol=_ROUNDING, equal_nan=True),
                f"{name}({{x}}) is {{singly}} alone, but {{together}} with {kind}. "
                "Treat each element on its own.",
                x=arguments,
                singly=singly,
                together=together,
            )


def is_bounded(trial: Trial) -> None:
    times = trial.span(150)
    failed = trial.member.cdf(times)
    require(
        ~((failed < -_ROUNDING) | (failed > 1 + _ROUNDING)) | (np.abs(times) > 1e12),
        "cdf({t}) is {failed}. A CDF lies between 0 and 1.",
        t=times,
        failed=failed,
    )
    # An overflow far out is for the check of the tails to report.
    known = np.flatnonzero(np.isfinite(failed))
    if len(known) < 50:
        raise Fault(f"cdf({times[np.abs(times - 1).argmin()]:.7g}) is nan. Check its formula.")
    times, failed = times[known], failed[known]
    require(
        failed.max() > 1 - 1e-6,
        "the CDF gets no higher than {failed}, even by t = {t}. It must rise to 1.",
        t=times[-1],
        failed=failed.max(),
    )
    flat_start = failed[0] >= 0.99 * failed[40] or math.isinf(trial.member.earliest())
    require(
        failed.min() < 1e-9 or not flat_start,
        "cdf({t}) is already {failed}. It must start from 0: if lives can be shorter than that, "
        "say so with earliest().",
        t=times[0],
        failed=failed[0],
    )


def is_monotone(trial: Trial) -> None:
    coarse = trial.span(12)
    failed = trial.member.cdf(coarse)
    rising = np.flatnonzero((failed[1:] > 1e-9) & (failed[:-1] < 1 - 1e-9))
    times = np.union1d(coarse, np.linspace(coarse[rising], coarse[rising + 1], 40))
    failed = trial.member.cdf(times)
    require(
        ~(np.diff(failed) < -_ROUNDING),
        "the CDF falls from {before} at t = {early} to {after} at t = {late}. It must never fall.",
        early=times[:-1],
        late=times[1:],
        before=failed[:-1],
        after=failed[1:],
    )


def is_continuous(trial: Trial) -> None:
    require(
        np.isfinite(trial.times),
        "no time can be found at which the CDF is {p}. Look for a nan in its formula.",
        p=LEVELS,
    )
    failed = trial.member.cdf(trial.times)
    require(
        np.abs(failed - LEVELS) < 1e-6 * np.minimum(LEVELS, 1 - LEVELS),
        "the CDF jumps over {p} at t = {t}, where it is {failed}. It must be continuous, "
        "and computed in double precision without rounding.",
        p=LEVELS,
        t=trial.times,
        failed=failed,
    )

"""Checks of the CDF itself, on which every other check rests."""

import math

import numpy as np

from qcplan.authoring.trials import DECADES, LEVELS, POINTS_A_DECADE, Fault, Trial, require
from qcplan.lifetimes.distribution import overrides
from qcplan.numerics.arrays import Array

_ROUNDING = 1e-12
_FUNCTIONS = ("cdf", "reliability", "log_reliability", "pdf", "log_pdf", "hazard", "quantile")

# Near a threshold, the times by which these shares fail pile up. 1 - exp(-x) still resolves both.
_FIRST_SHARES = (1e-12, 1e-9)
# They have piled up if their gap is below these shares of the quartiles' gap and of their age.
_OF_THE_SPREAD, _OF_THE_AGE = 1e-3, 1e-2
# Enough to reach the last digit from one step of a trial's span.
_HALVINGS = 50
# Numerical functions differ by this much between one call and an array's.
_ALIKE = 1e-7
# A heavy tail may need this many powers of ten to come near 0 or 1. The CDF must be a number over
# at least two of them.
_ALL_DECADES, _TWO_DECADES = 150, 2 * POINTS_A_DECADE
# A CDF has reached 0 or 1 if it is this near. It is flat if two decades change it by under 1%.
_NEAR_ZERO, _NEAR_ONE, _FLAT = 1e-9, 1 - 1e-6, 0.99
# Points between each two of a span, to find a short fall.
_FINER = 40
# A miss of a level by this share of the nearer tail is a jump.
_JUMP = 1e-6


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
                np.isclose(together, singly, rtol=_ALIKE, atol=_ROUNDING, equal_nan=True),
                f"{name}({{x}}) is {{singly}} alone, but {{together}} with {kind}. "
                "Treat each element on its own.",
                x=arguments,
                singly=singly,
                together=together,
            )


def declares_its_threshold(trial: Trial) -> None:
    """Check that `earliest` reports a time before which nothing fails.

    A thin tail also has a CDF of 0, by underflow. But only at a threshold do the first failures
    come close together.
    """
    first, second, lower, upper = _first_times_at(trial, np.array([*_FIRST_SHARES, 0.25, 0.75]))
    age = first - float(trial.member.earliest())
    # No gap at all is a jump, which has its own check.
    if 0 < second - first < min(_OF_THE_SPREAD * (upper - lower), _OF_THE_AGE * age):
        names = [n for n, v in trial.member.params.items() if abs(v - first) < _OF_THE_AGE * age]
        raise Fault(
            f"no unit fails before t = {first:.4g}, but earliest() is {trial.member.earliest():g}. "
            "Fits need to know this threshold. Define earliest(self) to return "
            f"{f'self.{names[0]}' if len(names) == 1 else 'it'}."
        )


def _first_times_at(trial: Trial, shares: Array) -> Array:
    """Find when the CDF reaches these shares.

    It uses bisection, because below a threshold a formula often gives NaN or a negative number.
    """
    times = trial.span(DECADES)
    reached = trial.member.cdf(times) >= shares[:, None]
    after = reached.argmax(axis=1)
    low, high = times[after - 1], times[after]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_past = trial.member.cdf(middle) >= shares
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return np.where(after > 0, high, np.nan)


def is_bounded(trial: Trial) -> None:
    times = trial.span(_ALL_DECADES)
    failed = trial.member.cdf(times)
    require(
        ~((failed < -_ROUNDING) | (failed > 1 + _ROUNDING)) | (np.abs(times) > 10.0**DECADES),
        "cdf({t}) is {failed}. A CDF lies between 0 and 1.",
        t=times,
        failed=failed,
    )
    # An overflow far out is for the check of the tails to report.
    known = np.flatnonzero(np.isfinite(failed))
    if len(known) <= _TWO_DECADES:
        raise Fault(f"cdf({times[np.abs(times - 1).argmin()]:.7g}) is nan. Check its formula.")
    times, failed = times[known], failed[known]
    require(
        failed.max() > _NEAR_ONE,
        "the CDF gets no higher than {failed}, even by t = {t}. It must rise to 1.",
        t=times[-1],
        failed=failed.max(),
    )
    flat_start = failed[0] >= _FLAT * failed[_TWO_DECADES] or math.isinf(trial.member.earliest())
    require(
        failed.min() < _NEAR_ZERO or not flat_start,
        "cdf({t}) is already {failed}. It must start from 0: if lives can be shorter than that, "
        "say so with earliest().",
        t=times[0],
        failed=failed[0],
    )


def is_monotone(trial: Trial) -> None:
    coarse = trial.span(DECADES)
    failed = trial.member.cdf(coarse)
    rising = np.flatnonzero((failed[1:] > _NEAR_ZERO) & (failed[:-1] < 1 - _NEAR_ZERO))
    times = np.union1d(coarse, np.linspace(coarse[rising], coarse[rising + 1], _FINER))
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
        np.abs(failed - LEVELS) < _JUMP * np.minimum(LEVELS, 1 - LEVELS),
        "the CDF jumps over {p} at t = {t}, where it is {failed}. It must be continuous, "
        "and computed in double precision without rounding.",
        p=LEVELS,
        t=trial.times,
        failed=failed,
    )

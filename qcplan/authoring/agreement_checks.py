"""Checks that all else in a family agrees with its CDF."""

from typing import Any

import numpy as np

from qcplan.authoring.trials import DECADES, LEVELS, Fault, Trial, require
from qcplan.lifetimes.distribution import Moments, overrides, parameter
from qcplan.lifetimes.matching import failing_by, with_quality
from qcplan.lifetimes.parameters import from_line, to_line
from qcplan.numerics.arrays import Array, floats

_DRAWS = 4000
# Kolmogorov's bound: a right sampler exceeds this once in 100,000 seeds.
_SAMPLING_GAP = 2.47 / np.sqrt(_DRAWS)
# Each relative tolerance is a little above the error with which the CDF alone gives that quantity.
_OF_SHARES, _OF_DENSITIES, _OF_MOMENTS, _OF_SOLUTIONS, _OF_TAILS = 1e-5, 2e-4, 1e-3, 1e-4, 1e-2
# A change up to the first value is rounding. A change above the second is real.
_ROUNDING, _REAL = 1e-12, 1e-6
# Half the width of a secant, as a share of the nearer tail.
_SECANT = 1e-3
# Places in LEVELS: near the quartiles, and near 10% and 90%.
_QUARTILES, _DECILES = [16, 20], (14, 22)
# Quantiles must exist at all these levels. The other functions must hold out to _FAR from each end.
_FAR = 1e-9
_TAIL_LEVELS = np.array([1e-12, _FAR, 1e-6, 1 - 1e-6, 1 - _FAR, 1 - 1e-12])


def _agree(trial: Trial, expected: dict[str, Array], rtol: float, atol: float = 0.0) -> None:
    """Require the expected values.

    The family's own functions are checked first, because the others only inherit their faults.
    """
    for name in sorted(expected, key=lambda name: not overrides(trial.member, name)):
        values = getattr(trial.member, name)(trial.times)
        require(
            np.isclose(values, expected[name], rtol, atol if name.startswith("log") else 0.0),
            f"{name}({{t}}) is {{value}}, but the CDF implies {{expected}}.",
            t=trial.times,
            value=values,
            expected=expected[name],
        )


def reliability(trial: Trial) -> None:
    _agree(trial, {"reliability": 1 - LEVELS, "log_reliability": np.log1p(-LEVELS)}, _OF_SHARES)


def density(trial: Trial) -> None:
    # A secant between quantiles, which shares nothing with the numerical density.
    half = _SECANT * np.minimum(LEVELS, 1 - LEVELS)
    early, late = trial.reference.quantile(np.array([LEVELS - half, LEVELS + half]))
    slope = 2 * half / (late - early)
    expected = {"pdf": slope, "log_pdf": np.log(slope), "hazard": slope / (1 - LEVELS)}
    _agree(trial, expected, _OF_DENSITIES, _OF_DENSITIES)


def quantiles(trial: Trial) -> None:
    times = trial.member.quantile(LEVELS)
    require(
        np.abs(trial.member.cdf(times) - LEVELS) < _OF_SHARES * np.minimum(LEVELS, 1 - LEVELS),
        "quantile({p}) is {t}, but the CDF reaches {p} at t = {expected}.",
        p=LEVELS,
        t=times,
        expected=trial.times,
    )


def moments(trial: Trial) -> str | None:
    member = trial.member
    stated, implied = Moments(*member.moments()), trial.reference.moments()
    spread = np.ptp(trial.times[_QUARTILES])
    slack = (_OF_MOMENTS * spread, 0.0, _OF_MOMENTS, _OF_MOMENTS)
    for name, value, expected, margin in zip(Moments._fields, stated, implied, slack, strict=True):
        # NaN means that the integral could not be taken, which proves nothing.
        require(
            np.isnan(expected)
            or (np.isinf(expected) and not np.isfinite(value))
            or np.isclose(value, expected, _OF_MOMENTS, margin),
            f"moments() gives the {name.replace('_', ' ')} as {{value}}, but the CDF implies "
            "{expected}.",
            value=value,
            expected=expected,
        )
    columns = {name: np.full(2, value) for name, value in member.params.items()}
    try:
        means = np.broadcast_to(member.with_params(**columns).moments().mean, 2)
    except (TypeError, ValueError) as error:
        raise Fault(
            f"moments() cannot take arrays as parameters ({error}). Use np.where in place of `if`."
        ) from error
    error_size = abs(means[0] / stated.mean - 1)
    if error_size > _OF_SOLUTIONS and abs(stated.mean) > slack[0]:
        return (
            f"This CDF has a kink or a gap, so its mean may be out by {error_size:.2%} in moment "
            "fits, and in plans for a mean life with doubt about the shape. Define moments()."
        )
    return None


def mode(trial: Trial) -> None:
    peak, bare = float(trial.member.mode()), trial.reference
    # Either side too, for a mode at the very end of the support.
    beside = peak + _REAL * np.ptp(trial.times[_QUARTILES]) * np.array([-1.0, 0.0, 1.0])
    height = np.fmax.reduce(bare.pdf(beside))
    # A density that rises as far back as can be followed may still turn before the start.
    times = np.append(trial.times, max(bare.mode(), trial.times[0]))
    densities = np.nan_to_num(bare.pdf(times), posinf=np.inf)
    require(
        height >= densities.max() * (1 - _OF_SOLUTIONS),
        "mode() is {peak}, where the density is {height}, but at t = {t} it is {highest}.",
        peak=peak,
        height=height,
        t=times[densities.argmax()],
        highest=densities.max(),
    )


def sampling(trial: Trial) -> None:
    size = (4, _DRAWS // 4)
    draws, again = (floats(trial.member.sample(size, np.random.default_rng(1))) for _ in range(2))
    if draws.shape != size:
        raise Fault(f"sample({size}, rng) returns the shape {draws.shape}. Honour `size`.")
    if not np.array_equal(draws, again, equal_nan=True):
        raise Fault("sample() gives other lives from the same seed. Draw only from `rng`.")
    seen = (draws.reshape(-1, 1) <= trial.times).mean(axis=0)
    require(
        np.abs(seen - LEVELS) < _SAMPLING_GAP,
        "of the lives from sample(), {seen} end by t = {t}, where the CDF is {p}.",
        seen=seen,
        t=trial.times,
        p=LEVELS,
    )


def tails(trial: Trial) -> None:
    member, times = trial.member, trial.span(DECADES)
    ceilings = {"cdf": 1 + _ROUNDING, "reliability": 1 + _ROUNDING, "log_reliability": _ROUNDING}
    names = (*ceilings, "log_pdf", "pdf")
    for name in sorted(names, key=lambda name: not overrides(member, name)):
        values = getattr(member, name)(times)
        floor = -np.inf if name.startswith("log") else -_ROUNDING
        require(
            (values >= floor) & (values < np.inf) & (values <= ceilings.get(name, np.inf)),
            f"{name}({{t}}) is {{value}}. Rewrite it to hold far out, with logs, np.expm1 and "
            "np.log1p: inf / inf and 0 * inf give nan.",
            t=times,
            value=values,
        )
    lives = member.quantile(_TAIL_LEVELS)
    require(
        np.isfinite(lives) & (lives >= member.earliest()),
        "quantile({p}) is {life}. It must be a finite time that a unit can reach.",
        p=_TAIL_LEVELS,
        life=lives,
    )
    far = trial.reference.quantile(np.array([_FAR, 1 - _FAR]))
    require(
        np.isclose(member.reliability(far[1]), _FAR, rtol=_OF_TAILS, atol=0),
        "reliability({t}) is {value}, but the CDF implies {expected}.",
        expected=_FAR,
        t=far[1],
        value=member.reliability(far[1]),
    )
    require(
        np.isfinite(member.log_pdf(far)) | (far == member.earliest()),
        "log_pdf({t}) is {value}, though units do fail then. It must be finite.",
        t=far,
        value=member.log_pdf(far),
    )


def quality(trial: Trial) -> None:
    member, name = trial.member, trial.member.quality
    domain, times = parameter(member, name), trial.times[trial.times > 0]
    values = from_line(domain, to_line(domain, member.params[name]) + np.linspace(-2, 2, 9))
    failed = with_quality(member, values[:, None]).cdf(times)
    change = np.diff(failed, axis=0)
    require(
        change <= _ROUNDING,
        f"raising {name} from {{low}} to {{high}} moves cdf({{t}}) from {{before}} to {{after}}. "
        "Life must grow with the quality parameter: use a scale, say, and not a rate.",
        low=values[:-1, None],
        high=values[1:, None],
        t=times,
        before=failed[:-1],
        after=failed[1:],
    )
    require(
        change.min(initial=0) < -_REAL,
        f"the CDF stays the same as {name} goes from {{low}} to {{high}}. "
        "Set `quality` to the parameter that moves life.",
        low=values[0],
        high=values[-1],
    )
    # As a plan does: find the member with a given life, knowing all else.
    time = times[len(times) // 2]
    solved = failing_by(with_quality(member, None), time, member.cdf(time))
    require(
        np.isclose(solved.params[name], member.params[name], rtol=_OF_SOLUTIONS, atol=_REAL),
        f"solving cdf({{t}}) = {{p}} for {name} gives {{solved}}, so no plan can be trusted. "
        "Life must grow strictly with it, and the CDF must hold at extreme values of it.",
        t=time,
        p=member.cdf(time),
        solved=solved.params[name],
    )


def paper(trial: Trial) -> None:
    declared: Any = trial.member.paper
    across = np.log(trial.times) if declared.log_time else trial.times
    height = floats(declared.probability(LEVELS))
    low, high = _DECILES
    slope = (height[high] - height[low]) / (across[high] - across[low])
    line = height[low] + slope * (across - across[low])
    require(slope > 0, "the line on its paper has the slope {slope}. It must rise.", slope=slope)
    require(
        np.abs(height - line) < _OF_SHARES * (np.abs(line) + height[high] - height[low]),
        "the paper is not straight: {p} failed at t = {t} plots at {height}, and the line is at "
        "{line}. Correct `paper`, or remove it if the family has none.",
        p=LEVELS,
        t=trial.times,
        height=height,
        line=line,
    )


def warnings(trial: Trial) -> None:
    given: object = trial.member.warnings()
    if not (isinstance(given, tuple | list) and all(isinstance(text, str) for text in given)):
        raise Fault(f"warnings() returns {given!r:.60}. Return a tuple of sentences.")

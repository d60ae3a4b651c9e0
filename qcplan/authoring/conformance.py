"""The conformance suite, which checks that a family is sound enough to base a plan on."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from qcplan.authoring import agreement_checks as agreement
from qcplan.authoring import cdf_checks
from qcplan.authoring.recovery_checks import recovers
from qcplan.authoring.trials import Fault, Trial, trials
from qcplan.fitting.methods import methods
from qcplan.guards.errors import InputError
from qcplan.lifetimes import registry
from qcplan.lifetimes.defining.definition import definition_fault
from qcplan.lifetimes.distribution import Distribution

TrialCheck = Callable[[Trial], str | None]
"""A check of one member. It raises Fault, or returns a warning or None."""

_Checks = tuple[tuple[str, TrialCheck, str], ...]
_STAGES_OF_THE_CDF: tuple[_Checks, ...] = (
    (("arrays", cdf_checks.takes_arrays, "Times and parameters may be arrays."),),
    (("threshold", cdf_checks.declares_its_threshold, "Failures begin where earliest() says."),),
    (
        ("bounded", cdf_checks.is_bounded, "The CDF runs from 0 to 1."),
        ("monotone", cdf_checks.is_monotone, "The CDF never falls."),
    ),
    (("continuous", cdf_checks.is_continuous, "The CDF has no jumps."),),
)
_AGREEMENT_CHECKS: _Checks = (
    ("reliability", agreement.reliability, "Reliability and its log agree with the CDF."),
    ("density", agreement.density, "Density, its log and hazard agree with the CDF."),
    ("quantiles", agreement.quantiles, "Quantiles invert the CDF."),
    ("moments", agreement.moments, "Moments agree with the CDF."),
    ("mode", agreement.mode, "The density is highest at the mode."),
    ("sampling", agreement.sampling, "Random lives follow the CDF and the seed."),
    ("tails", agreement.tails, "Nothing overflows far out in the tails."),
    ("quality", agreement.quality, "Life grows with the quality parameter."),
    ("paper", agreement.paper, "Members are straight on the probability paper."),
    ("warnings", agreement.warnings, "warnings() gives sentences."),
)


@dataclass(frozen=True)
class Check:
    name: str
    passed: bool
    message: str
    """What was found to hold, or what is wrong and at which values."""


@dataclass(frozen=True)
class Conformance:
    """The checks that were run. A check that depends on a failed check is left out."""

    family: str
    checks: tuple[Check, ...]
    warnings: tuple[str, ...] = ()

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def passed(self) -> bool:
        return not self.failures


def check_family(family: type[Distribution] | str) -> Conformance:
    """Run the suite. A plugin that cannot load fails a check. An unknown name is an error."""
    notes: list[str] = []
    if isinstance(family, str):
        claims = registry.claims(family)
        if claims and claims[0].family is None:
            reason = f"The plugin of {claims[0].package} cannot be used. {claims[0].error}"
            return Conformance(claims[0].name, (Check("definition", False, reason),))
        family = registry.family(family)
        owner = claims[0].package or "this session"
        notes += [
            f"The '{family.name}' of {owner} was checked, not that of {rival.package}. "
            f"{rival.error}"
            for rival in claims[1:]
        ]
    name = str(getattr(family, "name", None) or getattr(family, "__name__", family))
    with np.errstate(all="ignore"):
        checks = _checks(family, notes)
    return Conformance(name, tuple(checks), tuple(notes))


def _checks(family: type[Distribution], notes: list[str]) -> list[Check]:
    if fault := definition_fault(family):
        return [Check("definition", False, fault)]
    try:
        members = trials(family)
    except (InputError, SystemExit) as error:
        return [Check("definition", False, f"Its trial_values cannot be used: {_described(error)}")]
    checks = [Check("definition", True, "The name, parameters and quality are usable.")]
    for stage in _stages(family, members):
        checks += [_run(name, step, claim, notes) for name, step, claim in stage]
        if not all(check.passed for check in checks):
            if not checks[-1].name.startswith("fit "):
                notes.append("The remaining checks were not run. Correct these failures first.")
            break
    return checks


_Step = tuple[str, Callable[[], str | None], str]


def _stages(family: type[Distribution], members: Sequence[Trial]) -> Iterator[list[_Step]]:
    """Yield the checks in stages. After a failure, a later stage would only repeat it."""
    for stage in (*_STAGES_OF_THE_CDF, _AGREEMENT_CHECKS):
        yield [
            (name, partial(_on_each, check, members), claim)
            for name, check, claim in stage
            if name != "paper" or family.paper
        ]
    yield [
        (f"fit {name}", partial(recovers, method, members), "It recovers known parameters.")
        for name, method in methods(family).items()
    ]


def _on_each(check: TrialCheck, members: Sequence[Trial]) -> str | None:
    note = None
    for trial in members:
        try:
            note = check(trial) or note
        except (Exception, SystemExit) as error:
            raise Fault(f"For {trial.member!r}, {_described(error)}") from error
    return note


def _run(name: str, step: Callable[[], str | None], claim: str, notes: list[str]) -> Check:
    try:
        note = step()
    except (Exception, SystemExit) as error:
        return Check(name, False, _described(error))
    if note:
        notes.append(note)
    return Check(name, True, "See the warning." if note else claim)


def _described(error: BaseException) -> str:
    if isinstance(error, Fault | InputError):
        return " ".join(str(error).split())
    place = traceback.extract_tb(error.__traceback__)[-1]
    where = f"{Path(place.filename).name}, line {place.lineno}"
    return " ".join(f"it raised {type(error).__name__} in {where}: {error}".split())

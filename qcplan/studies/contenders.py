"""The estimators that a study compares: each method, under each prior if it takes one."""

from dataclasses import dataclass, replace

import numpy as np

from qcplan.fitting.methods import Method, check_fits, method_named
from qcplan.guards.errors import InputError
from qcplan.lifetimes.batch import right_censored
from qcplan.lifetimes.estimator import Problem
from qcplan.lifetimes.priors import Prior, parse_loss, parse_prior
from qcplan.studies.study import Study, as_known
from qcplan.wording.words import listed


@dataclass(frozen=True)
class Contender:
    method: Method
    problem: Problem
    """The data in it only show the kind of sample. Each batch of real samples replaces them."""

    @property
    def prior(self) -> str | None:
        return self.problem.prior.text if self.method.takes_prior else None

    @property
    def label(self) -> str:
        return label(self.method.name, self.prior)


def label(method: str, prior: str | None) -> str:
    return f"{method} {prior}" if prior else method


def contenders(study: Study) -> list[Contender]:
    known, one = as_known(study), np.ones((1, 1))
    chosen = [method_named(known, name) for name in study.methods]
    _refuse_idle_options(study, chosen)
    censored = study.censor_time or (study.censor_count or np.inf) < study.sizes[-1]
    plain = Problem(known, right_censored(one, one, one, one * bool(censored)))
    shape_prior, found = parse_prior(study.shape_prior, "`shape_prior`"), []
    for method in chosen:
        problem = replace(plain, loss=parse_loss(study.loss) if method.takes_loss else None)
        check_fits(method, problem)
        if method.takes_prior:
            for prior in [parse_prior(text) for text in study.priors] or [Prior()]:
                bayesian = replace(problem, prior=prior, shape_prior=shape_prior)
                found.append(Contender(method, bayesian))
        else:
            found.append(Contender(method, problem))
    return found


def _refuse_idle_options(study: Study, chosen: list[Method]) -> None:
    bayesian = any(method.takes_prior for method in chosen)
    for option, used, taken in (
        ("`prior`", study.priors, bayesian),
        ("`shape_prior`", study.shape_prior, bayesian),
        ("`loss`", study.loss, any(method.takes_loss for method in chosen)),
    ):
        if used and not taken:
            raise InputError(
                f"{option} does nothing for {listed(study.methods, 'or')}. "
                "Leave it out, or add a method that takes it, such as `method='bayes'`."
            )

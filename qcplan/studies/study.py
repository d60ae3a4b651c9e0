"""The plan of a simulation: the truth, the samples, and the estimators to compare."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from qcplan.fitting.methods import method_named
from qcplan.guards import checks, limits
from qcplan.guards.errors import InputError
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.priors import parse_prior
from qcplan.studies import inputs
from qcplan.studies.system import System


@dataclass(frozen=True)
class Study:
    """The design of a simulation study, for `simulate` to run.

    Parameters
    ----------
    distribution : Distribution
        The truth, from which the samples are drawn. All its parameters must be given.
    sizes : list of int
        The sample sizes to try.
    methods : list of str
        The fitting methods to compare. Each sample is fitted by all of them.
    priors : list of str, optional
        Each method that takes a prior is run under each of these.
    shape_prior, loss : str, optional
        As in `fit`.
    known : list of str, optional
        The parameters that are held at their true values, and not estimated.
    at : list of float, optional
        The times at which the reliability is estimated too.
    system : System, optional
        A system whose reliability is also estimated at those times.
    censor_time : float, optional
        Each test stops at this time.
    censor_count : int, optional
        Each test stops at this failure.
    replicates : int
        The number of samples of each size.
    seed : int
        The seed of the random numbers.

    Examples
    --------
    >>> truth = qcplan.family("weibull")(shape=2, scale=1000)
    >>> qcplan.Study(truth, sizes=[20, 10], methods=["mle", "ls"], replicates=500).sizes
    (10, 20)
    """

    distribution: Distribution
    _: KW_ONLY
    sizes: Sequence[int] = (10, 20, 50)
    methods: Sequence[str] = ("mle",)
    priors: Sequence[str] = ()
    shape_prior: str | None = None
    loss: str | None = None
    known: Sequence[str] = ()
    at: Sequence[float] = ()
    system: System | None = None
    censor_time: float | None = None
    censor_count: int | None = None
    replicates: int = 10_000
    seed: int = 0

    def __post_init__(self) -> None:
        truth = inputs.member(self.distribution)
        names = [item.name for item in truth.parameters] + [item.name for item in truth.derived]
        lists: dict[str, Sequence[object]] = {
            "sizes": sorted(
                checks.whole(n, "`n`", 1, limits.SIMULATED_SAMPLE_SIZE)
                for n in inputs.several(self.sizes)
            ),
            "methods": [method_named(truth, str(m)).name for m in inputs.several(self.methods)],
            "priors": [parse_prior(str(prior)).text for prior in inputs.several(self.priors)],
            "known": [
                checks.choice(name, f"{truth.name} parameter", names)
                for name in inputs.several(self.known)
            ],
            "at": inputs.times(self.at),
        }
        vars(self).update(
            {name: tuple(dict.fromkeys(values)) for name, values in lists.items()},
            distribution=truth,
            replicates=checks.whole(self.replicates, "`replicates`", 2, limits.REPLICATES),
            seed=checks.whole(self.seed, "`seed`", 0, limits.SEED),
        )
        if not (self.sizes and self.methods):
            raise InputError("A study needs a sample size and a method. Give at least one of each.")
        if self.system is not None and inputs.system(self.system) and not self.at:
            raise InputError("A system's reliability is estimated at a time. Give `at` T.")
        if not as_known(self).unknown:
            raise InputError("Every parameter is known, so none is estimated. Drop a `known`.")
        if (lifetimes := self.replicates * sum(self.sizes)) > limits.SIMULATED_LIFETIMES:
            raise InputError(
                f"This study draws {lifetimes:,} lifetimes, and the limit is "
                f"{limits.SIMULATED_LIFETIMES:,}. Lower `replicates` or `n`."
            )
        self._check_censoring()

    def _check_censoring(self) -> None:
        if self.censor_time is not None and self.censor_count is not None:
            raise InputError("A test stops at `censor_time` or at `censor_count`. Give only one.")
        if self.censor_time is not None:
            vars(self)["censor_time"] = checks.positive(self.censor_time, "`censor_time`")
        if self.censor_count is not None:
            count = checks.whole(self.censor_count, "`censor_count`", 1, self.sizes[0])
            vars(self)["censor_count"] = count


def as_known(study: Study) -> Distribution:
    """Return the distribution as the estimators get it, with only the known parameters set."""
    truth = study.distribution
    values = {**truth.params, **truth.derived_params}
    fixed = [item.name for item in truth.parameters if item.default is not None]
    return type(truth)(**{name: values[name] for name in (*fixed, *study.known)})

"""Turn the distribution and data options into a distribution, or a fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from qcplan.cli.options import Options, refuse_idle
from qcplan.cli.reader_options import READER_OPTIONS
from qcplan.errors import InputError
from qcplan.lifetimes import registry
from qcplan.lifetimes.distribution import Distribution
from qcplan.lifetimes.sample import Sample

if TYPE_CHECKING:
    from qcplan.fitting.diagnostics.comparison import Ranking
    from qcplan.fitting.result import Fit

BAYES_OPTIONS = ("prior", "shape_prior", "loss")


@dataclass(frozen=True)
class Source:
    """The distribution to work with, and the fit and ranking that it came from, if any."""

    distribution: Distribution
    fit: Fit | None = None
    ranking: Ranking | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those about the choice of family. A fit has its own."""
        ranked = self.ranking.warnings if self.ranking else ()
        return (*registry.clash_warnings(self.distribution.name), *ranked)


def known_params(options: Options) -> dict[str, float]:
    shape = [] if options.get("shape") is None else [("shape", options["shape"])]
    params: dict[str, float] = {}
    for name, value in (*shape, *options.get("param", ())):
        if params.setdefault(name, value) != value:
            raise InputError(f"The {name} is given twice, with different values. Give it once.")
    return params


def is_auto(options: Options) -> bool:
    return str(options.get("dist")).strip().casefold() == "auto"


def named_distribution(options: Options) -> Distribution:
    """From --dist, --shape and --param alone."""
    if options.get("dist") is None:
        raise InputError("--dist is missing. Name a distribution from `qcplan plugins list`.")
    if is_auto(options):
        raise InputError("--dist auto chooses from past lifetimes. Give them, or name a family.")
    return registry.family(options["dist"])(**known_params(options))


def reader_arguments(options: Options) -> dict[str, Any]:
    return {name: options.get(name) for name in READER_OPTIONS}


def read_sample(options: Options) -> Sample:
    from qcplan.files.reading import read_lifetimes

    return read_lifetimes(options["data"], **reader_arguments(options))


def source(options: Options, confidence: float = 0.95) -> Source:
    """With --data, the unknown parameters are fitted."""
    if options.get("data") is None:
        refuse_idle(options, "--data", "method", *BAYES_OPTIONS, *READER_OPTIONS)
        return Source(named_distribution(options))
    from qcplan.fitting.diagnostics.comparison import rank_families
    from qcplan.fitting.fit import fit

    known, ranking = None if is_auto(options) else named_distribution(options), None
    sample = read_sample(options)
    if known is None:
        ranking = rank_families(sample, known_params(options), confidence=confidence)
        known = ranking.best.known
    bayes = {name: options.get(name) for name in BAYES_OPTIONS}
    result = fit(sample, known, options.get("method") or "mle", confidence=confidence, **bayes)
    return Source(result.distribution, result, ranking)


def what_was_read(sample: Sample) -> str:
    return f"Read {sample.summary}."

"""The options that describe a life test, for design, oc and table."""

import click

from qcplan.cli.options import Options, distribution_options, together
from qcplan.cli.sources import Source
from qcplan.cli.values import CHANCE, NUMBER, WHOLE
from qcplan.planning.requirement import Life, LifeTest

LIFE_NAMES = (
    *("dist", "shape", "param", "data", "life", "basis", "reliability", "test_time", "good_life"),
    *("unit", "acceleration", "shape_risk", "shape_range", "method"),
)

basis_options = together(
    click.option(
        "--basis", metavar="B", help="What the life is: median (default), mean, scale, B10..."
    ),
    click.option(
        "--reliability", type=CHANCE, help="In place of --basis: this share must survive it."
    ),
)
shape_options = together(
    distribution_options,
    click.option(
        "--shape-risk",
        metavar="HOW",
        help="Doubt about a fitted shape: average (default), worst or ignore.",
    ),
    click.option(
        "--shape-range",
        type=NUMBER,
        nargs=2,
        metavar="LO HI",
        help="Hold the risks for all these shapes.",
    ),
)
life_options = together(
    click.option(
        "--life", type=NUMBER, help="The specified life. A lot this poor must be rejected."
    ),
    basis_options,
    click.option("--good-life", type=NUMBER, help="A lot this good must pass."),
    click.option("--test-time", type=NUMBER, metavar="T", help="When the test stops."),
    click.option("--unit", metavar="U", help="A label. Default: that of --data, else hours."),
    click.option("--acceleration", type=NUMBER, help="One test hour counts as this many of use."),
    shape_options,
)
lot_options = together(
    click.option("--lot-size", type=WHOLE, help="Gives AOQ and ATI, and bounds the sample."),
    click.option("--model", metavar="M", help="binomial (default), hypergeometric or poisson."),
)


def life_test(options: Options, source: Source) -> LifeTest:
    acceleration = options.get("acceleration")
    return LifeTest(
        source.fit or source.distribution,
        Life(options["life"], options["basis"], reliability=options["reliability"]),
        options.get("test_time"),
        good_life=options.get("good_life"),
        unit=options.get("unit"),
        acceleration=1.0 if acceleration is None else acceleration,
        shape_risk=options["shape_risk"],
        shape_range=options["shape_range"] or None,
        rivals=source.ranking.rivals if source.ranking else (),
    )

"""qcplan serve"""

import click

from qcplan.cli.command import Command
from qcplan.cli.log_options import VARIABLE
from qcplan.cli.values import OUTPUT


@click.command("serve", cls=Command)
@click.option(
    "--host",
    default="127.0.0.1",
    help="Default: this machine alone. With another, such as 0.0.0.0, a secret is needed.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8765,
    metavar="N",
    help="Default: 8765. 0 takes any free one.",
)
@click.option(
    "--log",
    type=OUTPUT,
    envvar=VARIABLE,
    help=f"Keep products, lots and users in this lot log. Default: the variable {VARIABLE}.",
)
@click.option(
    "--public-url",
    metavar="URL",
    help="The address at which a proxy offers the page. A secret is then needed.",
)
def command(host: str, port: int, log: str | None, public_url: str | None) -> None:
    """Receive and inspect lots, edit products and design plans in a browser. Ctrl-C stops it.

    \b
    Examples:
      qcplan serve --log lots.db
      qcplan serve --host 0.0.0.0 --log lots.db
      qcplan serve --public-url https://plant.example/quality --log lots.db
    """
    from qcplan.web.server import serving

    with serving(host, port, log, public_url) as server:
        click.echo(server.address)
        click.echo("Open that address in a browser. Ctrl-C stops the page.")
        if public_url:
            click.echo(f"The proxy must pass requests on to {server.own_address}")
        if server.secret:
            click.echo(f"The secret is {server.secret}. Anyone who has it can judge lots.")
        if log is None:
            click.echo("Verdicts are not logged. To keep them, add --log lots.db.")
        server.run()

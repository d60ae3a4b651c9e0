"""Listen on an address, and serve the page there."""

import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from ipaddress import ip_address
from typing import NamedTuple

from waitress.server import create_server

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.storage.log_database import transaction
from qcplan.storage.output import as_path, check_writable
from qcplan.web.access import AccessGuard, new_secret
from qcplan.web.app import create_app
from qcplan.web.site import Site

# Most threads only wait for a worker. A browser holds up to six connections.
_THREADS, _CONNECTIONS = 32, 300


class Serving(NamedTuple):
    address: str
    """What to open in a browser. It holds the secret."""
    secret: str | None
    run: Callable[[], None]
    """Serve the page until Ctrl-C is pressed."""


@contextmanager
def serving(host: str, port: int, log: str | None) -> Iterator[Serving]:
    with _listener(host, port) as listener, closing(Site(log and _usable_log(log))) as site:
        bound, port = listener.getsockname()[:2]
        secret = None if ip_address(bound).is_loopback else new_secret()
        name = socket.gethostname() if ip_address(bound).is_unspecified else host
        # It would note every request that has to wait.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(
            create_app(site, AccessGuard(name, port, secret)),
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=limits.REQUEST_BYTES,
            ident="qcplan",
        )
        address = f"http://{f'[{name}]' if ':' in name else name}:{port}/"
        yield Serving(f"{address}?secret={secret}" if secret else address, secret, server.run)


def _listener(host: str, port: int) -> socket.socket:
    try:
        # A name may have addresses of both families, and browsers all try IPv4.
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        return socket.create_server(address, family=family)
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", None) or "not a usable name").partition(" (")[0]
        raise InputError(
            f"Cannot listen on '{host:.60}', port {port}: {reason}. Choose another port, or an "
            "address of this machine."
        ) from None


def _usable_log(log: str) -> str:
    """Refuse an unusable log at the start, and not at the first verdict."""
    check_writable(log)
    if not as_path(log).exists():
        as_path(log).touch()
    with transaction(log):
        return log

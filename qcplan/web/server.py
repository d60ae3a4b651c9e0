"""Listen on an address, and serve the page there."""

import logging
import mimetypes
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from ipaddress import ip_address
from typing import Any, NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.server import create_server

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.storage.log_database import transaction
from qcplan.storage.output import as_path, check_writable
from qcplan.web.access import AccessGuard, page_secret
from qcplan.web.addresses import PublicAddress, in_address, public_address
from qcplan.web.app import create_app
from qcplan.web.site import Site

# Most threads only wait for a worker. A browser holds up to six connections.
_THREADS, _CONNECTIONS = 32, 300
# The proxy says which bench sent a request. On an open port, anyone could claim to be the proxy.
_TRUSTING_THE_PROXY: dict[str, Any] = {
    "trusted_proxy": "*",
    "trusted_proxy_headers": {"x-forwarded-for"},
}


class Serving(NamedTuple):
    address: str
    """What to open in a browser. It holds the secret."""
    own_address: str
    """Where the page listens, which is where a proxy must send its requests."""
    secret: str | None
    run: Callable[[], None]
    """Serve the page until Ctrl-C is pressed."""


@contextmanager
def serving(
    host: str, port: int, log: str | None, public_url: str | None = None
) -> Iterator[Serving]:
    public = None if public_url is None else public_address(public_url)
    with _listener(host, port) as listener, closing(Site(log and _usable_log(log))) as site:
        bound, port = listener.getsockname()[:2]
        is_loopback = ip_address(bound).is_loopback
        # A proxy opens even a loopback port to the network.
        secret = None if is_loopback and not public else page_secret()
        name = socket.gethostname() if ip_address(bound).is_unspecified else host
        guard = AccessGuard(name, port, secret, public)
        _use_standard_media_types()
        app = create_app(site, guard)
        for setting, value in guard.cookie_settings().items():
            app.config[f"SESSION_COOKIE_{setting.upper()}"] = value
        # It would note every request that has to wait.
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(
            _behind_proxy(app, guard, public) if public else app,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            max_request_body_size=limits.REQUEST_BYTES,
            ident="qcplan",
            url_scheme=public.scheme if public else "http",
            url_prefix=public.path if public else "",
            **(_TRUSTING_THE_PROXY if public and is_loopback else {}),
        )
        own_address = f"http://{in_address(name)}:{port}"
        address = f"{public.origin}{public.path}/" if public else f"{own_address}/"
        address += f"?secret={secret}" if secret else ""
        yield Serving(address, own_address, secret, server.run)


def _behind_proxy(
    app: WSGIApplication, guard: AccessGuard, public: PublicAddress
) -> WSGIApplication:
    """Make each redirect lead to the public address, whichever of our names the proxy sent."""

    def application(environ: WSGIEnvironment, respond: StartResponse) -> Iterable[bytes]:
        if guard.is_own_host(environ.get("HTTP_HOST", "")):
            environ["HTTP_HOST"] = public.authority
        return app(environ, respond)

    return application


def _use_standard_media_types() -> None:
    """Overrule Windows' registry: a browser ignores a stylesheet or a script of the wrong type."""
    for ending, media_type in mimetypes.MimeTypes().types_map[True].items():
        mimetypes.add_type(media_type, ending)


def _listener(host: str, port: int) -> socket.socket:
    try:
        # A name may have addresses of both families, and browsers all try IPv4.
        family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        # "::" means every address, so it must take IPv4 too.
        takes_both = address[0] == "::" and socket.has_dualstack_ipv6()
        return socket.create_server(address, family=family, dualstack_ipv6=takes_both)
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

"""The names by which browsers know the page: its computer's, and a proxy's."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from qcplan.guards.errors import InputError

_USUAL_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[\w.-]+|[\da-f:]+")
_PATH = re.compile(r"(/(?!\.\.?(/|$))[\w.~-]+)*", re.ASCII)


def as_browsers_send(host: str) -> str:
    """Write a host name in lower case, with Punycode for each part that is not ASCII.

    Python's "idna" codec follows the older standard, which turns ß into ss. Browsers do not.
    """
    parts = unicodedata.normalize("NFKC", host).lower().split(".")
    return ".".join(
        part if part.isascii() else f"xn--{part.encode('punycode').decode()}" for part in parts
    )


def in_address(host: str) -> str:
    """Put an IPv6 address in the brackets that a URL needs."""
    return f"[{host}]" if ":" in host else host


@dataclass(frozen=True)
class PublicAddress:
    """The address at which a proxy offers the page."""

    scheme: str
    host: str
    port: int
    path: str
    """The sub-path, such as /quality, with no slash at its end. It may be empty."""

    @property
    def authority(self) -> str:
        """The host and the port, as a browser writes them in a request."""
        port = "" if self.port == _USUAL_PORTS[self.scheme] else f":{self.port}"
        return f"{in_address(self.host)}{port}"

    @property
    def origin(self) -> str:
        return f"{self.scheme}://{self.authority}"


def public_address(url: str) -> PublicAddress:
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        host, path = as_browsers_send(parts.hostname or ""), parts.path.rstrip("/")
        is_plain = not (parts.query or parts.fragment or "@" in parts.netloc)
        is_valid = parts.scheme in _USUAL_PORTS and _HOST.fullmatch(host) and _PATH.fullmatch(path)
        if is_plain and is_valid:
            return PublicAddress(parts.scheme, host, parts.port or _USUAL_PORTS[parts.scheme], path)
    raise InputError(
        f"'{url:.80}' cannot be the page's public address. Write it like "
        "https://plant.example/quality, with only ASCII letters, digits and -_.~ in its path."
    )

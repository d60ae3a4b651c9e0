"""Refuse requests from other sites or without the secret, and set the security headers."""

import os
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from flask import abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from qcplan.guards.errors import InputError
from qcplan.version import __version__
from qcplan.web.addresses import PublicAddress, as_browsers_send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    # With "no-referrer", a browser would hide the Origin of the page's own forms.
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# No two of these letters look alike. Four groups of four are 79 bits, and can be typed on a tablet.
_LETTERS, _GROUPS, _GROUP_LENGTH = "abcdefghjkmnpqrstuvwxyz23456789", 4, 4


def page_secret() -> str:
    """Make a new secret, unless the administrator has set one that outlasts a restart."""
    if chosen := os.environ.get("QCPLAN_SECRET", "").strip().lower():
        if not re.fullmatch(r"[a-z0-9_-]{16,200}", chosen):
            raise InputError(
                "QCPLAN_SECRET must have 16 to 200 letters, digits or hyphens, and nothing else. "
                "Change it, or unset it to get a new secret at each start."
            )
        return chosen
    groups = ([secrets.choice(_LETTERS) for _ in range(_GROUP_LENGTH)] for _ in range(_GROUPS))
    return "-".join(map("".join, groups))


@dataclass(frozen=True)
class AccessGuard:
    """The checks that every request must pass before any route sees it."""

    name: str
    """The host in the address that was printed."""
    port: int
    secret: str | None
    """The secret that a browser must know. It is None if no other machine can reach the page."""
    public: PublicAddress | None = None

    def cookie_settings(self) -> dict[str, Any]:
        """Keep a cookie to the page's own path, and to https if the page has that."""
        return {
            "path": (self.public and self.public.path) or "/",
            "secure": self.public is not None and self.public.scheme == "https",
            "httponly": True,
            "samesite": "Lax",
        }

    def check(self) -> ResponseReturnValue | None:
        if not self.is_own_host(request.headers.get("Host", "")):
            abort(400, "This page does not answer to that name. Use the address that it printed.")
        if _is_cross_site(self.public):
            hint = (
                f" Open the page at {self.public.origin}{self.public.path}/." if self.public else ""
            )
            abort(403, f"Another site sent this request, so it was refused.{hint}")
        if self.secret is None or request.endpoint == "static":
            return None
        # Cookies ignore the port, and one machine may serve several pages.
        cookie = f"qcplan-{self.port}"
        if self._is_secret(offered := request.args.get("secret", "")):
            response = redirect(url_for("home.show"), 303)
            response.set_cookie(cookie, self.secret, **self.cookie_settings())
            return response
        if self._is_secret(request.cookies.get(cookie, "")):
            return None
        return render_template("secret.html", is_wrong=bool(offered)), 403

    def _is_secret(self, text: str) -> bool:
        return secrets.compare_digest(text.strip().lower().encode(), str(self.secret).encode())

    def is_own_host(self, host: str) -> bool:
        """Allow only our own names and IP addresses, which stops DNS rebinding."""
        own = as_browsers_send(self.name)
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname or ""
            if name in ("localhost", own, f"{own}.local", self.public and self.public.host):
                return True
            return ip_address(name).is_loopback or self.secret is not None
        return False


def _is_cross_site(public: PublicAddress | None) -> bool:
    """Tell whether another site sent the request. A plain link from one is allowed."""
    headers = request.headers
    is_foreign = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.method in ("GET", "HEAD"):
        return is_foreign and headers.get("Sec-Fetch-Dest") != "document"
    # A browser names the sender in one of these. A request with neither is from no web site.
    sender = headers.get("Origin", headers.get("Referer"))
    if is_foreign or sender is None:
        return is_foreign
    if public:
        return sender.split("/")[:3] != public.origin.split("/")
    return sender.split("/")[2:3] != [headers["Host"]]


def script_address() -> str:
    """Return the address of the page's one script, and allow scripts in this answer alone."""
    g.has_script = True
    return url_for("static", filename="bench.js", v=__version__)


def add_security_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if g.get("has_script"):
        response.headers["Content-Security-Policy"] += "; script-src 'self'"
    response.headers.setdefault("Cache-Control", "private, no-cache")
    return response

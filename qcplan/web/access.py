"""Refuse requests from other sites or without the secret, and set the security headers."""

import secrets
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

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


def new_secret() -> str:
    groups = ([secrets.choice(_LETTERS) for _ in range(_GROUP_LENGTH)] for _ in range(_GROUPS))
    return "-".join(map("".join, groups))


@dataclass(frozen=True)
class AccessGuard:
    """The checks that every request must pass before any route sees it."""

    name: str
    """The host in the address that was printed."""
    port: int
    secret: str | None
    """The secret that a browser must know. It is None if the page listens on loopback only."""

    def check(self) -> ResponseReturnValue | None:
        if not self._is_own_host(request.headers.get("Host", "")):
            abort(400, "This page does not answer to that name. Use the address that it printed.")
        if _is_cross_site():
            abort(403, "Another site sent this request, so it was refused.")
        if self.secret is None or request.endpoint == "static":
            return None
        # Cookies ignore the port, and one machine may serve several pages.
        cookie = f"qcplan-{self.port}"
        if self._is_secret(offered := request.args.get("secret", "")):
            response = redirect(url_for("design.home"), 303)
            response.set_cookie(cookie, self.secret, httponly=True, samesite="Lax")
            return response
        if self._is_secret(request.cookies.get(cookie, "")):
            return None
        return render_template("secret.html", is_wrong=bool(offered)), 403

    def _is_secret(self, text: str) -> bool:
        return secrets.compare_digest(text.strip().lower().encode(), str(self.secret).encode())

    def _is_own_host(self, host: str) -> bool:
        """Allow only our own names and IP addresses, which stops DNS rebinding."""
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname or ""
            if name in ("localhost", self.name.lower(), f"{self.name.lower()}.local"):
                return True
            return ip_address(name).is_loopback or self.secret is not None
        return False


def _is_cross_site() -> bool:
    """Tell whether another site sent the request. A plain link from one is allowed."""
    headers = request.headers
    is_foreign = headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if request.method in ("GET", "HEAD"):
        return is_foreign and headers.get("Sec-Fetch-Dest") != "document"
    # A browser names the sender in one of these. A request with neither is from no web site.
    sender = headers.get("Origin", headers.get("Referer"))
    return is_foreign or (sender is not None and sender.split("/")[2:3] != [headers["Host"]])


def add_security_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "private, no-cache")
    return response

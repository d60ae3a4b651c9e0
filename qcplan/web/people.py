"""Know who sent a request, and refuse what that person's role does not allow.

Every route needs a signed-in user once the log has users, unless it is marked `for_anyone`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import quote, unquote

from flask import abort, after_this_request, current_app, g, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from qcplan.guards import checks
from qcplan.guards.errors import InputError, MachineError
from qcplan.inspection.lots.records import Person
from qcplan.inspection.users import ENGINEER, INSPECTOR, User
from qcplan.web.access import AccessGuard
from qcplan.web.site import site
from qcplan.wording.translation import gettext as _
from qcplan.wording.translation import joined

Route = TypeVar("Route", bound=Callable[..., Any])
SESSION, NAME = "session", "name"
NAME_FIELD = "by"


@dataclass(frozen=True)
class Visitor:
    must_sign_in: bool = False
    user: User | None = None
    claimed_name: str = ""
    """The name that was typed in this browser. It counts only in a log without users."""

    @property
    def name(self) -> str:
        return self.user.name if self.user else "" if self.must_sign_in else self.claimed_name

    @property
    def is_engineer(self) -> bool:
        return self.may_act_as(ENGINEER)

    def may_act_as(self, role: str) -> bool:
        return self.user.may_act_as(role) if self.user else not self.must_sign_in


def for_anyone(route: Route) -> Route:
    """Mark a route as open to someone who has not signed in."""
    vars(route)["role"] = None
    return route


def for_engineers(route: Route) -> Route:
    """Mark a route as refused to an inspector."""
    vars(route)["role"] = ENGINEER
    return route


def visitor() -> Visitor:
    found: Visitor = g.get("visitor", Visitor(must_sign_in=site().log is not None))
    return found


def check_role() -> ResponseReturnValue | None:
    """Run before each request. If the log cannot say who its users are, the request fails."""
    if request.endpoint == "static" or (sessions := site().sessions) is None:
        return None
    try:
        must_sign_in, user = sessions.look_up(cookie(SESSION))
    except (InputError, MachineError) as error:
        if request.endpoint == "judge.decide":
            error.args = (f"The verdict was NOT logged. {error}",)
        elif request.method == "POST":
            error.args = (joined([_("Nothing was saved."), str(error)]),)
        raise
    g.visitor = Visitor(must_sign_in, user, cookie(NAME))
    route = current_app.view_functions.get(request.endpoint or "")
    if (role := getattr(route, "role", INSPECTOR)) is None:
        return None
    if must_sign_in and user is None:
        return redirect(url_for("people.sign_in", **way_back()), 303)
    require(role)
    return None


def require(role: str) -> None:
    if not visitor().may_act_as(role):
        abort(403, _("Only an engineer may do this. Ask one to sign in."))


def way_back() -> dict[str, Any]:
    """Return where to go after a step aside. A form cannot be sent again, so it is its page."""
    if request.method in ("GET", "HEAD"):
        return {"next": request.full_path.removesuffix("?")}
    number = (request.view_args or {}).get("number")
    page = url_for("inspections.show", number=number) if number else url_for("home.show")
    return {"next": page.removeprefix(request.script_root), "lost": "form"}


def author(otherwise: str = "") -> Person:
    """Return who signs what this request records. A name that is typed is remembered."""
    if user := visitor().user:
        return Person(user.name, verified=True)
    name = " ".join(checks.label(request.form.get(NAME_FIELD, ""), _("Your name")).split())
    if name:
        g.visitor = Visitor(claimed_name=name)
        set_cookie(NAME, name)
    if not (name := visitor().name or otherwise):
        raise InputError(_("Type your name. It will stand on the record."))
    return Person(name)


def _guard() -> AccessGuard:
    found: AccessGuard = current_app.extensions["guard"]
    return found


def _cookie_name(kind: str) -> str:
    # Cookies ignore the port, and one machine may serve several pages.
    return f"qcplan-{kind}-{_guard().port}"


def cookie(kind: str) -> str:
    return unquote(request.cookies.get(_cookie_name(kind), ""))


def set_cookie(kind: str, text: str, seconds: int | None = None) -> None:
    """Set a cookie, by default until the browser is closed. Empty text removes it."""

    @after_this_request
    def add(response: Response) -> Response:
        settings = _guard().cookie_settings()
        response.set_cookie(_cookie_name(kind), quote(text), seconds if text else 0, **settings)
        return response

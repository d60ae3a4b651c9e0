"""Sign in and out. In a log without users, only ask for a name. Choose a language."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from qcplan.guards import limits
from qcplan.guards.errors import InputError
from qcplan.storage.catalogues import load_language
from qcplan.tasks.users.sessions import TooManyAttempts
from qcplan.web import language, people
from qcplan.web.site import site

routes = Blueprint("people", __name__)
_YEAR_SECONDS = 365 * 86_400


@routes.route("/sign-in", methods=["GET", "POST"])
@people.for_anyone
def sign_in() -> ResponseReturnValue:
    problem, status = "", 200
    if request.method == "POST":
        try:
            _sign_in()
            return redirect(_next_address(), 303)
        except InputError as error:
            problem, status = str(error), 429 if isinstance(error, TooManyAttempts) else 422
    return render_template("sign_in.html", problem=problem, typed=request.form), status


def _sign_in() -> None:
    if not ((sessions := site().sessions) and people.visitor().must_sign_in):
        people.author()
        return
    name, password = (request.form.get(key, "") for key in (people.NAME_FIELD, "password"))
    token = sessions.sign_in(name[: limits.LABEL_LENGTH], password[: limits.ANSWER_LENGTH])
    if people.visitor().user:
        sessions.sign_out(people.cookie(people.SESSION))
    people.set_cookie(people.SESSION, token)


def _next_address() -> str:
    """Return the page that was asked for, but never an address on another site."""
    path = request.args.get("next", "")
    is_own = path.startswith("/") and path[1:2] not in ("/", "\\") and path.isprintable()
    return request.script_root + path if is_own else url_for("home.show")


@routes.get("/language/<code>")
@people.for_anyone
def choose_language(code: str) -> ResponseReturnValue:
    people.set_cookie(language.COOKIE, load_language(code).code, _YEAR_SECONDS)
    return redirect(_next_address(), 303)


@routes.post("/sign-out")
@people.for_anyone
def sign_out() -> ResponseReturnValue:
    if (sessions := site().sessions) and people.visitor().user:
        sessions.sign_out(people.cookie(people.SESSION))
    for kind in (people.SESSION, people.NAME):
        people.set_cookie(kind, "")
    return redirect(url_for(".sign_in"), 303)

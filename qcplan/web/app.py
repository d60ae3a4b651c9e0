"""The Flask application: its templates, routes and error pages."""

from importlib import resources
from typing import Any

import jinja2
from flask import Flask, render_template
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from qcplan.guards import limits
from qcplan.guards.errors import InputError, MachineError
from qcplan.storage.output import as_path
from qcplan.version import __version__
from qcplan.web.access import AccessGuard, add_security_headers
from qcplan.web.pages import design, judge, lots, plans
from qcplan.web.site import Site
from qcplan.wording.fields import with_words
from qcplan.wording.words import printable

_EXPLANATIONS = {
    413: "The form holds too much. Shorten what was typed, or send fewer files.",
    500: "This is a fault in qcplan or a plugin. The window in which the page was started has "
    "the details.",
}


def create_app(site: Site, guard: AccessGuard) -> Flask:
    def reworded(text: str) -> str:
        """Name inputs in plain words, and hide the folder in which the log is kept."""
        if site.log:
            for path in (str(as_path(site.log)), site.log):
                text = text.replace(path, as_path(path).name)
        return with_words(text)

    folder = resources.files("qcplan_templates") / "web"
    app = Flask(__name__, template_folder=str(folder), static_folder=str(folder / "static"))
    app.config.update(MAX_CONTENT_LENGTH=limits.REQUEST_BYTES)
    app.extensions["qcplan"] = site
    app.jinja_options = {
        "undefined": jinja2.StrictUndefined,
        "finalize": _without_control_characters,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.filters["reworded"] = reworded
    app.jinja_env.globals.update(version=__version__, limits=limits, has_log=bool(site.log))
    app.before_request(guard.check)
    app.after_request(add_security_headers)
    for module in (design, plans, judge, lots):
        app.register_blueprint(module.routes)
    for kind in (HTTPException, InputError, MachineError):
        app.register_error_handler(kind, _error_page)
    return app


def _without_control_characters(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _error_page(error: Exception) -> ResponseReturnValue:
    status, message = 503 if isinstance(error, MachineError) else 422, str(error)
    if isinstance(error, HTTPException):
        status = error.code or 500
        message = _EXPLANATIONS.get(status, error.description or "")
    return render_template("refusal.html", message=message), status

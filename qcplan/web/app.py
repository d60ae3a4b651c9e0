"""The Flask application: its templates, routes and error pages."""

from datetime import UTC, datetime
from functools import partial
from importlib import resources
from secrets import token_hex

import jinja2
from flask import Flask, render_template
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from qcplan.guards import limits
from qcplan.guards.errors import InputError, MachineError
from qcplan.reporting.lots import words
from qcplan.reporting.template_words import add_translation, said
from qcplan.storage.output import as_path
from qcplan.tasks.values import typed
from qcplan.version import __version__
from qcplan.web import language, people
from qcplan.web.access import AccessGuard, add_security_headers, script_address
from qcplan.web.forms import FormField
from qcplan.web.pages import (
    design,
    drafts,
    home,
    inspections,
    judge,
    lots,
    plans,
    products,
    signing_in,
)
from qcplan.web.site import Site
from qcplan.wording.fields import with_words
from qcplan.wording.translation import gettext as _
from qcplan.wording.words import printable

_EXPLANATIONS = {
    413: _("The form holds too much. Shorten what was typed, or send fewer files."),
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
    app.extensions.update(qcplan=site, guard=guard)
    app.jinja_options = {
        "undefined": jinja2.StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    environment = app.jinja_env
    add_translation(environment)
    environment.globals.update(languages=language.choices, way_back=people.way_back)
    environment.filters.update(
        reworded=partial(said, reword=reworded), printable=printable, when=_when, plain=typed
    )
    environment.globals.update(version=__version__, limits=limits, has_log=bool(site.log))
    environment.globals.update(visitor=people.visitor, script_address=script_address, words=words)
    environment.globals.update(Field=FormField, new_key=partial(token_hex, 8), is_past=_is_past)
    app.before_request(language.speak_chosen)
    app.teardown_request(language.speak_english)
    app.before_request(guard.check)
    app.before_request(people.check_role)
    app.after_request(add_security_headers)
    for module in (home, inspections, lots, products, drafts, signing_in, design, plans, judge):
        app.register_blueprint(module.routes)
    for kind in (HTTPException, InputError, MachineError):
        app.register_error_handler(kind, _error_page)
    return app


def _when(moment: str, letters: int | None = None) -> str:
    return said(words.moment(moment)[:letters])


def _is_past(moment: str | None) -> bool:
    return moment is not None and datetime.fromisoformat(moment) <= datetime.now(UTC)


def _error_page(error: Exception) -> ResponseReturnValue:
    status, message = 503 if isinstance(error, MachineError) else 422, str(error)
    if isinstance(error, HTTPException):
        status = error.code or 500
        message = _EXPLANATIONS.get(status, error.description or "")
    return render_template("refusal.html", message=message), status

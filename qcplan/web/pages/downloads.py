"""Send a report as a file."""

import io
import re
from collections.abc import Callable
from functools import partial
from typing import TypeVar
from urllib.parse import urlencode

from flask import render_template, request, send_file
from flask.typing import ResponseReturnValue

from qcplan.guards.errors import MachineError
from qcplan.reporting.browser.document import NOT_PDF_A
from qcplan.web.language import chosen_code
from qcplan.web.site import site
from qcplan.wording.translation import gettext as _

T = TypeVar("T")


def as_file(content: bytes, name: str) -> ResponseReturnValue:
    name = re.sub(r"[^\w.-]+", "-", name)
    return send_file(io.BytesIO(content), as_attachment=True, download_name=name)


def as_report(
    stem: str, job: Callable[..., tuple[bytes, tuple[str, ...]]], *subject: object
) -> ResponseReturnValue:
    """`job` takes the subject, the paper, and whether to give a web page in place of a PDF."""
    way, paper = request.args.get("way"), request.args.get("paper", "a4")
    try:
        content, warnings = site().workers.run(job, *subject, paper, way == "page")
    except MachineError as error:
        return _offer(str(error), "page", _("Download it as a web page")), 503
    # Without Pango every PDF has this warning, and its footer repeats it.
    warnings = tuple(text for text in warnings if text != NOT_PDF_A)
    if warnings and way is None:
        return _offer(" ".join(warnings), "anyway", _("Download it anyway"))
    return as_file(content, f"{stem}.{'html' if way == 'page' else 'pdf'}")


def in_chosen_language(job: Callable[..., T]) -> Callable[..., T]:
    return partial(job, language=chosen_code())


def _offer(message: str, way: str, text: str) -> str:
    address = f"?{urlencode({**request.args, 'way': way})}"
    return render_template("refusal.html", message=message, offer=(address, text))

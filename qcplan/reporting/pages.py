"""Jinja templates to one self-contained web page."""

import base64
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.sandbox import ImmutableSandboxedEnvironment

from qcplan.guards.errors import InputError
from qcplan.reporting.overrides import check_overrides, let_base_win
from qcplan.reporting.page_style import PageStyle
from qcplan.reporting.template_words import add_translation, said, speaking
from qcplan.version import __version__
from qcplan.wording.fields import with_words
from qcplan.wording.languages import ENGLISH


@dataclass(frozen=True)
class Attachment:
    """A file that the PDF carries. Its name's ending gives its media type."""

    name: str
    content: bytes
    description: str


@dataclass(frozen=True)
class Page:
    template: str
    context: Mapping[str, Any]
    attachments: Sequence[Attachment] = ()
    mark: str = ""
    """Kept out of sight in the file, whatever its template."""

    @property
    def is_for_engineers(self) -> bool:
        """Whether it stays in English."""
        return self.template in ("inspection_plan.html", "lot_log.html", "tables.html")


def issue_date() -> datetime:
    """Now, or SOURCE_DATE_EPOCH, which makes a report the same to the byte each time."""
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).astimezone().replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError(
            "SOURCE_DATE_EPOCH must be whole seconds since 1970. Correct it or unset it."
        ) from None


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


class _CompiledTemplates(jinja2.BytecodeCache):
    """Keeps compiled templates in memory. Jinja compiles one again if its text has changed."""

    def __init__(self) -> None:
        self._code: dict[str, bytes] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        if code := self._code.get(bucket.key):
            bucket.bytecode_from_string(code)

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key] = bucket.bytecode_to_string()


# One for each language, since Jinja works out constant expressions when it compiles.
_COMPILED: defaultdict[str, _CompiledTemplates] = defaultdict(_CompiledTemplates)


def html(page: Page, style: PageStyle, date: datetime) -> str:
    built_in = jinja2.PackageLoader("qcplan_templates", "report")
    own = [jinja2.FileSystemLoader(style.templates, "utf-8-sig")] if style.templates else []
    language = ENGLISH if page.is_for_engineers else style.language
    environment = ImmutableSandboxedEnvironment(
        # "qcplan/plan.html" is always ours, so that a company's plan.html can extend it.
        loader=jinja2.ChoiceLoader([jinja2.PrefixLoader({"qcplan": built_in}), *own, built_in]),
        bytecode_cache=_COMPILED[language.code],
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    add_translation(environment)
    environment.filters["with_words"] = lambda text: said(text, with_words)
    shared = {
        "paper": style.paper,
        "logo": style.logo and data_url(*style.logo),
        "version": __version__,
        "date": date,
    }
    try:
        template = environment.get_template(page.template)
        context = template.new_context({**page.context, **shared})
        if style.templates:
            check_overrides(environment, style.templates)
            let_base_win(environment, style.templates, page.template, context)
        with speaking(language):
            text = "".join(template.root_render_func(context))
        return f"{text}\n<!-- {page.mark} -->\n" if page.mark else text
    except Exception as error:
        if isinstance(error, InputError) or not style.templates:
            raise
        raise InputError(
            f"{_fault(error, style.templates)} Correct it, or leave out `templates`."
        ) from error


def _fault(error: Exception, folder: Path) -> str:
    if isinstance(error, jinja2.TemplateSyntaxError):
        return f"The template {error.filename} has an error on line {error.lineno}: {error.message}"
    if isinstance(error, RecursionError):
        return f'A template in {folder} extends itself, and should extend "qcplan/NAME.html".'
    return f"A template in {folder} failed: {type(error).__name__}: {error}."

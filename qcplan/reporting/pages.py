"""Jinja templates to one self-contained web page."""

import base64
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import nodes
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from qcplan.errors import InputError
from qcplan.fields import with_words
from qcplan.reporting.page_style import TEMPLATES, PageStyle
from qcplan.version import __version__
from qcplan.words import printable, suggestion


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


def issue_date() -> datetime:
    """Now, or SOURCE_DATE_EPOCH, which makes a report the same to the byte each time."""
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).astimezone().replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError(
            "SOURCE_DATE_EPOCH must be whole seconds since 1970. Mend or unset it."
        ) from None


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def html(page: Page, style: PageStyle, date: datetime) -> str:
    built_in = jinja2.PackageLoader("qcplan_templates", "report")
    own = [jinja2.FileSystemLoader(style.templates, "utf-8-sig")] if style.templates else []
    environment = ImmutableSandboxedEnvironment(
        # "qcplan/plan.html" is always ours, so that a company's plan.html can extend it.
        loader=jinja2.ChoiceLoader([jinja2.PrefixLoader({"qcplan": built_in}), *own, built_in]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["with_words"] = with_words
    logo = style.logo_image()
    shared = {
        "paper": style.paper,
        "logo": logo and data_url(*logo),
        "version": __version__,
        "date": date,
    }
    try:
        if own:
            _check_blocks(environment, own[0], built_in)
        return environment.get_template(page.template).render({**page.context, **shared})
    except Exception as error:
        if isinstance(error, InputError) or not style.templates:
            raise
        raise InputError(
            f"{_fault(error, Path(style.templates))} Mend it, or leave out `templates`."
        ) from error


def _check_blocks(
    environment: jinja2.Environment, own: jinja2.BaseLoader, built_in: jinja2.BaseLoader
) -> None:
    """Jinja drops a block that overrides nothing, and with it a company's text."""

    def parsed(loader: jinja2.BaseLoader) -> Iterator[tuple[str, nodes.Template]]:
        for name in TEMPLATES:
            with suppress(jinja2.TemplateNotFound):
                source, path, _ = loader.get_source(environment, name)
                yield name, environment.parse(source, name, path)

    placed = {block.name for _, tree in parsed(built_in) for block in tree.find_all(nodes.Block)}
    overriding = []
    for name, tree in parsed(own):
        outermost = [node for node in tree.body if isinstance(node, nodes.Block)]
        extends = tree.find(nodes.Extends) is not None
        overriding += [(name, block.name) for block in outermost if extends]
        parents: list[nodes.Node] = [*outermost] if extends else [tree]
        placed |= {block.name for parent in parents for block in parent.find_all(nodes.Block)}
    for name, block in overriding:
        if block not in placed:
            advice = suggestion(block, sorted(placed))
            raise InputError(f"Your {name} overrides '{block}', which is no block. {advice}")


def _visible(value: Any) -> Any:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _fault(error: Exception, folder: Path) -> str:
    if isinstance(error, jinja2.TemplateSyntaxError):
        return f"The template {error.filename} has an error on line {error.lineno}: {error.message}"
    if isinstance(error, RecursionError):
        return f'A template in {folder} extends itself, and should extend "qcplan/NAME.html".'
    return f"A template in {folder} failed: {type(error).__name__}: {error}."

"""Check a company's templates. Jinja would silently drop text that has no place in the page."""

import re
from collections.abc import Iterator
from pathlib import Path

import jinja2
from jinja2 import nodes
from jinja2.runtime import Context

from qcplan.guards.errors import InputError
from qcplan.reporting.page_style import template_names
from qcplan.wording.words import suggestion

_BASE, _MACROS = "base.html", "parts.html"
_FILLED_BY_EVERY_PAGE = ("title", "heading", "content")


def check_overrides(environment: jinja2.Environment, folder: Path) -> None:
    for name in template_names():
        if not (folder / name).is_file():
            continue
        own, *parents = _lineage(environment, name)
        if not parents and name != _MACROS:
            continue
        outermost = list(_outermost(own))
        placed = {block.name for tree in parents for block in tree.find_all(nodes.Block)}
        for block in (node for node in outermost if isinstance(node, nodes.Block)):
            placed |= {inner.name for inner in block.find_all(nodes.Block)}
        for node in outermost:
            if isinstance(node, nodes.Block) and node.name not in placed:
                advice = suggestion(node.name, sorted(placed))
                raise InputError(
                    f"Your {name} overrides '{node.name}', which is no block of it. {advice}"
                )
            if not isinstance(node, nodes.Block) and _prints(node):
                place = "block" if parents else "macro"
                raise InputError(
                    f"Your {name} has text outside any {place}, from line {node.lineno}, which "
                    f"would not be printed. Move it into a {place}, or delete it."
                )


def let_base_win(
    environment: jinja2.Environment, folder: Path, page: str, context: Context
) -> None:
    """Give the blocks of a company's base.html priority over the same blocks of our pages."""
    own, *parents = _lineage(environment, _BASE)
    for node in _outermost(own) if parents else ():
        if isinstance(node, nodes.Block) and node.name in _FILLED_BY_EVERY_PAGE and node.body:
            stack = context.blocks.setdefault(node.name, [])
            rank = len(stack) if (folder / page).is_file() else 0
            stack.insert(rank, environment.get_template(_BASE).blocks.pop(node.name))


def _lineage(environment: jinja2.Environment, name: str) -> Iterator[nodes.Template]:
    """Yield the template, and then each template that it extends by name."""
    seen = set()
    while environment.loader and name not in seen:
        seen.add(name)
        source, path, _ = environment.loader.get_source(environment, name)
        yield (tree := environment.parse(source, name, path))
        if (parent := tree.find(nodes.Extends)) and isinstance(parent.template, nodes.Const):
            name = parent.template.value


def _outermost(parent: nodes.Node) -> Iterator[nodes.Node]:
    """Yield the blocks that are inside no other block, and anything else that would print."""
    for node in parent.iter_child_nodes():
        if isinstance(node, nodes.Block | nodes.Output | nodes.Include | nodes.CallBlock):
            yield node
        elif not isinstance(node, nodes.Macro | nodes.AssignBlock):
            yield from _outermost(node)


def _prints(node: nodes.Node) -> bool:
    if isinstance(node, nodes.Output):
        text = "".join(getattr(part, "data", "a value") for part in node.nodes)
        return bool(re.sub(r"<!--.*?-->|<!doctype html>", "", text, flags=re.I | re.S).strip())
    return True

"""The rules of the source's layout that import-linter does not check."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

from harness import ROOT
from qcplan.planning.kinds.table import KINDS
from qcplan.wording.fields import without_options

FILES = {path: ast.parse(path.read_text("utf-8")) for path in (ROOT / "qcplan").rglob("*.py")}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): tree
    for path, tree in FILES.items()
}


def nodes(kind):
    return [
        (name, n) for name, tree in MODULES.items() for n in ast.walk(tree) if isinstance(n, kind)
    ]


def test_no_import_runs_in_a_circle():
    """Lazy imports and those for type checkers count too."""
    graph = TopologicalSorter()
    for name, node in nodes(ast.ImportFrom):
        for alias in node.names:
            whole = f"{node.module}.{alias.name}"
            graph.add(name, whole if whole in MODULES else node.module)
    graph.prepare()


def test_no_module_uses_anothers_private_names():
    def private(name):
        return name.startswith("_") and not name.endswith("__")

    used = [(m, a.name) for m, node in nodes(ast.ImportFrom) for a in node.names if private(a.name)]
    own = {(module, node.name) for module, node in nodes(ast.FunctionDef)}
    own |= {(module, node.id) for module, node in nodes(ast.Name)}
    own |= {(m, n.attr) for m, n in nodes(ast.Attribute) if isinstance(n.ctx, ast.Store)}
    standard = ("_asdict", "_replace", "_fields", "_exit")
    used += [
        (module, node.attr)
        for module, node in nodes(ast.Attribute)
        if private(node.attr) and (module, node.attr) not in own and node.attr not in standard
    ]
    assert used == []


def test_a_class_name_means_one_thing():
    names = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_a_folder_holds_about_a_dozen_files():
    sizes = Counter(path.parent for path in FILES if not path.stem.startswith("__"))
    assert [folder.name for folder, files in sizes.items() if files > 14] == []


def test_only_the_command_line_names_options():
    found = [
        (module, flag)
        for module, node in nodes(ast.Constant)
        if not re.match(r"qcplan\.(cli|wording\.fields)", module)
        for flag in re.findall(r"--[a-z][a-z0-9-]*", str(node.value))
        if without_options(flag) != flag
    ]
    assert found == []


def test_only_the_kinds_ask_which_kind_a_plan_is():
    def names_a_kind(node):
        return any(
            isinstance(part, ast.Constant) and part.value in KINDS for part in ast.walk(node)
        )

    found = [
        (module, ast.unparse(node))
        for module, node in nodes(ast.Compare)
        if ".kinds." not in module
        and re.search(r"kind|type_name", ast.unparse(node))
        and names_a_kind(node)
    ]
    assert found == []

"""A reader of `help()` can work from every public docstring, and its example runs as shown."""

import ast
import doctest
import inspect
import re
import shutil

import pytest

import qcplan
import qcplan.plugin
import qcplan_distributions
from harness import ROOT
from qcplan.lifetimes import registry

PUBLIC = {
    name: value
    for module in (qcplan, qcplan.plugin, qcplan_distributions)
    for name in module.__all__
    if inspect.isclass(value := getattr(module, name)) or inspect.isfunction(value)
    if value.__module__.startswith("qcplan")
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run_as_shown(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_registered", {})
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    assert ">>>" in PUBLIC[name].__doc__
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    report = []
    names = {"qcplan": qcplan, name: PUBLIC[name], "__name__": "example"}
    for example in doctest.DocTestFinder().find(PUBLIC[name], globs=names):
        runner.run(example, out=report.append)
    assert runner.tries and not runner.failures, "".join(report)


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_is_explained(name):
    value = PUBLIC[name]
    if inspect.isclass(value) and (
        inspect.isabstract(value) or issubclass(value, Exception | tuple)
    ):
        return
    described = re.findall(r"^([\w*, ]+?)(?: :.*)?\n    \S", inspect.getdoc(value), re.MULTILINE)
    explained = set(re.findall(r"\w+", " ".join(described)))
    parameters = inspect.signature(value).parameters.values()
    named = {each.name for each in parameters if each.kind is not each.VAR_KEYWORD}
    assert {each for each in named if not each.startswith("_")} - explained == set()


def test_no_docstring_has_lost_its_subject():
    strings = [
        (path.name, node.value.value)
        for folder in ("qcplan", "plugins")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ]
    fragment = re.compile(r"(Of|Those|One that|For which|Or) ")
    assert [each for each in strings if fragment.match(str(each[1]))] == []

"""The manual's examples run, show what they print, and link to what exists."""

import re
import shutil

import jinja2
import pytest

import qcplan as api
from generated_docs import PAGES, tolerance
from harness import ROOT, as_json, qcplan
from qcplan.guards import limits
from qcplan.lifetimes import registry

EVERY_PAGE = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# One page installs a package, so .ci/tutorial.py follows it in an environment of its own.
RUNNABLE = [
    page
    for page in EVERY_PAGE
    if re.search("```(console|python)", page.read_text("utf-8"))
    and page.stem != "add-a-distribution"
]


def run_console(text):
    for step in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        outcome = qcplan(command.removeprefix("qcplan "))
        gives_verdict = re.match("qcplan (judge|inspect record) ", command)
        assert outcome.code in ((0, 3, 4) if gives_verdict else (0,)), outcome.err
        printed = iter((outcome.out + outcome.err).splitlines())
        for line in shown:
            assert line in ("...", "") or line in printed, f"{command} does not print: {line}"


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_examples_run_as_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_registered", {})
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    names = {"__name__": "manual"}
    for language, file, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_text(text, "utf-8")
        elif language == "console":
            run_console(text)
        elif language == "python":
            exec(text, names)


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text("utf-8") == PAGES[name](), "Run `make docs`."


@pytest.mark.parametrize(
    ("expected", "value", "relative", "shown"),
    [
        (30, 32, 0.12, "12%"),
        (61, 61, 0.03, "3%"),
        (20, 20, 0.03, "exact"),
        (123779, 123779, 1e-6, "exact"),
        (0.5, 0.5, 1e-6, "0.0001%"),
    ],
)
def test_validation_states_the_tolerance_that_the_test_allows(expected, value, relative, shown):
    assert tolerance(expected, value, relative) == shown
    if isinstance(value, int):
        assert (expected + 1 != pytest.approx(expected, rel=relative)) == (shown == "exact")


@pytest.mark.parametrize("page", EVERY_PAGE, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in EVERY_PAGE[1:] if f"docs/{page.name}" not in readme] == []


def readme_commands():
    text = (ROOT / "README.md").read_text("utf-8")
    return re.findall(r"^\$ qcplan (.*)", text, re.MULTILINE)


@pytest.mark.parametrize("script", ["Makefile", ".ci/run"])
def test_the_demo_and_ci_run_the_examples_of_the_readme(script):
    words = (ROOT / script).read_text("utf-8").replace("examples/", "").replace("\\\n", "").split()
    assert len(readme_commands()) == 2
    assert [command for command in readme_commands() if command not in " ".join(words)] == []


def test_the_life_test_of_the_readme_is_a_good_plan(monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    plan = as_json(readme_commands()[0].removesuffix(" --pdf plan.pdf"))
    assert plan["warnings"] == []
    assert plan["history_acceptance"] > 0.99


def test_every_block_of_the_reports_is_documented():
    environment = jinja2.Environment(extensions=["jinja2.ext.i18n"])
    folder = ROOT / "templates" / "qcplan_templates" / "report"
    trees = {
        file.name: environment.parse(file.read_text("utf-8")) for file in folder.glob("*.html")
    }

    def parents(name):
        return {node.template.value for node in trees[name].find_all(jinja2.nodes.Extends)}

    def inherited(name):
        return {block for parent in parents(name) for block in blocks(parent)}

    def blocks(name):
        return {node.name for node in trees[name].find_all(jinja2.nodes.Block)} | inherited(name)

    page = (ROOT / "docs" / "change-the-report.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+\.html)` \|.*?\|(.*?)\|(.*?)\|", page, re.MULTILINE)
    listed = {name: [set(re.findall("`(.*?)`", cell)) for cell in cells] for name, *cells in rows}
    assert listed == {
        name: [parents(name), blocks(name) - inherited(name)] for name in trees if blocks(name)
    }


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    assert sorted(name for names in api._HOMES.values() for name in names) == sorted(
        set(api.__all__) - {"__version__"}
    )
    for name in api.__all__:
        assert getattr(api, name)
        assert f"`{name}" in page


def test_every_limit_is_documented():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = {name: value for name, value in vars(limits).items() if name.isupper()}
    assert [name for name, value in stated.items() if f"{value:,}" not in page] == []

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from harness import as_json, qcplan, refusal
from lifetimes.plugin_site import plugin_source
from qcplan.authoring.scaffold import new_plugin
from qcplan.guards.errors import InputError


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def test_list_shows_package_parameters_and_methods():
    result = as_json("plugins list")
    rows = {row["name"]: row for row in result["plugins"]}
    weibull = rows["weibull"]
    assert (weibull["package"], weibull["error"], result["warnings"]) == ("qcplan", None, [])
    assert weibull["parameters"] == ["shape", "scale"]
    assert {*weibull["methods"]} - {*rows["gamma"]["methods"]} >= {"rank", "minimax"}
    shown = qcplan("plugins list")
    assert "normal qcplan mean*, sd rank" in shown.text
    assert max(map(len, shown.out.splitlines())) <= 80


@pytest.mark.parametrize("command", ["", "list", "new", "check"])
def test_help_has_an_example(command):
    assert f"Example: qcplan plugins {command}" in qcplan(f"plugins {command} --help").text


def test_check_passes_a_built_in_family():
    result = as_json("plugins check Exponential")
    assert (result["family"], result["passed"], result["warnings"]) == ("exponential", True, [])
    assert result["checks"][0].keys() == {"name", "passed", "message"}
    assert qcplan("plugins check exponential").out.startswith("exponential passes all")


def test_check_exits_1_for_a_faulty_family_even_if_it_prints(site):
    source = plugin_source("short").replace("return 1 /", "print(t); return 0.9 /")
    site.install("short", "short", source)
    assert as_json("plugins check short", code=1)["passed"] is False
    shown = qcplan("plugins check short")
    assert shown.code == 1
    assert shown.out.startswith("short fails 1 of")
    assert "no higher than 0.9" in shown.text


def test_check_exits_1_for_a_plugin_that_cannot_load_and_2_for_none(site):
    site.install("broken", "broken", "1 / 0")
    (check,) = as_json("plugins check broken", code=1)["checks"]
    assert "ZeroDivisionError" in check["message"]
    assert "Did you mean 'weibull'" in refusal("plugins check wiebull")


def test_check_says_whose_family_it_took_when_a_name_is_contested(site):
    site.install("stranger", "exponential", plugin_source("exponential"))
    (warning,) = as_json("plugins check exponential")["warnings"]
    assert "of qcplan was checked, not that of stranger" in warning


def test_a_new_package_passes_its_own_tests_in_fifteen_lines(folder, site, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    made = as_json("plugins new Log-Logistic_2")
    package = folder / "qcplan-log-logistic_2"
    assert sorted(map(Path, made["files"])) == sorted(
        path.relative_to(folder) for path in package.rglob("*") if path.is_file()
    )
    source = Path(made["module"]).read_text()
    assert len(source.splitlines()) <= 15
    project = tomllib.loads((package / "pyproject.toml").read_text())["project"]
    ((entry, module),) = project["entry-points"]["qcplan"].items()
    site.install(project["name"], entry, source, module)
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", str(package)]
    tests = subprocess.run(command, cwd=site.folder, capture_output=True, text=True)
    assert "2 passed" in tests.stdout, tests.stdout


@pytest.mark.parametrize("name", ["none", "parameter", "class", "x" * 40])
def test_any_usable_name_makes_working_code(folder, name):
    namespace = {}
    exec(new_plugin(name).module.read_text(), namespace)
    (family,) = namespace["qcplan_families"]()
    assert (family.name, family(shape=3, scale=5).cdf(5)) == (name, 0.5)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        *(
            (name, "cannot name")
            for name in ("", "2p", "a b", "../up", "end-", "é", "a\n", "x" * 41)
        ),
        ("auto", "kept for --dist auto"),
        ("Weibull", "in use by qcplan"),
        ("distributions", "installed already"),
    ],
)
def test_new_refuses_a_name_and_writes_nothing(folder, name, message):
    assert message in refusal("plugins new", name)
    assert list(folder.iterdir()) == []


def test_new_never_writes_over_a_folder_even_an_empty_one(folder):
    assert "pip install --editable ./qcplan-first" in qcplan("plugins new first").text
    (folder / "qcplan-second").mkdir()
    for name in ("first", "second"):
        assert "exists already" in refusal("plugins new", name)
    assert list((folder / "qcplan-second").iterdir()) == []


def test_new_needs_the_parent_folder(folder):
    with pytest.raises(InputError, match="no folder"):
        new_plugin("mine", folder / "missing")


def test_a_full_disk_leaves_nothing_behind(folder, monkeypatch):
    write = Path.write_text

    def until_full(path, *arguments):
        if path.suffix == ".py":
            raise OSError(28, "No space left on device")
        return write(path, *arguments)

    monkeypatch.setattr(Path, "write_text", until_full)
    outcome = qcplan("plugins new mine")
    assert (outcome.code, list(folder.iterdir())) == (1, [])
    assert "No space left" in outcome.err


def test_importing_the_plugin_api_does_not_import_the_suite():
    code = "import sys, qcplan.plugin; sys.exit('qcplan.authoring.conformance' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

"""Finding families, with real dist-info folders on the path."""

import sys

import pytest

from harness import as_json, qcplan, refusal
from lifetimes.plugin_site import plugin_source
from lifetimes.sound_families import LogLogistic
from qcplan.guards.errors import InputError
from qcplan.lifetimes.registry import family
from qcplan.plugin import register
from qcplan_distributions import Weibull

DESCRIBE = "describe --shape 2 --param scale=10 --at 20 --dist"


def errors():
    listing = as_json("plugins list")["plugins"]
    return {(row["name"], row["package"]): row["error"] for row in listing if row["error"]}


def test_an_installed_family_is_found_in_any_letter_case(site):
    site.install("stranger", "first", plugin_source("first", "second"))
    for name in ("FIRST", "Second"):
        # The log-logistic: F(20) = 1 / (1 + 2 ** -2).
        assert as_json(DESCRIBE, name)["at"][0]["cdf"] == pytest.approx(0.8)
    assert "Did you mean 'first'" in refusal(DESCRIBE, "frist")


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import not_installed_anywhere", "ModuleNotFoundError"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("raise ValueError('one\\ntwo\\nthree')", "one two three"),
        ("", "no @hookimpl function qcplan_families()"),
        (plugin_source("broken").replace("qcplan_families", "families"), "unknown hook"),
        (plugin_source("broken").replace("return Family", "return Family()"), "not an instance"),
        (plugin_source("broken").replace("def cdf", "def CDF"), "has no CDF"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_broken_plugin_is_named_and_harms_no_other(site, source, reason):
    site.install("a-broken", "broken", source)
    site.install("sound", "sound", plugin_source("sound"))
    assert list(errors()) == [("broken", "a-broken")]
    assert reason in errors()["broken", "a-broken"]
    assert reason in refusal(DESCRIBE, "broken")
    assert "'broken' of a-broken cannot be used" in qcplan("plugins list").text
    assert as_json(DESCRIBE, "sound")["median"] == pytest.approx(10)
    assert as_json(DESCRIBE, "weibull")["warnings"] == []


def test_printing_on_import_does_not_spoil_json(site):
    site.install("chatty", "chatty", "print('hello')" + plugin_source("chatty"))
    assert as_json(DESCRIBE, "chatty")["median"] == pytest.approx(10)


@pytest.mark.parametrize("entry", ["weibull", "other"])
def test_a_stranger_cannot_take_a_built_in_name(site, entry):
    site.install("a-stranger", entry, plugin_source("Weibull"))
    assert family("weibull") is Weibull
    assert "already in use by qcplan" in errors()["Weibull", "a-stranger"]
    assert "also claimed by a-stranger" in as_json(DESCRIBE, "weibull")["warnings"][0]


@pytest.mark.parametrize("entries", [("twin", "twin"), ("one", "two")])
def test_of_two_strangers_the_first_by_name_wins_and_the_user_is_told(site, entries):
    site.install("pack-b", entries[0], plugin_source("twin"))
    site.install("pack-a", entries[1], plugin_source("twin"))
    warning = as_json(DESCRIBE, "twin")["warnings"][0]
    assert "of pack-a was used" in warning and "claimed by pack-b" in warning
    assert family("twin").__module__ == "pack_a"
    assert list(errors()) == [("twin", "pack-b")]


def test_a_slow_plugin_is_not_loaded_for_anothers_name(site):
    register(LogLogistic)
    site.install("a-slow", "slow", plugin_source("slow"))
    site.install("quick", "quick", plugin_source("quick"))
    for name in ("weibull", "quick", LogLogistic.name):
        assert as_json(DESCRIBE, name)["distribution"]["name"] == name
    assert "a_slow" not in sys.modules


def test_a_notebook_registers_a_family_and_may_run_its_cell_again(site):
    for _ in range(2):

        @register
        class Mine(LogLogistic):
            name = "mine"

        assert family("MINE") is Mine
    rows = [row for row in as_json("plugins list")["plugins"] if row["name"] == "mine"]
    assert [(row["package"], row["error"]) for row in rows] == [(None, None)]


@pytest.mark.parametrize(("name", "owner"), [("Weibull", "qcplan"), ("second", "stranger")])
def test_a_notebook_cannot_take_an_installed_name(site, name, owner):
    site.install("stranger", "first", plugin_source("first", "second"))
    with pytest.raises(InputError, match=f"in use by {owner}"):
        register(type("Mine", (LogLogistic,), {"name": name}))


def test_only_a_usable_class_can_be_registered(site):
    with pytest.raises(InputError, match="not an instance"):
        register(LogLogistic(shape=2))

"""A company's text is printed or refused, and never dropped."""

import pytest

from qcplan import InputError
from qcplan.reporting.page_style import PageStyle
from qcplan.reporting.pages import Page, html, issue_date

PAGE = Page(
    "tables.html", {"heading": "Ours", "summary": [], "chart": None, "tables": [], "warnings": []}
)


@pytest.fixture
def printed(tmp_path):
    def printed(**templates):
        for name, body in templates.items():
            start = "" if name == "parts" else f'{{% extends "qcplan/{name}.html" %}}\n'
            (tmp_path / f"{name}.html").write_text(start + body)
        return html(PAGE, PageStyle(templates=tmp_path), issue_date())

    return printed


def block(name, text):
    return f"{{% block {name} %}}{text}{{% endblock %}}"


@pytest.mark.parametrize(
    ("name", "body", "reason"),
    [
        ("certificate", block("steps", "Gloves"), "'steps', which is no block"),
        ("base", block("signatures", "Witness"), "'signatures', which is no block"),
        ("tables", "{% if true %}" + block("rule", "x") + "{% endif %}", "'rule'"),
        ("plan", "<p>Wear gloves.</p>", "outside any block, from line 2"),
        ("tables", block("chart", "") + "{{ version }}", "outside any block"),
        ("base", "{% if true %}Form 7{% endif %}", "outside any block"),
        ("tables", '{% include "report.css" %}', "outside any block"),
        ("parts", "Form 7", "outside any macro"),
    ],
)
def test_text_with_no_place_is_refused(printed, name, body, reason):
    with pytest.raises(InputError, match=reason):
        printed(**{name: body})


def test_comments_macros_and_blocks_of_ones_own_are_welcome(printed):
    base = "<!-- QA-7 -->{# note #}" + block("footer", block("form", ""))
    tables = "{% macro form() %}Form 7{% endmacro %}" + block("form", "{{ form() }}")
    assert "Form 7" in printed(base=base, tables=tables)


@pytest.mark.parametrize("name", ["title", "heading", "content"])
def test_the_base_may_add_to_a_block_that_every_page_fills(printed, name):
    assert "[base]" in printed(base=block(name, "{{ super() }}[base]"))
    both = printed(tables=block(name, "{{ super() }}[page]"))
    assert "[base][page]" in both
    assert "Ours" in both
    assert "[base][base]" not in both

import pytest

from harness import qcplan

# For a lot of 1,200, MIL-STD-105E gives letter J. Thread takes 80 units and accepts 5, or 3 if
# tightened. Diameter takes 80 and accepts 2. Paint takes 50 + 50, with (3, 7) and then (8, 9).
PRODUCTS = {
    "Bush": """
        [[characteristic]]
        name = "Thread"
        aql = "2.5%"
        [[characteristic]]
        name = "Diameter"
        specification = "10 ±0.1 mm"
        aql = "1%"
    """,
    "Nut": '[[characteristic]]\nname = "Thread"\naql = "2.5%"',
    "Panel": '[[characteristic]]\nname = "Paint"\naql = "4%"\nkind = "double"',
    "Cap": '[[characteristic]]\nname = "Look"\nclass = { major = "1%", minor = "4%" }',
    "Relay": """
        [[characteristic]]
        name = "Life"
        life = 504
        reliability = "90%"
        test-time = 504
        c = 1
    """,
    "Hook": """
        [[characteristic]]
        name = "Pull"
        kind = "variables"
        specification = "min 50 N"
        aql = "1%"
        rql = "30%"
    """,
}


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Work in an empty folder, on lots.db. Gives a function that stores a product."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QCPLAN_LOG", "lots.db")

    def add(name, revision="A", change=("", "")):
        text = f'product = "{name}"\nrevision = "{revision}"\n{PRODUCTS[name].replace(*change)}'
        (tmp_path / "product.toml").write_text(text, "utf-8")
        return qcplan("products add product.toml --by Eve")

    return add

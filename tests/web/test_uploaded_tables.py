"""A sampling table of the user's own, uploaded to the page."""

from harness import DATA
from web.page_tools import design, error_beside, file, link, plan_file, send, text

GRID = (DATA / "tables" / "own_grid.csv").read_bytes()
ANSWERS = {"start": "table", "which": "own", "checking": "passes", "aql": "2.5", "lot_size": "400"}


def test_an_uploaded_table_gives_its_plan_and_a_verdict(client):
    asked = design(client, ANSWERS)
    gap = send(client, asked, data=file(GRID.replace(b"151 to", b"160 to"), "qp7.csv"))
    assert "leave a gap" in error_beside(gap, "data")
    page = send(client, gap, data=file(GRID, "qp7.csv"))
    plan = plan_file(client, page)
    assert (plan["n"], plan["c"]) == (16, 0) and "--table qp7.csv" in plan["command"]
    form = client.get(link(page, "Judge a lot with it"), follow_redirects=True)
    verdict = send(client, form, failures="1", lot="1", product="Cap", supplier="Acme")
    assert "REJECT" in text(verdict) and "qp7.csv" in text(verdict)
    following = client.get(link(verdict, "Judge the next lot"), follow_redirects=True)
    assert "Which file holds the table?" in text(following)


def test_a_typed_path_is_never_opened(client):
    page = design(client, ANSWERS | {"data": str(DATA / "tables" / "own_grid.csv")})
    assert "Upload it again" in error_beside(page, "data")

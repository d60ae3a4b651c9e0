"""An engineer adds and edits products on the page."""

import pytest

from harness import BEARINGS
from qcplan import list_products, read_revision
from qcplan.tasks.products.editing import next_revision
from web.bench_tools import COUNTED, MEASURED, fill, store
from web.page_tools import file, link, send, text

NAMING_A_PATH = f"""
product = "Bearing"
revision = "A"
[[characteristic]]
name = "Life"
data = '{BEARINGS}'
dist = "weibull"
life = 50
test-time = 25
"""


def test_a_product_is_built_through_the_interview_and_issued(client, log):
    draft = fill(client, client.get("/drafts"), product="Pin", revision="A")
    page = send(client, client.get(link(draft, "Add a characteristic")), name="Diameter")
    for answer in (
        {"start": "limits"},
        {"specification": "6 +-0.05 mm"},
        *({"kind": "count"}, {"aql": "1.0"}, {"level": ""}),
        *({"how": "Micrometer"}, {"destructive": "no"}),
    ):
        page = send(client, page, **answer)
    draft = fill(client, page, add="yes")
    assert list_products(log) == []
    assert "Revision A is issued" in text(fill(client, draft, issue=""))
    (stored,) = read_revision(log, "Pin").product.characteristics
    assert (stored.specification, stored.inputs["aql"]) == ("6 ±0.05 mm", "1%")


def test_the_changes_are_shown_before_a_revision_is_issued(client, log):
    store(log, COUNTED, MEASURED)
    draft = client.get("/drafts?name=bolt", follow_redirects=True)
    shorter = fill(client, draft, remove="1")
    assert "Length removed" in text(shorter)
    source = client.get(link(shorter, "Download the draft")).text
    laxer = fill(client, shorter, text=source.replace('"1%"', '"4%"').replace('"B"', '"C"'))
    assert "Thread aql 1% 4%" in text(laxer)
    fill(client, shorter, issue="A")
    assert "another revision meanwhile" in text(fill(client, laxer, issue="A"))
    assert [each.revision for each in list_products(log, "Bolt")] == ["A", "B"]


def test_a_product_file_cannot_name_a_path_on_the_server(client, log):
    form = client.get("/drafts")
    assert "Supply that with the product file" in text(send(client, form, file=file(NAMING_A_PATH)))
    empty = fill(client, form, product="Bearing", revision="A")
    assert "Supply that with the product file" in text(fill(client, empty, text=NAMING_A_PATH))
    lives = b"hours\n" + b"\n".join(b"%d" % (30 + 4 * k) for k in range(30))
    draft = send(client, form, file=file(NAMING_A_PATH), files=file(lives, BEARINGS.name))
    fill(client, draft, issue="")
    assert [*read_revision(log, "Bearing").product.files.values()] == [lives]


@pytest.mark.parametrize(
    ("old", "new"), [("A", "B"), ("09", "10"), ("Rev 1", "Rev 2"), ("Z", "Z.1")]
)
def test_the_next_revision_is_suggested(old, new):
    assert next_revision(old) == new

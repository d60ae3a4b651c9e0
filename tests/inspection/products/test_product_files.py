"""Product files in TOML and as spreadsheets, and the mistakes in them."""

import io
import pickle
import tomllib

import openpyxl
import pytest

import qcplan as api
from harness import BEARINGS, DATA, as_json, qcplan
from qcplan import Characteristic, Product
from qcplan.guards import limits
from qcplan.inspection.products.mistakes import ProductError
from qcplan.storage.product_file import key_of, parse_product_text, product_text
from qcplan.tasks.design import DesignRequest
from qcplan.tasks.products import characteristic_from, request_for
from qcplan.tasks.products.requirement import LOT_FIELDS, key_fault

PRODUCTS = DATA / "products"
HEAD = 'product = "P"\nrevision = "A"\n'
BUSH = [
    ["name", "method", "specification", "aql", "rql", "kind", "lower-limit", "unit"],
    ["Thread", "Go and no-go gauge", "", "2.5%", "", "", "", ""],
    ["Diameter", "Micrometer", "10 ±0.1 mm", "1%", "", "", "", ""],
    ["Pull force", "Tensile tester", "", "1%", "15%", "variables", "50", "N"],
]


def load(text, name="product.toml", **keywords):
    stream = io.BytesIO(text if isinstance(text, bytes) else text.encode())
    stream.name = name
    return api.load_product(stream, **keywords)


def toml(*characteristics):
    return HEAD + "".join(f"[[characteristic]]\n{each}\n" for each in characteristics)


def mistakes(text, name="product.toml", **keywords):
    with pytest.raises(ProductError) as caught:
        load(text, name, **keywords)
    return caught.value.mistakes


def plan_id(product):
    return api.plan_for_lot(product, 150).id


def csv_text(rows, delimiter=","):
    return "\n".join(delimiter.join(row) for row in rows)


def workbook(rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_every_mistake_is_reported_at_once_with_its_name_and_remedy():
    found = mistakes(
        "revison = 2\n"
        + toml(
            'name = "Thread"\naqll = "1%"',
            'name = "thread"\naql = "1%"',
            'name = "Bore"\nspecification = "10.1 to 9.9 mm"\naql = "1%"',
            'name = "Width"\nlower-limit = 3\nupper-limit = 2\naql = "1%"',
            'name = "Paint"\naql = "3%"',
            'name = "Seal"\naql = 1\nlot-size = 50\ndestructive = "maybe"',
            'name = "Life"\nlife = 5\ntest-time = 2\ndist = "wiebull"\nshape = 2',
            'name = "Label"',
            'aql = "1%"',
        )
    )
    expected = [
        ("", "Did you mean 'revision'?"),
        ("Thread", "Did you mean 'aql'?"),
        ("thread", "1 and 2 have the same name"),
        ("Bore", "wrong way round"),
        ("Width", "must be the smaller"),
        ("Width", 'such as unit = "mm"'),
        ("Paint", "Use 2.5% or 4.0%"),
        ("Seal", "Write true or false"),
        ("Seal", "changes from lot to lot"),
        ("Life", "Did you mean 'weibull'?"),
        ("Label", "no requirement"),
        ("Characteristic 9", "no name"),
    ]
    assert [each.place for each in found] == [place for place, _ in expected]
    for each, (_, text) in zip(found, expected, strict=True):
        assert text in each.text
        assert "`aql`" not in each.text


def test_the_command_lists_the_mistakes_and_exits_2(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text(toml('name = "A"\naql = "3%"', 'name = "B"\naql = 1'), "utf-8")
    outcome = qcplan("design --lot-size 50", path)
    assert (outcome.code, outcome.out) == (2, "")
    assert "has 2 mistakes.\n- A: 'aql' is 3%" in outcome.err
    assert "\n- B: 'aql': 1 could mean 1% or 100%" in outcome.err


def test_an_error_crosses_to_another_process_whole():
    with pytest.raises(ProductError) as caught:
        load(toml('name = "A"'))
    assert pickle.loads(pickle.dumps(caught.value)).mistakes == caught.value.mistakes


def test_bad_toml_shows_its_line():
    with pytest.raises(api.InputError, match=r"(?s)line 5.*The line is: aql = 1%.*quotes"):
        load(toml('name = "A"\naql = 1%'))


@pytest.mark.parametrize("field", sorted(DesignRequest.inputs().keys() - set(LOT_FIELDS)))
def test_every_option_of_design_is_a_key(field):
    assert key_fault(key_of(field)) is None


@pytest.mark.parametrize(
    ("keys", "options"),
    [
        ('rql = "5%"\naql = "1%"\ndetection = "90%"', "--rql 5% --aql 1% --detection 90%"),
        ('failure-rate = "25FIT"', "--failure-rate 25FIT"),
        ('dist = "weibull"\nshape-range = [1, 3]\nlife = 9\ntest-time = 5',
         "--dist weibull --shape-range 1 3 --life 9 --test-time 5"),
    ],
)  # fmt: skip
def test_a_characteristic_gets_the_plan_that_its_options_give(keys, options):
    (planned,) = api.plan_for_lot(load(toml(f'name = "A"\n{keys}')), 5000).characteristics
    size = "" if "FIT" in options else " --lot-size 5000"
    assert planned.plan.id == as_json(f"design {options}{size}")["id"]


def test_method_names_the_gauge_and_fit_method_the_estimator():
    keys = 'name = "A"\nmethod = "Rig"\nfit-method = "ls"\ndist = "weibull"\ndata = "b.csv"'
    product = load(toml(f"{keys}\nlife = 9\nn = 5"), files={"b.csv": BEARINGS.read_bytes()})
    (own,) = product.characteristics
    assert (own.method, request_for(product, own, None).method) == ("Rig", "ls")


def test_a_product_survives_its_text_and_the_interviews_request():
    product = api.load_product(PRODUCTS / "every_kind.toml")
    assert parse_product_text(product_text(product), {}) == product
    for each in product.characteristics:
        request = request_for(product, each, 300)
        again = characteristic_from(request, each.name)
        assert request_for(product, again, 300) == request


@pytest.mark.parametrize("files", [None, {}, {"other.csv": b"1"}])
def test_an_uploaded_file_cannot_name_a_path(tmp_path, monkeypatch, files):
    monkeypatch.chdir(DATA)
    for path in (BEARINGS.as_posix(), "bearings.csv", "-"):
        for key in ("life = 9\nn = 5\ndata", "table"):
            (found,) = mistakes(toml(f'name = "A"\n{key} = "{path}"'), files=files)
            assert found.missing_file == path
    (found,) = mistakes(toml('name = "A"\naql = "1%"\nlog = "lots.db"'), files=files)
    assert "changes from lot to lot" in found.text


def test_supplied_files_stand_in_for_the_disk():
    with pytest.raises(ProductError, match=r"names the file \.\./bearings\.csv"):
        api.load_product(PRODUCTS / "bearing.toml", files={})
    product = api.load_product(PRODUCTS / "bearing.toml", files={"bearings.csv": b"30\n40\n55\n70"})
    assert product.files == {"../bearings.csv": b"30\n40\n55\n70"}


def test_the_limit_on_characteristics():
    def product(count):
        own = [api.Characteristic(f"C{at}", {"rql": "50%"}) for at in range(count)]
        return api.Product("P", "A", "", own)

    assert limits.CHARACTERISTICS >= 500
    assert len(api.plan_for_lot(product(500), 50).characteristics) == 500
    with pytest.raises(api.InputError, match="the most is 500"):
        api.plan_for_lot(product(limits.CHARACTERISTICS + 1), 50)


def as_percent_cells(book):
    for row, share in ((4, 0.025), (5, 0.01), (6, 0.01)):
        book.active.cell(row, 4, share).number_format = "0.0%"
    book.create_sheet("Lives").append(["Hours", "Status"])
    book["Lives"].append([100, "failed"])


TITLE = [["Product", "Bush 20"], ["Revision:", "A"]]
COLUMNS = [["No.", "Product", "Rev", *BUSH[0]], *(["1", "Bush 20", "A", *row] for row in BUSH[1:])]
EUROPEAN = [[cell.replace(".", ",") for cell in row] for row in TITLE + BUSH]
BARE = [["Characteristic", "Method", "Spec", "AQL (%)", *BUSH[0][4:]]]
BARE += [[*row[:3], row[3].rstrip("%"), *row[4:]] for row in BUSH[1:]]
SPREADSHEETS = {
    "columns": csv_text(COLUMNS),
    "title rows": csv_text([["Control plan"], ["Name", "Ana"], *TITLE, [""], *BUSH, [",,"]]),
    "european": csv_text(EUROPEAN, ";").encode("cp1252"),
    "unicode text": csv_text(TITLE + BUSH, "\t").encode("utf-16"),
    "percent in the heading": csv_text(TITLE + BARE),
    "workbook": workbook(TITLE + BUSH, as_percent_cells),
}


@pytest.mark.parametrize("form", SPREADSHEETS)
def test_a_spreadsheet_gives_the_same_plans(form):
    plans = [
        api.plan_for_lot(product, 150)
        for product in (
            load(SPREADSHEETS[form], "upload"),
            api.load_product(PRODUCTS / "bush.toml"),
        )
    ]
    found, expected = (
        (plan.product, plan.revision, [(e.name, e.method, e.plan.id) for e in plan.characteristics])
        for plan in plans
    )
    assert found == expected


def test_classes_and_ranges_in_a_cell():
    text = 'name;class;dist;shape-range;life;n\nA;"critical=0; major=2,5%, minor=4%"'
    text += "\nB;;weibull;1,5 to 3;9;5"
    product = load(text, "Gear.csv")
    first, second = (request_for(product, each, 50) for each in product.characteristics)
    assert first.classes == (("critical", 0), ("major", 0.025), ("minor", 0.04))
    assert second.shape_range == (1.5, 3)
    assert product.name == "Gear"
    assert "called Gear, after the file" in api.plan_for_lot(product, 50).warnings[0]


def hide_a_row(book):
    book.active.row_dimensions[5].hidden = True


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("name,aql,levl\nA,1%,I\nB,1%,I", "Did you mean 'level'?"),
        ("name,aql,aql\nA,1%,4%", "Two columns are headed"),
        ("name,class\nA,major=1%,minor=4%", "Column 3 has no heading"),
        ("Level,I\nname,aql\nA,1%", "stands above the headings"),
        ("product,name,aql\nP,A,1%\nQ,B,1%", "given as 'P' and 'Q'"),
        ("name;mtbf\nA;1.000", "1.000 could mean 1000"),
        ('name,mtbf\nA,"1,000"', "no comma"),
        ('name,aql,method\nA,1%,"By eye\nB,1%,Gauge', "Close its quotation mark"),
        (workbook(TITLE + BUSH, hide_a_row), "hidden or struck through"),
    ],
    ids=lambda value: value if " " in str(value)[:30] and isinstance(value, str) else "file",
)
def test_a_spreadsheet_that_could_be_misread_is_refused(content, advice):
    (found,) = mistakes(content, "p.csv")
    assert advice in found.text


@pytest.mark.parametrize("content", [b"", b"\x89PNG\0\0\xff", b"hours\n1\n2", b'{"format": 2}'])
def test_another_sort_of_file_is_named_as_such(content):
    with pytest.raises(api.InputError, match="is not a product file"):
        load(content, "x.dat")


def test_a_key_with_a_space_is_quoted_whatever_its_value():
    inputs = {"classes": {"very minor": ["4%"], "deep dent": {"side a": "1%"}}}
    product = Product("Bush", "A", "", (Characteristic("Look", inputs),), {})
    (written,) = tomllib.loads(product_text(product))["characteristic"]
    assert written["class"] == inputs["classes"]


def test_a_files_spelling_in_python_is_answered_with_the_right_name():
    life = Characteristic("Life", {"life": 100, "test_time": 100, "dist": "exponential"})
    with pytest.raises(api.InputError, match="In Python, give 'distribution'"):
        api.plan_for_lot(Product("Relay", "A", "", [life]), 500)

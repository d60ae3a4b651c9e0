"""Work at the bench through Flask's test client, sending only the fields that a form holds."""

from html.parser import HTMLParser

import qcplan
from qcplan import Characteristic, Product

# The values that the tests expect are those of ANSI/ASQ Z1.4, tables I, II-A, II-B and III-A.
# 1,200 units at level II take code J: 80 units. At an AQL of 1.0, Ac is 2, or 1 if tightened.
COUNTED = Characteristic("Thread", {"aql": "1%"})
# The double plan is 50 + 50 units, with Ac 0, Re 3 and then Ac 3, Re 4.
DOUBLE = Characteristic("Thread", {"aql": "1%", "kind": "double"})
# Level S-2 takes code C: 5 units, with Ac 0 at an AQL of 2.5.
MEASURED = Characteristic("Length", {"aql": "2.5%", "level": "S-2"}, specification="10 ±0.1 mm")
LIFE = Characteristic("Life", {"n": 4, "c": 0, "test_time": 504})


def store(log, *characteristics, name="Bolt"):
    qcplan.add_product(Product(name, "A", "", characteristics), log, by="Eva")


class _Forms(HTMLParser):
    """Each form's address, the values that it would send, and the names of all its fields."""

    def __init__(self, page):
        super().__init__()
        self.forms = []
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        about = dict(attributes)
        if tag == "form":
            self.forms.append((about.get("action"), {}, set()))
        elif tag in ("input", "button", "select", "textarea") and "name" in about:
            _action, values, names = self.forms[-1]
            names.add(about["name"])
            is_sent = about.get("type") in ("text", "hidden") or "checked" in about
            if tag == "input" and is_sent:
                values[about["name"]] = about.get("value", "")


def values_in(page, name):
    return next(values for _action, values, names in _Forms(page).forms if name in names)


def fill(client, page, **typed):
    """Send the first form that has all these fields. `unit_3` stands for the field "unit-3"."""
    typed = {
        name if name in ("lot_size", "total_time") else name.replace("_", "-"): value
        for name, value in typed.items()
    }
    action, values, _names = next(form for form in _Forms(page).forms if typed.keys() <= form[2])
    if "by" in values:
        values["by"] = values["by"] or "Ana"
    return client.post(action or page.request.url, data=values | typed, follow_redirects=True)


def receive(client, lot="1", **more):
    typed = {"product": "Bolt", "supplier": "Acme", "lot": lot, "lot_size": "1200"}
    return fill(client, client.get("/"), **typed | more)

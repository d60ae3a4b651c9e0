"""A report's words, tables and charts, without the cost of laying out a PDF or a picture."""

import html
import io
import json
import math
import re
from functools import cache
from unittest import mock

from matplotlib.figure import Figure

import qcplan as api
from harness import as_json
from qcplan.reporting.charts import canvas
from qcplan.storage.plan_file import parse_plan

LIFE = "--dist weibull --shape 2 --life 1000"


def failing(time, median):
    """The share of a lot like `LIFE` that fails by then."""
    return 1 - 0.5 ** ((time / median) ** 2)


def median_for(time, share):
    return time * math.sqrt(math.log(0.5) / math.log1p(-share))


def pct(share, digits=3):
    return f"{100 * share:.{digits}g}%"


def _rounded(way, value, digits):
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    return way(value * 10**places) / 10**places


def up(value, digits=4):
    return _rounded(math.ceil, value, digits)


def down(value, digits=4):
    return _rounded(math.floor, value, digits)


def at_most(share, digits=3):
    return f"{up(100 * share, digits):g}%"


def at_least(share, digits=3):
    return f"{down(100 * share, digits):g}%"


def figure_in(cell):
    return float(cell.replace(",", "").strip("<>% x")) / (100 if cell.endswith("%") else 1)


def _plain(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class Printed:
    def __init__(self, result):
        self.drawings = []

        def keep(drawing, *_, **__):
            self.drawings.append(drawing)
            return b""

        with mock.patch.object(canvas, "render", keep):
            api.write_html(result, page := io.BytesIO())
        self.markup = page.getvalue().decode().partition("</style>")[2]
        self.text = _plain(self.markup)
        self.sheet, _, self.evidence = self.text.partition("Evidence for this plan")

    def rows(self, title):
        """Of the table under that title, headings first. Blocks side by side are joined."""
        (below,) = re.findall(
            rf"(?s)<h3>{re.escape(title)}(.*?)(?=<h3>|class=.fields|$)", self.markup
        )
        blocks = re.findall(r'(?s)<table class="(?:data|record).*?</table>', below)
        lines = re.findall(r"(?s)<tr>(.*?)</tr>", "".join(blocks))
        first, *rest = ([*map(_plain, re.split("</t[dh]>", line)[:-1])] for line in lines)
        return [first, *(row for row in rest if row != first)]

    def columns(self, title):
        return {
            name: [*map(figure_in, cells)] for name, *cells in zip(*self.rows(title), strict=True)
        }

    def panels(self, chart=0):
        self.drawings[chart](figure := Figure())
        return {axes.get_title(): axes for axes in figure.axes}


@cache
def designed(options):
    return parse_plan(json.dumps(as_json(f"design {options}")).encode(), "the plan")


@cache
def printed(options):
    return Printed(designed(options))


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]

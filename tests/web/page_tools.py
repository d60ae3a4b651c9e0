"""Use the page as a browser would, through Flask's test client. Start a real server."""

import html
import io
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

LIFE = {
    "start": "life",
    "life": "B10 1000 hours",
    "stress": "no",
    "confidence": "",
    "positions": "",
    "test_time": "3 weeks",
}
WEAR = LIFE | {"data": "", "failing": "wear"}
SHARE = {"start": "share", "rql": "5%", "aql": "1%", "confidence": ""}
AQL = {"start": "aql", "aql": "1.0", "lot_size": "1200", "level": "", "inspection": "normal"}
MTBF = {
    "start": "mtbf",
    "mtbf": "1000 hours",
    "good_mtbf": "3000",
    "confidence": "",
    "positions": "",
}
LIMITS = SHARE | {"start": "limits", "lower_limit": "10", "upper_limit": "", "sigma": ""}


def text(response):
    """What a person reads."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def found(response, pattern):
    return html.unescape(re.search(pattern, response.text, re.DOTALL)[1])


def link(response, words):
    return found(response, rf'<a [^>]*href="([^"]*)">{words}')


def error_beside(response, name):
    assert response.status_code == 422
    assert re.search(rf'aria-describedby="[^"]*{name}-error" aria-invalid', response.text)
    return found(response, rf'id="{name}-error">(.*?)</p>')


def file(content, name="lives.csv"):
    return io.BytesIO(content if isinstance(content, bytes) else content.encode()), name


def design(client, answers, **options):
    more = {f"more-{name}": value for name, value in options.items()}
    return client.get("/design", query_string=answers | more)


def send(client, page, **fields):
    """Send a form of `page`, with these fields."""
    return client.post(page.request.url, data=fields, follow_redirects=True)


def confirmed(client, review):
    return send(client, review, checked=found(review, r'name="checked" value="(\w+)"'))


def results_form(client, answers, **options):
    address = link(design(client, answers, **options), "Judge a lot with it")
    return client.get(address, follow_redirects=True)


def plan_file(client, page):
    return client.get(link(page, "Download the plan file")).json


@contextmanager
def started(*options, port=0):
    """Gives the first line that it prints."""
    command = [sys.executable, "-m", "qcplan", "serve", "--port", str(port), *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGTERM)

"""The page behind nginx with TLS, on loopback. The manual's own configuration is what is run."""

import os
import re
import shutil
import socket
import ssl
import subprocess
import sys
import time
from contextlib import ExitStack, closing, suppress
from http.client import HTTPSConnection
from types import SimpleNamespace
from urllib.parse import urlencode, urljoin, urlsplit

import pytest

from harness import ROOT
from qcplan import read_log
from web.page_tools import AQL, link

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="runs nginx and openssl for Unix")
SECRET = "one-secret-for-every-start"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def configuration(folder, port, upstream):
    manual = (ROOT / "docs" / "install-for-a-site.md").read_text("utf-8")
    server = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    server = server.replace("listen 443", f"listen 127.0.0.1:{port}")
    server = server.replace("/etc/ssl", str(folder)).replace("http://127.0.0.1:8765", upstream)
    keys = " ".join(re.findall("ssl_certificate.*", server))
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    # The shortest form sends its own Host, and takes the sub-path off.
    bare = f"server {{ listen 127.0.0.1:{port} ssl; server_name bare.example; {keys} "
    bare += f"location /quality/ {{ proxy_pass {upstream}/; }} }}"
    return (
        f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}} "
        f"http {{ access_log off; {paths} {server} {bare} }}"
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    nginx = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    assert nginx, "These tests need nginx. `make nginx` installs it."
    folder, port = tmp_path_factory.mktemp("proxy"), free_port()
    certify = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1"
    certify += " -subj /CN=plant -addext subjectAltName=IP:127.0.0.1"
    certify += " -keyout plant.key -out plant.crt"
    subprocess.run(certify.split(), cwd=folder, check=True, capture_output=True)
    origin, log = f"https://plant.example:{port}", folder / "lots.db"
    serve = [sys.executable, "-m", "qcplan", "serve", "--port", "0", "--log", str(log)]
    serve += ["--public-url", f"{origin}/quality/"]
    with ExitStack() as stack:

        def start(command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.terminate)
            return process

        environment = os.environ | {"QCPLAN_SECRET": SECRET}
        page = start(serve, stdout=subprocess.PIPE, text=True, env=environment)
        printed, _, upstream = (page.stdout.readline().split()[-1] for _ in range(3))
        (folder / "nginx.conf").write_text(configuration(folder, port, upstream))
        proxy = start([nginx, "-p", folder, "-e", "stderr", "-c", folder / "nginx.conf"])
        while proxy.poll() is None:
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", port)):
                break
            time.sleep(0.02)
        trust = ssl.create_default_context(cafile=folder / "plant.crt")
        yield SimpleNamespace(origin=origin, port=port, log=log, printed=printed, trust=trust)


@pytest.fixture(params=["plant.example", "bare.example"])
def ask(site, request):
    """Send a request as a browser would. The name in its Host picks one of nginx's two servers."""

    def send(address, form=None, *, follow=True, **headers):
        address = urljoin(site.origin, address)
        assert address.startswith(f"{site.origin}/quality/"), "A link left the public address."
        headers = {"Host": f"{request.param}:{site.port}", "Cookie": "; ".join(cookies)} | headers
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        with closing(HTTPSConnection("127.0.0.1", site.port, context=site.trust)) as connection:
            target, body = address.removeprefix(site.origin), form and urlencode(form)
            connection.request("POST" if form else "GET", target, body, headers)
            response = connection.getresponse()
            response.text, response.address = response.read().decode(errors="replace"), address
        cookies.extend(each.split(";")[0] for each in response.headers.get_all("Set-Cookie", []))
        if follow and "Location" in response.headers:
            return send(urljoin(address, response.headers["Location"]))
        return response

    cookies = []
    return send


def test_the_secret_is_needed_and_its_cookie_is_kept_to_https(site, ask):
    assert site.printed == f"{site.origin}/quality/?secret={SECRET}"
    assert ask("/quality/").status == 403
    cookie = ask(site.printed, follow=False).headers["Set-Cookie"]
    assert {"Secure", "HttpOnly", "Path=/quality"} <= {*cookie.split("; ")}
    assert ask("/quality/").status == 200


def test_a_lot_is_judged_and_no_link_leaves_the_sub_path(site, ask):
    pages = [ask("/quality/"), ask(site.printed), ask(f"/quality/design?{urlencode(AQL)}")]
    pages.append(form := ask(link(pages[-1], "Judge a lot with it")))
    before, results = len(read_log(site.log).lots), {"failures": "0", "lot": str(id(ask))}
    for foreign in (site.origin.replace("https", "http"), "https://plant.example", "null"):
        assert ask(form.address, results, Origin=foreign).status == 403
    pages += [ask(form.address, results, Origin=site.origin), ask("/quality/lots")]
    assert "ACCEPT" in pages[-2].text
    assert len(read_log(site.log).lots) == before + 1
    for page in pages:
        for address in re.findall(r'(?:href|src|action)="([^"]*)"', page.text):
            assert urlsplit(urljoin(page.address, address)).path.startswith("/quality/")
    assert ask("/quality/static/page.css").headers["Content-Type"].startswith("text/css")

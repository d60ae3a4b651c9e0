from types import SimpleNamespace

import pytest

from languages.language_tools import PSEUDO, write_pseudo
from qcplan.web.access import AccessGuard
from qcplan.web.app import create_app
from qcplan.web.site import Site
from qcplan.wording.languages import SETTING


@pytest.fixture(autouse=True)
def no_charts(monkeypatch):
    """Charts are slow to draw, and stay in English."""
    monkeypatch.setattr("qcplan.reporting.charts.canvas.render", lambda *_, **__: b"")


@pytest.fixture(scope="session")
def pseudo_folder(tmp_path_factory):
    write_pseudo(folder := tmp_path_factory.mktemp("pseudo"))
    return folder


@pytest.fixture
def pseudo(pseudo_folder, monkeypatch):
    monkeypatch.setenv(SETTING, str(pseudo_folder))
    return PSEUDO


@pytest.fixture
def browser():
    """Give a client of the page that asks for some languages. Its jobs run in this process."""

    def client(log, languages):
        workers = SimpleNamespace(run=lambda job, *arguments: job(*arguments))
        made = create_app(Site(str(log), workers), AccessGuard("bench", 80, None)).test_client()
        made.environ_base["HTTP_ACCEPT_LANGUAGE"] = languages
        return made

    return client

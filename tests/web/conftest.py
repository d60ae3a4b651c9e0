from contextlib import closing

import pytest

from qcplan.web.access import AccessGuard
from qcplan.web.app import create_app
from qcplan.web.site import Site
from qcplan.web.workers import Workers


@pytest.fixture(scope="session")
def workers():
    with closing(Workers()) as pool:
        yield pool


@pytest.fixture
def log(tmp_path):
    (path := tmp_path / "lots.db").touch()
    return path


@pytest.fixture
def start(workers):
    """Each call is a new start of the page, with nothing in its memory."""

    def client(log=None, secret=None):
        app = create_app(Site(log and str(log), workers), AccessGuard("bench", 80, secret))
        app.testing = True
        return app.test_client()

    return client


@pytest.fixture
def client(start, log):
    return start(log)

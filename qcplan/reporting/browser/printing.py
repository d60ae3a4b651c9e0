"""Have a browser print one page of HTML, with a fresh profile, no network and a time limit."""

import os
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from qcplan.guards import limits
from qcplan.guards.deadline import seconds_to_wait
from qcplan.reporting.browser.finding import installed_browsers
from qcplan.reporting.browser.processes import running

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--no-first-run",
    "--no-default-browser-check",
    "--no-pdf-header-footer",
    "--disable-extensions",
    "--disable-crash-reporter",
    # Without these, a fresh profile may ask for the password of the user's keyring.
    "--password-store=basic",
    "--use-mock-keychain",
    # No name or address resolves, and no proxy is asked instead.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
)
_POLL_SECONDS = 0.05
# A browser that ends by itself removes its own temporary files.
_CLOSING_SECONDS = 1.5


class BrowserError(Exception):
    """No browser printed the page. The message is a sentence that says why."""


def printed(html: str) -> tuple[bytes, str]:
    """Give the PDF and the log of the first browser that prints the page."""
    deadline, faults = time.monotonic() + seconds_to_wait(limits.BROWSER_SECONDS), []
    for browser in installed_browsers():
        try:
            return _printed_by(browser, html, deadline)
        except BrowserError as error:
            faults.append(str(error))
        except OSError as error:
            faults.append(f"The browser {browser} could not be run: {error.strerror or error}.")
        if time.monotonic() >= deadline:
            break
    raise BrowserError(" ".join(faults) or "No Edge, Chrome or Chromium was found.")


def _printed_by(browser: str, html: str, deadline: float) -> tuple[bytes, str]:
    with tempfile.TemporaryDirectory(prefix="qcplan-", ignore_cleanup_errors=True) as folder:
        page, pdf, log = (Path(folder, f"report.{ending}") for ending in ("html", "pdf", "log"))
        # The byte-order mark settles the encoding, whatever a company's template declares.
        page.write_bytes(html.encode("utf-8-sig"))
        command = [browser, *_FLAGS, f"--user-data-dir={Path(folder, 'profile')}"]
        command += ["--enable-logging", f"--log-file={log}", f"--print-to-pdf={pdf}"]
        # Chromium refuses to start its sandbox for root.
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")
        with running([*command, page.as_uri()]) as is_running:
            # Some versions never exit, so the file is watched as well as the program.
            in_time = _wait(lambda: _is_whole(pdf) or not is_running(), deadline)
            _wait(lambda: not is_running(), min(deadline, time.monotonic() + _CLOSING_SECONDS))
        if not _is_whole(pdf):
            fault = "ended without printing" if in_time else "took too long, and was stopped"
            raise BrowserError(f"The browser {browser} {fault}.")
        return pdf.read_bytes(), _content(log).decode(errors="replace")


def _wait(is_done: Callable[[], bool], deadline: float) -> bool:
    while not is_done():
        if time.monotonic() >= deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _is_whole(pdf: Path) -> bool:
    return _content(pdf).rstrip().endswith(b"%%EOF")


def _content(path: Path) -> bytes:
    with suppress(OSError):
        return path.read_bytes()
    return b""

"""A web page to PDF/A-3, by WeasyPrint, which needs the system's Pango."""

import io
import logging
import platform
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from datetime import datetime
from typing import Any

from qcplan.reporting.pages import Attachment
from qcplan.words import listed


class PangoMissing(Exception):
    pass


def pango_advice() -> str:
    system = platform.system()
    if system == "Windows":
        return (
            "install MSYS2 from msys2.org, run `pacman -S mingw-w64-ucrt-x86_64-pango` in it, "
            r"and set WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin"
        )
    if system == "Darwin":
        return "run `brew install pango`"
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = f"{release.get('ID')} {release.get('ID_LIKE')}"
    for names, command in (
        ("fedora|rhel", "sudo dnf install pango"),
        ("suse", "sudo zypper install pango"),
        ("arch", "sudo pacman -S pango"),
        ("alpine", "sudo apk add pango font-dejavu"),
    ):
        if re.search(names, family):
            return f"run `{command}`"
    return "run `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`"


def _weasyprint() -> Any:
    try:
        # Without Pango, WeasyPrint prints a notice of its own to standard output.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except (OSError, ImportError) as error:
        raise PangoMissing from error
    return weasyprint


@contextmanager
def _logged() -> Iterator[list[logging.LogRecord]]:
    """WeasyPrint reports an empty box or a dropped image only in its log."""
    records: list[logging.LogRecord] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            records.append(record)

    logger, collector = logging.getLogger("weasyprint"), Collector(logging.WARNING)
    logger.addHandler(collector)
    try:
        yield records
    finally:
        logger.removeHandler(collector)


def pdf(
    html: str, attachments: Sequence[Attachment], date: datetime
) -> tuple[bytes, tuple[str, ...]]:
    """The document, and warnings about what could not be printed."""
    with _logged() as records:
        weasyprint = _weasyprint()
        attached = [
            weasyprint.Attachment(
                string=file.content,
                name=file.name,
                description=file.description,
                relationship="Source",
                created=date,
                modified=date,
            )
            for file in attachments
        ]
        # By default it would read any file or URL that the page names.
        fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
        page = weasyprint.HTML(string=html, url_fetcher=fetcher)
        content = page.write_pdf(pdf_variant="pdf/a-3b", attachments=attached)
    return content, _warnings(records)


def _warnings(records: list[logging.LogRecord]) -> tuple[str, ...]:
    log = "\n".join(record.getMessage() for record in records if ".notdef" in record.getMessage())
    warnings = []
    if missing := list(dict.fromkeys(re.findall(r"U\+[0-9A-F]{4,6}", log))):
        warnings.append(
            f"No installed font has {listed(missing[:8])}{' and more' * (len(missing) > 8)}, so "
            "the PDF shows an empty box there. Install a font that has it, such as Noto."
        )
    if any(record.levelno >= logging.ERROR for record in records):
        warnings.append(
            "The logo or a template names something that was left out of the PDF. Reports read no "
            "other files and no URLs: embed it as a data: URL."
        )
    return tuple(warnings)

"""Make a browser's PDF carry what WeasyPrint's does: the footer, the attachments and the mark."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime

from markupsafe import Markup

from qcplan.reporting.browser.printing import BrowserError, printed
from qcplan.reporting.pages import Attachment
from qcplan.reporting.pdf import LEFT_OUT
from qcplan.version import __version__

NOT_PDF_A = "A browser printed this PDF, so it is not PDF/A. For PDF/A, install Pango."

# It comes first in the page, so that it also holds for a company's own base.html.
_POLICY = (
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data:; '
    "font-src data:; style-src 'unsafe-inline' data:\">"
    # Without the padding, the page's edge would cut off the right border of each table.
    "<style>html { print-color-adjust: exact; padding-right: 1px; }</style>"
)
_DOCTYPE = re.compile(r"\s*(<!doctype[^>]*>)?", re.IGNORECASE)
# A policy cannot forbid a page to "refresh" itself to another address.
_DIRECTIVE = re.compile(r"<meta\b[^>]*\bhttp-equiv\b[^>]*>", re.IGNORECASE)
_FOOTER = re.compile(r'<div class="footer"[^>]*>(.*?)</div>', re.DOTALL)
_STYLE = re.compile(r"<style\b.*?</style>", re.DOTALL | re.IGNORECASE)
_OTHER_SCRIPTS = re.compile("[\u0530-\u1dff\u2e80-\U0010ffff]")
_FIRST_VERSION_WITH_FOOTERS = 131


def browser_pdf(
    html: str, attachments: Sequence[Attachment], date: datetime, keyword: str = ""
) -> tuple[bytes, tuple[str, ...]]:
    """Give the document and its warnings, as `pdf.pdf` does, or raise BrowserError."""
    from pypdf import PdfWriter
    from pypdf.errors import PyPdfError

    content, log = printed(_for_browser(html))
    try:
        writer = PdfWriter(clone_from=io.BytesIO(content))
    except PyPdfError as error:
        raise BrowserError("The browser wrote a damaged PDF.") from error
    version = re.search(r"Skia/PDF m(\d+)", str(writer.metadata and writer.metadata.producer))
    for file in attachments:
        writer.add_attachment(file.name, file.content)
    stamp = f"D:{date.astimezone(UTC):%Y%m%d%H%M%S}Z"
    about = {"/Creator": f"qcplan {__version__}", "/CreationDate": stamp, "/ModDate": stamp}
    writer.add_metadata(about | {"/Keywords": keyword})
    writer.write(stream := io.BytesIO())

    warnings = [NOT_PDF_A]
    if version and int(version[1]) < _FIRST_VERSION_WITH_FOOTERS:
        warnings.append("The browser is too old to print footers and page numbers. Update it.")
    # Reading the pages back is slow, and every system has fonts for Europe's alphabets.
    if _OTHER_SCRIPTS.search(html) and any("\0" in page.extract_text() for page in writer.pages):
        warnings.append(
            "No installed font has some of the letters, so the PDF shows empty boxes there. "
            "Install a font that has them, such as Noto."
        )
    if "Content Security Policy" in log:
        warnings.append(LEFT_OUT)
    return stream.getvalue(), tuple(warnings)


def _for_browser(html: str) -> str:
    """Browsers lack string(), by which the footer reaches each page, so its text is written in."""
    found = _FOOTER.search(html)
    text = f"{Markup(found[1]).striptags()} · not PDF/A" if found else ""
    literal = '"' + "".join(f"\\{ord(char):06x}" for char in text) + '"'
    html = _STYLE.sub(lambda style: style[0].replace("string(footer)", literal), html)
    return _DOCTYPE.sub(lambda start: start[0] + _POLICY, _DIRECTIVE.sub("", html), count=1)

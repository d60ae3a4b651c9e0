"""Read back what a report's PDF carries besides its pages."""

import io
import logging
from dataclasses import dataclass

_PLAN = "plan.json"
# The start of a PDF may follow this many other bytes.
_LEAD_BYTES = 1024


@dataclass(frozen=True)
class PdfContents:
    title: str = ""
    keywords: str = ""
    plan_file: bytes | None = None
    is_protected: bool = False
    """The file is encrypted, if only against editing."""
    is_readable: bool = True


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:_LEAD_BYTES] and not content.lstrip().startswith((b"{", b"<"))


def pdf_contents(content: bytes) -> PdfContents:
    """Read a PDF. One that is damaged, or too well protected, holds nothing and says so."""
    import pypdf

    # Without a handler, its notes on what it repaired would go to the terminal.
    if not (logger := logging.getLogger("pypdf")).handlers:
        logger.addHandler(logging.NullHandler())
    try:
        reader = pypdf.PdfReader(io.BytesIO(content))
        about = reader.metadata or pypdf.DocumentInformation()
        plan_file = next(iter(reader.attachments.get(_PLAN, ())), None)
        return PdfContents(about.title or "", about.keywords or "", plan_file, reader.is_encrypted)
    except Exception:
        return PdfContents(is_protected=b"/Encrypt" in content, is_readable=False)

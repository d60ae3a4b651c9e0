"""What a company may choose about its reports: paper, logo and templates."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

from qcplan import checks, limits
from qcplan.errors import InputError
from qcplan.files.output import PathLike
from qcplan.words import listed

TEMPLATES = (
    "base.html",
    "plan.html",
    "certificate.html",
    "tables.html",
    "parts.html",
    "report.css",
)


@dataclass(frozen=True)
class PageStyle:
    paper: str = "a4"
    logo: PathLike | None = None
    templates: PathLike | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "paper", checks.choice(self.paper, "paper size", ("a4", "letter")))
        self.logo_image()
        if self.templates is not None:
            try:
                found = any((Path(self.templates) / name).is_file() for name in TEMPLATES)
            except (OSError, ValueError):
                found = False
            if not found:
                raise InputError(
                    f"`templates` {self.templates} is not a folder of templates. "
                    f"It must hold {listed(TEMPLATES, 'or')}."
                )

    def logo_image(self) -> tuple[bytes, str] | None:
        """The logo's bytes and media type."""
        if self.logo is None:
            return None
        try:
            with Path(self.logo).open("rb") as stream:
                content = stream.read(limits.LOGO_BYTES + 1)
        except (OSError, ValueError):
            raise InputError(f"The logo {self.logo} cannot be opened. Check the name.") from None
        if len(content) > limits.LOGO_BYTES:
            raise InputError(f"The logo is over {limits.LOGO_BYTES:,} bytes. Use a smaller image.")
        if (media_type := _media_type(content)) is None:
            raise InputError(
                f"The logo {self.logo} is not a whole PNG, JPEG or SVG. Save it as one."
            )
        return content, media_type


def _media_type(content: bytes) -> str | None:
    if re.match(rb"(\xef\xbb\xbf)?\s*<", content) and b"<svg" in content:
        return "image/svg+xml"
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            image.load()
            return "image/png" if image.format == "PNG" else "image/jpeg"
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None

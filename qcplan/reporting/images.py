"""Convert images to the forms that WeasyPrint prints correctly and that PDF/A allows."""

import io
import re
from contextlib import suppress
from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageOps

from qcplan.guards.errors import InputError

_SVG = "http://www.w3.org/2000/svg"
_JPEG_END = b"\xff\xd9"
# A drawing with no size of its own is made this tall, in pixels, and the page then shrinks it.
_FULL_HEIGHT = 1000
_DEFINITION = re.compile(r"(--[\w-]+)\s*:([^;}]*)")
# The innermost var(), whose fallback may be a colour such as rgb(0, 0, 0).
_USE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:(?!var\()[^()]|\([^()]*\))*))?\)")
_DEEPEST_VARIABLE = 5
_LONGEST_VALUE = 200
_BROWSER_ONLY = re.compile(r"\b(var|light-dark|color-mix)\(")


def logo_for_print(content: bytes) -> tuple[bytes, str]:
    """Return the logo's bytes and media type. An error's message must follow the logo's name."""
    try:
        try:
            root = ElementTree.fromstring(content.lstrip())
        except ElementTree.ParseError:
            return raster_for_print(content, ["PNG", "JPEG"])
        if root.tag in ("svg", f"{{{_SVG}}}svg"):
            return _svg_for_print(root), "image/svg+xml"
    except InputError:
        raise
    except (OSError, ValueError, LookupError, SyntaxError, RecursionError):
        pass
    except Image.DecompressionBombError:
        raise InputError("has too many pixels. Use a smaller image.") from None
    raise InputError("is not a whole PNG, JPEG or SVG. Save it as one.")


def raster_for_print(content: bytes, formats: list[str] | None = None) -> tuple[bytes, str]:
    """Convert an image to 8 bits of grey or RGB, since the PDF declares its colours as sRGB."""
    with Image.open(stream := io.BytesIO(content), formats=formats) as image:
        # Loading proves nothing: WeasyPrint tells Pillow to fill in a file that is cut short.
        is_jpeg = image.format in ("JPEG", "MPO")
        if is_jpeg and content.find(_JPEG_END, stream.tell()) < 0:
            raise OSError("The JPEG is cut short.")
        image.verify()
    with Image.open(io.BytesIO(content), formats=formats) as image:
        image.load()
        if image.mode in ("RGB", "L") and is_jpeg:
            return content, "image/jpeg"
        converted = _in_rgb(ImageOps.exif_transpose(image) or image)
    converted.save(stream := io.BytesIO(), "PNG", icc_profile=None)
    return stream.getvalue(), "image/png"


def _in_rgb(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        # Pillow would clip 16-bit greys, not scale them.
        levels = np.asarray(image)
        opacity = np.where(levels == image.info.get("transparency", -1), 0, 255)
        image = Image.fromarray(np.dstack([levels >> 8, opacity]).astype(np.uint8))
    elif image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError, OSError):
            inks, screen = (
                ImageCms.ImageCmsProfile(io.BytesIO(profile)),
                ImageCms.createProfile("sRGB"),
            )
            image = ImageCms.profileToProfile(image, inks, screen, outputMode="RGB") or image
    return image.convert("RGBA" if image.has_transparency_data else "RGB")


def _svg_for_print(root: ElementTree.Element) -> bytes:
    if root.tag == "svg":
        root.set("xmlns", _SVG)
    for switch in [element for element in root.iter() if _name(element) == "switch"]:
        # The first choice that needs no browser is the one meant for other programs.
        switch[:] = [choice for choice in switch if _is_plain(choice)][:1] or list(switch)
    if any(_name(element) == "foreignObject" for element in root.iter()):
        raise InputError(
            "holds HTML (foreignObject), which only a browser draws. Save it as a PNG."
        )
    _fill_in_variables(root)
    box = re.split(r"[\s,]+", root.get("viewBox", "").strip())[2:]
    has_size = any(
        re.match(r"\s*[\d.]+\s*[a-z]*$", root.get(side, "")) for side in ("width", "height")
    )
    if box and not has_size:
        width, height = map(float, box)
        if not (width > 0 and height > 0):
            raise InputError("has an empty viewBox. Save it again, or as a PNG.")
        root.attrib.update(width=f"{_FULL_HEIGHT * width / height:f}", height=str(_FULL_HEIGHT))
    return bytes(ElementTree.tostring(root, "utf-8"))


def _name(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_plain(choice: ElementTree.Element) -> bool:
    needs = {"requiredFeatures", "requiredExtensions", "systemLanguage"} & {*choice.attrib}
    return not needs and _name(choice) not in ("foreignObject", "title", "desc")


def _fill_in_variables(root: ElementTree.Element) -> None:
    """Replace CSS variables by their values, since WeasyPrint paints a variable colour black."""
    sheets = [element for element in root.iter() if _name(element) == "style"]
    styles = [sheet.text or "" for sheet in sheets] + [e.get("style", "") for e in root.iter()]
    values: dict[str, set[str]] = {}
    for name, value in _DEFINITION.findall(";".join(styles)):
        values.setdefault(name, set()).add(value.strip())

    def value_of(use: re.Match[str]) -> str:
        value, *others = values.get(use[1]) or {(use[2] or use[0]).strip()}
        return use[0] if others or len(value) > _LONGEST_VALUE else value

    def filled(text: str) -> str:
        for _ in range(_DEEPEST_VARIABLE):
            text = _USE.sub(value_of, text)
        if function := _BROWSER_ONLY.search(text):
            raise InputError(
                f"has a colour from {function[1]}() that only a browser can work out. "
                "Give it plain colours, or save it as a PNG."
            )
        return text

    for sheet in sheets:
        sheet.text = filled(sheet.text or "")
    for element in root.iter():
        element.attrib.update({name: filled(text) for name, text in element.attrib.items()})

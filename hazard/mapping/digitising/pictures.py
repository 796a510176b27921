"""A PNG, a JPEG or a page of a PDF as the RGB picture that a viewer shows."""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from hazard.errors import InvalidInputError, LimitExceededError, UnreadableFileError

MAX_PIXELS = 50_000_000
_POINTS_PER_INCH = 72


def is_pdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise UnreadableFileError(f"{path} cannot be read: {error.strerror}.", "picture") from None
    return b"%PDF-" in start and not start.startswith((b"\x89PNG", b"\xff\xd8"))


def open_picture(path: Path, page: int | None, dpi: int) -> Image.Image:
    """`page` counts from 1. It and `dpi` apply to a PDF only."""
    return _pdf_page(path, page, dpi) if is_pdf(path) else _bitmap(path)


def _bitmap(path: Path) -> Image.Image:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # our limit is lower
            opened = Image.open(path, formats=["PNG", "JPEG"])
        with opened:
            if opened.width * opened.height > MAX_PIXELS:
                raise _too_large(f"{path.name} has {opened.width:,} × {opened.height:,} pixels")
            return _on_white(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        raise _too_large(f"{path.name} has too many pixels") from None
    except UnidentifiedImageError:
        message = f"{path.name} is not a PNG, JPEG or PDF file."
    except LimitExceededError:
        raise
    except (OSError, SyntaxError, ValueError) as error:
        message = f"{path.name} is damaged: {error}."
    raise UnreadableFileError(message, "picture")


def _on_white(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):  # 16-bit grey, which Pillow would clip instead of scaling
        picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
    if not picture.has_transparency_data:
        return picture.convert("RGB")
    paper = Image.new("RGBA", picture.size, "white")
    return Image.alpha_composite(paper, picture.convert("RGBA")).convert("RGB")


def _pdf_page(path: Path, number: int | None, dpi: int) -> Image.Image:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(path) as document:
            pages = len(document)
            if (number is None and pages > 1) or (number is not None and not 1 <= number <= pages):
                raise InvalidInputError(
                    f"Say which page of {path.name} holds the map: --page 1 to {pages}.", "page"
                )
            page, scale = document[(number or 1) - 1], dpi / _POINTS_PER_INCH
            width, height = (round(side * scale) for side in page.get_size())
            if width * height > MAX_PIXELS:
                raise _too_large(f"At {dpi} dpi the page has {width:,} × {height:,} pixels")
            picture: Image.Image = page.render(scale=scale).to_pil().convert("RGB")
            return picture
    except pypdfium2.PdfiumError as error:
        raise UnreadableFileError(f"{path.name} cannot be opened: {error}", "picture") from None


def _too_large(cause: str) -> LimitExceededError:
    return LimitExceededError(
        f"{cause}; the limit is {MAX_PIXELS // 10**6} million. Use a lower resolution.", "picture"
    )

"""A PNG, a JPEG or a page of a PDF as the RGB picture that a viewer shows."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from hazard.arrays import Bools, Codes
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.io.refusals import damaged, opened, unreadable
from hazard.mapping.digitising.patches import around
from hazard.text import Text

MAX_PIXELS = 50_000_000
MAX_PAGES = 1000
_POINTS_PER_INCH = 72
_LONGEST_TEXT = 100_000  # characters
_THUMBNAIL = 400  # pixels along a page
_SAMPLED_PAGES = 15
_LEAST_FILLED = 0.002  # of a page with a map

_WHICH_PAGE = Text("Say which page of {name} holds the map, with `page` from 1 to {pages}.")


def is_pdf(path: Path) -> bool:
    with opened(path) as file:
        start = file.read(1024)
    return b"%PDF-" in start and not start.startswith((b"\x89PNG", b"\xff\xd8"))


def open_picture(path: Path, page: int | None, dpi: int) -> Image.Image:
    """`page` counts from 1. It and `dpi` apply to a PDF only."""
    return _pdf_page(path, page, dpi) if is_pdf(path) else _bitmap(path)


def page_text(path: Path, page: int | None) -> str:
    """The words that a page of a PDF holds as text. A picture has none."""
    if not is_pdf(path):
        return ""
    with _pdf(path) as document:
        return str(document[(page or 1) - 1].get_textpage().get_text_range())[:_LONGEST_TEXT]


def pages_with_fills(path: Path) -> list[int]:
    """The pages of a PDF that have more than text and lines on them, counted from 1."""
    with _pdf(path) as document:
        if len(document) > MAX_PAGES:
            raise LimitExceededError(
                _WHICH_PAGE.format(name=path.name, pages=len(document)), "page"
            )
        if len(document) == 1:
            return [1]
        spread = np.unique(np.linspace(0, len(document) - 1, _SAMPLED_PAGES).astype(int)).tolist()
        usual = np.median([_thumbnail(document[index]) for index in spread], axis=0)
        filled, unusual = [], []
        for number, page in enumerate(document, 1):
            pixels = _thumbnail(page)
            if (fills := _fills(pixels)).mean() > _LEAST_FILLED:
                filled.append(number)
                # A watermark is on every page.
                if (fills & (np.abs(pixels - usual).max(axis=-1) > 20)).mean() > _LEAST_FILLED:
                    unusual.append(number)
        return unusual if unusual and len(filled) > _SAMPLED_PAGES else filled


def _thumbnail(page: Any) -> Codes:
    picture = page.render(scale=_THUMBNAIL / max(*page.get_size(), 1)).to_pil().convert("RGB")
    return np.asarray(picture.resize((_THUMBNAIL * 3 // 4,) * 2, Image.Resampling.BOX))


def _fills(pixels: Codes) -> Bools:
    """Areas of colour, or of an even grey."""
    darkest, lightest = pixels.min(axis=-1), pixels.max(axis=-1)
    coloured = lightest - darkest > np.quantile(lightest - darkest, 0.1) + 25
    lighter = around(np.maximum, darkest)
    grey = (lighter < np.quantile(darkest, 0.95) - 20) & (lighter - around(np.minimum, darkest) < 8)
    return np.asarray(around(np.minimum, coloured) | grey)


def _bitmap(path: Path) -> Image.Image:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # our limit is lower
            picture = Image.open(path, formats=["PNG", "JPEG"])
        with picture:
            _check_size(path, *picture.size)
            return _on_white(ImageOps.exif_transpose(picture))
    except Image.DecompressionBombError:
        raise _too_large(path, Text("too many")) from None
    except UnidentifiedImageError:
        raise unreadable(path, Text("It is not a PNG, JPEG or PDF file."), "picture") from None
    except LimitExceededError:
        raise
    except (OSError, SyntaxError, ValueError):
        raise damaged(path, "PNG/JPEG") from None


def _on_white(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):  # 16-bit grey, which Pillow would clip instead of scaling
        picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
    if not picture.has_transparency_data:
        return picture.convert("RGB")
    paper = Image.new("RGBA", picture.size, "white")
    return Image.alpha_composite(paper, picture.convert("RGBA")).convert("RGB")


@contextmanager
def _pdf(path: Path) -> Iterator[Any]:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(path) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        is_locked = "password" in str(error)
        raise (
            unreadable(
                path,
                Text("It needs a password. Save the page with the map as a picture."),
                "picture",
            )
            if is_locked
            else damaged(path, "PDF")
        ) from None


def _pdf_page(path: Path, number: int | None, dpi: int) -> Image.Image:
    with _pdf(path) as document:
        if number is None and len(document) == 1:
            number = 1
        if number is None or not 1 <= number <= len(document):
            raise InvalidInputError(_WHICH_PAGE.format(name=path.name, pages=len(document)), "page")
        page, scale = document[number - 1], dpi / _POINTS_PER_INCH
        _check_size(path, *(round(side * scale) for side in page.get_size()))
        picture: Image.Image = page.render(scale=scale).to_pil().convert("RGB")
        return picture


def _check_size(path: Path, width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise _too_large(path, f"{width} × {height}")


def _too_large(path: Path, size: Text | str) -> LimitExceededError:
    message = Text(
        "{name} has {size} pixels, and the limit is {limit} million. Use a lower resolution."
    ).format(name=path.name, size=size, limit=MAX_PIXELS // 10**6)
    return LimitExceededError(message, "picture")

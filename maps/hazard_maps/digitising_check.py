"""The picture by which a digitised map is checked: the original beside the result."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont

from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.digitising import Digitised, DigitisingError, Draft
from hazard.text import Language, Text

_GAP, _TITLE, _LINE, _LEAST_WIDTH, _KEY_WIDTH = 16, 44, 28, 900, 220
_BACKGROUND, _MARK, _ALARM = "#f0f0f0", "#d000d0", "#b00020"


def write_check_picture(
    digitised: Digitised | DigitisingError, path: str | os.PathLike[str], language: Language = "en"
) -> None:
    """Write a PNG of the original, the result, the pixels that were read, and the legend.

    Args:
        digitised: A result, or a refusal, which is drawn as far as the work got.
        path: The PNG file to write.
        language: "en" or "id".
    """
    draft = digitised.draft
    notes = [(each.text, "black") for each in (draft.coast, draft.agreement) if each]
    notes += [(warning, _ALARM) for warning in draft.warnings]
    if isinstance(digitised, DigitisingError):
        notes.insert(0, (Text("Refused:") + digitised.text, _ALARM))
    panels = _panels(draft)
    width = max(panels[0][1].width, _LEAST_WIDTH)
    panels.append((Text("Legend and checks"), _legend(draft, notes, width, language)))
    tops = np.cumsum(
        [0, *(max(p.height for _, p in panels[n : n + 2]) + _TITLE for n in (0, 2) if panels[n:])]
    )
    page = Image.new("RGB", (2 * width + 3 * _GAP, tops[-1] + _GAP), _BACKGROUND)
    for index, (title, panel) in enumerate(panels):
        left, top = _GAP + index % 2 * (width + _GAP), int(tops[index // 2]) + _TITLE
        ImageDraw.Draw(page).text((left, top - 10), title.say(language), "black", _font(22), "ls")
        page.paste(panel, (left, top))
    with whole_or_nothing(path) as unfinished:
        page.save(unfinished, "png", compress_level=1)


def _panels(draft: Draft) -> list[tuple[Text, Image.Image]]:
    """Upright, and enlarged if the picture is small."""
    zoom = -(-_LEAST_WIDTH // max(draft.original.size))
    size = zoom * draft.original.width, zoom * draft.original.height
    pictures = {
        name: picture.convert("RGBA").resize(size, Image.Resampling.NEAREST)
        for name, picture in draft.pictures().items()
    }
    paper = Image.new("RGBA", size, "white")
    panels = [
        (
            Text("Original, with the control points ringed and the swatches numbered"),
            _marked(pictures["original"].copy(), draft, zoom / draft.scale),
        )
    ]
    if "coastline" in pictures:
        under = Image.alpha_composite(paper, pictures.get("result", pictures["original"]))
        title = (
            Text("Result, with the true coastline")
            if "result" in pictures
            else Text("Original, with the true coastline")
        )
        panels.append((title, Image.alpha_composite(under, pictures["coastline"])))
    if "read" in pictures:
        panels.append(
            (
                Text("Read from the picture; grey land was not"),
                Image.alpha_composite(paper, pictures["read"]),
            )
        )
    plane = draft.georeference and draft.georeference.plane
    turn = 90 * round(np.degrees(np.arctan2(plane.b, plane.a)) / 90) if plane else 0
    return [(title, panel.rotate(turn, expand=True)) for title, panel in panels]


def _marked(picture: Image.Image, draft: Draft, scale: float) -> Image.Image:
    pen = ImageDraw.Draw(picture)
    for point in draft.spec.points:
        x, y = scale * np.add(point.pixel, 0.5)
        pen.ellipse((x - 10, y - 10, x + 10, y + 10), outline=_MARK, width=3)
    for band in draft.spec.bands:
        if band.swatch:
            x, y = scale * np.add(band.swatch, 0.5)
            pen.text(
                (x, y),
                str(band.number),
                "black",
                _font(12),
                "mm",
                stroke_width=2,
                stroke_fill="white",
            )
    return picture


def _legend(
    draft: Draft, notes: Sequence[tuple[Text, str]], width: int, language: Language
) -> Image.Image:
    colours = [] if draft.colours is None else draft.colours.tolist()
    rows = -(-len(colours) // (width // _KEY_WIDTH))
    lines = [
        (line, ink)
        for note, ink in notes
        for line in textwrap.wrap(note.say(language), width // 11)
    ]
    panel = Image.new("RGB", (width, (rows + len(lines) + 1) * _LINE), _BACKGROUND)
    pen = ImageDraw.Draw(panel)
    for index, (band, colour) in enumerate(zip(draft.spec.bands, colours, strict=False)):
        x, y = index // rows * _KEY_WIDTH, index % rows * _LINE
        pen.rectangle((x, y, x + 36, y + 20), tuple(colour), "black")
        if band.pattern:
            pen.point([(x + a, y + b) for a in range(3, 36, 3) for b in range(2, 20, 3)], "black")
        pen.text((x + 44, y), f"{band.number}: {band.label.say(language)}", "black", _font(18))
    for row, (line, ink) in enumerate(lines, rows + 1):
        pen.text((0, row * _LINE - _GAP), line, ink, _font(18))
    return panel


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_manager.findfont("DejaVu Sans"), size)

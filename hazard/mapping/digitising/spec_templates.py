"""Commented specs to fill in. They hold no position and no colour, only blanks for them."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from hazard.atlas.display import LEVELS
from hazard.atlas.plateau_edge import PLATEAU_LEVELS
from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.digitising.pictures import is_pdf, open_picture
from hazard.mapping.digitising.spec import DEFAULT_DPI, zones_of
from hazard.standard.editions import EDITIONS
from hazard.text import Text, quoted

KINDS = ("zones", *PLATEAU_LEVELS)


_HEAD = """\
# Replace every "?" below, or delete the parts that can be found. Then try it without installing:
#   sni-hazard maps digitise PICTURE --spec THIS_FILE --dry-run
# A pixel is [x, y] from the picture's top left corner, as an image editor shows it.

edition = {edition}
layer = "{layer}"
# name = ""      # what `maps list` calls this map
# source = ""    # the document and figure; results cite it
{pdf}
# Read only inside the map's frame, and not in a legend box, title or inset that lies within it.
# frame = [left, top, right, bottom]
# exclude = [[left, top, right, bottom], [left, top, right, bottom]]

# Control points: where graticule lines cross, or the corners of the frame, spread wide.
# Three are the least; only a fourth can show a mistake. South is negative.
"""
_POINT = """
[[point]]
name = "{name}"
pixel = ["?", "?"]
lon = "?"
lat = "?"
"""
_LEGEND = """
# The legend. For each band give the pixel at the middle of its swatch, or replace that line with
# colour = "#rrggbb".
"""
_INTERVALS = """\
# These intervals, in g, follow the maps of SNI 1726:2012. Compare them with your legend, and
# change, add or delete bands until they agree. An open end leaves out low or high.
"""
_BAND = """
[[band]]
{meaning}
swatch = ["?", "?"]
"""
_PLATEAU = """
# The stippled or hatched area of one constant value. Delete this band if your map has none.
[[band]]
value = {value}
pattern = "?"    # "dots" or "lines"
swatch = ["?", "?"]
"""


def write_starter(kind: str, spec: Path, picture: Path | None, page: int | None) -> Path | None:
    """For a PDF, also write and return a PNG of the page, as a PDF has no pixels to point at."""
    pdf = picture if picture and is_pdf(picture) else None
    text = _starter(kind, page or (1 if pdf else None))
    if spec.exists():
        raise InvalidInputError(
            Text("{name} exists already. A starter needs a new file.").format(name=spec), "spec"
        )
    page_picture = None
    if pdf:
        page_picture = spec.parent / f"{spec.stem}-page.png"
        with whole_or_nothing(page_picture) as draft:
            open_picture(pdf, page, DEFAULT_DPI).save(draft)
    with whole_or_nothing(spec) as draft:
        draft.write_text(text, encoding="utf-8")
    return page_picture


def _starter(kind: str, page: int | None) -> str:
    zoned = [year for year in EDITIONS if zones_of(year)]
    kind = "zones" if kind.lower() in ("zone", *zoned) else kind.lower()
    if kind not in KINDS:
        message = Text("There is no starter for {kind}. Choose {kinds}.").format(
            kind=quoted(kind), kinds=", ".join(KINDS)
        )
        raise InvalidInputError(message, "starter")
    layer = "zone" if kind == "zones" else kind
    years = [f'"{year}"' for year, edition in EDITIONS.items() if layer in edition.layers]
    off = "" if page else "# "
    head = _HEAD.format(
        edition=f'"?"    # {" or ".join(years)}' if years[1:] else years[0],
        layer=layer,
        pdf=f"\n# For a PDF: the page, and the resolution at which pixels are counted.\n"
        f"{off}page = {page or 1}\n{off}dpi = {DEFAULT_DPI}\n",
    )
    corners = ("top left", "top right", "bottom right", "bottom left")
    points = "".join(_POINT.format(name=corner) for corner in corners)
    zones = "".join(_BAND.format(meaning=f"zone = {zone}") for zone in zones_of(zoned[0]))
    bands = zones if layer == "zone" else _intervals(LEVELS[layer], PLATEAU_LEVELS[layer])
    return head + points + _LEGEND + bands


def _intervals(edges: tuple[float, ...], plateau: float) -> str:
    closed = (f"low = {low}\nhigh = {high}" for low, high in pairwise(edges))
    meanings = (f"high = {edges[0]}", *closed, f"low = {edges[-1]}")
    bands = "".join(_BAND.format(meaning=meaning) for meaning in meanings)
    return _INTERVALS + bands + _PLATEAU.format(value=plateau)

"""Commented specs to fill in. They hold no position and no colour, only blanks for them."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from hazard.errors import InvalidInputError
from hazard.io.writers.atomic import whole_or_nothing
from hazard.mapping.digitising.pictures import is_pdf, open_picture
from hazard.mapping.digitising.spec import DEFAULT_DPI, ZONES
from hazard.text import quoted

# The legends of SNI 1726:2012: the edges of the bands, and the value of the stippled area.
_LOW_EDGES = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2)
_LEGENDS = {
    "ss": ((*_LOW_EDGES, 1.5, 2.0, 2.5), 1.5),
    "s1": (_LOW_EDGES, 0.6),
    "pga": (_LOW_EDGES, 0.6),
}
KINDS = ("zones", *_LEGENDS)

_HEAD = """\
# Replace every "?" below, then try it without installing:
#   sni-hazard maps digitise PICTURE --spec THIS_FILE --dry-run
# A pixel is [x, y] from the picture's top left corner, as an image editor shows it.

{edition}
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
        raise InvalidInputError(f"{spec} exists already; a starter needs a new file.", "spec")
    page_picture = None
    if pdf:
        page_picture = spec.parent / f"{spec.stem}-page.png"
        with whole_or_nothing(page_picture) as draft:
            open_picture(pdf, page, DEFAULT_DPI).save(draft)
    with whole_or_nothing(spec) as draft:
        draft.write_text(text, encoding="utf-8")
    return page_picture


def _starter(kind: str, page: int | None) -> str:
    kind = {"zone": "zones", "2002": "zones"}.get(kind.lower(), kind.lower())
    if kind not in KINDS:
        raise InvalidInputError(
            f"There is no starter for {quoted(kind)}; choose {', '.join(KINDS)}.", "starter"
        )
    zoned = kind == "zones"
    off = "" if page else "# "
    head = _HEAD.format(
        edition='edition = "2002"' if zoned else 'edition = "?"    # "2019" or "2012"',
        layer="zone" if zoned else kind,
        pdf=f"\n# For a PDF: the page, and the resolution at which pixels are counted.\n"
        f"{off}page = {page or 1}\n{off}dpi = {DEFAULT_DPI}\n",
    )
    corners = ("top left", "top right", "bottom right", "bottom left")
    points = "".join(_POINT.format(name=corner) for corner in corners)
    return head + points + _LEGEND + (_zones() if zoned else _intervals(*_LEGENDS[kind]))


def _zones() -> str:
    return "".join(_BAND.format(meaning=f"zone = {zone}") for zone in ZONES)


def _intervals(edges: tuple[float, ...], plateau: float) -> str:
    closed = (f"low = {low}\nhigh = {high}" for low, high in pairwise(edges))
    meanings = (f"high = {edges[0]}", *closed, f"low = {edges[-1]}")
    bands = "".join(_BAND.format(meaning=meaning) for meaning in meanings)
    return _INTERVALS + bands + _PLATEAU.format(value=plateau)

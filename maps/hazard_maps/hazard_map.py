"""One layer of an edition's map, as a Folium map."""

from __future__ import annotations

import io

import folium
import numpy as np
from folium.raster_layers import ImageOverlay
from PIL import Image

from hazard.atlas.atlas import Atlas, installed_atlas
from hazard.sites.design_layers import SiteConditions, layer_contours
from hazard.standard.choices import parse_edition
from hazard.standard.editions import DEFAULT_EDITION
from hazard.text import Language
from hazard_maps.tiles import TILE_SIZE, legend, tile_png
from hazard_maps.viewer.assets import data_url
from hazard_maps.viewer.standalone import StandaloneMap

__all__ = ["hazard_map"]

# The tiles over Indonesia and its waters, at 0.022° a pixel: finer than the maps' own grids.
_ZOOM, _COLUMNS, _ROWS = 6, range(48, 58), range(30, 35)


def hazard_map(
    edition: str | int = DEFAULT_EDITION,
    layer: str | None = None,
    *,
    site_class: str | None = None,
    risk: str | int = "II",
    language: Language = "en",
    atlas: Atlas | None = None,
) -> folium.Map:
    """One layer of an edition's map, with its contours and legend.

    Args:
        edition: The edition of the standard.
        layer: One of the edition's layers, "uncertainty", or a design layer: "sds", "sd1", "sdc",
            "sds_change" or "sd1_change". By default the edition's first: Ss or the zones.
        site_class: The site class of a design layer. By default the soil is not known.
        risk: The risk category of the layer "sdc".
        language: "en" or "id".
        atlas: The maps to draw from. By default, the installed ones.

    Returns:
        A Folium map that needs no server and no network.
    """
    chosen = parse_edition(edition)
    atlas, layer = atlas or installed_atlas(), (layer or chosen.layers[0]).lower()
    conditions = SiteConditions.of(site_class, risk)
    key = legend(atlas, chosen.year, layer, language, conditions)
    data = {
        "legend": key | {"title": f"{chosen.title} · {key['title']}"},
        "contours": layer_contours(atlas, chosen.year, layer, conditions),
    }
    chart = StandaloneMap("hazard-page.js", data["legend"]["title"], data, language)
    corners = [_corner(_COLUMNS.start, _ROWS.stop), _corner(_COLUMNS.stop, _ROWS.start)]
    picture = data_url(_mosaic(atlas, chosen.year, layer, conditions), ".png")
    chart.keep_offline(ImageOverlay(picture, corners, name=key["title"], pane="hazard"))
    return chart


def _mosaic(atlas: Atlas, edition: str, layer: str, conditions: SiteConditions) -> bytes:
    mosaic = Image.new("RGBA", (len(_COLUMNS) * TILE_SIZE, len(_ROWS) * TILE_SIZE))
    for across, x in enumerate(_COLUMNS):
        for down, y in enumerate(_ROWS):
            tile = Image.open(io.BytesIO(tile_png(atlas, edition, layer, _ZOOM, x, y, conditions)))
            mosaic.paste(tile.convert("RGBA"), (across * TILE_SIZE, down * TILE_SIZE))
    file = io.BytesIO()
    mosaic.save(file, "PNG")
    return file.getvalue()


def _corner(x: int, y: int) -> list[float]:
    """The latitude and longitude of a tile's north-west corner."""
    lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * y / 2**_ZOOM))))
    return [float(lat), 360 * x / 2**_ZOOM - 180]

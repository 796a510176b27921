"""The buildings as dots on a plain map, for a workbook."""

from __future__ import annotations

import io

import numpy as np
import polars as pl
from PIL import Image, ImageDraw

from hazard.arrays import Floats
from hazard.atlas.coastline import coastline
from hazard.atlas.grid import NATIONAL_GRID
from hazard.batch.existing.ranking import COLOURS, NO_RATIO_COLOUR, bands_of

_SIZE = np.array([2400, 1080])  # drawn large and reduced, which smooths the edges
_LEAST_DEGREES, _MARGIN = 1.5, 1.2
_SEA, _LAND, _ABROAD, _LINE = "#eef4f8", "#ffffff", "#e4e6e8", "#9aa7b2"


def map_picture(buildings: pl.DataFrame) -> bytes | None:
    """A PNG that frames the buildings, with the largest ratios on top. None if none is placed."""
    west, south, east, north = NATIONAL_GRID.bounds
    lon, lat = pl.col("lon_wgs84"), pl.col("lat_wgs84")
    placed = buildings.filter(
        lon.is_between(west, east),
        lat.is_between(south, north),
        pl.col("demand_status") != "no_result",
    ).sort("demand_ratio")
    if placed.is_empty():
        return None
    places = placed.select(lon, lat).to_numpy()
    least, most = places.min(axis=0), places.max(axis=0)
    scale = (_SIZE / np.maximum(_MARGIN * (most - least), _LEAST_DEGREES)).min()

    def pixels(degrees: Floats) -> Floats:
        return np.asarray(_SIZE / 2 + (degrees - (least + most) / 2) * (scale, -scale))

    picture = Image.new("RGB", tuple(_SIZE), _SEA)
    pen = ImageDraw.Draw(picture)
    for country in coastline()["features"]:
        fill = _LAND if country["properties"]["indonesia"] else _ABROAD
        for outline, *_ in country["geometry"]["coordinates"]:
            pen.polygon(pixels(np.array(outline)).ravel().tolist(), fill, _LINE)

    radius = 14 if len(places) <= 200 else 9 if len(places) <= 2000 else 5
    x, y = pixels(places).T
    # NaN sorts after every break, and a ratio of it takes the colour after the last.
    ratios = placed["demand_ratio"]
    dots = pl.DataFrame({"x": x, "y": y, "band": bands_of(ratios) + ratios.is_null().to_numpy()})
    on_top = dots.filter(pl.struct(pl.col("x", "y") // radius).is_last_distinct())
    for x, y, band in on_top.rows():
        box = (x - radius, y - radius, x + radius, y + radius)
        pen.ellipse(box, (*COLOURS, NO_RATIO_COLOUR)[band], "#1b2733", 1 + radius // 9)
    picture.reduce(2).save(file := io.BytesIO(), "PNG")
    return file.getvalue()

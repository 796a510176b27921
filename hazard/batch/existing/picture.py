"""The buildings as dots on a plain map, for a workbook."""

from __future__ import annotations

import io
from collections.abc import Callable

import numpy as np
import polars as pl
from PIL import Image, ImageDraw, ImageFont

from hazard.arrays import Floats
from hazard.atlas.coastline import coastline
from hazard.atlas.grid import NATIONAL_GRID
from hazard.batch.existing.ranking import COLOURS, NO_RATIO_COLOUR, bands_of
from hazard.positions.towns import towns

_SIZE = np.array([2400, 1080])  # drawn large and reduced, which smooths the edges
_LEAST_DEGREES, _MARGIN, _MOST_TOWNS = 1.5, 1.2, 16
_SEA, _LAND, _ABROAD, _LINE, _INK = "#e3edf4", "#ffffff", "#eceeef", "#7d8b97", "#4a5763"


def map_picture(buildings: pl.DataFrame) -> bytes | None:
    """A PNG that frames the buildings, with the largest ratios on top. None if none is placed."""
    west, south, east, north = NATIONAL_GRID.bounds
    lon, lat = pl.col("lon_wgs84"), pl.col("lat_wgs84")
    placed = buildings.filter(
        lon.is_between(west, east),
        lat.is_between(south, north),
        pl.col("demand_status") != "no_result",
    ).sort(pl.col("demand_ratio").fill_null(1.00001))  # a low ratio must not hide the lack of one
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

    _name_towns(pen, pixels)
    radius = 14 if len(places) <= 200 else 9 if len(places) <= 2000 else 5
    x, y = pixels(places).T
    # NaN sorts after every break, and a ratio of it takes the colour after the last.
    ratios = placed["demand_ratio"]
    dots = pl.DataFrame({"x": x, "y": y, "band": bands_of(ratios) + ratios.is_null().to_numpy()})
    on_top = dots.filter(pl.struct(pl.col("x", "y") // radius).is_last_distinct())
    for x, y, band in on_top.rows():
        box = (x - radius, y - radius, x + radius, y + radius)
        pen.ellipse(box, (*COLOURS, NO_RATIO_COLOUR)[band], _INK, 1 + radius // 9)
    picture.reduce(2).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def _name_towns(pen: ImageDraw.ImageDraw, pixels: Callable[[Floats], Floats]) -> None:
    """The largest in the frame that leave room for each other."""
    places, font = towns().places, ImageFont.load_default(26)
    spots = pixels(np.array([(town.lon, town.lat) for town in places]))
    is_free = ((spots > (100, 20)) & (spots < _SIZE - (100, 50))).all(axis=1)
    for _ in range(_MOST_TOWNS):
        if is_free[at := is_free.argmax()]:
            x, y = spots[at]
            pen.ellipse((x - 3, y - 3, x + 3, y + 3), _INK)
            pen.text((x, y + 16), places[at].name, _INK, font, anchor="ma")
            is_free &= (np.abs(spots - spots[at]) > (220, 90)).any(axis=1)

"""Layers as ordinary GeoTIFF and GeoJSON files."""

from __future__ import annotations

import json
from collections.abc import Container
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.transform import Affine

from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality, Zone, ZoneLayer
from hazard.text import Text

# Files hold float32. Rounding on the way in gives back 0.6 where 0.6 was stored, which matters
# because the standard's rules switch at exactly such values.
DECIMALS = 6

_ZONE_EXTRAS = ("low", "high", "flags")
_NOT_A_ZONE = Text("a zone is not a polygon with one of the edition's numbers")


def pixel_transform(grid: Grid) -> Affine:
    """The raster transform whose pixel centres are the grid's nodes."""
    left, top = grid.west - grid.lon_step / 2, grid.north + grid.lat_step / 2
    return Affine(grid.lon_step, 0, left, 0, -grid.lat_step, top)


def grid_of_pixels(transform: Affine, shape: tuple[int, int]) -> Grid:
    """The grid at the pixel centres of a north-up raster."""
    west, north = transform.c + transform.a / 2, transform.f + transform.e / 2
    return Grid(round(west, 10), round(north, 10), transform.a, -transform.e, shape[1], shape[0])


def write_grid_layer(path: Path, layer: GridLayer) -> None:
    named = {"value": layer.value, "low": layer.low, "high": layer.high, "flags": layer.flags}
    bands = {name: band for name, band in named.items() if band is not None}
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=layer.grid.columns,
        height=layer.grid.rows,
        count=len(bands),
        dtype="float32",
        crs="EPSG:4326",
        transform=pixel_transform(layer.grid),
        nodata=np.nan,
        compress="deflate",
        interleave="band",
        blockysize=64,
    ) as raster:
        raster.write(np.array(list(bands.values()), dtype=np.float32))
        raster.descriptions = tuple(bands)


def read_grid_layer(content: bytes, quality: Quality, contours: tuple[float, ...]) -> GridLayer:
    """Raises ValueError if the content is not such a layer."""
    if not content:
        raise ValueError(Text("it is empty"))
    try:
        with rasterio.MemoryFile(content) as file, file.open(driver="GTiff") as raster:
            _check_layout(raster)
            grid = grid_of_pixels(raster.transform, raster.shape)
            stack, names = raster.read(), raster.descriptions
    except RasterioError as error:
        raise ValueError(Text("it cannot be read as a GeoTIFF")) from error
    if np.isinf(stack).any():
        raise ValueError(Text("it holds infinite values"))
    stored = dict(zip(names, stack, strict=True))
    flags = stored.pop("flags").astype(np.uint8) if "flags" in stored else None
    bands = {name: band.astype(np.float64) for name, band in stored.items()}
    for band in bands.values():
        band.round(DECIMALS, out=band)
    return GridLayer(
        grid, bands["value"], quality, bands.get("low"), bands.get("high"), flags, contours
    )


def _check_layout(raster: rasterio.DatasetReader) -> None:
    transform = raster.transform
    if "value" not in raster.descriptions:
        raise ValueError(Text("it has no band named value"))
    if min(raster.shape) < 2:
        raise ValueError(Text("it has fewer than 2 × 2 nodes"))
    north_up = transform.a > 0 > transform.e and transform.b == transform.d == 0
    if not (north_up and raster.crs and raster.crs.is_geographic):
        raise ValueError(Text("it is not a north-up grid in degrees"))
    if raster.nodata is not None and not np.isnan(raster.nodata):
        raise ValueError(Text("its nodata value is not NaN"))


def zones_as_geojson(layer: ZoneLayer) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "properties": {"zone": zone.number, "name": zone.name, "source": zone.source}
            | {key: int(value) for key in _ZONE_EXTRAS if (value := getattr(zone, key))},
            "geometry": zone.area.__geo_interface__,
        }
        for zone in layer.zones
    ]
    return {"type": "FeatureCollection", "features": features}


def read_zone_layer(content: bytes, quality: Quality, numbers: Container[int]) -> ZoneLayer:
    zones = tuple(_read_zone(feature, numbers) for feature in json.loads(content)["features"])
    if not zones:
        raise ValueError(Text("it holds no zone"))
    return ZoneLayer(zones, quality)


def _read_zone(feature: dict[str, Any], numbers: Container[int]) -> Zone:
    import shapely.errors
    import shapely.geometry

    about = feature["properties"]
    number, name, source = (about[key] for key in ("zone", "name", "source"))
    extras = {key: int(about[key]) for key in _ZONE_EXTRAS if about.get(key)}
    try:
        area = shapely.geometry.shape(feature["geometry"])
    except shapely.errors.ShapelyError as error:
        raise ValueError(_NOT_A_ZONE) from error
    low, high = extras.get("low", number), extras.get("high", number)
    if not (low in numbers and number in numbers and high in numbers and low <= number <= high):
        raise ValueError(_NOT_A_ZONE)
    if not area.area > 0:
        raise ValueError(_NOT_A_ZONE)
    return Zone(int(number), area, str(name), str(source), **extras)

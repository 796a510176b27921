"""Whose ground a position is on, read from two prebuilt rasters."""

from __future__ import annotations

from enum import IntEnum
from functools import cache

import numpy as np
import rasterio

import hazard_data
from hazard.arrays import Bools, Codes, Floats, Indices

REGION_FILE = hazard_data.FOLDER / "geography" / "ground_region.tif"
WORLD_FILE = hazard_data.FOLDER / "geography" / "ground_world.tif"

SHORE_KM = 3.0
FOREIGN_WATER_KM = 10.0
OFFSHORE_KM = 200.0

_BEYOND_REGION = 255
_BLOCK = 16_384  # points whose intermediate arrays stay in the processor's cache


class Ground(IntEnum):
    """The values are stored in the rasters."""

    LAND = 0
    """Indonesian land, and the strip of shore by which the coastline may be wrong."""
    OFFSHORE = 1
    """Sea, or an island too small for the coastline, within 200 km of Indonesian land."""
    FOREIGN = 2
    """Another country's land, and the water beside it."""
    OPEN_SEA = 3
    """Everything else, including numbers that are no position at all."""


def ground_at(lat: Floats, lon: Floats) -> Codes:
    """The `Ground` at each position, in the shape of the arguments."""
    lat, lon = np.asarray(lat, np.float64), np.asarray(lon, np.float64)
    if lat.shape != lon.shape:
        lat, lon = np.broadcast_arrays(lat, lon)
    shape, lat, lon = lat.shape, lat.ravel(), lon.ravel()
    ground = _region().sample(lat, lon)
    if (beyond := (ground == _BEYOND_REGION).nonzero()[0]).size:
        ground[beyond] = Ground.OPEN_SEA
        far = beyond[(np.abs(lat[beyond]) <= 90) & (np.abs(lon[beyond]) <= 180)]
        if far.size:
            ground[far] = _world().sample(lat[far], lon[far])
    return ground.reshape(shape)


def is_covered(lat: float, lon: float) -> bool:
    """Whether one position is `LAND` or `OFFSHORE`, at a fraction of the cost of `ground_at`."""
    cells = _region()
    row, column = (cells.north - lat) / cells.step, (lon - cells.west) / cells.step
    rows, columns = cells.codes.shape
    inside = 0 <= row < rows and 0 <= column < columns
    return inside and cells.codes.item(int(row), int(column)) <= Ground.OFFSHORE


class _Cells:
    """A north-up raster of square cells. A position off it, or NaN, reads an edge cell."""

    def __init__(self, raster: rasterio.DatasetReader) -> None:
        self.codes: Codes = raster.read(1)
        self.west, self.north, self.step = raster.bounds.left, raster.bounds.top, raster.res[0]

    def sample(self, lat: Floats, lon: Floats) -> Codes:
        rows, columns = self.codes.shape
        found = np.empty(lat.size, np.uint8)
        for start in range(0, lat.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            cell = self._cell(self.north - lat[block], rows)
            cell *= columns
            cell += self._cell(lon[block] - self.west, columns)
            self.codes.take(cell, out=found[block], mode="clip")
        return found

    def _cell(self, offset: Floats, count: int) -> Indices:
        np.fmax(offset, 0, out=offset)  # unlike clip, this also replaces NaN
        np.minimum(offset, (count - 0.5) * self.step, out=offset)
        offset *= 1 / self.step
        return offset.astype(np.intp)


@cache
def _region() -> _Cells:
    with rasterio.open(REGION_FILE, driver="GTiff") as raster:
        cells = _Cells(raster)
    cells.codes[[0, -1], :] = cells.codes[:, [0, -1]] = _BEYOND_REGION
    return cells


@cache
def _world() -> _Cells:
    with rasterio.open(WORLD_FILE, driver="GTiff") as raster:
        return _Cells(raster)


def has_coverage(ground: Codes) -> Bools:
    """Whether a lookup answers on this ground: Indonesia's land and its waters."""
    return np.asarray((ground == Ground.LAND.value) | (ground == Ground.OFFSHORE.value))

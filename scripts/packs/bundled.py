"""The layers of the bundled packs, from the figures in a sources folder."""

from __future__ import annotations

import csv
import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import rasterio
import shapely

from hazard.arrays import Floats
from hazard.atlas.grid import KM_PER_DEGREE, Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality, Zone, ZoneLayer
from hazard.atlas.layer_files import grid_of_pixels
from hazard.mapping.bands import layer_from_intervals
from scripts.packs.estimate.covariance import read_processes
from scripts.packs.estimate.guide import Guide
from scripts.packs.estimate.surface import Estimate
from scripts.packs.official_points import read_official_points

COVARIANCE_FILE = "sni2019_covariance.json"
CITY_RADIUS_KM = 10.0
DECIMALS = 4


def read_intervals(sources: Path, name: str) -> tuple[Grid, Floats, Floats, tuple[float, ...]]:
    """The 2012 readings of one quantity: grid, low, high and the levels of the map's contours."""
    folder = sources / "sni2012_bands"
    intervals = json.loads((folder / "intervals.json").read_bytes())[name]
    ends = np.full((2, 256), np.nan)
    for code, (low, high) in intervals.items():
        ends[:, int(code)] = low, np.inf if high is None else high
    with rasterio.open(folder / f"{name}.tif") as raster:
        grid, codes = grid_of_pixels(raster.transform, raster.shape), raster.read(1)
    contours = np.unique(ends[np.isfinite(ends) & (ends > 0)])
    return grid, ends[0, codes], ends[1, codes], tuple(contours.tolist())


def layer_2012(sources: Path, name: str) -> GridLayer:
    grid, low, high, contours = read_intervals(sources, name)
    return rounded(layer_from_intervals(grid, low, high, Quality.DIGITISED, contours))


def estimate_2019(sources: Path, layers_2012: Mapping[str, GridLayer]) -> Estimate:
    processes = read_processes(sources / COVARIANCE_FILE)
    return Estimate.of(read_official_points(sources), Guide(layers_2012), processes)


def zones_2002(sources: Path) -> ZoneLayer:
    """A small disc around each city whose zone is published, or inferred from published ratios."""
    with (sources / "sni2002_places.csv").open(encoding="utf-8", newline="") as file:
        zones = tuple(
            Zone(
                int(row["zone"]),
                _disc(float(row["lat"]), float(row["lon"])),
                row["place"],
                row["source"],
                flags=NodeFlag.INFERRED if row["source"].startswith("inferred") else 0,
            )
            for row in csv.DictReader(file)
        )
    return ZoneLayer(zones, Quality.PUBLISHED)


def rounded(layer: GridLayer) -> GridLayer:
    """To a precision well past the maps' accuracy, at which the files are small and quick to load.

    Ranges are rounded outwards, and the wide ones of extrapolated nodes keep fewer digits.
    """
    assert layer.low is not None
    assert layer.high is not None
    assert layer.flags is not None
    coarse = layer.flags & NodeFlag.EXTRAPOLATED > 0
    value = np.where(coarse, layer.value.round(DECIMALS - 1), layer.value.round(DECIMALS))

    def outwards(ends: Floats, towards: np.ufunc) -> Floats:
        scale = 10.0 ** np.where(coarse, 1 - np.floor(np.log10(ends)), DECIMALS - 1)
        return np.asarray(towards((ends * scale).round(6)) / scale)

    low, high = outwards(layer.low, np.floor), outwards(layer.high, np.ceil)
    return replace(layer, value=value, low=low, high=high)


def _disc(lat: float, lon: float) -> shapely.Polygon:
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    radius = CITY_RADIUS_KM / KM_PER_DEGREE
    east, north = radius * np.cos(angles) / np.cos(np.radians(lat)), radius * np.sin(angles)
    return shapely.Polygon(np.column_stack([lon + east, lat + north]).round(DECIMALS))

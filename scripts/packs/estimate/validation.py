"""How well the estimate predicts official points that it was not given."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import NATIONAL_GRID, Grid
from hazard.atlas.sampling import bilinear
from scripts.packs.estimate.surface import LAYERS, Estimate
from scripts.packs.official_points import OfficialPoints


@dataclass(frozen=True, slots=True)
class Score:
    """Errors and half-widths are shares of the official value; `covered` is a share of points."""

    points: int
    median: float
    ninetieth: float
    covered: float
    half_width: float

    @classmethod
    def of(cls, official: Floats, predicted: Floats) -> Score:
        """`predicted` has rows of value, low and high. Points with a NaN are passed over."""
        known = np.isfinite(official + predicted[0])
        official, (value, low, high) = official[known], predicted[:, known]
        median, ninetieth = np.percentile(np.abs(value / official - 1), [50, 90]).tolist()
        covered = float(np.mean((low <= official) & (official <= high)))
        half_width = float(np.median((high - low) / 2 / official))
        return cls(len(official), median, ninetieth, covered, half_width)


def left_out(
    estimate: Estimate, radius_km: float | None = None, rows: Iterable[int] | None = None
) -> dict[str, Floats]:
    """Value, low and high at each point, from a grid built without it.

    With `radius_km`, the points within that distance go too. The grid is a piece of the national
    one, built and sampled by the code that builds and samples the pack.
    """
    points = estimate.points
    predicted = {name: np.full((3, len(points)), np.nan) for name in LAYERS}
    for row in range(len(points)) if rows is None else rows:
        lat, lon = points.lat[[row]], points.lon[[row]]
        gone = np.array([row])
        if radius_km is not None:
            gone = np.flatnonzero(points.km_from(lat, lon)[0] <= radius_km)
        window = window_around(lat[0], lon[0])
        for name, layer in estimate.without(gone).layers(window).items():
            bands = [band for band in (layer.value, layer.low, layer.high) if band is not None]
            predicted[name][:, row] = np.ravel(bilinear(window, bands, lat, lon))
    return predicted


def window_around(lat: float, lon: float, margin: int = 1) -> Grid:
    """The national grid's cell at a position, and `margin` cells on every side."""
    grid, side = NATIONAL_GRID, 2 + 2 * margin
    row, column = (int(index) - margin for index in grid.locate(np.array(lat), np.array(lon)))
    west, north = float(grid.lons[column]), float(grid.lats[row])
    return Grid(west, north, grid.lon_step, grid.lat_step, side, side)


def on_java(points: OfficialPoints) -> Bools:
    """Java and Madura, by a box that leaves out Sumatra and Bali."""
    across = (points.lon > 105.1) & (points.lon < 114.42)
    return across & (points.lat < -5.87) & (points.lat > -8.9)

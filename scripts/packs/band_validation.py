"""How well contour interpolation recovers values that it was not given."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.sampling import bilinear
from hazard.mapping.bands import layer_from_intervals

# Latitude, longitude and 2012 values, as papers read them off the map. docs/accuracy.md cites them.
PUBLISHED_SITES = {
    "Palembang": (-2.99, 104.76, {"ss": 0.264, "s1": 0.165}),
    "Bengkulu": (-3.7942, 102.2532, {"ss": 1.131, "s1": 0.509, "pga": 0.445}),
}


def errors_at_published_sites(layers: Mapping[str, GridLayer]) -> dict[str, dict[str, float]]:
    """By place and layer, as a signed share of the published value."""

    def sample(layer: GridLayer, lat: float, lon: float) -> float:
        return float(bilinear(layer.grid, [layer.value], np.array([lat]), np.array([lon]))[0][0])

    return {
        place: {name: sample(layers[name], lat, lon) / value - 1 for name, value in values.items()}
        for place, (lat, lon, values) in PUBLISHED_SITES.items()
    }


KNOWN_GRID = Grid(west=100.0, north=0.0, lon_step=0.05, lat_step=0.05, columns=200, rows=160)


def known_fields() -> dict[str, Floats]:
    """Smooth fields on `KNOWN_GRID` that span the bands of Ss."""
    x, y = np.meshgrid(KNOWN_GRID.lons - KNOWN_GRID.west, KNOWN_GRID.north - KNOWN_GRID.lats)
    return {
        "slope": 0.08 * np.exp(0.3 * x) * (1 + 0.3 * np.sin(y)),
        "hill": 0.15 + 1.1 * np.exp(-((x - 5) ** 2 + (y - 4) ** 2) / 8),
        "waves": 0.7 + 0.45 * np.sin(0.9 * x) * np.cos(0.7 * y),
        "ridge": 0.22 + 0.03 * y + 1.6 * np.exp(-((x - y - 1) ** 2) / 0.8),
    }


def cut_into_bands(field: Floats, contours: tuple[float, ...]) -> tuple[Floats, Floats]:
    edges = np.array([0, *contours, np.inf])
    above = np.searchsorted(edges, field)
    return edges[above - 1], edges[above]


def errors_on_known_field(field: Floats, contours: tuple[float, ...]) -> tuple[float, float]:
    """The median relative error of the interpolated surface, and that of band midpoints."""
    low, high = cut_into_bands(field, contours)
    surface = layer_from_intervals(KNOWN_GRID, low, high, Quality.DIGITISED).value
    ours, midpoints = (np.median(np.abs(each / field - 1)) for each in (surface, (low + high) / 2))
    return float(ours), float(midpoints)


def hiding_patterns(read: Bools) -> dict[str, Bools]:
    """Read nodes to hide, in the shapes of the real gaps."""
    row, column = np.indices(read.shape)
    inland = ndimage.binary_erosion(ndimage.binary_closing(read, iterations=2), iterations=3)
    return {
        "towns (discs of 0.17°)": read & (np.hypot(row % 14 - 7, column % 14 - 7) <= 3.4),
        "coasts (strips of 0.15°)": read & ~inland,
        "seas (discs of 1.1°)": read & (np.hypot(row % 70 - 35, column % 70 - 35) <= 22),
    }


def refilled(grid: Grid, low: Floats, high: Floats, hidden: Bools) -> Floats:
    """Rows of value, low and high at the hidden nodes, interpolated without them."""
    low, high = np.where(hidden, np.nan, [low, high])
    layer = layer_from_intervals(grid, low, high, Quality.DIGITISED)
    return np.array([layer.value, layer.low, layer.high])[:, hidden]

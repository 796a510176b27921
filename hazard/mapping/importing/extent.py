"""Where a file lies: its coordinate system, the region that matters, and a grid to hold it."""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import Grid
from hazard.errors import UnreadableFileError
from hazard.mapping.importing.request import Request
from hazard.positions.crs import parse_crs
from hazard.text import Text

Bounds = tuple[float, float, float, float]  # west, south, east, north
Shapes = NDArray[Any]  # of Shapely geometries

WGS84 = CRS.from_epsg(4326)
# Every position that a lookup answers, with a margin. What lies beyond is not imported.
REGION: Bounds = (90.0, -16.0, 146.0, 12.0)

_PIECES_OF_AN_EDGE = 200
_ROUND_STEPS = [round(m * 10.0**e, 10) for e in range(-6, 1) for m in (1, 2, 2.5, 5)]

CHECK_CRS = Text("Check its coordinate system, or name the right one with `crs`.")


def crs_of(request: Request, declared: Any, bounds: Bounds) -> CRS:
    """The user's CRS, else the file's, else WGS 84 if the coordinates can be degrees."""
    in_degrees = max(map(abs, bounds)) <= 361
    try:
        crs = parse_crs(request.crs) if request.crs else CRS.from_user_input(declared or WGS84)
        Transformer.from_crs(crs, WGS84)
    except ProjError:
        raise request.refusal(
            Text(
                "Its coordinate system cannot be related to WGS 84. Name the right one with `crs`."
            ),
            "crs",
        ) from None
    if crs.is_geographic and not in_degrees:
        cause = Text('Its coordinates are not degrees. Name their system, as in `crs="UTM 48S"`.')
        raise request.refusal(cause, "crs")
    return crs


def reproject(x: Floats, y: Floats, source: CRS, target: CRS) -> tuple[Floats, Floats]:
    """Easting or longitude first, whatever the CRS itself says."""
    if source == target:
        return x, y
    return Transformer.from_crs(source, target, always_xy=True).transform(x, y)


def shapes_in_wgs84(shapes: Shapes, crs: CRS) -> Shapes:
    flat = shapely.force_2d(shapes)
    if crs.is_projected:
        # A long straight edge is a curve in degrees.
        west, south, east, north = shapely.total_bounds(flat)
        flat = shapely.segmentize(flat, max(east - west, north - south, 1) / _PIECES_OF_AN_EDGE)
    return np.asarray(
        shapely.transform(
            flat, lambda xy: np.column_stack(reproject(xy[:, 0], xy[:, 1], crs, WGS84))
        )
    )


def in_region(lon: Floats, lat: Floats) -> Bools:
    west, south, east, north = REGION
    return (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)


def bounds_of(x: Floats, y: Floats) -> Bounds:
    if not x.size:
        return np.nan, np.nan, np.nan, np.nan
    return float(x.min()), float(y.min()), float(x.max()), float(y.max())


def within_region(request: Request, bounds: Bounds) -> Bounds:
    """The part of `bounds` that matters. Bounds that miss Indonesia are refused."""
    west, south = np.maximum(bounds[:2], REGION[:2]).tolist()
    east, north = np.minimum(bounds[2:], REGION[2:]).tolist()
    if not (west <= east and south <= north):
        raise elsewhere(request, bounds)
    return west, south, east, north


def elsewhere(request: Request, bounds: Bounds) -> UnreadableFileError:
    west, south, east, north = bounds
    swapped = in_region(np.array((south + north) / 2), np.array((west + east) / 2))
    cause = Text(
        "It lies outside Indonesia, at longitude {west:.4g} to {east:.4g} and latitude {south:.4g} "
        "to {north:.4g}."
    ).format(west=west, south=south, east=east, north=north)
    return request.refusal(
        cause + (Text("Longitude and latitude seem swapped.") if swapped else CHECK_CRS)
    )


def grid_over(bounds: Bounds, step: float, most_nodes: int) -> Grid:
    """A grid on round coordinates that reaches one node past `bounds` on every side.

    Its spacing is at most `step`, unless that would take more than `most_nodes`.
    """
    first = max(np.searchsorted(_ROUND_STEPS, step, side="right").item() - 1, 0)
    grids = (_aligned(bounds, each) for each in itertools.islice(_ROUND_STEPS, first, None))
    return next(grid for grid in grids if grid.rows * grid.columns <= most_nodes)


def _aligned(bounds: Bounds, step: float) -> Grid:
    west, south = (math.floor(edge / step) - 1 for edge in bounds[:2])
    east, north = (math.ceil(edge / step) + 1 for edge in bounds[2:])
    corner = round(west * step, 10), round(north * step, 10)
    return Grid(*corner, step, step, east - west + 1, north - south + 1)

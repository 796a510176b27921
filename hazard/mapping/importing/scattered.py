"""From values at scattered points to a grid."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError

from hazard.arrays import Floats
from hazard.atlas.grid import NATIONAL_GRID, Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.atlas.sampling import bilinear
from hazard.mapping.bands import KM_PER_DEGREE
from hazard.mapping.importing.frames import bounds_of, grid_over
from hazard.mapping.importing.request import Request, symbol

EXTRAPOLATED_BEYOND_KM = 100.0
NO_VALUE_BEYOND_KM = 200.0
# A point speaks for this many times the distance to its third nearest neighbour.
_REACH = 2.5
_NODES_BETWEEN_POINTS = 16
_MOST_NODES = 1_600_000
_PINNING_ROUNDS = 30
_NOTICEABLE_MISFIT = 0.01


def layer_from_points(
    request: Request, name: str, lon: Floats, lat: Floats, values: Floats, quality: Quality
) -> GridLayer:
    """Linear in the triangles between the points, and no value outside them or far from them.

    The range closes on each point, and opens to the triangle's lowest and highest value.
    """
    points = np.column_stack([lon, lat])
    try:
        triangles = Delaunay(points - points[0])
    except (QhullError, IndexError):
        cause = f"{symbol(name)} needs at least three points that are not in one line."
        raise request.refusal(cause) from None
    tree = KDTree(points)
    apart = tree.query(points, k=min(4, len(points)))[0]
    step = min(float(np.median(apart[:, 1])) / _NODES_BETWEEN_POINTS, NATIONAL_GRID.lon_step)
    grid = grid_over(bounds_of(lon, lat), step, _MOST_NODES)
    nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(grid.lons, grid.lats)])

    distance, nearest = tree.query(nodes, distance_upper_bound=NO_VALUE_BEYOND_KM / KM_PER_DEGREE)
    reach = _REACH * np.maximum(apart[:, -1], np.median(apart[:, -1]))
    near = distance <= np.maximum(reach.take(nearest, mode="clip"), 2 * grid.lon_step)
    bands = np.full((3, len(nodes)), np.nan)
    onto_hull = _onto_hull(nodes[near], points, 1.5 * grid.lon_step)
    bands[:, near] = _in_triangles(triangles, values, onto_hull - points[0])

    smooth, low, high = bands.reshape(3, *grid.shape)
    value = pinned(grid, smooth, lat, lon, values)
    _note_misfit(request, name, bilinear(grid, [value], lat, lon)[0] / values)
    far = distance.reshape(grid.shape) * KM_PER_DEGREE > EXTRAPOLATED_BEYOND_KM
    flags = (far * NodeFlag.EXTRAPOLATED).astype(np.uint8)
    return GridLayer(grid, value, quality, np.minimum(low, value), np.maximum(high, value), flags)


def pinned(grid: Grid, surface: Floats, lat: Floats, lon: Floats, values: Floats) -> Floats:
    """The surface with the four nodes around each point scaled, to give the point's own value."""
    usable = np.isfinite(bilinear(grid, [surface], lat, lon)[0] * values)
    lat, lon, values = lat[usable], lon[usable], values[usable]
    row, column = (axis.round(6) for axis in grid.locate(lat, lon))
    rows = np.clip([np.floor(row), np.ceil(row)], 0, grid.rows - 1)
    columns = np.clip([np.floor(column), np.ceil(column)], 0, grid.columns - 1)
    corners = (rows[:, None] * grid.columns + columns).astype(np.intp).ravel()
    nodes, shared = np.unique(corners, return_inverse=True)
    surface = surface.copy()
    for _ in range(_PINNING_ROUNDS):
        ratio = values / bilinear(grid, [surface], lat, lon)[0]
        if np.allclose(ratio, 1, rtol=1e-7, atol=0):
            break
        surface.reshape(-1)[nodes] *= np.bincount(shared, np.tile(ratio, 4)) / np.bincount(shared)
    return surface


def _onto_hull(nodes: Floats, points: Floats, margin: float) -> Floats:
    """Nodes just outside the outermost points move inside, so that those points have a cell."""
    hull = shapely.LineString(points).convex_hull
    widened = hull.buffer(margin)
    shapely.prepare([hull, widened])
    rim = shapely.intersects_xy(widened, *nodes.T) & ~shapely.contains_xy(hull, *nodes.T)
    moved, ways = nodes.copy(), shapely.shortest_line(hull, shapely.points(nodes[rim]))
    moved[rim] = shapely.get_coordinates(ways)[::2]
    moved[rim] += 1e-9 * (points.mean(axis=0) - moved[rim])
    return moved


def _in_triangles(triangles: Delaunay, values: Floats, nodes: Floats) -> Floats:
    """Value, low and high at each node; NaN outside the triangles."""
    found = triangles.find_simplex(nodes)
    transform = triangles.transform[found]
    two = np.einsum("nij,nj->ni", transform[:, :2], nodes - transform[:, 2])
    weights = np.column_stack([two, 1 - two.sum(axis=1)])
    corners = values[triangles.simplices[found]]
    value = np.where(found >= 0, (weights * corners).sum(axis=1), np.nan)
    openness = np.clip(2 * (1 - weights.max(axis=1)), 0, 1)
    ends = [value + openness * (end - value) for end in (corners.min(axis=1), corners.max(axis=1))]
    return np.array([value, *ends])


def _note_misfit(request: Request, name: str, ratio: Floats) -> None:
    misfit = np.abs(ratio - 1)
    if count := int((misfit > _NOTICEABLE_MISFIT).sum()):
        request.note(
            f"{symbol(name)}: {count:,} points are too close together for the grid to keep them "
            f"apart, and are off by up to {np.nanmax(misfit):.0%}."
        )

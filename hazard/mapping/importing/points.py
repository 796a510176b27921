"""Layers from values at points, gridded or scattered, and the tables that hold them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from pyproj import CRS
from scipy.spatial import Delaunay, KDTree, QhullError

from hazard.arrays import Floats, Indices
from hazard.atlas.grid import KM_PER_DEGREE, NATIONAL_GRID
from hazard.atlas.layer import GridLayer, Layer, NodeFlag, Quality
from hazard.atlas.sampling import bilinear
from hazard.batch.locating import read_coordinates
from hazard.errors import InvalidInputError
from hazard.io.headings.layers import layer_of_field
from hazard.io.headings.positions import is_position_heading
from hazard.io.numbers import read_numbers
from hazard.io.refusals import listed
from hazard.io.tables import ReadOptions, Table, read_table
from hazard.mapping.importing.extent import (
    WGS84,
    bounds_of,
    crs_of,
    elsewhere,
    grid_over,
    in_region,
    reproject,
)
from hazard.mapping.importing.fields import fields_to_import, read_values, tags_in
from hazard.mapping.importing.grids import Axis, lattice_of, pinned, read_lattice, regular_axis
from hazard.mapping.importing.quality import holds_qualities, quality_field, trust_of_field
from hazard.mapping.importing.request import (
    LIMITS,
    MAX_NODES,
    Field,
    FileLayers,
    Request,
    symbol,
)
from hazard.text import Text

_UNITS = ("%g", "pctg", "gal", "g", "s")
_SAMPLE_ROWS = 1000

# Rounded coordinates always lie on some lattice; on a real one, most points have neighbours.
_SHARE_WITH_NEIGHBOURS = 0.9
_REPEAT_TOLERANCE = 0.02

EXTRAPOLATED_BEYOND_KM = 100.0
NO_VALUE_BEYOND_KM = 200.0
# A point speaks for this many times the distance to its third nearest neighbour.
_REACH = 2.5
_NODES_BETWEEN_POINTS = 16
_MOST_NODES = 1_600_000
_NOTICEABLE_MISFIT = 0.01


def read_point_table(request: Request) -> FileLayers:
    table = read_table(
        request.path, _is_heading, ReadOptions(request.encoding, sheet=request.sheet), LIMITS
    )
    request.titles.extend(table.titles)
    try:
        x, y, used, notes = read_coordinates(table, request.crs)
    except InvalidInputError as error:
        if error.field != "columns":  # a site list can be told its columns, and a map cannot
            raise
        cause = Text("It is not clear which of {columns} give the position. Name them lon and lat.")
        raise request.refusal(cause.format(columns=listed(table.columns))) from None
    for note in (*table.notes, *notes):
        request.note("table_read", note)
    placed = np.isfinite(x + y)
    if not placed.any():
        raise request.refusal(Text("It has no row with a position."))
    crs = crs_of(request, None, bounds_of(x[placed], y[placed]))
    others = [column for column in table.columns if column not in used]
    tags = tags_in({column: table.cells(column) for column in others})
    fields = [_field(table, column, tags) for column in others]
    return read_points(request, x, y, crs, [field for field in fields if field])


def _is_heading(cell: str) -> bool:
    return bool(layer_of_field(cell)) or is_position_heading(cell)


def _field(table: Table, column: str, tags: Mapping[str, str]) -> Field | None:
    """None for a column of names or comments."""
    if holds_qualities(column):
        return quality_field(column, table.text(column))
    cells = table.cells(column).drop_nulls()
    if not read_numbers(cells.head(_SAMPLE_ROWS), table.decimal, _UNITS).is_finite().any():
        return None
    endings = cells.str.extract(r"(?i)(%g|pctg|gal)$").drop_nulls().head(1).to_list()
    own = {"title": " ".join(table.groups.get(column, ()))}
    if unit := table.units.get(column) or "".join(endings):
        own["units"] = unit
    return Field(column, partial(table.numbers, column, _UNITS), {**tags, **own})


def read_points(
    request: Request, x: Floats, y: Floats, crs: CRS, fields: Sequence[Field]
) -> FileLayers:
    request.check_size(len(x), "points")
    lon, lat = reproject(x, y, crs, WGS84)
    rows = np.flatnonzero(in_region(lon, lat))
    if not rows.size:
        placed = np.isfinite(lon + lat)
        raise elsewhere(request, bounds_of(lon[placed], lat[placed]))
    if len(rows) < len(x):
        note = Text("{count} points are left out, as they have no position in or near Indonesia.")
        request.note("points_left_out", note.format(count=len(x) - len(rows)))
    place = np.unique(x[rows].round(7) + 1j * y[rows].round(7), return_inverse=True)[1]
    first = rows[np.unique(place, return_index=True)[1]]
    lon, lat = lon[first], lat[first]
    merged = [replace(field, read=partial(_per_place, field, rows, place)) for field in fields]
    if len(first) < len(rows):
        for name, field in fields_to_import(request, fields).items():
            _check_repeats(request, name, field.read()[rows], place, lon, lat)

    across, up = regular_axis(x[first]), regular_axis(y[first])
    if across and up and _is_grid(across, up):
        spread = [replace(field, read=partial(_on_lattice, field, across, up)) for field in merged]
        return read_lattice(request, lattice_of(across, up, crs), spread)
    layers = {
        name: _scattered_layer(request, name, lon, lat, field, merged)
        for name, field in fields_to_import(request, merged).items()
    }
    text = Text("Linear interpolation between {count} scattered points.")
    return FileLayers(layers, text.format(count=len(first)))


def _per_place(field: Field, rows: Indices, place: Indices) -> Floats:
    """Where a position is repeated, its highest value."""
    highest = np.full(place.max() + 1, np.nan)
    np.fmax.at(highest, place, field.read()[rows])
    return highest


def _check_repeats(
    request: Request, name: str, values: Floats, place: Indices, lon: Floats, lat: Floats
) -> None:
    values = np.where(values > 0, values, np.nan)
    lowest, highest = np.full((2, len(lon)), np.nan)
    np.fmin.at(lowest, place, values)
    np.fmax.at(highest, place, values)
    for at in np.flatnonzero(highest > lowest * (1 + _REPEAT_TOLERANCE))[:1]:
        cause = Text(
            "It gives {layer} as both {low:g} and {high:g} at latitude {lat:g}, longitude {lon:g}."
        ).format(layer=symbol(name), low=lowest[at], high=highest[at], lat=lat[at], lon=lon[at])
        request.refuse_unless_forced("points_repeated", cause, Text("the higher value is taken"))


def _is_grid(across: Axis, up: Axis) -> bool:
    if across.size * up.size > MAX_NODES:
        return False
    taken = np.zeros((up.size + 2, across.size + 2), np.bool_)
    row, column = up.index + 1, across.index + 1
    taken[row, column] = True
    in_column = taken[row - 1, column] | taken[row + 1, column]
    in_row = taken[row, column - 1] | taken[row, column + 1]
    return bool((in_column & in_row).mean() >= _SHARE_WITH_NEIGHBOURS)


def _on_lattice(field: Field, across: Axis, up: Axis) -> Floats:
    values = np.full((up.size, across.size), np.nan)
    values[up.index, across.index] = field.read()
    return values


def _scattered_layer(
    request: Request, name: str, lon: Floats, lat: Floats, field: Field, fields: Sequence[Field]
) -> Layer:
    if name == "zone":
        cause = Text("Zones cannot be drawn from scattered points. Give them as polygons.")
        raise request.refusal(cause)
    values = read_values(request, name, field)
    trust = trust_of_field(request, name, values, field, fields)
    used = trust.fit_to_interpolate
    return _layer_from_points(request, name, lon[used], lat[used], values[used], trust.quality)


def _layer_from_points(
    request: Request, name: str, lon: Floats, lat: Floats, values: Floats, quality: Quality
) -> GridLayer:
    """Linear in the triangles between the points, and no value outside them or far from them.

    The range closes on each point, and opens to the triangle's lowest and highest value.
    """
    points = np.column_stack([lon, lat])
    try:
        triangles = Delaunay(points - points[0])
    except (QhullError, IndexError):
        cause = Text("{layer} needs at least three points that are not in one line.")
        raise request.refusal(cause.format(layer=symbol(name))) from None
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
        text = Text(
            "{layer}: {count} points are too close together for the grid to keep them apart, and "
            "are off by up to {misfit:.0%}."
        ).format(layer=symbol(name), count=count, misfit=np.nanmax(misfit))
        request.note("points_too_close", text)

"""From contour lines to a grid: find the band that each node is in, then interpolate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import KM_PER_DEGREE, Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.mapping.bands import layer_from_intervals
from hazard.mapping.importing.extent import Shapes
from hazard.mapping.importing.polygons import burn, grid_for, masked
from hazard.mapping.importing.request import Request, symbol
from hazard.text import Text

# How far from the nearest line a node has a value, unless lines enclose it: between two levels,
# and anywhere else.
REACH_IN_BAND_KM = 200.0
REACH_KM = 100.0
LONGEST_GAP_KM = 30.0

# Bands are numbered so that band k lies between levels k - 1 and k.
_UNKNOWN = -1
# Less than this may be a ring too small for the grid, rather than a line with loose ends.
_SHORTEST_LINE_NODES = 8


@dataclass(frozen=True, eq=False)
class _Drawing:
    """Lines on a grid, and the regions that they cut it into.

    `lowest` and `highest` index the levels whose lines cross a node, -1 where none does.
    Region 0 is the lines and all that is outside the map.
    """

    lowest: Indices
    highest: Indices
    regions: Indices
    count: int

    def shores(self) -> tuple[Indices, Indices]:
        """The lowest and the highest level around each region."""
        top = np.iinfo(np.int32).max
        least, most = np.full(self.count + 1, top), np.full(self.count + 1, -1)
        lowest = np.where(self.lowest < 0, top, self.lowest)
        np.minimum.at(least, self.regions, ndimage.minimum_filter(lowest, 3))
        np.maximum.at(most, self.regions, ndimage.maximum_filter(self.highest, 3))
        return least, most

    def facing(self) -> tuple[Indices, Indices]:
        """Pairs of regions on the two sides of a line, both ways round, once for each node."""
        _, one, other = self._crossings()
        one, other = one[one != other], other[one != other]
        return np.append(one, other), np.append(other, one)

    def leaking(self) -> Indices:
        """Regions that lie on both sides of a line, having run round its loose end."""
        line, one, other = self._crossings()
        same, crossings = np.bincount(line, one == other), np.bincount(line)
        loose = (same > crossings / 2) & (same >= _SHORTEST_LINE_NODES)
        return np.unique(one[loose[line] & (one == other)])

    def _crossings(self) -> tuple[Indices, Indices, Indices]:
        """For each step straight across a line: which line, and the regions at the two ends."""
        lines, regions = ndimage.label(self.highest >= 0, np.ones((3, 3)))[0], self.regions
        line = np.append(lines[1:-1], lines[:, 1:-1])
        one, other = (
            np.append(regions[:-2], regions[:, :-2]),
            np.append(regions[2:], regions[:, 2:]),
        )
        real = (line > 0) & (one > 0) & (other > 0)
        return line[real], one[real], other[real]


def layer_from_contours(
    request: Request, name: str, lines: Shapes, values: Floats, quality: Quality
) -> GridLayer:
    """Values within the outline of the lines, and none beyond it."""
    levels, level_of = np.unique(values.round(6), return_inverse=True)
    lines, level_of = _bridged(lines, level_of)
    grid = grid_for(request, lines)
    order = np.argsort(level_of, kind="stable")
    lowest, highest = (
        np.append(level_of, -1)[burn(grid, lines, way)] for way in (order[::-1], order)
    )
    on_line = highest >= 0
    if len(np.union1d(lowest[on_line], highest[on_line])) < 2:
        cause = Text("{layer} needs contours of at least two levels.")
        raise request.refusal(cause.format(layer=symbol(name)))

    hull = np.array([_outline(lines, grid.lon_step)])
    # Regions stop short of the outline, so that they do not run round the ends of the lines.
    core = ndimage.binary_erosion(burn(grid, hull, np.array([0])) >= 0)
    drawing = _Drawing(lowest, highest, *ndimage.label(core & ~on_line))
    band_of_region, between_two = _bands(drawing)
    band = band_of_region[drawing.regions]
    edges = np.array([max(2 * levels[0] - levels[1], 0), *levels, 2 * levels[-1] - levels[-2]])
    low = np.where(on_line, levels[lowest], np.where(band == _UNKNOWN, np.nan, edges[band]))
    high = np.where(on_line, levels[highest], np.where(band == _UNKNOWN, np.nan, edges[band + 1]))

    inside = (burn(grid, hull, np.array([0]), all_touched=True) >= 0) | on_line
    inside &= _within_reach(grid, drawing, core, between_two, band != _UNKNOWN)
    low, high = (np.where(inside, end, np.nan) for end in (low, high))
    layer = _interpolated(grid, low, high, quality, edges)
    return masked(_ranged_by_band(layer, edges, on_line), inside)


def _interpolated(
    grid: Grid, low: Floats, high: Floats, quality: Quality, edges: Floats
) -> GridLayer:
    """`edges` are the levels, with one more beyond each end."""
    levels = tuple(edges[1:-1].tolist())
    layer = layer_from_intervals(grid, low, high, quality, levels)
    # The surface never passes its highest reading, which would cut off a summit whose ring is
    # broken. Ground that lies flat against the last level is in the band beyond it.
    summit, basin = (
        ndimage.binary_erosion(np.isnan(low) & np.isclose(layer.value, level))
        for level in (levels[-1], levels[0])
    )
    if not (summit.any() or basin.any()):
        return layer
    low = np.select([summit, basin], edges[[-2, 0]], low)
    high = np.select([summit, basin], edges[[-1, 1]], high)
    beyond = layer_from_intervals(grid, low, high, quality, levels)
    return replace(beyond, flags=layer.flags)


def _bridged(lines: Shapes, level_of: Indices) -> tuple[Shapes, Indices]:
    """Close the short gaps that a cartographer leaves for labels, or a coastline for a strait."""
    all_lines, all_levels = [lines], [level_of]
    tree = shapely.STRtree(lines)
    for level in np.unique(level_of):
        pieces = shapely.MultiLineString(shapely.get_parts(lines[level_of == level]).tolist())
        ends = shapely.get_coordinates(pieces.boundary)
        if not len(ends):
            continue
        distance, nearest = (each[:, 1] for each in KDTree(ends).query(ends, k=2))
        own = np.arange(len(ends))
        paired = (nearest[nearest] == own) & (own < nearest)
        paired &= distance * KM_PER_DEGREE <= LONGEST_GAP_KM
        bridges = np.asarray(shapely.linestrings(np.stack([ends, ends[nearest]], axis=1)))[paired]
        bridge, met = tree.query(bridges, predicate="intersects")
        bridges = np.delete(bridges, bridge[level_of[met] != level])
        all_lines.append(bridges)
        all_levels.append(np.full(len(bridges), level))
    return np.concatenate(all_lines), np.concatenate(all_levels)


def _outline(lines: Shapes, tolerance: float) -> shapely.Geometry:
    """The frame at which the lines were cut, if their ends show one, else their convex hull."""
    west, south, east, north = shapely.total_bounds(lines)
    lon, lat = shapely.get_coordinates(shapely.boundary(lines)).T
    offsets = np.abs([lon - west, lat - south, lon - east, lat - north])
    if ((offsets <= tolerance).sum(axis=1) >= 2).sum() >= 2:
        return shapely.Polygon.from_bounds(west, south, east, north)
    return shapely.GeometryCollection(lines.tolist()).convex_hull


def _bands(drawing: _Drawing) -> tuple[Indices, Bools]:
    """The band of each region, and whether it lies between two levels.

    Where lines stop, as at a coast, a region may span several bands, and so has none.
    """
    least, most = drawing.shores()
    unbanded = np.append(0, drawing.leaking())
    least[unbanded] = most[unbanded] = -1
    between_two = most == least + 1
    band = np.where(between_two, most, _UNKNOWN)
    ringed = (most == least) & (most >= 0)
    one, other = drawing.facing()
    _across_the_line(band, ringed, most, one, other)
    # What is left faces no known band. The outermost go by the nearest line of another level.
    outermost = ringed & (band == _UNKNOWN)
    outermost &= np.bincount(one[~ringed[other]], minlength=len(band)) > 0
    for level in np.unique(most[outermost]):
        regions = np.flatnonzero(outermost & (most == level))
        band[regions] = level + (_nearest_other_level(drawing, level, regions) < level)
    _across_the_line(band, ringed, most, one, other)
    return band, between_two


def _across_the_line(
    band: Indices, ringed: Bools, level: Indices, one: Indices, other: Indices
) -> None:
    """A region ringed by one level is a summit if lower ground faces it, else a basin."""
    while True:
        asking = ringed[one] & (band[one] == _UNKNOWN) & (band[other] != _UNKNOWN)
        lower = band[other[asking]] <= level[one[asking]]
        votes = np.bincount(one[asking], np.where(lower, 1, -1), minlength=len(band))
        if not votes.any():
            return
        band[votes != 0] = (level + (votes > 0))[votes != 0]


def _nearest_other_level(drawing: _Drawing, level: int, regions: Indices) -> Indices:
    others = np.where(drawing.highest == level, drawing.lowest, drawing.highest)
    distance, nearest = ndimage.distance_transform_edt(
        (others < 0) | (others == level), return_indices=True
    )
    row, column = np.transpose(ndimage.minimum_position(distance, drawing.regions, regions))
    return np.asarray(others[tuple(nearest[:, row, column])])


def _within_reach(
    grid: Grid, drawing: _Drawing, core: Bools, between_two: Bools, banded: Bools
) -> Bools:
    open_regions = drawing.regions[core & ~ndimage.binary_erosion(core)]
    enclosed = banded & ~np.isin(drawing.regions, open_regions)
    nodes = ndimage.distance_transform_edt(drawing.highest < 0)
    # The rim outside the regions goes with the region beside it.
    in_band = ndimage.binary_dilation(between_two[drawing.regions], iterations=3)
    reach = np.where(in_band, REACH_IN_BAND_KM, REACH_KM)
    return np.asarray(enclosed | (nodes * grid.lon_step * KM_PER_DEGREE <= reach))


def _ranged_by_band(layer: GridLayer, edges: Floats, on_line: Bools) -> GridLayer:
    """Widen the range to the band that a node came to be in, if that was not known before.

    A line passes up to half a cell from its nodes, so their values are not exact either.
    """
    assert layer.flags is not None
    assert layer.low is not None
    assert layer.high is not None
    value, unbanded = layer.value, layer.flags & NodeFlag.UNREAD > 0
    band = np.clip(np.searchsorted(edges, value) - 1, 0, len(edges) - 2)
    floor, ceiling = np.where(edges[band] > 0, edges[band], value), edges[band + 1]
    below, above = ndimage.minimum_filter(value, 3), ndimage.maximum_filter(value, 3)
    low = np.select([unbanded, on_line], [floor, (value + below) / 2], value)
    high = np.select([unbanded, on_line], [ceiling, (value + above) / 2], value)
    return replace(
        layer,
        low=np.minimum(layer.low, low),
        high=np.maximum(layer.high, high),
        flags=layer.flags & np.uint8(NodeFlag.EXTRAPOLATED),  # nothing here was illegible
    )

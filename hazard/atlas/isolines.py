"""Contour lines of the installed maps, as GeoJSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import contourpy
import numpy as np
import shapely

from hazard.arrays import Codes, Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.display import (
    DISPLAY_UNITS,
    LEVELS,
    UNCERTAINTY,
    relative_range,
    sample_for_display,
    stored_layer,
)
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality, ZoneLayer
from hazard.atlas.plateau_edge import PLATEAU_LEVELS, edge_surface
from hazard.atlas.samples import NO_QUALITY, QUALITIES

# Traced just under its level, a line runs round a plateau that lies exactly on that level.
_JUST_UNDER = 5e-7
# In cells of the layer's grid: how far a simplified line may stray from the traced one.
_TOLERANCE = 0.04
_ZONE_TOLERANCE = 1e-3  # degrees

# The quality at each latitude and longitude, or `NO_QUALITY` where no line may run.
QualityAt = Callable[[Floats, Floats], Codes]


class Line(NamedTuple):
    level: float
    quality: Quality
    points: Floats


def contours_geojson(atlas: Atlas, edition: str, layer: str) -> dict[str, Any]:
    """A FeatureCollection with one MultiLineString for each level and quality.

    Lines stop where `lookup` has no answer. For `zone` they are the outlines of the zones.
    """
    return as_geojson(_lines(atlas, edition, layer), edition, layer, DISPLAY_UNITS.get(layer, ""))


def as_geojson(lines: Iterable[Line], edition: str, layer: str, unit: str) -> dict[str, Any]:
    grouped: dict[tuple[float, Quality], list[Any]] = defaultdict(list)
    for line in lines:
        grouped[line.level, line.quality].append(line.points.tolist())
    shared = {"unit": unit, "layer": layer, "edition": edition}
    features = [
        {
            "type": "Feature",
            "properties": {"level": level, **shared, "quality": quality.value},
            "geometry": {"type": "MultiLineString", "coordinates": parts},
        }
        for (level, quality), parts in sorted(grouped.items())
    ]
    return {"type": "FeatureCollection", "features": features}


def _lines(atlas: Atlas, edition: str, name: str) -> Iterator[Line]:
    """Each pack is traced on its own grid, and keeps the stretches where it governs."""
    stored = stored_layer(edition, name)
    overruled: shapely.Geometry = shapely.Polygon()
    for index, pack in enumerate(atlas.packs_of(edition)):
        layer = pack.layer(stored) if stored in pack.entries else None
        if isinstance(layer, ZoneLayer):
            for zone in sorted(layer.zones, key=lambda zone: -zone.number):
                area = shapely.make_valid(zone.area)
                yield from _outlines(
                    shapely.difference(area, overruled), zone.number, layer.quality
                )
                overruled = shapely.union(overruled, area)
        elif layer is not None:
            quality_at = partial(_quality_where_governing, atlas, edition, name, index)
            for level, points in _trace(layer, name):
                yield from _stretches(level, points, layer.grid, quality_at)


def trace_grid(
    grid: Grid, values: Floats, levels: Iterable[float], quality_at: QualityAt
) -> Iterator[Line]:
    """The lines of values that are computed, not stored."""
    tracer = contourpy.contour_generator(grid.lons, grid.lats, values, line_type="ChunkCombinedNan")
    for level in levels:
        [points] = tracer.lines(level - _JUST_UNDER)[0]
        if points is not None:
            yield from _stretches(level, np.asarray(points, dtype=np.float64), grid, quality_at)


def _outlines(area: shapely.Geometry, zone: int, quality: Quality) -> Iterator[Line]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.get_parts(area))):
        points = shapely.get_coordinates(ring)
        yield from _simplified(Line(zone, quality, points), _ZONE_TOLERANCE)


def _trace(layer: GridLayer, name: str) -> Iterator[tuple[float, Floats]]:
    """Each level's lines as one array of longitudes and latitudes, with NaN between lines."""
    values = layer.value
    if name == UNCERTAINTY:
        values = relative_range(values, layer.low, layer.high)
    axes = layer.grid.lons, layer.grid.lats
    tracer = contourpy.contour_generator(*axes, values, line_type="ChunkCombinedNan")
    for level in LEVELS[name]:
        if level == PLATEAU_LEVELS.get(name):
            edge = edge_surface(layer, level)
            # Triangles follow the bilinear colours of the tiles more closely than chords do.
            [points] = contourpy.contour_generator(
                *axes, edge, line_type="ChunkCombinedNan", quad_as_tri=True
            ).lines(-_JUST_UNDER)[0]
        else:
            [points] = tracer.lines(level - _JUST_UNDER)[0]
        if points is not None:
            yield level, np.asarray(points, dtype=np.float64)


def _quality_where_governing(
    atlas: Atlas, edition: str, name: str, pack: int, lat: Floats, lon: Floats
) -> Codes:
    samples = sample_for_display(atlas, edition, name, lat, lon)
    return np.where(samples.pack == pack, samples.quality, NO_QUALITY)


def _stretches(level: float, points: Floats, grid: Grid, quality_at: QualityAt) -> Iterator[Line]:
    """Cut lines where their quality changes, and drop what has none."""
    lon, lat = ((points[:-1] + points[1:]) / 2).T
    codes, tolerance = quality_at(lat, lon), _TOLERANCE * min(grid.lon_step, grid.lat_step)
    cuts = np.flatnonzero(codes[1:] != codes[:-1]) + 1
    for start, end in zip([0, *cuts], [*cuts, len(codes)], strict=True):
        if codes[start] != NO_QUALITY:
            stretch = Line(level, QUALITIES[codes[start]], points[start : end + 1])
            yield from _simplified(stretch, tolerance)


def _simplified(line: Line, tolerance: float) -> Iterator[Line]:
    """Fewer points and digits. A line that shrinks to a point is dropped."""
    simple = shapely.LineString(line.points).simplify(tolerance, preserve_topology=False)
    decimals = int(np.ceil(-np.log10(tolerance)))
    points = shapely.get_coordinates(simple).round(decimals)
    if (points != points[:1]).any():
        yield line._replace(points=points)

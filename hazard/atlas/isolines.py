"""Contour lines of the installed maps, as GeoJSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import contourpy
import numpy as np
import shapely

from hazard.arrays import Floats
from hazard.atlas.atlas import Atlas
from hazard.atlas.display import (
    DISPLAY_UNITS,
    LEVELS,
    UNCERTAINTY,
    relative_range,
    sample_for_display,
    stored_layer,
)
from hazard.atlas.layer import GridLayer, Quality, ZoneLayer
from hazard.atlas.plateau_edge import PLATEAU_LEVELS, edge_surface
from hazard.atlas.samples import NO_QUALITY, QUALITIES

# Traced just under its level, a line runs round a plateau that lies exactly on that level.
_JUST_UNDER = 5e-7
# In cells of the layer's grid: how far a simplified line may stray from the traced one.
_TOLERANCE = 0.04
_ZONE_TOLERANCE = 1e-3  # degrees


class _Line(NamedTuple):
    level: float
    quality: Quality
    points: Floats


def contours_geojson(atlas: Atlas, edition: str, layer: str) -> dict[str, Any]:
    """A FeatureCollection with one MultiLineString for each level and quality.

    Lines stop where `lookup` has no answer. For `zone` they are the outlines of the zones.
    """
    grouped: dict[tuple[float, Quality], list[Any]] = defaultdict(list)
    for line in _lines(atlas, edition, layer):
        grouped[line.level, line.quality].append(line.points.tolist())
    shared = {"unit": DISPLAY_UNITS[layer], "layer": layer, "edition": edition}
    features = [
        {
            "type": "Feature",
            "properties": {"level": level, **shared, "quality": quality.value},
            "geometry": {"type": "MultiLineString", "coordinates": lines},
        }
        for (level, quality), lines in sorted(grouped.items())
    ]
    return {"type": "FeatureCollection", "features": features}


def _lines(atlas: Atlas, edition: str, name: str) -> Iterator[_Line]:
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
            tolerance = _TOLERANCE * min(layer.grid.lon_step, layer.grid.lat_step)
            for level, points in _trace(layer, name):
                for quality, stretch in _stretches(atlas, edition, name, index, points):
                    yield from _simplified(_Line(level, quality, stretch), tolerance)


def _outlines(area: shapely.Geometry, zone: int, quality: Quality) -> Iterator[_Line]:
    for ring in shapely.get_rings(shapely.get_parts(shapely.get_parts(area))):
        points = shapely.get_coordinates(ring)
        yield from _simplified(_Line(zone, quality, points), _ZONE_TOLERANCE)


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


def _stretches(
    atlas: Atlas, edition: str, name: str, pack: int, points: Floats
) -> Iterator[tuple[Quality, Floats]]:
    """Cut lines where their quality changes, and drop what `pack` does not answer for."""
    lon, lat = ((points[:-1] + points[1:]) / 2).T
    middles = sample_for_display(atlas, edition, name, lat, lon)
    codes = np.where(middles.pack == pack, middles.quality, NO_QUALITY)
    cuts = np.flatnonzero(codes[1:] != codes[:-1]) + 1
    for start, end in zip([0, *cuts], [*cuts, len(codes)], strict=True):
        if codes[start] != NO_QUALITY:
            yield QUALITIES[codes[start]], points[start : end + 1]


def _simplified(line: _Line, tolerance: float) -> Iterator[_Line]:
    """Fewer points and digits. A line that shrinks to a point is dropped."""
    simple = shapely.LineString(line.points).simplify(tolerance, preserve_topology=False)
    decimals = int(np.ceil(-np.log10(tolerance)))
    points = shapely.get_coordinates(simple).round(decimals)
    if (points != points[:1]).any():
        yield line._replace(points=points)

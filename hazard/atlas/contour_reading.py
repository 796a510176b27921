"""Reading a map as an engineer does: linearly by distance between the two bounding contours."""

from __future__ import annotations

from threading import Lock
from typing import NamedTuple
from weakref import WeakKeyDictionary

import contourpy
import numpy as np
import shapely

from hazard.arrays import Floats
from hazard.atlas.layer import GridLayer
from hazard.atlas.sampling import bilinear

# Bands are traced just inside their levels, so that a plateau's rim counts as its contour.
_INSET = 1e-7


class ContourReading(NamedTuple):
    """`lower` and `upper` are NaN where two contours do not enclose the site."""

    value: Floats
    lower: Floats
    upper: Floats


class _Region:
    """One connected piece of a band, with the contour segments on each side of it."""

    def __init__(self, layer: GridLayer, rings: list[Floats], lower: float, upper: float) -> None:
        self.area = shapely.Polygon(rings[0], rings[1:])
        shapely.prepare(self.area)
        segments = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        lon, lat = segments.reshape(-1, 2).T
        level = bilinear(layer.grid, [layer.value], lat, lon)[0].reshape(-1, 2)
        # The remaining segments follow the map's frame or a gap in its data.
        lines = np.asarray(shapely.linestrings(segments))
        self.sides = [
            shapely.STRtree(lines[(abs(level - side) < 2 * _INSET).all(axis=1)])
            for side in (lower, upper)
        ]

    def share_of_the_way_up(self, lat: Floats, lon: Floats) -> Floats:
        points = shapely.points(lon, lat)
        below, above = (
            side.query_nearest(points, return_distance=True, all_matches=False)[1]
            for side in self.sides
        )
        return np.asarray(below / np.maximum(below + above, np.finfo(float).tiny))


_regions: WeakKeyDictionary[GridLayer, dict[int, list[_Region]]] = WeakKeyDictionary()
# GEOS indexes a prepared geometry lazily, which is not safe from two threads at once.
_prepared_geometry = Lock()


def read_between_contours(
    layer: GridLayer, lat: Floats, lon: Floats, smooth: Floats
) -> ContourReading:
    """Refine `smooth`, the bilinear values. They stand on a summit or in a basin."""
    reading = ContourReading(smooth.copy(), np.full(len(lat), np.nan), np.full(len(lat), np.nan))
    levels = np.array(layer.contours)
    bands = np.searchsorted(levels, smooth) - 1
    for level in levels:
        on_contour = np.abs(smooth - level) <= _INSET
        reading.lower[on_contour] = reading.upper[on_contour] = level
        bands[on_contour] = -1
    for band in np.unique(bands[(bands >= 0) & (bands < len(levels) - 1)]):
        lower, upper = levels[band : band + 2]
        in_band = np.flatnonzero(bands == band)
        for region in _regions_between(layer, int(band)):
            with _prepared_geometry:
                here = in_band[shapely.intersects_xy(region.area, lon[in_band], lat[in_band])]
            share = region.share_of_the_way_up(lat[here], lon[here])
            reading.value[here] = lower + (upper - lower) * share
            reading.lower[here], reading.upper[here] = lower, upper
    return reading


def _regions_between(layer: GridLayer, band: int) -> list[_Region]:
    """The pieces of a band that touch both its contours, traced on first use."""
    traced = _regions.setdefault(layer, {})
    if band not in traced:
        lower, upper = layer.contours[band : band + 2]
        tracer = contourpy.contour_generator(
            layer.grid.lons, layer.grid.lats, layer.value, fill_type="OuterOffset"
        )
        points, offsets = tracer.filled(lower + _INSET, upper - _INSET)[:2]
        regions = [
            _Region(layer, np.split(np.asarray(outline), np.asarray(starts)[1:-1]), lower, upper)
            for outline, starts in zip(points, offsets, strict=True)
        ]
        traced[band] = [region for region in regions if all(map(len, region.sides))]
    return traced[band]

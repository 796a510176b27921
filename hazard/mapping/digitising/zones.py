"""From the zones read on a map image to polygons that share their borders exactly."""

from __future__ import annotations

import numpy as np
import shapely
from rasterio.features import shapes, sieve
from scipy import ndimage
from scipy.spatial import KDTree

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.layer import NodeFlag, Quality, Zone, ZoneLayer
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import (
    UNREAD,
    around,
    filled_by_vote,
    within,
)
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.tracing import trace_contours

EXTRAPOLATED_BEYOND_KM = 25.0
NO_ZONE_BEYOND_KM = 150.0  # for an island that its own coastline hides
# Hidden land takes the highest zone that is about as near as the nearest. Its range spans more.
_AS_NEAR, _IN_RANGE = 1.25, 2.0

_UNDER_A_LINE = 2.5  # pixels from a reading
_TRACED_WITHIN = 8
_SMALLEST_PART = 12  # pixels
_FINER = 3  # cells to a pixel's side, as the borders are traced more finely than to a pixel
_SMOOTHING = 1.0  # cells
_SEEN_WITHIN = 12  # pixels


def zone_layer(image: MapImage, reading: PixelBands) -> ZoneLayer:
    """Areas of one zone are split where they differ in their range or their flags."""
    km, away = image.georeference.km_per_pixel, reading.nearest[1]
    reach = max(EXTRAPOLATED_BEYOND_KM / km, 2)
    inhabited = within(reach / 2, image.land | image.villages) & image.usable
    mapped = (away <= reach) | (inhabited & (away * km <= NO_ZONE_BEYOND_KM))
    band = _finer_labels(image, reading)
    # Planes of band, lowest, highest and flags.
    cells = np.array([band, band, band, np.zeros_like(band)], np.uint8)
    hidden = inhabited & within(1, mapped & (away > _UNDER_A_LINE)) & ~reading.read
    likeliest, lowest, highest = map(_finer, _zones_near(reading, hidden).astype(np.int8))
    band = np.where(_finer(hidden & (away > _TRACED_WITHIN)), likeliest, band)
    flags = _finer(NodeFlag.UNREAD | (away * km > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED)
    unseen = np.array([band, np.minimum(band, lowest), np.maximum(band, highest), flags], np.uint8)
    cells = np.where(_finer(hidden), unseen, cells)
    rival = _finer(around(np.maximum, reading.rivals))
    doubtful = (rival != UNREAD) & (rival != band)
    cells[1, doubtful] = np.minimum(band, rival)[doubtful]
    cells[2, doubtful] = np.maximum(band, rival)[doubtful]
    cells[3, doubtful] = NodeFlag.POSSIBLE_PEAK

    sizes = (*[len(reading.legend.bands)] * 3, 256)
    codes = np.ravel_multi_index(tuple(cells), sizes).astype(np.int32)
    outlines, values = zip(*shapes(codes, _finer(mapped)), strict=True)
    # With a vertex at every cell's corner, neighbours share all theirs and are simplified alike.
    parts = shapely.segmentize([shapely.geometry.shape(outline) for outline in outlines], 1)
    parts = shapely.coverage_simplify(shapely.set_precision(parts, 1), _SMOOTHING)

    def on_earth(corners: Floats) -> Floats:
        return np.column_stack(image.georeference.position(*(corners.T / _FINER - 0.5))).round(6)

    parts = shapely.orient_polygons(shapely.transform(parts, on_earth))
    zones = []
    for code in sorted(set(values), reverse=True):
        *bands, flag = np.unravel_index(int(code), sizes)
        number, low, high = (int(reading.legend.bands[each].low) for each in bands)
        zone = Zone(number, shapely.multipolygons(parts[np.equal(values, code)]))
        zones.append(Zone(number, zone.area, "", "", low, high, int(flag)) if flag else zone)
    return ZoneLayer(tuple(sorted(zones, key=lambda zone: zone.number)), Quality.DIGITISED)


def _finer(values: np.ndarray) -> np.ndarray:
    return values.repeat(_FINER, axis=0).repeat(_FINER, axis=1)


def _finer_labels(image: MapImage, reading: PixelBands) -> Indices:
    """Traced borders, except that no zone appears merely because it comes between two others."""
    relief = trace_contours(image, reading)
    row, column = np.nonzero(_finer(relief.traced & ~around(np.minimum, reading.read)))
    places = (np.array([row, column]) + 0.5) / _FINER - 0.5
    height = ndimage.map_coordinates(relief.height, places, order=1, mode="nearest")
    traced = np.searchsorted(relief.levels[1:-1], height)
    seen = np.array(
        [within(_SEEN_WITHIN, reading.labels == zone) for zone in range(len(relief.levels) - 1)]
    )[traced, row // _FINER, column // _FINER]
    labels = _finer(filled_by_vote(reading.labels, reading.nearest[0]).astype(np.int16))
    labels[row[seen], column[seen]] = traced[seen]
    # Smoothing and sieving may take away specks, but never a pixel that was read higher.
    sieved = sieve(labels, _SMALLEST_PART * _FINER**2)
    read = _finer(reading.labels)
    return np.where(read > around(np.maximum, sieved, _FINER), read, sieved)


def _zones_near(reading: PixelBands, hidden: Bools) -> Indices:
    """For each hidden pixel: the likeliest zone, the lowest and the highest that it could be."""
    distances = np.full((len(reading.legend.bands), hidden.sum()), np.inf)
    for zone, to_zone in enumerate(distances):
        area = reading.labels == zone
        if len(rim := np.argwhere(area & ~around(np.minimum, area))):
            to_zone[:] = KDTree(rim).query(np.argwhere(hidden))[0]
    nearest, zones = distances.min(axis=0), np.arange(len(distances))[:, None]
    as_near, in_range = (distances <= factor * nearest for factor in (_AS_NEAR, _IN_RANGE))
    planes = np.zeros((3, *hidden.shape), np.intp)
    planes[:, hidden] = (zones * as_near).max(0), in_range.argmax(0), (zones * in_range).max(0)
    return planes

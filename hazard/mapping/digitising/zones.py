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
    EIGHT_WAYS,
    UNREAD,
    around,
    closed,
    filled_by_vote,
    nearest_of,
    within,
)
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.tracing import trace_contours

EXTRAPOLATED_BEYOND_KM = 25.0
NO_ZONE_BEYOND_KM = 150.0  # for an island that its own coastline hides
_LARGEST_HIDDEN_KM2 = 5000.0
# Such an island takes the highest zone that is about as near as the nearest. Its range spans more.
_AS_NEAR, _IN_RANGE = 1.25, 2.0

_SMALLEST_PART = 12  # pixels
_FINER = 2  # cells to a pixel's side, as the borders are traced more finely than to a pixel
_SMOOTHING = 1.2  # cells
_SEEN_WITHIN = 12  # pixels


def zone_layer(image: MapImage, reading: PixelBands) -> ZoneLayer:
    """Areas of one zone are split where they differ in their range or their flags."""
    reach = max(EXTRAPOLATED_BEYOND_KM / image.georeference.km_per_pixel, 2)
    mapped = within(reach, reading.read)
    mapped |= closed(2 * reach, reading.read) & image.land  # no hole under a large label
    band = _finer_labels(image, reading)
    # Planes of band, lowest, highest and flags.
    cells = np.array([band, band, band, np.zeros_like(band)], np.uint8)
    rival = _finer(around(np.maximum, reading.rivals))
    doubtful = (rival != UNREAD) & (rival != band)
    cells[1, doubtful] = np.minimum(band, rival)[doubtful]
    cells[2, doubtful] = np.maximum(band, rival)[doubtful]
    cells[3, doubtful] = NodeFlag.POSSIBLE_PEAK
    island, of_island = _hidden_islands(image, reading, reach)
    hidden = _finer(island >= 0) & ~doubtful
    cells[:, hidden] = of_island[:, _finer(island)[hidden]]

    sizes = (*[len(reading.legend.bands)] * 3, 256)
    codes = np.ravel_multi_index(tuple(cells), sizes).astype(np.int32)
    outlines, values = zip(*shapes(codes, _finer(mapped | (island >= 0))), strict=True)
    # With a vertex at every cell's corner, neighbours share all theirs and are simplified alike.
    parts = shapely.segmentize([shapely.geometry.shape(outline) for outline in outlines], 1)
    parts = shapely.coverage_simplify(shapely.set_precision(parts, 1), _SMOOTHING)

    def on_earth(corners: Floats) -> Floats:
        return np.column_stack(image.georeference.position(*(corners.T / _FINER - 0.5))).round(6)

    parts = shapely.orient_polygons(shapely.transform(parts, on_earth))
    zones = []
    for code in sorted(set(values), reverse=True):
        *bands, flags = np.unravel_index(int(code), sizes)
        number, low, high = (int(reading.legend.bands[each].low) for each in bands)
        zone = Zone(number, shapely.multipolygons(parts[np.equal(values, code)]))
        zones.append(Zone(number, zone.area, "", "", low, high, int(flags)) if flags else zone)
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
    return np.asarray(np.maximum(sieve(labels, _SMALLEST_PART * _FINER**2), _finer(reading.labels)))


def _hidden_islands(image: MapImage, reading: PixelBands, reach: float) -> tuple[Indices, Indices]:
    """The island with no reading that each pixel belongs to, or -1; and the planes for each."""
    km = image.georeference.km_per_pixel
    numbers, count = ndimage.label(within(1, image.land & image.usable), EIGHT_WAYS)
    is_hidden = np.bincount(numbers[reading.read], minlength=count + 1) == 0
    is_hidden &= np.bincount(numbers[image.land], minlength=count + 1) * km**2 < _LARGEST_HIDDEN_KM2
    is_hidden[0] = False
    shore = is_hidden[numbers]
    distances = np.full((len(reading.legend.bands), count + 1), np.inf)
    for zone, to_zone in enumerate(distances):
        area = reading.labels == zone
        rim = np.argwhere(area & ~around(np.minimum, area))
        if len(rim) and shore.any():
            np.minimum.at(to_zone, numbers[shore], KDTree(rim).query(np.argwhere(shore))[0])
    nearest = distances.min(axis=0)
    zones = np.arange(len(distances))[:, None]
    as_near, in_range = (distances <= factor * nearest + 1 for factor in (_AS_NEAR, _IN_RANGE))
    planes = [
        (zones * as_near).max(axis=0),
        in_range.argmax(axis=0),
        (zones * in_range).max(axis=0),
        NodeFlag.UNREAD | (nearest * km > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED,
    ]
    is_hidden &= nearest * km <= NO_ZONE_BEYOND_KM
    # The waters around it go with it, as the coastline is inexact and lacks the smallest islands.
    owner = nearest_of(numbers + (count + 1) * reading.read, (numbers > 0) | reading.read)
    owned: Bools = np.append(is_hidden, np.zeros(count + 1, bool))[owner]
    return np.where(owned & within(reach, is_hidden[numbers]), owner, -1), np.array(planes)

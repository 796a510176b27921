"""From the zones read on a sheet to polygons that share their borders exactly."""

from __future__ import annotations

import numpy as np
import shapely
from rasterio.features import shapes, sieve
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.layer import Quality, Zone, ZoneLayer
from hazard.mapping.digitising.patches import closed, filled_by_vote, within
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.sheet import Sheet
from hazard.mapping.digitising.tracing import trace_contours

# A polygon cannot carry a warning, so zones stop where a grid would be flagged as extrapolated.
NO_ZONE_BEYOND_KM = 25.0

_SMALLEST_PART = 12  # pixels
_FINER = 2  # cells to a pixel's side, as the borders are traced more finely than to a pixel
_SMOOTHING = 1.5  # cells
_SEEN_WITHIN = 12  # pixels


def zone_layer(sheet: Sheet, reading: PixelBands) -> ZoneLayer:
    numbers = np.array([band.low for band in reading.legend.bands], np.uint8)
    reach = max(NO_ZONE_BEYOND_KM / sheet.georeference.km_per_pixel, 2)
    mapped = within(reach, reading.read)
    mapped |= closed(2 * reach, reading.read) & sheet.land  # no hole under a large label
    zones = sieve(numbers[_finer_labels(sheet, reading)], _SMALLEST_PART * _FINER**2)
    outlines, values = zip(*shapes(zones, _finer(mapped)), strict=True)
    # With a vertex at every cell's corner, neighbours share all theirs and are simplified alike.
    parts = shapely.segmentize([shapely.geometry.shape(outline) for outline in outlines], 1)
    parts = shapely.coverage_simplify(shapely.set_precision(parts, 1), _SMOOTHING)

    def on_earth(corners: Floats) -> Floats:
        return np.column_stack(sheet.georeference.position(*(corners.T / _FINER - 0.5))).round(6)

    parts = shapely.orient_polygons(shapely.transform(parts, on_earth))
    return ZoneLayer(
        tuple(
            Zone(int(number), shapely.multipolygons(parts[np.equal(values, number)]))
            for number in sorted(set(values))
        ),
        Quality.DIGITISED,
    )


def _finer(mask: Bools) -> Bools:
    return mask.repeat(_FINER, axis=0).repeat(_FINER, axis=1)


def _finer_labels(sheet: Sheet, reading: PixelBands) -> Indices:
    """Traced borders, except that no zone appears merely because it comes between two others."""
    relief = trace_contours(sheet, reading)
    height = ndimage.zoom(relief.height, _FINER, order=1, mode="nearest", grid_mode=True)
    traced = np.searchsorted(relief.levels[1:-1], height)
    labels = filled_by_vote(reading.labels).repeat(_FINER, axis=0).repeat(_FINER, axis=1)
    gaps = relief.traced & ~ndimage.binary_erosion(reading.read)
    for zone in range(len(reading.legend.bands)):
        labels[(traced == zone) & _finer(gaps & within(_SEEN_WITHIN, reading.labels == zone))] = (
            zone
        )
    return labels

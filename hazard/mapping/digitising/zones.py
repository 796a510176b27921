"""From the zones read on a sheet to polygons that share their borders exactly."""

from __future__ import annotations

import numpy as np
import shapely
from rasterio.features import shapes, sieve

from hazard.arrays import Floats
from hazard.atlas.layer import Quality, Zone, ZoneLayer
from hazard.mapping.digitising.patches import closed, filled_by_vote, within
from hazard.mapping.digitising.reading import Reading
from hazard.mapping.digitising.sheet import Sheet

# A polygon cannot carry a warning, so zones stop where a grid would be flagged as extrapolated.
NO_ZONE_BEYOND_KM = 25.0

_SMALLEST_PART = 12  # pixels
_SMOOTHING = 1.2  # pixels


def zone_layer(sheet: Sheet, reading: Reading) -> ZoneLayer:
    numbers = np.array([band.low for band in reading.bands], np.uint8)
    reach = max(NO_ZONE_BEYOND_KM / sheet.georeference.km_per_pixel, 2)
    mapped = within(reach, reading.read)
    mapped |= closed(2 * reach, reading.read) & sheet.land  # no hole under a large label
    zones = sieve(numbers[filled_by_vote(reading.labels)], _SMALLEST_PART)
    outlines, values = zip(*shapes(zones, mapped), strict=True)
    # With a vertex at every pixel corner, neighbours share all theirs and are simplified alike.
    parts = shapely.segmentize([shapely.geometry.shape(outline) for outline in outlines], 1)
    parts = shapely.coverage_simplify(shapely.set_precision(parts, 1), _SMOOTHING)

    def on_earth(corners: Floats) -> Floats:
        return np.column_stack(sheet.georeference.position(*(corners.T - 0.5))).round(6)

    parts = shapely.orient_polygons(shapely.transform(parts, on_earth))
    return ZoneLayer(
        tuple(
            Zone(int(number), shapely.multipolygons(parts[np.equal(values, number)]))
            for number in sorted(set(values))
        ),
        Quality.DIGITISED,
    )

"""From the bands read on a sheet to a hazard grid."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.mapping.bands import OPEN_BOTTOM, OPEN_TOP, layer_from_intervals
from hazard.mapping.digitising.patches import closed, filled_by_vote, within
from hazard.mapping.digitising.reading import Reading
from hazard.mapping.digitising.sheet import Sheet
from hazard.mapping.digitising.tracing import trace_contours

EXTRAPOLATED_BEYOND_KM = 25.0
NO_DATA_BEYOND_KM = 50.0

# In pixels: the widest gap that the traced contours bridge, and how far off they may be in it.
_TRACED_GAP = 8
_LEAST_ERROR, _ERROR_PER_PIXEL = 0.5, 0.4
_ON_CONTOUR = 0.2
_PLATEAU_RIM = 1.3
_DECIMALS = 4


def grid_layer(sheet: Sheet, reading: Reading) -> GridLayer:
    """The surface is found on the picture's own pixels, then turned north-up."""
    lows, highs = np.array([(band.low, band.high) for band in reading.legend.bands]).T
    away = ndimage.distance_transform_edt(~reading.read)
    known, band, least, most, contour = _bands(sheet, reading, away)
    low, high = (np.where(known, ends[band], np.nan) for ends in (lows, highs))
    on_contour = known & (contour > 0)
    low[on_contour] = high[on_contour] = lows[contour[on_contour]]

    rows, columns = known.shape
    pixels = Grid(0, 0, *sheet.georeference.steps, columns, rows)
    surface = layer_from_intervals(pixels, low, high, Quality.DIGITISED)
    assert surface.low is not None
    assert surface.high is not None
    floors = np.where(lows == 0, OPEN_BOTTOM * highs, lows)
    ceilings = np.where(np.isinf(highs), OPEN_TOP * lows, highs)
    low = np.where(known, floors[least], surface.low)
    high = np.where(known, ceilings[most], surface.high)
    edges = {float(edge) for edge in (*lows, *highs) if 0 < edge < np.inf}
    km = away * sheet.georeference.km_per_pixel
    return _north_up(sheet, (surface.value, low, high), km, tuple(sorted(edges)))


def _bands(
    sheet: Sheet, reading: Reading, away: Floats
) -> tuple[Bools, Indices, Indices, Indices, Indices]:
    """Where the band is known; that band; the least and the most it could be; and, where a contour
    runs through a pixel's centre, the band above it."""
    if all(band.low == band.high for band in reading.legend.bands):  # steps, as on a map of TL
        band = filled_by_vote(reading.labels)
        return np.ones_like(reading.read), band, band, band, np.zeros_like(band)
    relief = trace_contours(sheet, reading)
    certain = reading.read & ~(reading.maybe_patterned & relief.traced)
    known = reading.read | relief.traced & (
        closed(_TRACED_GAP, reading.read) | within(2, reading.read)
    )
    error = _LEAST_ERROR + _ERROR_PER_PIXEL * away + reading.maybe_patterned
    band, least, most, below, above = (
        np.where(certain, reading.labels, relief.band(uphill))
        for uphill in (0.0, -error, error, -_ON_CONTOUR, _ON_CONTOUR)
    )
    if (plateau := reading.legend.patterned) is not None:
        # Out to its border line, so that sampling between nodes leaves the whole plateau exact.
        rim = (relief.band(-_PLATEAU_RIM) <= plateau) & (relief.band(_PLATEAU_RIM) >= plateau)
        rim &= within(2, ndimage.binary_opening(band == plateau, np.ones((2, 2))))
        band[rim & ~certain & (np.abs(band - plateau) == 1)] = plateau
        above[band == plateau] = 0
    return known, band, least, most, np.where(above == below + 1, above, 0)


def _north_up(
    sheet: Sheet, surfaces: tuple[Floats, ...], km: Floats, contours: tuple[float, ...]
) -> GridLayer:
    grid = _grid_over(sheet, km <= NO_DATA_BEYOND_KM)
    x, y = sheet.georeference.pixel(*np.meshgrid(grid.lons, grid.lats))

    def sampled(values: Floats, order: int = 1) -> Floats:
        return np.asarray(ndimage.map_coordinates(values, (y, x), order=order, mode="nearest"))

    km = sampled(km, order=0)
    rows, columns = sheet.usable.shape
    on_sheet = (np.abs(x - (columns - 1) / 2) <= columns / 2) & (
        np.abs(y - (rows - 1) / 2) <= rows / 2
    )
    has_data = on_sheet & (km <= NO_DATA_BEYOND_KM)
    value, low, high = (np.where(has_data, sampled(s).round(_DECIMALS), np.nan) for s in surfaces)
    flags = (km > 0) * NodeFlag.UNREAD | (km > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED
    return GridLayer(
        grid,
        value,
        Quality.DIGITISED,
        low=np.minimum(low, value),
        high=np.maximum(high, value),
        flags=(flags * has_data).astype(np.uint8),
        contours=contours,
    )


def _grid_over(sheet: Sheet, wanted: Bools) -> Grid:
    """Nodes a pixel apart. On a picture that is square to north they are its pixels' centres."""
    y, x = np.nonzero(wanted)
    lon, lat = sheet.georeference.position(x.astype(np.float64), y.astype(np.float64))
    lon_step, lat_step = (round(step, 8) for step in sheet.georeference.steps)
    middle = len(lon) // 2
    west = lon[middle] - lon_step * round((lon[middle] - lon.min()) / lon_step)
    north = lat[middle] + lat_step * round((lat.max() - lat[middle]) / lat_step)
    columns, rows = round((lon.max() - west) / lon_step), round((north - lat.min()) / lat_step)
    return Grid(
        round(float(west), 8), round(float(north), 8), lon_step, lat_step, columns + 1, rows + 1
    )

"""From the bands read on a map image to a hazard grid."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.mapping.bands import OPEN_BOTTOM, OPEN_TOP, layer_from_intervals
from hazard.mapping.digitising.map_image import MapImage
from hazard.mapping.digitising.patches import (
    UNREAD,
    around,
    closed,
    filled_by_vote,
    shifted,
    within,
)
from hazard.mapping.digitising.reading import PixelBands
from hazard.mapping.digitising.tracing import trace_contours

EXTRAPOLATED_BEYOND_KM = 25.0
NO_DATA_BEYOND_KM = 50.0

# In pixels: the widest gap that the traced contours bridge, and how far off they may be in it.
_TRACED_GAP = 8
_LEAST_ERROR, _ERROR_PER_PIXEL = 0.5, 0.4
_ON_CONTOUR, _BESIDE_CONTOUR, _PLATEAU_RIM = 0.2, 1.0, 1.3
_CROWDED = 0.4  # the share of ink
_PLATEAU_REACH = 20
# As shares of the plateau's value. Raising a value errs on the safe side, so it may go further.
_UP_TO_PLATEAU, _DOWN_TO_PLATEAU = 0.025, 0.005
_DECIMALS = 5


class _Bands(NamedTuple):
    """For each `known` pixel its band, and the least and the most that it could be.

    It lies `uphill` pixels from the contour at which the band `above` starts.
    """

    known: Bools
    band: Indices
    least: Indices
    most: Indices
    above: Indices
    uphill: Floats


def grid_layer(image: MapImage, reading: PixelBands) -> GridLayer:
    """The surface is found on the picture's own pixels, then turned north-up."""
    lows, highs = np.array([(band.low, band.high) for band in reading.legend.bands]).T
    away = reading.nearest[1]
    found = _steps(reading) if (lows == highs).all() else _traced(image, reading, away)
    low, high = (np.where(found.known, ends[found.band], np.nan) for ends in (lows, highs))
    contour = np.clip(lows[found.above], low, high)
    pinned = (np.abs(found.uphill) < _ON_CONTOUR) & ~reading.read

    pixels = Grid(0, 0, *image.georeference.steps, *image.picture.size)
    intervals = np.where(pinned, contour, low), np.where(pinned, contour, high)
    surface = layer_from_intervals(pixels, *intervals, Quality.DIGITISED, quick=True)
    assert surface.low is not None
    assert surface.high is not None
    value = np.fmin(np.fmax(_through_contours(surface.value, contour, found.uphill), low), high)
    value = _clear_of_edges(value, low, high, reading.read)

    floors = np.where(lows == 0, OPEN_BOTTOM * highs, lows)
    ceilings = np.where(np.isinf(highs), OPEN_TOP * lows, highs)
    low = np.where(found.known, floors[found.least], surface.low)
    high = np.where(found.known, ceilings[found.most], surface.high)
    if (lows < highs).any():
        next_up = np.searchsorted(ceilings, ceilings, "right").clip(max=len(ceilings) - 1)
        hidden = _hidden(image, reading) & found.known
        high[hidden] = ceilings[next_up[found.most[hidden]]]
    if (plateau := reading.legend.patterned) is not None:
        value = _onto_plateau(value, lows[plateau], reading.labels, plateau)
    # Bilinear sampling thins a range out over a pixel, so it is widened by one.
    rival = around(np.maximum, reading.rivals)
    doubtful = rival != UNREAD
    low[doubtful] = np.minimum(low[doubtful], floors[rival[doubtful]])
    high[doubtful] = np.maximum(high[doubtful], ceilings[rival[doubtful]])
    km = away * image.georeference.km_per_pixel
    flags = (km > 0) * NodeFlag.UNREAD | (km > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED
    flags |= doubtful * NodeFlag.POSSIBLE_PEAK
    edges = sorted({float(edge) for edge in (*lows, *highs) if 0 < edge < np.inf})
    return _north_up(image, (value, low, high), flags, km <= NO_DATA_BEYOND_KM, tuple(edges))


def _hidden(image: MapImage, reading: PixelBands) -> Bools:
    """Where lines or marks crowd so that the narrow ridge of a higher band could lie among them."""
    fill = reading.legend.colours[reading.nearest[0], 0]
    inked = ndimage.uniform_filter(1 - image.luma / np.maximum(fill, 1), 3) > _CROWDED
    marked = reading.labels == reading.legend.patterned
    return np.asarray(inked & (marked | (reading.nearest[1] > 1)))


def _steps(reading: PixelBands) -> _Bands:
    """Areas of one value each, as on a map of TL."""
    band = filled_by_vote(reading.labels, reading.nearest[0])
    return _Bands(np.ones(band.shape, bool), band, band, band, band, np.full(band.shape, np.inf))


def _traced(image: MapImage, reading: PixelBands, away: Floats) -> _Bands:
    relief = trace_contours(image, reading)
    certain = reading.read & ~(reading.maybe_patterned & relief.traced)
    bridged = closed(_TRACED_GAP, reading.read) | (away <= 2) | (image.land & ~reading.covered)
    bridged &= relief.traced
    error = _LEAST_ERROR + _ERROR_PER_PIXEL * away + reading.maybe_patterned
    band, least, most = (
        np.where(certain, reading.labels, relief.band(uphill)) for uphill in (0.0, -error, error)
    )
    if (plateau := reading.legend.patterned) is not None:
        # Out to its border line, so that sampling between nodes leaves the whole plateau exact.
        rim = (relief.band(-_PLATEAU_RIM) <= plateau) & (relief.band(_PLATEAU_RIM) >= plateau)
        rim &= within(2, ndimage.binary_opening(band == plateau, np.ones((2, 2))))
        band[rim & ~certain & (np.abs(band - plateau) == 1)] = plateau
    above, uphill = relief.nearest_contour()
    uphill[~bridged | ((above != band) & (above != band + 1))] = np.inf
    return _Bands(reading.read | bridged, band, least, most, above, uphill)


def _through_contours(value: Floats, contour: Floats, uphill: Floats) -> Floats:
    """Intervals fix a contour only to the pixel. Beside one, put it where it was traced."""
    slope = np.hypot(*np.gradient(np.log(value)))
    beside = np.abs(uphill) <= _BESIDE_CONTOUR
    return np.where(beside, contour * np.exp(slope * np.where(beside, uphill, 0)), value)


def _clear_of_edges(value: Floats, low: Floats, high: Floats, read: Bools) -> Floats:
    """Where two bands touch, the surface must cross between their pixels and not at one of them."""
    level = np.log(value)
    known = np.where(read, level, np.nan)
    beside = np.array([shifted(known, *step)[read] for step in ((0, 1), (0, -1), (1, 0), (-1, 0))])
    with np.errstate(divide="ignore"):
        bottom, top = np.log(low[read]), np.log(high[read])
    room = 0.45 * np.minimum(top - bottom, np.log(2))
    least = np.minimum(np.nan_to_num(np.fmax.reduce(np.abs(beside - level[read]))) / 2, room)
    over, under = np.fmax.reduce(beside) - top, bottom - np.fmin.reduce(beside)
    lowest = bottom + np.where(under > -1e-6, np.clip(under, least, room), 0)
    highest = top - np.where(over > -1e-6, np.clip(over, least, room), 0)
    value = value.copy()
    value[read] = np.clip(value[read], np.exp(lowest), np.exp(highest)).clip(low[read], high[read])
    return value


def _onto_plateau(value: Floats, level: float, labels: Indices, plateau: int) -> Floats:
    """Narrow land has no room for the pattern's marks, and a smooth surface only nears the level.

    Close to marks that were read, a value that is all but the plateau's is taken to be it,
    unless a higher band was read there.
    """
    all_but = (value >= level * (1 - _UP_TO_PLATEAU)) & (value <= level * (1 + _DOWN_TO_PLATEAU))
    near = within(_PLATEAU_REACH, labels == plateau) & (labels <= plateau)
    return np.where(all_but & near, level, value)


def _north_up(
    image: MapImage,
    surfaces: tuple[Floats, ...],
    flags: Indices,
    mapped: Bools,
    contours: tuple[float, ...],
) -> GridLayer:
    grid = _grid_over(image, mapped)
    x, y = image.georeference.pixel(*np.meshgrid(grid.lons, grid.lats))
    rows, columns = mapped.shape
    row, column = (
        np.rint(y).astype(np.intp).clip(-1, rows),
        np.rint(x).astype(np.intp).clip(-1, columns),
    )
    has_data = np.pad(mapped, (0, 1))[row, column]

    def sampled(values: Floats) -> Floats:
        nodes = np.full(grid.shape, np.nan)
        places = y[has_data], x[has_data]
        nodes[has_data] = ndimage.map_coordinates(values, places, order=1, mode="nearest")
        return nodes.round(_DECIMALS)

    value, low, high = map(sampled, surfaces)
    return GridLayer(
        grid,
        value,
        Quality.DIGITISED,
        low=np.minimum(low, value),
        high=np.maximum(high, value),
        flags=np.pad((flags * mapped).astype(np.uint8), (0, 1))[row, column],
        contours=contours,
    )


def _grid_over(image: MapImage, wanted: Bools) -> Grid:
    """Nodes a pixel apart. On a picture that is square to north they are its pixels' centres."""
    y, x = np.nonzero(wanted)
    lon, lat = image.georeference.position(x.astype(np.float64), y.astype(np.float64))
    lon_step, lat_step = (round(step, 8) for step in image.georeference.steps)
    middle = len(lon) // 2
    west = lon[middle] - lon_step * round((lon[middle] - lon.min()) / lon_step)
    north = lat[middle] + lat_step * round((lat.max() - lat[middle]) / lat_step)
    columns, rows = round((lon.max() - west) / lon_step), round((north - lat.min()) / lat_step)
    return Grid(
        round(float(west), 8), round(float(north), 8), lon_step, lat_step, columns + 1, rows + 1
    )

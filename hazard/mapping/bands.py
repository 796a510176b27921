"""Contour interpolation: from the interval that a map gives at each node to a continuous layer."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import KM_PER_DEGREE, Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.errors import InvalidInputError
from hazard.mapping.gaps import Gaps
from hazard.mapping.minimum_curvature import Plate, settle
from hazard.text import Text

EXTRAPOLATED_BEYOND_KM = 50.0

# An open end is closed at these multiples of the band's one edge.
OPEN_BOTTOM = 0.1
OPEN_TOP = 1.5

# How far the surface carries a gradient, and how far from any contour it starts to drift to the
# band's middle. In typical band widths, so that the grid's resolution does not matter.
GRADIENT_REACH = 4.0
MIDDLE_REACH = 1.5

PLATEAU_MARGIN_NODES = 3


def layer_from_intervals(
    grid: Grid,
    low: Floats,
    high: Floats,
    quality: Quality,
    contours: tuple[float, ...] = (),
    *,
    quick: bool = False,
) -> GridLayer:
    """The least-bending surface in log value that stays inside the interval at every read node.

    `low` and `high` have the grid's shape. NaN in both marks an unread node, 0 an open bottom,
    infinity an open top, and `low == high` an exact value, as on a plateau or a contour line.

    Every node gets a value. Its range is the interval where the node was read, and widens with
    the distance from the nearest reading elsewhere. `quick` trades a little smoothness for speed.
    """
    _check(grid, low, high)
    floor, ceiling = _closed(low, high)
    middle = (floor + ceiling) / 2
    read = np.isfinite(middle)
    spacing = grid.lat_step * KM_PER_DEGREE, grid.lon_step * KM_PER_DEGREE
    distance, (row, column) = ndimage.distance_transform_edt(~read, spacing, return_indices=True)
    band_km = _typical_band_width(middle[row, column], read) * float(np.mean(spacing))

    held = read | _continues_plateau(floor, ceiling)
    lower, upper, target = (
        np.where(held, each[row, column], np.nan) for each in (floor, ceiling, middle)
    )
    reaches = GRADIENT_REACH * band_km, MIDDLE_REACH * band_km
    limits = _log_limits(floor, ceiling)
    bounds = np.log(lower), np.log(upper), np.log(target)
    surface = settle(Plate(*bounds, limits, spacing, *reaches, quick))
    value = np.fmin(np.fmax(np.exp(surface), lower), upper)

    gaps = Gaps(read, distance, spacing, band_km)
    drift = gaps.drift(surface)
    gap_low = value * np.exp(gaps.nearby_mean(np.log(floor / middle)) - drift)
    gap_high = value * np.exp(gaps.nearby_mean(np.log(ceiling / middle)) + drift)
    # An unread ridge can top every band that was read, but not without end.
    gap_high = np.clip(gap_high, value, OPEN_TOP * np.exp(limits[1]))
    flags = ~read * NodeFlag.UNREAD | (distance > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED
    return GridLayer(
        grid,
        value,
        quality,
        low=np.where(read, floor, np.minimum(gap_low, value)),
        high=np.where(read, ceiling, gap_high),
        flags=flags.astype(np.uint8),
        contours=contours,
    )


def _check(grid: Grid, low: Floats, high: Floats) -> None:
    if low.shape != grid.shape or high.shape != grid.shape:
        raise InvalidInputError(
            Text("The intervals must have the grid's shape, {shape}.").format(shape=grid.shape)
        )
    unread = np.isnan(low) & np.isnan(high)
    wrong = ~unread & ~((low >= 0) & (low <= high) & (high > 0) & np.isfinite(low))
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        place = {"lat": grid.lats[row], "lon": grid.lons[column]}
        ends = {"low": low[row, column], "high": high[row, column]}
        raise InvalidInputError(
            Text(
                "The interval {low:g} to {high:g} at latitude {lat:g}, longitude {lon:g} is not a "
                "range of positive values from low to high."
            ).format(**ends, **place)
        )
    if not ((low > 0) | np.isfinite(high)).any():
        raise InvalidInputError(Text("No node of the map has a reading to interpolate from."))


def _closed(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The floor and ceiling of each interval. One that is open at both ends counts as unread."""
    unbounded = (low == 0) & np.isinf(high)
    low, high = np.where(unbounded, np.nan, low), np.where(unbounded, np.nan, high)
    floor = np.where(low == 0, OPEN_BOTTOM * high, low)
    return floor, np.where(np.isinf(high), OPEN_TOP * low, high)


def _log_limits(floor: Floats, ceiling: Floats) -> tuple[float, float]:
    """Unread nodes stay within the bands that were read, but may pass the last contour line."""
    beyond = np.where(floor == ceiling, OPEN_TOP, 1)
    return float(np.log(np.nanmin(floor / beyond))), float(np.log(np.nanmax(ceiling * beyond)))


def _typical_band_width(nearest_reading: Floats, read: Bools) -> float:
    """Area over length of contour, in nodes."""
    edges = np.zeros_like(read)
    edges[1:] |= nearest_reading[1:] != nearest_reading[:-1]
    edges[:, 1:] |= nearest_reading[:, 1:] != nearest_reading[:, :-1]
    # Bands are measured where they were read; bare contour lines, across the gaps between them.
    area = read if ndimage.binary_erosion(read).sum() > read.sum() / 4 else np.ones_like(read)
    nodes = area.sum() / max((edges & area).sum(), 1)
    return float(max(min(nodes, max(read.shape)), 3))


def _continues_plateau(floor: Floats, ceiling: Floats) -> Bools:
    """Nodes in a plateau's holes, or just beside it with no other reading near.

    The standard's rules switch at the plateau's very value, so a town or a coast on it must not
    come out a hair below.
    """
    read = np.isfinite(floor)
    top, bottom = np.where(read, ceiling, -np.inf), np.where(read, floor, np.inf)

    def one_value_within(size: int) -> Bools:
        return np.asarray(ndimage.maximum_filter(top, size) == ndimage.minimum_filter(bottom, size))

    # A contour line is exact too, but has no inside.
    inside = one_value_within(3) & ndimage.minimum_filter(read, 3)
    window = 2 * PLATEAU_MARGIN_NODES + 1
    beside = ndimage.maximum_filter(inside, window + 2) & one_value_within(window)

    holes, count = ndimage.label(~read)
    rim_top, rim_bottom = np.full(count + 1, -np.inf), np.full(count + 1, np.inf)
    np.maximum.at(rim_top, holes, ndimage.maximum_filter(top, 3))
    np.minimum.at(rim_bottom, holes, ndimage.minimum_filter(bottom, 3))
    ringed = (rim_top == rim_bottom) & (np.bincount(holes[beside], minlength=count + 1) > 0)
    ringed[np.concatenate([holes[0], holes[-1], holes[:, 0], holes[:, -1]])] = False
    return np.asarray(beside | ringed[holes])

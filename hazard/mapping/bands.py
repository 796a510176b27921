"""Contour interpolation: from the interval that a map gives at each node to a continuous layer."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from hazard.arrays import Bools, Floats
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, NodeFlag, Quality
from hazard.errors import InvalidInputError
from hazard.mapping.bending import Plate, settle

KM_PER_DEGREE = 111.2
EXTRAPOLATED_BEYOND_KM = 50.0

# An open end is closed at these multiples of the band's one edge.
OPEN_BOTTOM = 0.1
OPEN_TOP = 1.5

# Lengths in typical band widths, so that the result does not depend on the grid's resolution.
GRADIENT_REACH = 4.0
MIDDLE_REACH = 1.5

PLATEAU_MARGIN_NODES = 3
RANGE_GROWTH = 0.6


def layer_from_intervals(
    grid: Grid, low: Floats, high: Floats, quality: Quality, contours: tuple[float, ...] = ()
) -> GridLayer:
    """The least-bending surface in log value that stays inside the interval at every read node.

    `low` and `high` have the grid's shape. NaN in both marks an unread node, 0 an open bottom,
    infinity an open top, and `low == high` an exact value, as on a plateau or a contour line.

    Every node gets a value. Its range is the interval where the node was read, and widens with
    the distance from the nearest reading elsewhere.
    """
    _check(grid, low, high)
    floor, ceiling, middle = _closed(low, high)
    read = np.isfinite(middle)
    spacing = grid.lat_step * KM_PER_DEGREE, grid.lon_step * KM_PER_DEGREE
    distance, nearest = ndimage.distance_transform_edt(~read, spacing, return_indices=True)
    nearest = tuple(nearest)
    band_km = _typical_band_width(middle[nearest], read, spacing)

    on_plateau = _continues_plateau(floor, ceiling, nearest)
    lower, upper, target = (
        np.where(read | on_plateau, bound[nearest], np.nan) for bound in (floor, ceiling, middle)
    )
    reaches = GRADIENT_REACH * band_km, MIDDLE_REACH * band_km
    surface = settle(Plate(np.log(lower), np.log(upper), np.log(target), spacing, *reaches))
    value = np.fmin(np.fmax(np.exp(surface), lower), upper)

    half_band = np.log(ceiling / middle)
    spread = _nearby_mean(half_band, read, band_km, spacing)
    spread += _drift(surface, read, distance, band_km, spacing)
    flags = ~read * NodeFlag.UNREAD + (distance > EXTRAPOLATED_BEYOND_KM) * NodeFlag.EXTRAPOLATED
    return GridLayer(
        grid,
        value,
        quality,
        low=np.where(read, floor, value * np.exp(-spread)),
        high=np.where(read, ceiling, np.minimum(value * np.exp(spread), _highest(high, ceiling))),
        flags=flags.astype(np.uint8),
        contours=contours,
    )


def _check(grid: Grid, low: Floats, high: Floats) -> None:
    if low.shape != grid.shape or high.shape != grid.shape:
        raise InvalidInputError(f"The intervals must have the grid's shape, {grid.shape}.")
    unread = np.isnan(low) & np.isnan(high)
    wrong = ~unread & ~((low >= 0) & (low <= high) & (high > 0) & np.isfinite(low))
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise InvalidInputError(
            f"The interval {low[row, column]:g} to {high[row, column]:g} at latitude "
            f"{grid.lats[row]:g}, longitude {grid.lons[column]:g} is not a range of positive "
            "values from low to high."
        )
    if not ((low > 0) | np.isfinite(high)).any():
        raise InvalidInputError("No node of the map has a reading to interpolate from.")


def _closed(low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """The floor, ceiling and middle of each interval. One that is open at both ends is unread."""
    unbounded = (low == 0) & np.isinf(high)
    low, high = np.where(unbounded, np.nan, low), np.where(unbounded, np.nan, high)
    floor = np.where(low == 0, OPEN_BOTTOM * high, low)
    ceiling = np.where(np.isinf(high), OPEN_TOP * low, high)
    return floor, ceiling, (floor + ceiling) / 2


def _highest(high: Floats, ceiling: Floats) -> float:
    """How far up a range may reach: an unread ridge can top every band that was read."""
    return OPEN_TOP * float(np.nanmax(ceiling))


def _typical_band_width(filled: Floats, read: Bools, spacing: tuple[float, float]) -> float:
    """Area over length of contour, in km, counted near the readings."""
    step = float(np.mean(spacing))
    edges = np.zeros_like(read)
    edges[1:] |= filled[1:] != filled[:-1]
    edges[:, 1:] |= filled[:, 1:] != filled[:, :-1]
    # Bands are measured where they were read; bare contour lines, across the gaps between them.
    near = read if ndimage.binary_erosion(read).sum() > read.sum() / 4 else np.ones_like(read)
    nodes = near.sum() / max((edges & near).sum(), 1)
    return step * float(np.clip(nodes, 3, max(*read.shape, 3)))


def _continues_plateau(floor: Floats, ceiling: Floats, nearest: tuple[Floats, ...]) -> Bools:
    """Unread nodes in or just beside a plateau, with no other reading near.

    The standard's rules switch at the plateau's very value, so a town or a coast on it must not
    come out a hair below.
    """
    read = np.isfinite(floor)
    top = np.where(read, ceiling, -np.inf)
    bottom = np.where(read, floor, np.inf)
    flat = ndimage.maximum_filter(np.where(read, ceiling, np.inf), 3) == ndimage.minimum_filter(
        np.where(read, floor, -np.inf), 3
    )
    window = 2 * PLATEAU_MARGIN_NODES + 1
    beside = ndimage.maximum_filter(flat, window + 2) & (
        ndimage.maximum_filter(top, window) == ndimage.minimum_filter(bottom, window)
    )
    holes, count = ndimage.label(~read)
    open_holes = np.concatenate([holes[0], holes[-1], holes[:, 0], holes[:, -1]])
    rim_top, rim_bottom = np.full(count + 1, -np.inf), np.full(count + 1, np.inf)
    np.maximum.at(rim_top, holes, ndimage.maximum_filter(top, 3))
    np.minimum.at(rim_bottom, holes, ndimage.minimum_filter(bottom, 3))
    ringed = (rim_top == rim_bottom) & (np.bincount(holes[beside], minlength=count + 1) > 0)
    ringed[open_holes] = False
    return np.asarray(~read & (beside | ringed[holes]))


def _nearby_mean(values: Floats, read: Bools, km: float, spacing: tuple[float, float]) -> Floats:
    """The mean over read nodes within about `km`, fading to the whole map's mean far from them."""
    size = [2 * round(km / step) + 1 for step in spacing]

    def blurred(field: Floats) -> Floats:
        return np.asarray(ndimage.uniform_filter(ndimage.uniform_filter(field, size), size))

    prior_weight = 0.01
    total = blurred(np.where(read, values, 0.0)) + prior_weight * values[read].mean()
    return np.maximum(total / (blurred(read.astype(np.float64)) + prior_weight), 0)


def _drift(
    surface: Floats, read: Bools, distance: Floats, band_km: float, spacing: tuple[float, float]
) -> Floats:
    """How far in log value the map may stray from the surface, `distance` from a reading."""
    slope_squared = sum(
        (
            np.gradient(surface, step, axis=axis) ** 2
            for axis, step in enumerate(spacing)
            if surface.shape[axis] > 1
        ),
        np.zeros_like(surface),
    )
    slope = np.sqrt(
        _nearby_mean(slope_squared, read, band_km, spacing) + slope_squared[read].mean() / 4
    )
    limit = max(1.645 * float(surface[read].std()), 0.5)
    return np.asarray(limit * np.tanh(RANGE_GROWTH * slope * distance / limit))

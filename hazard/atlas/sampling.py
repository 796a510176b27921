"""Reading gridded values at positions. NaN means no data, never 0."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from hazard.arrays import Bools, Floats, Indices
from hazard.atlas.grid import Grid

# Small enough that a block's temporaries stay in the processor's cache.
_BLOCK = 16_384
# In cells: 9.999999999999998 still belongs to an axis that starts at 10.
_EDGE_TOLERANCE = 1e-6


def bilinear(grid: Grid, bands: Sequence[Floats], lat: Floats, lon: Floats) -> list[Floats]:
    """Sample several bands of one grid, finding each position's cell once.

    Beside a node without data, a position has a value if its nearest node has one, and the
    value comes from the nodes that do.
    """
    flats = [band.reshape(-1) for band in bands]
    results = [np.empty(len(lat)) for _ in bands]
    for start in range(0, len(lat), _BLOCK):
        block = slice(start, start + _BLOCK)
        row, column, inside = _locate(grid, lat[block], lon[block])
        top, left = np.minimum(np.floor(row), grid.rows - 2), np.floor(column)
        np.minimum(left, grid.columns - 2, out=left)
        corner = (top * grid.columns + left).astype(np.intp)
        down, across = row - top, column - left
        for flat, result in zip(flats, results, strict=True):
            values = result[block]
            upper = _along_row(flat, corner, across)
            lower = _along_row(flat[grid.columns :], corner, across)
            lower -= upper
            lower *= down
            np.add(upper, lower, out=values)
            if np.isnan(values.sum()):
                gaps = np.isnan(values)
                values[gaps] = _beside_gaps(grid, flat, corner[gaps], down[gaps], across[gaps])
            if not inside.all():
                values[~inside] = np.nan
    return results


def nearest(grid: Grid, bands: Sequence[Floats], lat: Floats, lon: Floats) -> list[Floats]:
    node, inside = nearest_nodes(grid, lat, lon)
    return [np.where(inside, band.take(node), np.nan) for band in bands]


def nearest_nodes(grid: Grid, lat: Floats, lon: Floats) -> tuple[Indices, Bools]:
    """The flat index of each position's nearest node, and whether it is on the grid at all."""
    row, column, inside = _locate(grid, lat, lon)
    return (np.floor(row + 0.5) * grid.columns + np.floor(column + 0.5)).astype(np.intp), inside


def _locate(grid: Grid, lat: Floats, lon: Floats) -> tuple[Floats, Floats, Bools]:
    """Fractional rows and columns, held on the grid, and which positions needed no holding."""
    with np.errstate(over="ignore"):
        row, column = grid.locate(lat, lon)
    held_row = np.fmin(np.fmax(row, 0), grid.rows - 1)
    held_column = np.fmin(np.fmax(column, 0), grid.columns - 1)
    inside = np.abs(row - held_row) <= _EDGE_TOLERANCE
    inside &= np.abs(column - held_column) <= _EDGE_TOLERANCE
    return held_row, held_column, inside


def _along_row(flat: Floats, left: Indices, across: Floats) -> Floats:
    """a + t (b - a), which keeps a plateau exact where a weighted sum would not."""
    first, second = flat.take(left, mode="clip"), flat[1:].take(left, mode="clip")
    second -= first
    second *= across
    second += first
    return second


def _beside_gaps(grid: Grid, flat: Floats, corner: Indices, down: Floats, across: Floats) -> Floats:
    nodes = flat[corner + np.array([[0], [1], [grid.columns], [grid.columns + 1]])]
    closest = flat[corner + (down >= 0.5) * grid.columns + (across >= 0.5)]
    up, back = 1 - down, 1 - across
    weights = np.array([up * back, up * across, down * back, down * across]) * ~np.isnan(nodes)
    # The closest node weighs at least a quarter; where it has no data the result is NaN anyway.
    offset = np.nansum(weights * (nodes - closest), axis=0) / np.maximum(weights.sum(axis=0), 0.25)
    return np.asarray(closest + offset)

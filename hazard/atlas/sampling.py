"""Reading gridded values at positions. NaN means no data, never 0."""

from __future__ import annotations

from collections.abc import Sequence
from math import isnan
from typing import NamedTuple

import numpy as np

from hazard.arrays import FEW, Bools, Floats, Indices
from hazard.atlas.grid import Grid

# Small enough that a block's temporaries stay in the processor's cache.
_BLOCK = 8192
# In cells: 9.999999999999998 still belongs to an axis that starts at 10.
_EDGE_TOLERANCE = 1e-6


class _Cells(NamedTuple):
    """Each position's north-west node, its place in that cell, and which are off the grid."""

    corner: Indices
    down: Floats
    across: Floats
    outside: Indices


def bilinear(grid: Grid, bands: Sequence[Floats], lat: Floats, lon: Floats) -> list[Floats]:
    """Sample several bands of one grid, finding each position's cell once.

    Beside a node without data, a position has a value if its nearest node has one, and the
    value comes from the nodes that do.
    """
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(lat), _BLOCK)]
    cells = [_find_cells(grid, lat[block], lon[block]) for block in blocks]
    if 0 < len(lat) <= FEW and (together := _all_bands(grid, bands, cells[0])) is not None:
        return list(together)
    results = [np.empty(len(lat)) for _ in bands]
    # A band at a time: one fits in the cache, where several would push each other out.
    for band, result in zip(bands, results, strict=True):
        flat = band.reshape(-1)
        for block, found in zip(blocks, cells, strict=True):
            _interpolate(grid, flat, found, result[block])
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


def _find_cells(grid: Grid, lat: Floats, lon: Floats) -> _Cells:
    row, column, inside = _locate(grid, lat, lon)
    top = np.minimum(np.floor(row), grid.rows - 2)
    left = np.minimum(np.floor(column), grid.columns - 2)
    corner = (top * grid.columns + left).astype(np.intp)
    return _Cells(corner, row - top, column - left, (~inside).nonzero()[0])


def _all_bands(grid: Grid, bands: Sequence[Floats], cells: _Cells) -> Floats | None:
    """The sums of `_interpolate` for every band at once. None if a position lacks data."""
    corners = np.add.outer([[0, grid.columns], [1, grid.columns + 1]], cells.corner)
    left, right = np.array([band.take(corners) for band in bands]).transpose(1, 2, 0, 3)
    upper, lower = left + cells.across * (right - left)
    values: Floats = upper + cells.down * (lower - upper)
    return None if cells.outside.size or isnan(values.sum()) else values


def _interpolate(grid: Grid, flat: Floats, cells: _Cells, values: Floats) -> None:
    corner, down, across, outside = cells
    upper = _along_row(flat, corner, across)
    lower = _along_row(flat[grid.columns :], corner, across)
    lower -= upper
    lower *= down
    np.add(upper, lower, out=values)
    if isnan(values.sum()):
        gaps = np.isnan(values)
        values[gaps] = _beside_gaps(grid, flat, corner[gaps], down[gaps], across[gaps])
    if outside.size:
        values[outside] = np.nan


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

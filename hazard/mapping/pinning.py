"""Making a grid, read bilinearly, return the official value at each official point."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from hazard.arrays import Floats
from hazard.atlas.grid import Grid

# Lets points that share a cell and disagree by their rounding settle between their values.
_SLACK = 0.003


def pinned(
    grid: Grid, surface: Floats, lat: Floats, lon: Floats, values: Floats, plateau: float | None
) -> Floats:
    """The surface, with the least change to the four nodes around each point.

    Kriging passes through the points, but a peak between nodes is lost to the grid.
    """
    row, column = grid.locate(lat, lon)
    inside = (row >= 0) & (row <= grid.rows - 1) & (column >= 0) & (column <= grid.columns - 1)
    inside &= np.isfinite(values)
    weights, values = _bilinear_weights(grid, row[inside], column[inside]), values[inside]
    on_plateau = values == plateau
    free = weights.T @ ~on_plateau > 0
    flat = surface.ravel().copy()
    if plateau is not None:
        flat[(weights.T @ on_plateau > 0) & ~free] = plateau
    movable = weights @ sparse.diags_array(free.astype(np.float64))
    stiffness = (movable @ movable.T).toarray() + _SLACK * np.eye(len(values))
    flat += movable.T @ np.linalg.solve(stiffness, values - weights @ flat)
    return flat.reshape(grid.shape)


def _bilinear_weights(grid: Grid, row: Floats, column: Floats) -> Any:
    """A sparse matrix from the grid's nodes to the positions."""
    row, column = row.round(9), column.round(9)
    top = np.minimum(row.astype(np.intp), grid.rows - 2)
    left = np.minimum(column.astype(np.intp), grid.columns - 2)
    down, across = row - top, column - left
    up, back = 1 - down, 1 - across
    weights = np.column_stack([up * back, up * across, down * back, down * across])
    nodes = np.add.outer(top * grid.columns + left, [0, 1, grid.columns, grid.columns + 1])
    return sparse.csr_array(
        (weights.ravel(), nodes.ravel(), 4 * np.arange(len(row) + 1)),
        shape=(len(row), grid.rows * grid.columns),
    )

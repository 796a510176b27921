"""A smooth edge for a plateau that lies exactly on a contour level, for drawing only.

Between a node on the plateau and one below it, a bilinear surface reaches the level only at the
first node, so the edge would run from node to node in steps. Here it runs between the nodes. Every
node stays on its own side, so the drawn edge is always within a cell of what a lookup gives.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from hazard.arrays import Bools, Floats
from hazard.atlas.layer import GridLayer

# Where the standard caps the probabilistic value, in g.
PLATEAU_LEVELS = {"ss": 1.5, "s1": 0.6, "pga": 0.6}

_BAND_CELLS = 3  # nodes this close to the edge may move
_STEPS = 150
_NEARLY = 0.0005  # a dip of this share, such as 1.4996, would only be a speck in the plateau
_CLEARANCE = 0.05  # cells between the edge and any node
# How strongly a node keeps its first distance: beside the plateau, where that is only known to
# half a cell, and where the map itself crosses the level.
_LOOSE, _FIRM = 0.03, 10.0
_AROUND = np.ones((3, 3), np.bool_)
# The biharmonic operator, whose largest eigenvalue is 64.
_BENDING = np.array(
    [[0, 0, 1, 0, 0], [0, 2, -8, 2, 0], [1, -8, 20, -8, 1], [0, 2, -8, 2, 0], [0, 0, 1, 0, 0]]
)


@lru_cache(maxsize=8)
def edge_surface(layer: GridLayer, level: float) -> Floats:
    """An array on the layer's grid that is 0 on the edge, and positive from `level` up."""
    from scipy import ndimage

    height = layer.value - level
    if not ((height == 0) & ndimage.binary_dilation(height < 0, _AROUND)).any():
        return height
    height[(height < 0) & (height > -_NEARLY * level)] = 0
    above, below = height >= 0, height < 0
    rim = (height == 0) & ndimage.binary_dilation(below, _AROUND)
    to_below, to_above = (ndimage.distance_transform_edt(~side) for side in (below, above))
    cells = np.where(above, to_below - 0.5, 0.5 - to_above)
    free = (np.abs(cells) < _BAND_CELLS) & (above | below)
    by_slope = height / np.maximum(np.hypot(*np.gradient(height)), 1e-9)
    crossing = (np.abs(cells) < 1) & (np.abs(by_slope) < 2)
    crossing &= ~ndimage.binary_dilation(rim, _AROUND, 2)
    cells[crossing] = by_slope[crossing]
    cells[free] = _least_bending(cells, free, above[free], np.where(crossing[free], _FIRM, _LOOSE))
    return np.where(above | below, cells, np.nan)


def _least_bending(cells: Floats, free: Bools, above: Bools, hold: Floats) -> Floats:
    """Projected descent on the free nodes' distances, each held on its own side of 0."""
    padded = np.pad(cells, 2, mode="reflect", reflect_type="odd")
    nodes, flat = np.flatnonzero(np.pad(free, 2)), padded.reshape(-1)
    down, across = np.nonzero(_BENDING)
    stencil = nodes[:, None] + (down - 2) * padded.shape[1] + (across - 2)
    weights, first = _BENDING[down, across].astype(np.float64), flat[nodes]
    lower, upper = np.where(above, _CLEARANCE, -np.inf), np.where(above, np.inf, -_CLEARANCE)
    for _ in range(_STEPS):
        now = flat[nodes]
        pull = flat[stencil] @ weights + hold * (now - first)
        flat[nodes] = np.clip(now - pull / (33 + hold), lower, upper)
    return flat[nodes]

"""An edition's installed maps flattened onto one grid."""

from __future__ import annotations

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.atlas.grid import NATIONAL_GRID, Grid
from hazard.atlas.samples import Samples


def sample_nodes(
    atlas: Atlas, edition: str, names: tuple[str, ...], grid: Grid = NATIONAL_GRID
) -> dict[str, Samples]:
    """What the maps give at every node, row by row from the north-west, sea and abroad included."""
    lon, lat = np.meshgrid(grid.lons, grid.lats)
    return atlas.sample(edition, names, lat.ravel(), lon.ravel())

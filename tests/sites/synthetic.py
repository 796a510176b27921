"""Maps with known values, so that tests do not depend on the bundled ones."""

import numpy as np

from hazard.atlas.atlas import Atlas
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.pack import Provenance, write_pack

COUNTRY = Grid(west=94.0, north=8.0, lon_step=1.0, lat_step=1.0, columns=49, rows=21)
PALEMBANG = (-2.99, 104.76)


def flat(value, low=None, high=None, flags=None, quality=Quality.ESTIMATED, grid=COUNTRY):
    bands = [None if v is None else np.full(grid.shape, v) for v in (value, low, high, flags)]
    return GridLayer(grid, bands[0], quality, *bands[1:])


def atlas_of(folder, edition, *packs):
    """One pack for each dictionary of layers, the governing one first."""
    return Atlas(
        write_pack(
            folder / str(n), Provenance(edition, f"pack {n}", "test", "none", "made"), layers
        )
        for n, layers in enumerate(packs)
    )


def codes(result):
    return {notice.code for notice in result.notices}

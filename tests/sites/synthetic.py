"""Maps with known values, so that tests do not depend on the bundled ones."""

import numpy as np
from pyproj import Geod

from hazard.atlas.atlas import Atlas, bundled_packs
from hazard.atlas.faults import Fault, FaultLayer
from hazard.atlas.grid import Grid
from hazard.atlas.layer import GridLayer, Quality
from hazard.atlas.pack import Provenance, write_pack

COUNTRY = Grid(west=94.0, north=8.0, lon_step=1.0, lat_step=1.0, columns=49, rows=21)
PALEMBANG = (-2.99, 104.76)
GEOD = Geod(ellps="WGS84")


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


def fault(km_north, magnitude=None, slip_rate=None, name="Test"):
    """An east-west trace that passes this far north of the site."""
    lat, lon = PALEMBANG
    _, lat, _ = GEOD.fwd(lon, lat, 0, 1000 * km_north)
    return Fault(name, magnitude, slip_rate, (np.array([[lon - 0.3, lat], [lon + 0.3, lat]]),))


def with_faults(folder, *faults, maps=None):
    about = Provenance("", "faults", "test", "none", "made")
    pack = write_pack(folder / "faults", about, {"faults": FaultLayer(faults)})
    return Atlas([pack, *(maps.packs if maps else bundled_packs())])


def codes(result):
    return {notice.code for notice in result.notices}

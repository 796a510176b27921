"""Fields with a closed form, and ways to save them as users' programs do."""

import geopandas
import numpy as np
import rasterio
from rasterio.transform import Affine

from hazard.atlas.atlas import installed_atlas, user_pack_folders
from hazard.atlas.samples import QUALITIES, Method

LONS, LATS = np.arange(1060, 1086) / 10, np.arange(-60, -76, -1) / 10
NORTH_UP = Affine(0.1, 0, 105.95, 0, -0.1, -5.95)


def plane(lon, lat):
    """Unequal slopes, so that a shift or a flip along either axis shows."""
    return 0.7 + 0.1 * (lon - 106) - 0.23 * (lat + 6)


PLANE = plane(*np.meshgrid(LONS, LATS))


def sites(count=200, west=106.0, south=-7.5, east=108.5, north=-6.0):
    random = np.random.default_rng(1)
    return random.uniform(west, east, count), random.uniform(south, north, count)


def sample(name, lon, lat, edition="2019", method=Method.BILINEAR):
    lat, lon = np.atleast_1d(np.array(lat, float), np.array(lon, float))
    return installed_atlas().sample(edition, [name], lat, lon, method)[name]


def qualities(name, lon, lat, edition="2019"):
    """The set of qualities at the positions; "none" where no map has a value."""
    codes = sample(name, lon, lat, edition).quality
    return {[*QUALITIES, "none"][code] for code in codes}


def assert_is_the_plane(name="ss", factor=1.0, tolerance=2e-6, **extent):
    lon, lat = sites(**extent)
    assert qualities(name, lon, lat) == {"imported"}
    found = sample(name, lon, lat).value
    np.testing.assert_allclose(found, factor * plane(lon, lat), rtol=0, atol=tolerance)


def installed():
    return [folder.name for folder in user_pack_folders()]


def geotiff(
    path, *bands, transform=NORTH_UP, crs="EPSG:4326", dtype="float32", nodata=None, **set_
):
    rows, columns = bands[0].shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, len(bands), crs, transform, dtype, nodata
    ) as raster:
        raster.write(np.array(bands).astype(dtype))
        for attribute, value in set_.items():
            setattr(raster, attribute, value)
    return path


def vectors(path, shapes, crs="EPSG:4326", to_crs=None, layer=None, **columns):
    driver = "KML" if path.suffix == ".kml" else None
    frame = geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=crs)
    (frame.to_crs(to_crs) if to_crs else frame).to_file(path, driver, layer=layer)
    return path

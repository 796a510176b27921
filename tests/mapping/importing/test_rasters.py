import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from hazard.atlas.samples import Method
from hazard.errors import InvalidInputError, LimitExceededError
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import (
    LATS,
    LONS,
    NORTH_UP,
    PLANE,
    assert_is_the_plane,
    geotiff,
    installed,
    plane,
    qualities,
    sample,
)

pytestmark = pytest.mark.usefixtures("home")
INNER = {"west": 106.5, "south": -7.2, "east": 107.5, "north": -6.4}


@pytest.mark.parametrize(
    ("values", "transform"),
    [
        (PLANE, NORTH_UP),
        (PLANE[::-1], Affine(0.1, 0, 105.95, 0, 0.1, -7.55)),
        (PLANE[:, ::-1], Affine(-0.1, 0, 108.55, 0, -0.1, -5.95)),
    ],
    ids=["north up", "south up", "east first"],
)
def test_a_geotiff_keeps_its_nodes_out_to_the_corners(tmp_path, values, transform):
    import_map(geotiff(tmp_path / "Peta_Ss_2019.tif", values, transform=transform), 2019)
    assert_is_the_plane()
    assert sample("ss", [106, 108.5], [-6, -7.5]).value == pytest.approx([0.7, 1.295], abs=1e-9)
    assert "imported" not in qualities("ss", [105.9, 108.6, 107], [-6.5, -6.5, -7.6])


def test_pixel_is_point_does_not_shift_the_grid(tmp_path):
    path = geotiff(tmp_path / "ss.tif", PLANE)
    with rasterio.open(path, "r+") as raster:
        raster.update_tags(AREA_OR_POINT="Point")
        raster.transform = NORTH_UP
    import_map(path, 2019)
    assert_is_the_plane()


def _in_crs(crs, transform, shape):
    rows, columns = np.indices(shape) + 0.5
    a, b, c, d, e, f = transform[:6]
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    return to_degrees.transform(a * columns + b * rows + c, d * columns + e * rows + f)


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        ("EPSG:32748", Affine(5000, 0, 620_000, 0, -5000, 9_330_000)),
        ("EPSG:3857", Affine(5000, 0, 11_820_000, 0, -5000, -680_000)),
        ("EPSG:4211", Affine(0.05, 0, 106, 0, -0.05, -6)),
        ("EPSG:4326", Affine(0.05, 0.005, 106, 0.005, -0.05, -6.2)),
    ],
    ids=["UTM", "Web Mercator", "Batavia datum", "rotated"],
)
def test_any_crs_lands_in_the_right_place(tmp_path, crs, transform):
    values = plane(*_in_crs(crs, transform, (32, 40)))
    import_map(geotiff(tmp_path / "ss.tif", values, transform=transform, crs=crs), 2019)
    assert_is_the_plane(tolerance=1e-5, **INNER)


def test_reprojection_keeps_a_plateau_and_a_lone_peak(tmp_path):
    transform = Affine(10_000, 0, 620_000, 0, -10_000, 9_330_000)
    values = np.full((15, 20), 0.6)
    values[12, 17] = 1.1
    import_map(geotiff(tmp_path / "s1.tif", values, transform=transform, crs="EPSG:32748"), 2019)
    lon, lat = _in_crs("EPSG:32748", transform, values.shape)
    assert set(sample("s1", lon[:9].ravel(), lat[:9].ravel()).value) == {0.6}
    assert sample("s1", lon[12, 17], lat[12, 17]).value == pytest.approx(1.1, abs=1e-5)


def test_a_projected_grid_without_a_crs_asks_for_one(tmp_path):
    transform = Affine(5000, 0, 620_000, 0, -5000, 9_330_000)
    values = plane(*_in_crs("EPSG:32748", transform, (32, 40)))
    path = geotiff(tmp_path / "ss.tif", values, transform=transform, crs=None)
    with pytest.raises(InvalidInputError, match="`crs"):
        import_map(path, 2019)
    import_map(path, 2019, crs="UTM 48S")
    assert_is_the_plane(tolerance=1e-5, **INNER)


def test_scale_and_offset_are_applied(tmp_path):
    stored = np.rint((PLANE - 1) * 1000)
    path = geotiff(tmp_path / "ss.tif", stored, dtype="int16", scales=[0.001], offsets=[1])
    import_map(path, 2019)
    assert_is_the_plane()


@pytest.mark.parametrize(
    ("marker", "declared"),
    [
        (-9999, -9999),
        (3, 3),
        *((m, None) for m in (-9999, -1, 0, 999, 9999, -3.4e38, 1e20, np.nan)),
    ],
)
def test_no_data_gives_way_to_the_map_beneath_and_stays_out_of_sums(tmp_path, marker, declared):
    values = np.where(LONS > 107.55, marker, PLANE)
    import_map(geotiff(tmp_path / "ss.tif", values, nodata=declared), 2019)
    assert_is_the_plane(east=107.5)
    assert sample("ss", 107.53, -6.5).value == pytest.approx(plane(107.5, -6.5))
    assert qualities("ss", 108, -7) == {"estimated"}


@pytest.mark.parametrize(
    "corner", ["xllcorner 105.95\nyllcorner -7.55", "XLLCENTER 106\nYLLCENTER -7.5"]
)
@pytest.mark.parametrize("saved", ["plain", "windows", "decimal commas"])
def test_an_ascii_grid_is_placed_by_corner_or_centre(tmp_path, corner, saved):
    body = "\n".join(" ".join(f"{value:.4f}" for value in row) for row in PLANE)
    text = f"ncols 26\nnrows 16\n{corner}\ncellsize 0.1\nNODATA_value -9999\n{body}\n"
    text = {
        "plain": text,
        "windows": "\ufeff" + text.replace("\n", "\r\n"),
        "decimal commas": text.replace(".", ","),
    }[saved]
    (tmp_path / "ss.txt").write_bytes(text.encode())
    import_map(tmp_path / "ss.txt", 2019)
    assert_is_the_plane()


def test_an_ascii_grid_with_more_columns_than_it_declares_is_refused(tmp_path):
    header = "ncols 25\nnrows 16\nxllcenter 106\nyllcenter -7.5\ncellsize 0.1"
    np.savetxt(tmp_path / "ss.asc", PLANE, "%.3f", header=header, comments="")
    with pytest.raises(InvalidInputError, match="declares 400 values, and it has 416"):
        import_map(tmp_path / "ss.asc", 2019)


def test_a_surfer_grid(tmp_path):
    body = "\n".join(" ".join(f"{value:.4f}" for value in row) for row in PLANE[::-1])
    (tmp_path / "ss.grd").write_text(f"DSAA\n26 16\n106 108.5\n-7.5 -6\n0.7 1.295\n{body}\n")
    import_map(tmp_path / "ss.grd", 2019)
    assert_is_the_plane()


def _dataset():
    variables = {"Ss": (("lat", "lon"), PLANE), "S1": (("lat", "lon"), PLANE / 2)}
    return xr.Dataset(variables, {"lat": LATS, "lon": LONS})


NETCDF_FORMS = {
    "north first": lambda d: d,
    "south first": lambda d: d.sortby("lat"),
    "longitude first": lambda d: d.transpose("lon", "lat").sortby("lon", ascending=False),
    "float32 axes": lambda d: d.assign_coords(lat=LATS.astype("f4"), lon=LONS.astype("f4")),
    "x and y": lambda d: d.rename(lon="x", lat="y"),
    "one time step": lambda d: d.expand_dims(time=[0]),
    "a dimension of layers": lambda d: d.to_dataarray("kind").to_dataset(name="hazard"),
    "stations": lambda d: d.stack(station=("lat", "lon")).reset_index("station"),
}


@pytest.mark.parametrize("engine", ["scipy", "h5netcdf"])
@pytest.mark.parametrize("form", NETCDF_FORMS)
def test_netcdf_in_any_axis_order(tmp_path, form, engine):
    NETCDF_FORMS[form](_dataset()).to_netcdf(tmp_path / "map.nc", engine=engine)
    import_map(tmp_path / "map.nc", 2019)
    assert_is_the_plane("ss")
    assert_is_the_plane("s1", 0.5)


def test_netcdf_with_uneven_axes(tmp_path):
    lons, lats = 106 + 2.5 * np.linspace(0, 1, 12) ** 1.3, -6 - 1.5 * np.linspace(0, 1, 9) ** 1.2
    values = plane(*np.meshgrid(lons, lats))
    xr.Dataset({"ss": (("lat", "lon"), values)}, {"lat": lats, "lon": lons}).to_netcdf(
        tmp_path / "map.nc"
    )
    import_map(tmp_path / "map.nc", 2019)
    assert_is_the_plane(tolerance=1e-5, **INNER)


def test_packed_netcdf_in_utm(tmp_path):
    x, y = 622_500 + 5000 * np.arange(40), 9_327_500 - 5000 * np.arange(32)
    values = plane(*Transformer.from_crs(32748, 4326, always_xy=True).transform(*np.meshgrid(x, y)))
    values[0, 0] = np.nan
    dataset = xr.Dataset(
        {"Band1": (("y", "x"), values, {"long_name": "Ss"}), "crs": ((), 0, CRS(32748).to_cf())},
        {"x": x, "y": y},
    )
    packing = {"dtype": "int16", "scale_factor": 2e-5, "add_offset": 1.0, "_FillValue": 32000}
    dataset.to_netcdf(tmp_path / "map.nc", encoding={"Band1": packing})
    layer = import_map(tmp_path / "map.nc", 2019).pack.layer("ss")
    assert_is_the_plane(tolerance=3e-5, **INNER)
    assert np.nanmax(layer.value) < 1.3


def test_a_world_map_is_cut_to_the_region(tmp_path):
    lon, lat = np.meshgrid(np.arange(-180, 180), np.arange(90, -91, -1))
    world = np.where((abs(lon - 107) < 5) & (abs(lat + 6) < 3), plane(lon, lat), 0.4)
    path = geotiff(tmp_path / "ss.tif", world, transform=Affine(1, 0, -180.5, 0, -1, 90.5))
    assert import_map(path, 2019, force=True).pack.layer("ss").grid.columns < 70
    assert_is_the_plane()


def test_the_contour_method_works_on_an_imported_grid(tmp_path):
    import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019)
    found = sample("ss", 107.2, -6.6, method=Method.CONTOUR)
    assert found.contours.tolist() == [[0.9, 1.0]]
    assert found.value == pytest.approx(plane(107.2, -6.6), abs=1e-4)


@pytest.mark.parametrize(
    ("bands", "options", "cause"),
    [
        ([PLANE[:1]], {}, "2 × 2"),
        ([PLANE * np.nan], {}, "no value"),
        ([np.floor(PLANE * 4)], {}, "classes of a legend"),
        ([np.log(PLANE)], {}, "negative"),
        ([PLANE], {"transform": Affine(0.1, 0, 10, 0, -0.1, 50)}, "outside Indonesia"),
        ([PLANE], {"transform": Affine(0.1, 0, -7, 0, -0.1, 108)}, "swapped"),
        ([PLANE * 100] * 3, {"dtype": "uint8"}, "digitise"),
    ],
)
def test_a_raster_that_is_no_map_is_refused(tmp_path, bands, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        import_map(geotiff(tmp_path / "ss.tif", *bands, **options), 2019)
    assert installed() == []


@pytest.mark.parametrize("kind", ["tif", "asc", "scipy", "h5netcdf"])
@pytest.mark.parametrize("share", [0.02, 0.3, 0.9])
def test_a_file_cut_short_is_refused(tmp_path, kind, share):
    path = tmp_path / "ss.map"
    if kind == "tif":
        geotiff(path, PLANE)
    elif kind == "asc":
        header = "ncols 26\nnrows 16\nxllcenter 106\nyllcenter -7.5\ncellsize 0.1"
        np.savetxt(path, PLANE, "%.3f", header=header, comments="")
    else:
        _dataset().to_netcdf(path, engine=kind)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InvalidInputError, match=r"ss\.map"):
        import_map(path, 2019)
    assert installed() == []


def test_a_grid_past_the_limit_is_refused_before_it_is_read(tmp_path):
    header = "ncols 20000\nnrows 20000\nxllcorner 100\nyllcorner -10\ncellsize 0.001\n1 1\n"
    (tmp_path / "ss.asc").write_text(header)
    with pytest.raises(InvalidInputError):
        import_map(tmp_path / "ss.asc", 2019)
    size = {"width": 20_000, "height": 20_000, "count": 1, "dtype": "float32"}
    transform = Affine(0.001, 0, 100, 0, -0.001, 10)
    rasterio.open(tmp_path / "ss.tif", "w", **size, transform=transform, sparse_ok=True).close()
    with pytest.raises(LimitExceededError, match="16,000,000"):
        import_map(tmp_path / "ss.tif", 2019)

"""A map file cannot make the import read anything but itself and a few sidecars.

Whatever these files point at is a file of the test's own, which would be read without the guard.
"""

import h5py
import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr
from PIL import Image, TiffImagePlugin

from hazard.errors import UnreadableFileError
from hazard.io.vectors import read_vectors
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import (
    LATS,
    LONS,
    PLANE,
    assert_is_the_plane,
    geotiff,
    installed,
    qualities,
    vectors,
)

pytestmark = pytest.mark.usefixtures("home")
WKT = (
    'GEOGCS["a",DATUM["b",SPHEROID["c",6378137,298]{}],PRIMEM["Greenwich",0],'
    'UNIT["Degree",0.0174532925199433]]'
)


def netcdf(path, **variables):
    coordinates = {"lat": LATS, "lon": LONS}
    xr.Dataset({"ss": (("lat", "lon"), PLANE), **variables}, coordinates).to_netcdf(
        path, engine="h5netcdf"
    )
    return path


def ascii_grid(path):
    with path.open("w") as file:
        file.write("ncols 26\nnrows 16\nxllcenter 106\nyllcenter -7.5\ncellsize 0.1\n")
        np.savetxt(file, PLANE, "%.6f")
    return path


def stored_outside(group, folder):
    PLANE.tofile(folder / "other.bin")
    storage = [(str(folder / "other.bin"), 0, PLANE.nbytes)]
    group.create_dataset("ss", PLANE.shape, PLANE.dtype, external=storage)


def virtual(group, folder):
    layout = h5py.VirtualLayout(PLANE.shape, PLANE.dtype)
    layout[:] = h5py.VirtualSource(netcdf(folder / "other.nc"), "ss", PLANE.shape)
    group.create_virtual_dataset("ss", layout)


def linked(group, folder):
    group["ss"] = h5py.ExternalLink(str(netcdf(folder / "other.nc")), "ss")


@pytest.mark.parametrize("point_elsewhere", [stored_outside, virtual, linked])
@pytest.mark.parametrize("is_hidden", [False, True], ids=["at the top", "behind a soft link"])
def test_hdf5_data_in_another_file_is_refused(point_elsewhere, is_hidden, tmp_path):
    with h5py.File(path := netcdf(tmp_path / "ss.nc"), "r+") as file:
        del file["ss"]
        point_elsewhere(file.create_group("a/b") if is_hidden else file, tmp_path)
        if is_hidden:
            file["ss"] = h5py.SoftLink("/a/b/ss")
    with h5py.File(path) as unguarded:
        assert (unguarded["ss"][:] == PLANE).all()
    with pytest.raises(UnreadableFileError, match="data in another file"):
        import_map(path, 2019, force=True)
    assert not installed()


@pytest.mark.parametrize("key", ["crs_wkt", "spatial_ref", "geographic_crs_name"])
@pytest.mark.parametrize("form", ["+proj=longlat +nadgrids={}", '{{"type": "BoundCRS", "": "{}"}}'])
def test_a_netcdf_crs_that_names_a_file_is_refused(key, form, tmp_path):
    about = {"grid_mapping_name": "latitude_longitude", key: form.format(tmp_path / "other.gsb")}
    with pytest.raises(UnreadableFileError, match="refers to another file"):
        import_map(netcdf(tmp_path / "ss.nc", crs=((), 0, about)), 2019)


@pytest.mark.parametrize("name", ["ss.tif", "ss.shp", "ss.asc"])
def test_a_mask_beside_a_grid_is_not_opened(name, tmp_path):
    path = ascii_grid(tmp_path / name) if name == "ss.asc" else geotiff(tmp_path / name, PLANE)
    other = geotiff(tmp_path / "other.tif", np.zeros_like(PLANE), dtype="uint8")
    (tmp_path / f"{name}.msk").write_text(
        '<VRTDataset rasterXSize="26" rasterYSize="16">'
        '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
        f'<VRTRasterBand dataType="Byte" band="1"><SimpleSource><SourceFilename>{other}'
        "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    with rasterio.open(path) as unguarded:
        assert unguarded.read(1, masked=True).mask.all()
    assert any(f"{name}.msk" in note for note in import_map(path, 2019).notes)
    assert_is_the_plane()


def test_gdal_sees_only_the_listed_sidecars(tmp_path, monkeypatch):
    path, seen, really_open = geotiff(tmp_path / "ss.shp", PLANE), [], rasterio.open
    for name in ("ss.shp.ovr", "ss.aux", "ss.shp.aux", "ss.tab", "ss.xml", "ss.dbf", "ss.TFW"):
        (tmp_path / name).write_text("")

    def spy(file, *arguments, **options):
        seen.append(sorted(each.name for each in file.parent.iterdir()))
        return really_open(file, *arguments, **options)

    monkeypatch.setattr(rasterio, "open", spy)
    import_map(path, 2019)
    assert seen[0] == ["grid.tfw", "grid.tif"]


def test_a_world_file_places_a_tiff_and_an_aux_file_gives_its_scale_and_nodata(tmp_path):
    stored = (PLANE * 1e6).round().astype(np.int32)
    stored[0, 0] = 123_456
    Image.fromarray(stored).save(path := tmp_path / "peta.tiff")
    (tmp_path / "peta.tfw").write_text("0.1\n0\n0\n-0.1\n106\n-6\n")
    (tmp_path / "peta.tiff.aux.xml").write_text(
        f'<PAMDataset><SRS>{WKT.format("")}</SRS><Metadata domain="OVERVIEWS">'
        f'<MDI key="OVERVIEW_FILE">{geotiff(tmp_path / "other.tif", PLANE)}</MDI></Metadata>'
        '<PAMRasterBand band="1"><Description>Ss</Description><NoDataValue>123456</NoDataValue>'
        "<Scale>1e-6</Scale></PAMRasterBand></PAMDataset>"
    )
    import_map(path, 2019)
    assert_is_the_plane(west=106.2)
    assert qualities("ss", 106.01, -6.01) == {"estimated"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_an_ascii_grid_and_its_crs_are_read_and_checked_in_any_encoding(encoding, tmp_path):
    path = ascii_grid(tmp_path / "ss.asc")
    path.write_text(path.read_text(), encoding, newline="\r\n")
    (tmp_path / "ss.prj").write_text(WKT.format(""), encoding)
    import_map(path, 2019)
    assert_is_the_plane()
    (tmp_path / "ss.prj").write_text(WKT.format(',EXTENSION["PROJ4_GRIDS","a.gsb"]'), encoding)
    with pytest.raises(UnreadableFileError, match="refers to another file"):
        import_map(path, 2019)


def test_a_tiff_that_names_its_overviews_is_refused(tmp_path):
    with rasterio.open(path := geotiff(tmp_path / "ss.tif", PLANE), "r+") as raster:
        raster.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=geotiff(tmp_path / "other.tif", PLANE))
    with pytest.raises(UnreadableFileError, match="data in another file"):
        import_map(path, 2019)


@pytest.mark.parametrize("keyword", ["PROJ4_GRIDS", "PROJ4_\nGRIDS"])
@pytest.mark.parametrize("name", ["ss.prj", "ss.asc.aux.xml"])
def test_a_sidecars_crs_that_names_a_file_is_refused(name, keyword, tmp_path):
    wkt = WKT.format(f',EXTENSION["{keyword}","{tmp_path / "other.gsb"}"]')
    as_xml = f"<PAMDataset><SRS>{wkt.replace('_', '&#95;')}</SRS></PAMDataset>"
    (tmp_path / name).write_text(wkt if name == "ss.prj" else as_xml)
    with pytest.raises(UnreadableFileError, match="refers to another file"):
        import_map(ascii_grid(tmp_path / "ss.asc"), 2019)


def test_a_tiffs_own_crs_that_names_a_file_is_refused(tmp_path):
    wkt = (
        f'ESRI PE String = PROJCS["x",{WKT.format("")},PROJECTION["Mercator"],UNIT["Meter",1],'
        f'EXTENSION["PROJ4","+proj=merc +ellps=WGS84 +nadgrids={tmp_path / "other.gsb"}"]]|'
    )
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    tags.tagtype |= {33550: 12, 33922: 12, 34735: 3}
    tags[33550], tags[33922] = (1e3, 1e3, 0.0), (0.0, 0.0, 0.0, 11.8e6, -7e5, 0.0)
    tags[34735] = (1, 1, 0, 2, 1024, 0, 1, 32767, 3073, 34737, len(wkt), 0)
    tags[34737] = wkt
    Image.fromarray(PLANE.astype(np.float32)).save(path := tmp_path / "ss.tif", tiffinfo=tags)
    with pytest.raises(UnreadableFileError, match="refers to another file"):
        import_map(path, 2019)


def test_a_scale_that_no_group_lists_is_refused(tmp_path):
    path, other = tmp_path / "ss.nc", tmp_path / "other.bin"
    other.write_bytes(LATS.tobytes())
    grid = xr.Dataset({"ss": (("lat", "lon"), PLANE)}, {"lat": LATS, "lon": LONS})
    grid.to_netcdf(path, engine="h5netcdf")
    with h5py.File(path, "r+") as file:
        group = file.create_group("gone")
        group["itself"] = group  # which keeps it in the file
        scale = group.create_dataset("y", LATS.shape, "f8", external=[(other, 0, LATS.nbytes)])
        scale.make_scale("lat")
        file["ss"].dims[0].detach_scale(file["lat"])
        file["ss"].dims[0].attach_scale(scale)
        del file["gone"]
    with pytest.raises(UnreadableFileError, match="not valid NetCDF"):
        import_map(path, 2019)


def test_a_manifest_that_is_a_link_is_not_followed(tmp_path):
    with rasterio.open(geotiff(tmp_path / "other.tif", PLANE)) as other:
        profile = other.profile | {"count": 4}
    with rasterio.open(path := tmp_path / "ss.tif", "w", **profile) as raster:
        raster.write(np.stack([PLANE, PLANE, PLANE, PLANE * 0]))
        raster.descriptions = ("value", "low", "high", "flags")
    (tmp_path / "manifest.json").symlink_to(tmp_path / "other.tif")
    with pytest.raises(UnreadableFileError, match="is a link"):
        import_map(path, 2019)


def test_a_sidecar_that_is_a_link_is_refused_unless_the_file_is_one_too(tmp_path):
    (tmp_path / "store").mkdir()
    vectors(tmp_path / "store/a.shp", [shapely.Point(106, -6)], name=["private"])
    for part in (tmp_path / "store").iterdir():
        (tmp_path / part.name).symlink_to(part)
    assert read_vectors(tmp_path / "a.shp")["name"][0] == "private"
    (tmp_path / "store/a.shp").replace(tmp_path / "a.shp")
    with pytest.raises(UnreadableFileError, match="is a link"):
        read_vectors(tmp_path / "a.shp")

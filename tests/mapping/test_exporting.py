import json

import numpy as np
import pytest
import rasterio
import shapely
import xarray as xr

import hazard
import hazard_data
from hazard.atlas.store import remove_pack
from hazard.errors import InvalidInputError
from hazard.mapping.exporting import export_map
from hazard.mapping.importing import polygons
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import (
    PLANE,
    assert_is_the_plane,
    geotiff,
    plane,
    qualities,
    sample,
    sites,
    vectors,
)

pytestmark = pytest.mark.usefixtures("home")
PALU = (-0.9, 119.87)


def test_gdal_finds_the_values_in_place_and_the_estimates_marked(tmp_path):
    import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019)
    assert export_map(tmp_path / "out.tif", layer="ss") == {"ss": "estimated"}
    export_map(tmp_path / "out.nc", layer="ss")
    with rasterio.open(tmp_path / "out.tif") as raster:
        assert raster.descriptions[:4] == ("ss", "ss_low", "ss_high", "ss_quality")
        assert "ESTIMATE" in raster.tags()["warning"]
        meanings = raster.tags(4)["flag_meanings"].split()
        own, bundled = raster.sample([(107.02, -6.98), (110.4, -7.8)])
    assert own[0] == pytest.approx(plane(107, -7))
    assert [meanings[int(bands[3])] for bands in (own, bundled)] == ["imported", "estimated"]
    with xr.open_dataset(tmp_path / "out.nc") as dataset:
        xr.testing.assert_equal(dataset.ss, hazard.open_map().ss)
        assert dataset.ss.quality == "estimated"


@pytest.mark.parametrize("edition", ["2019", "2012"])
@pytest.mark.parametrize("suffix", ["tif", "nc"])
def test_an_export_comes_back_no_better_than_it_left(tmp_path, edition, suffix):
    lon, lat = sites(2000, 95, -11, 141, 6)
    before = sample("ss", lon, lat, edition)
    notices = hazard.lookup(*PALU).notices
    export_map(tmp_path / f"out.{suffix}", edition, layer="ss")
    import_map(tmp_path / f"out.{suffix}", edition)
    after = sample("ss", lon, lat, edition)
    assert set(after.pack) == {0}
    for band in ("value", "low", "high", "quality"):
        np.testing.assert_allclose(getattr(after, band), getattr(before, band), atol=1e-6)
    assert hazard.lookup(*PALU).notices == notices


def test_of_a_mixed_export_only_the_real_values_come_back(tmp_path):
    import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019)
    export_map(tmp_path / "out.tif", layer="ss")
    remove_pack("2019-ss")
    with pytest.raises(InvalidInputError, match="for the 2019 edition"):
        import_map(tmp_path / "out.tif", 2012)
    import_map(tmp_path / "out.tif", 2019)
    assert_is_the_plane()
    assert qualities("ss", 110.4, -7.8) == {"estimated"}


def test_an_estimate_stays_one_by_every_other_way_back(tmp_path, monkeypatch):
    monkeypatch.setattr(polygons, "_MOST_NODES", 30_000)
    export_map(tmp_path / "lines.geojson", layer="s1")
    export_map(tmp_path / "all.nc", layer="ss")
    with xr.open_dataset(tmp_path / "all.nc") as dataset:
        dataset.ss.sel(lon=slice(106, 108)).to_netcdf(tmp_path / "alone.nc")
    hazard.open_map().sel(lon=slice(106, 107)).to_netcdf(tmp_path / "dataset.nc")
    rows = "".join(f"{lon},{lat},0.8,estimated\n" for lon in (106, 107) for lat in (-6, -7))
    (tmp_path / "results.csv").write_text(f"lon,lat,ss,quality\n{rows}")
    bundled = hazard_data.PACKS / "sni2019" / "ss.tif"
    for file in ("lines.geojson", "alone.nc", "dataset.nc", "results.csv", bundled):
        pack = import_map(tmp_path / file, 2019).pack
        assert {entry.quality for entry in pack.entries.values()} == {"estimated"}, file
    assert hazard.lookup(-6.5, 106.8).is_estimate


def test_contours_lie_on_their_levels(tmp_path):
    import_map(geotiff(tmp_path / "ss.tif", PLANE), 2019)
    export_map(tmp_path / "out.geojson", layer="ss")
    features = json.loads((tmp_path / "out.geojson").read_bytes())["features"]
    own = [feature for feature in features if feature["properties"]["quality"] == "imported"]
    assert {0.8, 0.9, 1.0, 1.2} <= {feature["properties"]["level"] for feature in own}
    for feature in own:
        lon, lat = np.concatenate(feature["geometry"]["coordinates"]).T
        assert plane(lon, lat) == pytest.approx(feature["properties"]["level"], abs=1e-3)


@pytest.mark.parametrize("suffix", ["geojson", "tif"])
def test_zones_go_out_and_come_back(tmp_path, suffix):
    areas = [shapely.box(106, -7.5, 107, -6), shapely.box(107, -7.5, 108, -6)]
    import_map(vectors(tmp_path / "mine.geojson", areas, zone=[2, 5]), 2002)
    export_map(tmp_path / f"out.{suffix}", 2002)
    remove_pack("2002-mine")
    import_map(tmp_path / f"out.{suffix}", 2002)
    assert sample("zone", [106.83, 107.5], [-6.2, -7], "2002").value.tolist() == [2, 5]
    assert qualities("zone", 107.5, -7, "2002") == {"imported"}


@pytest.mark.parametrize(
    ("file", "layer", "cause"),
    [("out.png", None, ".tif, .nc"), ("out.tif", "tl", "has tl"), ("no/out.tif", None, "folder")],
)
def test_a_refused_export_writes_nothing(tmp_path, file, layer, cause):
    with pytest.raises(InvalidInputError, match=cause):
        export_map(tmp_path / file, layer=layer)
    assert list(tmp_path.iterdir()) == []

"""Maps of SDS, SD1, the design category and their change, as pictures and as files."""

import io
import json

import numpy as np
import pypdfium2
import pytest
import rasterio
import xarray as xr
from PIL import Image

import hazard
from hazard.atlas.atlas import installed_atlas
from hazard.sites.design_layers import SiteConditions, sample_design
from hazard_maps.colours import UNDECIDED
from hazard_maps.hazard_map import hazard_map
from hazard_maps.map_figure import draw_map
from hazard_maps.tiles import legend, tile_png

JAVA = (6, 51, 33)


def pixels(layer, conditions, count=25):
    """Seeded pixels of a tile that have a colour, with their positions."""
    png = tile_png(installed_atlas(), "2019", layer, *JAVA, conditions)
    image = np.asarray(Image.open(io.BytesIO(png)).convert("RGBA"))
    z, x, y = JAVA
    for row, column in np.random.default_rng(7).choice(np.argwhere(image[..., 3]), count):
        lon = (x + (column + 0.5) / 256) / 2**z * 360 - 180
        lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (y + (row + 0.5) / 256) / 2**z))))
        yield lat, lon, "#" + image[row, column, :3].tobytes().hex()


def bands_by_colour(layer):
    return {band["colour"]: band for band in legend(installed_atlas(), "2019", layer)["bands"]}


def holds(band, value):
    low, high = band["low"], band["high"]
    return (low is None or low <= value) and (high is None or value < high)


@pytest.mark.parametrize("conservative", [False, True])
@pytest.mark.parametrize(("site_class", "risk"), [("SB", "II"), ("SE", "IV"), (None, "II")])
@pytest.mark.parametrize("layer", ["sds", "sd1", "sdc"])
def test_a_click_agrees_with_the_colour_under_it(layer, site_class, risk, conservative):
    bands, asked = bands_by_colour(layer), {"site_class": site_class, "risk": risk}
    for lat, lon, colour in pixels(layer, SiteConditions.of(site_class, risk, conservative)):
        value = getattr(hazard.lookup(lat, lon, **asked, conservative=conservative).design, layer)
        assert bands[colour]["label"] == value if layer == "sdc" else holds(bands[colour], value)


def test_a_change_is_grey_exactly_where_the_two_ranges_overlap():
    """On rock Fa is constant, 0.9 in 2019 and 1.0 in 2012, so SDS follows Ss."""
    bands, seen = bands_by_colour("sds_change"), set()
    for lat, lon, colour in pixels("sds_change", SiteConditions.of("SB", "II"), count=60):
        new, old = (hazard.lookup(lat, lon, edition=year).hazard["ss"] for year in (2019, 2012))
        overlap = 0.9 * new.low < old.high and old.low < 0.9 * new.high
        assert (colour == UNDECIDED) == overlap
        assert overlap or holds(bands[colour], 100 * (0.9 * new.value / old.value - 1))
        seen.add(overlap)
    assert seen == {True, False}


def test_the_range_of_sds_holds_that_of_every_ss_in_the_maps_range():
    """On soft soil SDS dips as Ss rises, so its range is not that of the two ends."""
    rng = np.random.default_rng(3)
    lat, lon = rng.uniform(-4, 0, 40), rng.uniform(99, 103, 40)
    found = sample_design(installed_atlas(), "2019", "sds", lat, lon, SiteConditions.of("SE", "II"))
    mapped = hazard.evaluate(lat, lon)
    for i in np.flatnonzero(~np.isnan(found.value)):
        ss = np.linspace(mapped["ss_low"][i], mapped["ss_high"][i], 2000)
        sds = hazard.evaluate(ss=ss, s1=0.3, site_class="SE")["sds"]
        assert (found.low[i], found.high[i]) == pytest.approx((sds.min(), sds.max()), abs=1e-3)


def test_the_legend_names_the_soil_and_marks_the_estimate():
    key = legend(installed_atlas(), "2019", "sdc", "id", SiteConditions.of("SD", "IV"))
    assert key["title"] == "Kategori desain seismik, kelas situs SD, kategori risiko IV"
    assert (key["is_estimate"], key["note"][:9]) == (True, "PERKIRAAN")
    assert legend(installed_atlas(), "2019", "sd1_change")["is_estimate"]
    assert not legend(installed_atlas(), "2012", "sds")["is_estimate"]
    special = legend(installed_atlas(), "2019", "sds", "en", SiteConditions.of("SF", "II"))
    assert not special["available"]
    assert "site-specific" in special["note"]


def test_a_geotiff_is_cloud_optimised_and_says_what_it_assumes(tmp_path):
    path = tmp_path / "sds.tif"
    assert hazard.export_map(path, layer="sds", site_class="SD") == {"sds": "estimated"}
    with rasterio.open(path) as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        assert raster.overviews(1)
        assert raster.descriptions[:4] == ("sds", "sds_low", "sds_high", "sds_quality")
        assert raster.tags(1)["site_class"] == "SD"
        assert "ESTIMATE" in raster.tags()["warning"]
        jakarta, malaysia = raster.sample([(106.8, -6.2), (102.0, 4.0)], 1)
    assert jakarta[0] == pytest.approx(hazard.lookup(-6.2, 106.8, site_class="SD").design.sds)
    assert np.isnan(malaysia[0])


def test_a_category_goes_to_netcdf_and_contours_lie_on_their_level(tmp_path):
    hazard.export_map(tmp_path / "sdc.nc", 2012, layer="sdc", site_class="SC", risk="IV")
    with xr.open_dataset(tmp_path / "sdc.nc") as dataset:
        code = int(dataset["sdc"].sel(lat=-3.0, lon=104.75))
    site = hazard.lookup(-3.0, 104.75, edition=2012, site_class="SC", risk="IV")
    assert "ABCDEF"[code] == site.design.sdc

    hazard.export_map(tmp_path / "sd1.geojson", layer="sd1", site_class="SD")
    for feature in json.loads((tmp_path / "sd1.geojson").read_text())["features"]:
        lon, lat = np.concatenate(feature["geometry"]["coordinates"]).T
        found = hazard.evaluate(lat, lon, site_class="SD")["sd1"]
        assert np.nanmedian(found) == pytest.approx(feature["properties"]["level"], rel=0.01)


def test_a_picture_has_its_title_mark_scale_and_source(tmp_path):
    path = tmp_path / "bali.pdf"
    draw_map(path, layer="sds", site_class="SD", province="Prov. Bali", language="id")
    words = pypdfium2.PdfDocument(path)[0].get_textpage().get_text_range()
    for part in ("SDS, kelas situs SD", "SNI 1726:2019", "Bali", "PERKIRAAN", "0,5–0,6", "Sumber"):
        assert part in words


def test_the_notebook_map_takes_a_design_layer():
    page = hazard_map(2012, "sdc", site_class="SE", risk="IV").get_root().render()
    assert "site class SE, risk category IV" in page


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("a.png --layer sds,sd1", "one layer"),
        ("a.png --province Atlantis", "not a province"),
        ("a.tif --province Bali", "--province is for a picture"),
        ("a.tif --site-class SD", "need a design layer"),
        ("a.tif --layer sds --site-class SF", "site-specific"),
        ("a.png --layer sds --edition 2002", 'no layer "sds"'),
        ("a.tif --layer sds_change --edition 2012", 'no layer "sds_change"'),
        ("a.geojson --layer sdc", "no contour lines"),
        ("a.jpg", ".png"),
    ],
)
def test_an_export_that_would_mislead_is_refused(cli, tmp_path, arguments, cause):
    name, *options = arguments.split()
    run = cli("maps", "export", "-o", tmp_path / name, *options)
    assert (run.code, list(tmp_path.iterdir())) == (2, [])
    assert cause in run.err

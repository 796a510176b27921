import numpy as np
import pytest
import shapely
from shapely import box

import hazard
from hazard.errors import InvalidInputError
from hazard.mapping.importing.importer import import_map
from tests.mapping.importing.fields import LONS, PLANE, geotiff, installed, sample, vectors

pytestmark = pytest.mark.usefixtures("home")
WEST, EAST = box(106, -7.5, 107, -6), box(107, -7.5, 108.5, -6)


def zones_at(*lons):
    return sample("zone", lons, [-7] * len(lons), "2002").value.tolist()


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("a.geojson", {"zone": [4, 3]}),
        ("a.shp", {"id": [1, 2], "WILAYAH": [4.0, 3.0], "to_crs": 32748}),
        ("a.gpkg", {"nama": ["Wilayah Gempa 4", "Wilayah 3 : 0,15 g"]}),
        ("a.kml", {"Name": ["Zona IV", "Zone 3 (0.15 g)"]}),
    ],
)
def test_zone_polygons_reach_a_lookup(tmp_path, file, options):
    imported = import_map(vectors(tmp_path / file, [WEST, EAST], **options), 2002)
    assert imported.notes == ()
    assert zones_at(106.99, 107.01) == [4, 3]
    result = hazard.lookup(-6.9, 107.6, edition=2002, site_class="SD")
    assert (result.hazard["zone"].quality, result.design.am) == ("imported", 0.55)


@pytest.mark.parametrize("wrong", [0, 7, 2.5, -1])
def test_zones_outside_1_to_6_are_refused_even_by_force(tmp_path, wrong):
    path = vectors(tmp_path / "a.geojson", [WEST, EAST], zone=[3, wrong])
    with pytest.raises(InvalidInputError, match=f"zone {wrong}, and the zones are 1 to 6"):
        import_map(path, 2002, force=True)


def test_an_overlap_is_refused_unless_forced(tmp_path):
    path = vectors(tmp_path / "a.geojson", [box(106, -7.5, 107.5, -6), EAST], zone=[4, 3])
    with pytest.raises(InvalidInputError, match=r"Zones 3 and 4 overlap over 9,27\d km².*107\.25"):
        import_map(path, 2002)
    assert installed() == []
    import_map(path, 2002, force=True)
    assert zones_at(107.2, 107.6) == [4, 3]


def test_a_sliver_of_overlap_is_only_noted(tmp_path):
    path = vectors(tmp_path / "a.geojson", [box(106, -7.5, 107.005, -6), EAST], zone=[4, 3])
    [note] = import_map(path, 2002).notes
    assert "overlap" in note


@pytest.mark.parametrize(
    "west", [box(106, -7.5, 106.6, -6), WEST.difference(box(106.6, -7.2, 106.9, -6.8))]
)
def test_a_gap_is_reported_and_stays_without_a_zone(tmp_path, west):
    [note] = import_map(vectors(tmp_path / "a.geojson", [west, EAST], zone=[4, 3]), 2002).notes
    assert "gaps" in note
    assert np.isnan(zones_at(106.8)).all()


def test_an_outline_that_crosses_itself_is_mended(tmp_path):
    bow_tie = shapely.Polygon([(106, -7.5), (108, -6.5), (108, -7.5), (106, -6.5)])
    import_map(vectors(tmp_path / "a.geojson", [bow_tie], zone=[5]), 2002)
    assert zones_at(106.2, 107.8) == [5, 5]


def test_lines_are_no_zones(tmp_path):
    with pytest.raises(InvalidInputError, match="must be polygons"):
        import_map(vectors(tmp_path / "a.geojson", [WEST.boundary], zone=[5]), 2002)


def test_a_raster_of_zones_changes_at_the_pixel_edge(tmp_path):
    import_map(geotiff(tmp_path / "a.tif", PLANE * 0 + np.where(LONS > 107.05, 3, 5)), 2002)
    assert zones_at(107.04, 107.06) == [5, 3]

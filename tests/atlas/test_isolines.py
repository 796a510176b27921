import numpy as np
import pytest
import shapely

import hazard
from hazard.atlas.atlas import installed_atlas
from hazard.atlas.grid import Grid
from hazard.atlas.isolines import contours_geojson
from hazard.atlas.layer import GridLayer, NodeFlag, Quality, Zone, ZoneLayer
from tests.sites.synthetic import atlas_of, flat

BORNEO = Grid(west=112.0, north=0.0, lon_step=0.05, lat_step=0.05, columns=61, rows=61)
LON, LAT = np.meshgrid(BORNEO.lons, BORNEO.lats)
RADIUS = np.hypot(LON - 113.5, LAT + 1.5)


def lines(atlas, layer, edition="2019"):
    found = {}
    for feature in contours_geojson(atlas, edition, layer)["features"]:
        key = feature["properties"]["level"], feature["properties"]["quality"]
        found[key] = shapely.geometry.shape(feature["geometry"])
    return found


def test_a_cone_gives_circles_and_its_plateau_a_rim(tmp_path):
    cone = GridLayer(BORNEO, np.clip(0.7 - 0.2 * RADIUS, 0.42, 0.6), Quality.IMPORTED)
    found = lines(atlas_of(tmp_path, "2019", {"s1": cone}), "s1")
    assert set(found) == {(0.5, "imported"), (0.6, "imported")}
    for level, radius, within in ((0.5, 1.0, 0.002), (0.6, 0.5, 0.015)):
        [ring] = found[level, "imported"].geoms
        assert ring.is_closed
        radii = np.hypot(*(shapely.get_coordinates(ring) - (113.5, -1.5)).T)
        assert radii == pytest.approx(radius, abs=within)


def test_lines_change_quality_and_stop_under_a_map_that_governs(tmp_path):
    flags = np.where(LAT < -2, NodeFlag.EXTRAPOLATED.value, 0)
    slope = GridLayer(BORNEO, 0.5 + 0.01 * (LON - 113.52), Quality.ESTIMATED, flags=flags)
    own = flat(1.1, quality=Quality.OFFICIAL, grid=Grid(112.0, 0.0, 1.0, 1.0, 4, 2))
    found = lines(atlas_of(tmp_path, "2019", {"ss": own}, {"ss": slope}), "ss")
    assert found[0.5, "estimated"].bounds == pytest.approx((113.52, -2, 113.52, -1), abs=0.051)
    assert found[0.5, "extrapolated"].bounds == pytest.approx((113.52, -3, 113.52, -2), abs=0.051)


@pytest.mark.parametrize("edition", ["2019", "2012"])
def test_lookup_gives_the_level_along_the_bundled_lines(edition):
    for (level, _), line in lines(installed_atlas(), "ss", edition).items():
        lon, lat = shapely.get_coordinates(line).T
        values = hazard.evaluate(lat, lon, edition=edition)["ss"]
        assert np.nanmedian(np.abs(values / level - 1)) < (0.015 if level == 1.5 else 0.005)
        assert np.isnan(values).mean() < 0.25  # only the ends of lines reach past the cover


def test_the_higher_zone_keeps_an_overlap(tmp_path):
    zones = (Zone(2, shapely.box(110, -2, 113, 0)), Zone(5, shapely.box(112, -2, 114, 0)))
    atlas = atlas_of(tmp_path, "2002", {"zone": ZoneLayer(zones, Quality.IMPORTED)})
    found = lines(atlas, "zone", "2002")
    assert found[2, "imported"].bounds == (110, -2, 112, 0)
    assert found[5, "imported"].bounds == (112, -2, 114, 0)


def test_a_layer_of_another_edition_is_refused():
    with pytest.raises(hazard.InvalidInputError, match="Use ss, s1, pga, tl, uncertainty"):
        contours_geojson(installed_atlas(), "2019", "crs")

import numpy as np
import pytest
import shapely

import hazard
from hazard.atlas.grid import Grid
from hazard.atlas.layer import NodeFlag, Quality, Zone, ZoneLayer
from tests.sites.synthetic import PALEMBANG, atlas_of, codes, flat


def test_a_stored_0_6_comes_back_as_0_6(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(1.5), "s1": flat(0.6)})
    site = hazard.lookup(*PALEMBANG, atlas=atlas)
    assert site.hazard["s1"].value == site.design.s1 == 0.6
    assert "isolation_needs_study" in codes(site)


def test_a_range_across_categories_gets_a_notice_and_conservative_takes_the_worst(tmp_path):
    layers = {"ss": flat(0.3, 0.2, 0.6), "s1": flat(0.05, 0.04, 0.06)}
    asked = {"site_class": "SC", "atlas": atlas_of(tmp_path, "2019", layers)}
    central = hazard.lookup(*PALEMBANG, **asked)
    assert (central.design.sdc_low, central.design.sdc, central.design.sdc_high) == ("B", "B", "D")
    assert any("B to D" in notice.message for notice in central.notices)
    worst = hazard.lookup(*PALEMBANG, conservative=True, **asked)
    assert (worst.design.sdc, worst.design.sds) == ("D", pytest.approx(2 / 3 * 1.26 * 0.6))
    assert worst.hazard == central.hazard
    assert "conservative" in codes(worst) - codes(central)


def test_conservative_finds_a_worst_case_inside_the_range(tmp_path):
    atlas = atlas_of(tmp_path, "2012", {"ss": flat(0.8, 0.75, 1.0), "s1": flat(0.3)})
    site = hazard.lookup(*PALEMBANG, edition=2012, site_class="SE", conservative=True, atlas=atlas)
    assert (site.design.ss, site.design.sms) == pytest.approx((0.875, 1.05 * 0.875))


@pytest.mark.parametrize(
    ("flag", "code", "quality"),
    [
        (NodeFlag.EXTRAPOLATED, "extrapolated", "extrapolated"),
        (NodeFlag.UNREAD, "map_unread_here", "estimated"),
        (NodeFlag.BELOW_EARLIER_MAP, "below_2012_map", "estimated"),
        (NodeFlag.DOUBTFUL_POINT, "doubtful_point", "estimated"),
    ],
)
def test_flags_on_the_map_become_notices(tmp_path, flag, code, quality):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(1.0, flags=flag), "s1": flat(0.4)})
    site = hazard.lookup(*PALEMBANG, atlas=atlas)
    assert {code, "estimated"} <= codes(site)
    assert site.quality == quality
    assert site.is_estimate


def test_own_values_win_and_an_estimated_pga_is_still_marked(tmp_path):
    layers = {name: flat(0.5, 0.4, 0.6, NodeFlag.EXTRAPOLATED) for name in ("ss", "s1", "pga")}
    atlas = atlas_of(tmp_path, "2019", layers)
    site = hazard.lookup(*PALEMBANG, ss=0.3, s1=0.25, site_class="SD", atlas=atlas)
    assert site.hazard["ss"].to_dict() == {"value": 0.3, "low": 0.3, "high": 0.3, "quality": "user"}
    assert codes(site) == {"estimated_pga", "tl_unknown"}
    assert not site.is_estimate
    assert hazard.lookup(*PALEMBANG, ss=0.3, atlas=atlas).is_estimate


def test_a_pack_wins_layer_by_layer_where_it_has_data(tmp_path):
    around_palembang = Grid(104.0, -2.0, 1.0, 1.0, 3, 3)
    own = {"ss": flat(0.9, quality=Quality.OFFICIAL, grid=around_palembang)}
    atlas = atlas_of(tmp_path, "2019", own, {"ss": flat(0.5, 0.4, 0.7), "s1": flat(0.2)})
    inside, outside = hazard.evaluate([-2.99, -6.2], [104.76, 106.8], atlas=atlas)
    assert (inside.hazard["ss"].high, inside.hazard["ss"].quality) == (0.9, "official")
    assert (outside.hazard["ss"].high, outside.hazard["ss"].quality) == (0.7, "estimated")
    assert inside.quality == "estimated"
    maps = inside.to_dict()["source"]["maps"]
    assert [(m["name"], m["layers"]) for m in maps] == [("pack 0", ["ss"]), ("pack 1", ["s1"])]


def test_a_hole_in_the_map_is_no_data_not_zero(tmp_path):
    atlas = atlas_of(tmp_path, "2019", {"ss": flat(np.nan), "s1": flat(0.2)})
    site = hazard.lookup(*PALEMBANG, atlas=atlas)
    assert (site.status, site.hazard["ss"], site.design) == ("no_data", None, None)


@pytest.mark.parametrize("order", [1, -1])
def test_the_higher_zone_governs_on_a_border(tmp_path, order):
    zones = (
        Zone(4, shapely.box(103, -4, 104, -2), source="west paper"),
        Zone(2, shapely.box(104, -4, 105, -2), source="east paper"),
    )
    atlas = atlas_of(tmp_path, "2002", {"zone": ZoneLayer(zones[::order], Quality.IMPORTED)})
    sites = hazard.evaluate(-3, [103.5, 104, 104.5, 102.9], edition=2002, atlas=atlas)
    np.testing.assert_array_equal(sites["zone"], [4, 4, 2, np.nan])
    assert sites["status"][-1] == "no_zone_map"
    assert sites.site(1).hazard["zone"].source.source == "west paper"

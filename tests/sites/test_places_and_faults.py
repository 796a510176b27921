from dataclasses import replace

import numpy as np
import pytest
import shapely

import hazard
from hazard.atlas.atlas import Atlas
from hazard.atlas.layer import GridLayer, NodeFlag, Quality, Zone, ZoneLayer
from hazard.atlas.pack import Provenance, write_pack
from hazard.atlas.segments import Segments
from tests.sites.synthetic import (
    COUNTRY,
    GEOD,
    PALEMBANG,
    atlas_of,
    codes,
    fault,
    flat,
    with_faults,
)

LAT, LON = PALEMBANG


@pytest.mark.parametrize(
    ("km", "magnitude", "slip_rate", "near"),
    [
        (14.9, 7.0, 1.0, True),
        (15.1, 8.5, 30.0, False),
        (9.9, 6.0, 5.0, True),
        (10.1, 6.9, 5.0, False),
        (1.0, 5.9, 5.0, False),
        (1.0, 7.5, 0.9, False),
        (14.9, None, None, True),
        (14.9, None, 2.0, True),
        (9.9, 6.5, None, True),
    ],
)
def test_clause_6_1_1(tmp_path, km, magnitude, slip_rate, near):
    site = hazard.lookup(*PALEMBANG, atlas=with_faults(tmp_path, fault(km, magnitude, slip_rate)))
    assert site.faults.nearest.distance_km == pytest.approx(km, abs=0.011)
    assert (site.faults.near_fault, "near_fault" in codes(site)) == (near, near)


def test_a_slow_fault_does_not_hide_one_that_counts(tmp_path):
    atlas = with_faults(tmp_path, fault(1, 6.5, 0.1, "Slow"), fault(-12, 7.2, 8, "Fast"))
    site = hazard.lookup(*PALEMBANG, atlas=atlas)
    assert (site.faults.nearest.name, site.faults.governing.name) == ("Slow", "Fast")
    assert any("Fast is 12.0 km away" in notice.message for notice in site.notices)


def test_not_checked_is_never_given_as_not_near(tmp_path):
    atlas = with_faults(tmp_path, fault(50))
    assert hazard.lookup(*PALEMBANG).faults is None
    assert hazard.lookup(ss=0.5, s1=0.3, atlas=atlas).faults is None
    palu = hazard.lookup(-0.9, 119.87, atlas=atlas)
    assert (palu.faults.near_fault, "beyond_fault_map" in codes(palu)) == (None, True)
    sites = hazard.evaluate([LAT, LAT + 0.4, -0.9, 35.7], [LON, LON, 119.87, 139.7], atlas=atlas)
    np.testing.assert_array_equal(sites["near_fault"], [0, 1, np.nan, np.nan])
    assert sites["nearest_fault"].tolist() == ["Test", "Test", "Test", ""]


@pytest.mark.parametrize(
    ("km", "quality", "rises"),
    [(3, Quality.ESTIMATED, True), (16, Quality.ESTIMATED, False), (3, Quality.DIGITISED, False)],
)
def test_only_an_estimate_near_a_fault_reaches_higher(tmp_path, km, quality, rises):
    layers = {name: flat(0.5, 0.4, 0.6, quality=quality) for name in ("ss", "s1")}
    atlas = with_faults(tmp_path, fault(km), maps=atlas_of(tmp_path, "2019", layers))
    site = hazard.lookup(*PALEMBANG, s1=0.3, atlas=atlas)
    ss = site.hazard["ss"]
    assert (ss.value, ss.low, ss.high > 0.6, site.hazard["s1"].high) == (0.5, 0.4, rises, 0.3)


@pytest.mark.slow
def test_the_index_finds_what_a_search_of_every_segment_finds():
    random = np.random.default_rng(0)
    starts = random.uniform((100, -8), (112, 0), (300, 2))
    ends = np.hstack([starts, starts + random.normal(0, 0.3, (300, 2))])
    lon, lat = random.uniform((95, -11), (120, 6), (3000, 2)).T
    indexed = Segments(ends)
    indexed.build_index()
    found, km = indexed.nearest(lat, lon)
    np.testing.assert_array_equal(found, Segments(ends).nearest(lat, lon)[0])

    points = (
        ends[:, :2] + np.linspace(0, 1, 101)[:, None, None] * (ends[:, 2:] - ends[:, :2])
    ).reshape(-1, 2)
    for site in range(10):
        here = np.full(len(points), lon[site]), np.full(len(points), lat[site])
        assert km[site] == pytest.approx(
            GEOD.inv(*here, *points.T)[2].min() / 1000, rel=0.005, abs=0.1
        )


def test_a_regency_gives_the_spread_over_its_villages(tmp_path):
    # Ss is the degrees south, and Kab. Agam lies between the equator and half a degree south.
    south = np.abs(COUNTRY.lats)[:, None] * np.ones(COUNTRY.shape)
    layers = {"ss": GridLayer(COUNTRY, south, Quality.IMPORTED), "s1": flat(0.04)}
    site = hazard.lookup("Kab. Agam", site_class="SB", atlas=atlas_of(tmp_path, "2019", layers))
    spread = site.regency
    assert 0 < spread.ss_min < 0.15 < site.hazard["ss"].value < 0.38 < spread.ss_max < 0.5
    assert (spread.s1_min, spread.s1_max, spread.sdc_min, spread.sdc_max) == (0.04, 0.04, "A", "B")
    assert "large_area" in codes(site)


@pytest.mark.parametrize(
    ("where", "code"),
    [
        ("Garut", "32.05"),
        ("Sukoharjo", "33.11"),
        ("Bandung", "32.73"),
        ("Kec. Lembang, Bandung Barat", None),
    ],
)
def test_a_bare_name_that_is_also_a_regency_gives_its_spread(where, code):
    spread = hazard.lookup(where).regency
    assert (spread and spread.code) == code


def test_a_site_names_its_nearest_village():
    monas = hazard.lookup(-6.1754, 106.8272).to_dict()["nearest_village"]
    assert (monas["district"], monas["regency"]) == ("Kec. Gambir", "Kota Jakarta Pusat")
    assert hazard.lookup(1.29, 103.85).nearest_village is None


def test_unknown_soil_has_fa_and_fpga_of_at_least_1_2():
    strong = {"ss": 1.5, "s1": 0.6, "pga": 0.6}
    unknown, soft = hazard.lookup(**strong).design, hazard.lookup(**strong, site_class="SE").design
    assert (unknown.fa, unknown.fpga, unknown.pgam) == (1.2, 1.2, 0.72)
    assert (soft.fa, soft.fpga) == (0.8, 1.1)


def test_evaluate_has_the_columns_of_a_batch():
    import polars as pl

    lat, lon = [LAT, -0.9, 6.2, 35.7], [LON, 119.87, 106.8, 139.7]
    table = hazard.evaluate_table(pl.DataFrame({"lat": lat, "lon": lon})).drop("lat", "lon")
    sites = hazard.evaluate(lat, lon)
    for name in table.columns:
        blank = "" if table[name].dtype == pl.String else np.nan
        expected = [blank if cell is None else cell for cell in table[name]]
        np.testing.assert_array_equal(sites[name], expected, err_msg=name)


def test_a_map_installed_by_force_says_so(tmp_path):
    about = Provenance("2019", "475 years", "test", "none", "made")
    layers = {name: flat(0.3, quality=Quality.IMPORTED) for name in ("ss", "s1")}
    atlas = Atlas([write_pack(tmp_path, replace(about, caution="other_return_period"), layers)])
    assert "other_return_period" in codes(hazard.lookup(*PALEMBANG, atlas=atlas))
    assert "other_return_period" not in codes(hazard.lookup(*PALEMBANG, ss=1, s1=0.4, atlas=atlas))


def test_a_zone_keeps_its_range_and_flags(tmp_path):
    flags = NodeFlag.POSSIBLE_PEAK | NodeFlag.EXTRAPOLATED
    zones = ZoneLayer(
        (Zone(3, shapely.box(104, -4, 105, -2), high=5, flags=flags),), Quality.DIGITISED
    )
    site = hazard.lookup(
        *PALEMBANG, edition=2002, atlas=atlas_of(tmp_path, "2002", {"zone": zones})
    )
    zone = site.hazard["zone"]
    assert (zone.low, zone.value, zone.high, zone.quality) == (3, 3, 5, Quality.EXTRAPOLATED)
    assert "possible_peak" in codes(site)


@pytest.mark.parametrize("typed", ["Jakarta", "DKI Jakarta"])
def test_jakarta_has_the_spread_of_its_267_villages(typed):
    spread, south = (hazard.lookup(name).regency for name in (typed, "Jakarta Selatan"))
    assert spread.villages == 267
    assert spread.ss_min < south.ss_min < south.ss_max <= spread.ss_max

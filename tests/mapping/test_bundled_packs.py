"""The packs that ship: they match their sources, and say what the published values say."""

import json

import numpy as np
import pytest
import shapely

import hazard
from hazard.atlas.grid import NATIONAL_GRID
from hazard.atlas.layer import NodeFlag, Quality
from hazard.atlas.samples import Method, sample_layers
from scripts.packs import bundled
from scripts.packs.band_validation import PUBLISHED_SITES
from scripts.packs.estimate.validation import left_out, window_around
from tests.mapping import shipped
from tests.mapping.shipped import SOURCES, sample

LAYERS_2012 = ["ss", "s1", "pga", "crs", "cr1"]
LAYERS_2019 = ["ss", "s1", "pga"]
STALE = "The pack does not match its sources: run python -m scripts.build_packs"


def bands(layer):
    return np.array([layer.value, layer.low, layer.high, layer.flags])


def assert_same_but_for_rounding(built, stored):
    """Another machine's last bit can tip a rounding or a threshold, at a very few nodes."""
    assert np.abs(built[0] - stored[0]).max() < 0.0011, STALE
    assert np.mean(np.abs(built - stored) > 1e-6) < 0.001, STALE


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYERS_2012)
def test_the_2012_pack_matches_its_sources(name):
    built, stored = bundled.layer_2012(SOURCES, name), shipped.layers("2012")[name]
    assert (built.grid, built.contours) == (stored.grid, stored.contours)
    assert_same_but_for_rounding(bands(built), bands(stored))


@pytest.mark.slow
def test_the_2019_pack_matches_its_sources_in_windows_on_land_and_at_sea():
    random, points = np.random.default_rng(0), shipped.official()
    lat = [*points.lat[::10], *points.lat[~points.trusted], *random.uniform(-11.5, 7.5, 60)]
    lon = [*points.lon[::10], *points.lon[~points.trusted], *random.uniform(94.5, 141.5, 60)]
    whole = {name: bands(layer) for name, layer in shipped.layers("2019").items()}
    built, stored = [], []
    for position in zip(lat, lon, strict=True):
        # A window's rim lacks the points just outside it, so only its inside is compared.
        window = window_around(*position, margin=3)
        row, column = (round(index) for index in NATIONAL_GRID.locate(window.north, window.west))
        for name, layer in shipped.estimate().layers(window).items():
            built.append(bands(bundled.rounded(layer))[:, 2:6, 2:6])
            stored.append(whole[name][:, row + 2 : row + 6, column + 2 : column + 6])

    assert_same_but_for_rounding(np.hstack(built), np.hstack(stored))
    built = points.as_geojson(left_out(shipped.estimate(), rows=range(0, 800, 100)))
    stored = shipped.pack("2019").read("official_points.geojson")
    for ours, theirs in zip(
        *(json.loads(each)["features"] for each in (built, stored)), strict=True
    ):
        if np.isnan(ours["properties"].get("ss_error", 0)):  # this point was not left out
            ours["properties"] |= {
                key: theirs["properties"][key] for key in ("ss_error", "s1_error")
            }
        assert ours == theirs, STALE


def test_the_2002_pack_matches_its_sources():
    stored = shipped.layers("2002")["zone"].zones
    for ours, theirs in zip(bundled.zones_2002(SOURCES).zones, stored, strict=True):
        assert (ours.name, ours.number, ours.source) == (theirs.name, theirs.number, theirs.source)
        assert shapely.equals_exact(ours.area, theirs.area, 2e-4), STALE


@pytest.mark.parametrize(
    ("edition", "names", "quality"),
    [("2012", LAYERS_2012, Quality.DIGITISED), ("2019", LAYERS_2019, Quality.ESTIMATED)],
)
def test_every_node_has_a_plausible_value_inside_its_range(edition, names, quality):
    assert list(shipped.layers(edition)) == names
    for layer in shipped.layers(edition).values():
        assert (layer.grid, layer.quality) == (NATIONAL_GRID, quality)
        assert np.all((layer.low > 0) & (layer.low <= layer.value) & (layer.value <= layer.high))
        assert layer.high.max() < 4.5
        assert len(layer.contours) > 10


@pytest.mark.parametrize("name", LAYERS_2012)
def test_2012_stays_inside_every_reading_and_widens_elsewhere(name):
    _, low, high, _ = bundled.read_intervals(SOURCES, name)
    layer, read = shipped.layers("2012")[name], np.isfinite(low)
    assert np.all((low <= layer.value) & (layer.value <= high) | ~read)

    width = layer.high - layer.low
    first_unread = read[:, :-1] & ~read[:, 1:]
    assert np.median((width[:, 1:] - width[:, :-1])[first_unread]) > 0


@pytest.mark.parametrize(("place", "tolerance"), [("Palembang", 0.04), ("Bengkulu", 0.12)])
def test_2012_agrees_with_published_values_under_town_symbols(place, tolerance):
    lat, lon, values = PUBLISHED_SITES[place]
    for name, published in values.items():
        value, low, high, flags = sample(shipped.layers("2012")[name], lat, lon)
        assert value == pytest.approx(published, rel=tolerance)
        assert low <= published <= high
        assert flags == NodeFlag.UNREAD


@pytest.mark.parametrize("name", LAYERS_2019)
def test_2019_returns_the_official_value_at_every_trusted_point(name):
    points = shipped.official()
    points = points[points.trusted & np.isfinite(points.values(name))]
    value, low, high, _ = sample(shipped.layers("2019")[name], points.lat, points.lon)
    assert value == pytest.approx(points.values(name), rel=0.02)
    assert np.all((low <= points.values(name)) & (points.values(name) <= high))


def test_2019_keeps_s1_exactly_on_the_plateau_at_nearly_every_station_on_it():
    points = shipped.official()[shipped.official().s1 == 0.6]
    value, *_ = sample(shipped.layers("2019")["s1"], points.lat, points.lon)
    assert np.mean(value == 0.6) > 0.85


@pytest.mark.parametrize("name", ["ss", "s1"])
def test_no_suspect_station_makes_a_site_look_safe(name):
    suspects = shipped.official()[~shipped.official().trusted]
    value, _, high, flags = sample(shipped.layers("2019")[name], suspects.lat, suspects.lon)
    earlier, *_ = sample(shipped.layers("2012")[name], suspects.lat, suspects.lon)

    assert np.all(flags & NodeFlag.DOUBTFUL_POINT)
    assert np.all(high >= earlier - 1e-9)
    rejected = suspects.standing == "rejected"
    assert np.all(value[rejected] > 3 * suspects.values(name)[rejected])


@pytest.mark.parametrize("name", LAYERS_2019)
def test_palu_is_at_least_the_2012_map_with_a_range_down_to_its_stations(name):
    lat, lon = np.random.default_rng(0).uniform((-1.1, 119.6), (-0.7, 120.1), (5000, 2)).T
    value, low, _, flags = sample(shipped.layers("2019")[name], lat, lon)
    earlier, *_ = sample(shipped.layers("2012")[name], lat, lon)
    held = flags & NodeFlag.HELD_AT_EARLIER_MAP > 0

    assert held[np.hypot(lat + 0.9, lon - 119.87) < 0.09].all()
    assert np.all(value[held] >= earlier[held] - 0.0001)
    assert low[held].max() <= {"ss": 0.81, "s1": 0.345, "pga": 0.81 * 0.45}[name]


@pytest.mark.parametrize("name", LAYERS_2019)
def test_2019_far_below_2012_is_flagged_and_its_range_reaches_that_map(name):
    random = np.random.default_rng(0)
    lat, lon = random.uniform(-12, 8, 100_000), random.uniform(94, 142, 100_000)
    value, _, high, flags = sample(shipped.layers("2019")[name], lat, lon)
    earlier, *_ = sample(shipped.layers("2012")[name], lat, lon)
    flagged = flags & NodeFlag.BELOW_EARLIER_MAP > 0

    assert flagged.any()
    assert np.all(flagged[value < 0.6 * earlier - 0.02])
    assert np.all(high[flagged] >= earlier[flagged] - 1e-9)


def test_2019_is_extrapolated_only_far_from_every_point():
    jakarta, natuna = (-6.2, 106.8), (3.9, 108.2)
    _, low, high, flags = sample(shipped.layers("2019")["ss"], *np.transpose([jakarta, natuna]))
    assert flags.tolist() == [0, NodeFlag.EXTRAPOLATED]
    assert high[0] / low[0] < 1.1
    assert high[1] / low[1] > 2


def test_2019_pga_is_less_certain_at_stations_far_from_western_java():
    points = shipped.estimate().points
    _, low, high, _ = sample(shipped.layers("2019")["pga"], points.lat, points.lon)
    near = points.km_from(np.array([-6.8]), np.array([107.2]))[0] < 120
    assert np.median((high / low)[near]) < 1.12
    assert (high / low)[points.lon > 113].min() > 1.3


def test_2002_has_its_nine_cities_and_nothing_else():
    bengkulu, jakarta, mataram = (-3.7942, 102.2532), (-6.1754, 106.8272), (-8.583, 116.117)
    bogor, palembang = (-6.6, 106.8), (-2.99, 104.76)
    medan, padang = (3.59, 98.67), (-0.95, 100.35)
    lat, lon = np.transpose([bengkulu, jakarta, mataram, medan, padang, bogor, palembang])
    layer = shipped.layers("2002")["zone"]
    zones = sample_layers({"zone": layer}, 0, lat, lon, Method.NEAREST)["zone"].value
    np.testing.assert_array_equal(zones, [6, 3, 5, 3, 5, np.nan, 2])
    assert len(layer.zones) == 9
    assert layer.quality is Quality.PUBLISHED


@pytest.mark.parametrize(
    ("lat", "lon", "zone"),
    [(-8.65, 115.22, 5), (-2.99, 104.76, 2), (-6.98, 110.41, 2), (-7.57, 110.83, 3)],
    ids=["Denpasar", "Palembang", "Semarang", "Surakarta"],
)
def test_an_inferred_zone_never_passes_for_a_published_one(lat, lon, zone):
    site = hazard.lookup(lat=lat, lon=lon, site_class="SD", edition="2002")
    codes = {notice.code for notice in site.notices}
    assert (site.hazard["zone"].value, site.hazard["zone"].quality) == (zone, "estimated")
    assert site.is_estimate
    assert codes & {"inferred_zone", "published_zone", "estimated"} == {"inferred_zone"}

"""The demand ratio of existing buildings, against hand calculations and publications."""

import numpy as np
import polars as pl
import pytest

from hazard import InvalidInputError, compare, evaluate, evaluate_table, lookup
from hazard.atlas.atlas import Atlas
from tests.sites.synthetic import PALEMBANG, atlas_of, flat

# Teknika 6(2), for Palembang.
OWN = {"ss_2019": 0.3, "s1_2019": 0.25, "ss_2012": 0.264, "s1_2012": 0.165}
DENPASAR, BANDUNG = {"lat": -8.654, "lon": 115.217}, {"lat": -6.915, "lon": 107.61}


def building(options=None, **cells):
    table = pl.DataFrame([{"site_class": "SD"} | cells])
    return evaluate_table(table, existing=True, **options or {}).row(0, named=True)


def ratio(**cells):
    return building(**OWN | cells)["demand_ratio"]


# On SD, 2019 has SDS 0.312, SD1 0.350 and T0 0.22436; 2012 has SDS 0.27963 and SD1 0.2354.
@pytest.mark.parametrize(
    ("size", "period", "basis", "expected"),
    [
        ({"storeys": 2}, 0.2, "storeys", 0.312 * (0.4 + 0.6 * 0.2 / 0.22436) / 0.27963),
        ({"storeys": 5, "height": 18}, 0.5, "storeys", 0.312 / 0.27963),
        ({"storeys": 10}, 1.0, "storeys", 0.312 / 0.2354),
        ({"storeys": 12}, 1.2, "storeys", 0.350 / 0.2354),
        ({"storeys": 13, "height": 50}, 1.5756, "height", 0.350 / 0.2354),
        ({"storeys": 20}, 1.8566, "height", 0.350 / 0.2354),
        ({"height": 28}, 0.9350, "height", 0.312 / (0.2354 / 0.9350)),
        ({"storeys": 10, "period": 0.6}, 0.6, "given", 0.312 / 0.27963),
        ({}, None, "one_second", 0.350 / 0.2354),
    ],
)
def test_by_hand_against_2012(size, period, basis, expected):
    row = building(**OWN, year=2016, **size)
    assert row["demand_ratio"] == pytest.approx(expected, abs=2e-4)
    assert row["period_used"] == pytest.approx(period, abs=1e-4)
    assert (row["period_basis"], row["design_edition"]) == (basis, "2012")
    assert row["demand_ratio_low"] == row["demand_ratio"] == row["demand_ratio_high"]
    assert not row["demand_is_estimate"]


def test_the_plateau_governs_where_its_ratio_is_the_larger():
    row = building(**OWN | {"ss_2019": 0.75}, year=2016)
    assert row["demand_ratio"] == pytest.approx(0.6 / 0.27963, abs=2e-4)
    assert (row["period_basis"], row["demand_now"]) == ("plateau", 0.6)


def test_by_hand_against_2002():
    """Zone 2 on medium soil has Ao 0.15, Am 0.38 and Ar 0.23."""
    old = {"year": 2008, "zone": 2}
    rising = 0.312 * (0.4 + 0.6 * 0.1 / 0.22436) / (0.15 + (0.38 - 0.15) / 2)
    assert ratio(**old, storeys=1) == pytest.approx(rising, abs=1e-4)
    assert ratio(**old, storeys=4) == pytest.approx(0.312 / 0.38, abs=1e-4)
    assert ratio(**old, period=2.0) == pytest.approx(0.35 / 0.23, abs=1e-4)
    assert ratio(**old, period=8.0, tl_2019=6) == pytest.approx(0.35 * 6 / 8 / 0.23, abs=1e-4)


def test_importance_cancels_against_2012_but_not_against_2002():
    school = {"risk": "IV", "storeys": 4, "zone": 2}
    assert ratio(**school, year=2016) == pytest.approx(0.312 / 0.27963, abs=1e-4)
    assert ratio(**school, year=2016, importance=1.4) == ratio(**school, year=2016)
    assert ratio(**school, year=2008) == pytest.approx(1.5 * 0.312 / 0.38, abs=1e-4)
    given = 1.5 * 0.312 / (1.4 * 0.38)
    assert ratio(**school, year=2008, importance=1.4) == pytest.approx(given, abs=1e-4)
    assert "I is taken as 1.0" in building(**OWN, **school, year=2008)["demand_note"]


def test_the_category_then_and_now():
    row = building(**OWN, site_class="SC", year=2016)  # SD1 rose from 0.180 to 0.250
    assert (row["sdc_then"], row["sdc_now"], row["zone_then"]) == ("C", "D", None)
    row = building(**OWN, year=2008, zone=2)
    assert (row["sdc_then"], row["sdc_now"], row["zone_then"]) == (None, "D", 2)


@pytest.mark.parametrize(
    ("soil", "sds", "sd1"), [("SC", 1.23, 1.39), ("SD", 1.12, 1.49), ("SE", 1.05, 1.40)]
)
def test_palembang_as_published(soil, sds, sd1):
    assert ratio(site_class=soil, year=2016, storeys=5) == pytest.approx(sds, abs=0.01)
    assert ratio(site_class=soil, year=2016, period=2.0) == pytest.approx(sd1, abs=0.01)
    assert ratio(site_class=soil, year=2016) == pytest.approx(sd1, abs=0.01)


@pytest.mark.parametrize(
    ("soil", "plateau", "long"), [("SC", -9, 5), ("SD", -12, -6), ("SE", -29, -14)]
)
def test_bengkulu_as_published(soil, plateau, long):
    """Farlianti and Sapta give 2012 against zone 6 in per cent, to one point."""
    site = {"ss_2012": 1.131, "s1_2012": 0.509, "zone": 6, "site_class": soil, "year": 2008}
    for period, change in ((0.4, plateau), (2.0, long)):
        row = building({"edition": 2012}, **site, period=period)
        assert 100 * (row["demand_ratio"] - 1) == pytest.approx(change, abs=1)


def test_denpasar_as_published():
    """Arfiadi and Satyarno give 0.67 for 2012 over 2002 on soft soil, at short periods.

    Denpasar's zone was inferred from this very figure, so the test cannot confirm the zone. It
    does check the 2012 map and the arithmetic: the other zones give 0.63, 0.71 or further off.
    """
    row = building({"edition": 2012}, **DENPASAR, site_class="SE", year=2008, storeys=4)
    assert row["demand_ratio"] == pytest.approx(0.67, abs=0.005)
    assert row["demand_is_estimate"]
    assert "inferred" in row["demand_note"]
    own = building({"edition": 2012}, **DENPASAR, site_class="SE", year=2008, storeys=4, zone=5)
    assert (own["demand_ratio"], own["demand_note"]) == (row["demand_ratio"], None)


@pytest.mark.parametrize(
    ("year", "edition"),
    [(2002, None), (2003, "2002"), (2012, "2002"), (2013, "2012"), (2019, "2012"), (2020, "2019")],
)
def test_an_edition_counts_from_the_year_after_its_date(year, edition):
    row = building(**OWN, zone=2, design_year=year)
    assert row["design_edition"] == edition
    assert "two years" not in (row["demand_note"] or "")


@pytest.mark.parametrize(
    ("year", "own", "edition", "is_near"),
    [
        (2012, {"zone": 6}, "2002", False),
        (2013, {"zone": 1}, "2002", True),
        (2014, {"zone": 1}, "2002", True),
        (2014, {"zone": 6}, "2012", True),
        (2015, {"zone": 1}, "2012", False),
        (2020, {}, "2012", True),
        (2021, {"ss_2012": 1.0}, "2019", True),
        (2022, {}, "2019", False),
    ],
)
def test_just_after_a_change_the_larger_ratio_is_taken(year, own, edition, is_near):
    row = building(**OWN | own, year=year, storeys=4)
    assert row["design_edition"] == edition
    assert row["demand_ratio"] == ratio(**own, design_edition=edition, storeys=4)
    assert ("larger ratio is taken" in (row["demand_note"] or "")) == is_near


def test_a_building_of_today_has_a_ratio_of_one_whatever_the_map_says():
    row = building(**BANDUNG, year=2024, storeys=3)
    assert (row["demand_ratio_low"], row["demand_ratio"], row["demand_ratio_high"]) == (1, 1, 1)
    assert row["is_estimate"]
    assert not row["demand_is_estimate"]


@pytest.mark.parametrize(
    ("own", "zone"),
    [({"ss_2019": 0.05}, 0), ({}, 1), ({"ss_2019": 0.75}, 3), ({"ss_2019": 1.5}, 6)],
)
def test_without_a_zone_there_is_no_ratio(own, zone):
    """Sa is under 0.053, then 0.312, 0.6 and 1.0. Am is 0.13, 0.38, 0.55, 0.70, 0.83 and 0.90."""
    row = building(**OWN | own, **BANDUNG, year=2008, storeys=3)
    assert (row["demand_status"], row["exceeds_up_to_zone"]) == ("no_zone", zone)
    assert row["demand_ratio"] is row["demand_ratio_low"] is row["rank"] is None


def test_a_building_that_may_need_an_unknown_zone_gets_only_a_low_end():
    row = building(**OWN, **BANDUNG, year=2013, storeys=4)
    assert (row["demand_status"], row["demand_ratio"]) == ("no_zone", None)
    assert row["demand_ratio_low"] == pytest.approx(0.312 / 0.27963, abs=1e-4)
    assert row["demand_ratio_high"] is None


@pytest.mark.parametrize(
    ("cells", "status", "words"),
    [
        ({"year": 1995}, "before_2003", "does not mean that it is safe"),
        ({"design_edition": "SNI 1726-1989"}, "before_2003", "before 2003"),
        ({"year": None}, "no_year", "does not mean that it is safe"),
        ({"year": 2105}, "no_year", "year of construction must be"),
        ({"year": 2008, "site_class": "SB", "zone": 3}, "no_result", "no spectrum for rock"),
        ({"year": 2008, "site_class": "SB"}, "no_result", "no spectrum for rock"),
        ({"year": 2008, "zone": 9}, "no_result", "no result in 2002"),
        ({"year": 2016, "site_class": "SF"}, "no_result", "no result today"),
    ],
)
def test_what_has_no_ratio_says_why(cells, status, words):
    row = building(**OWN, **BANDUNG, **cells)
    assert row["demand_status"] == status
    assert words in row["demand_note"]
    assert row["demand_ratio"] is row["rank"] is row["exceeds_up_to_zone"] is None


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"year": 2005, "design_edition": 2012}, "not in force"),
        ({"year": 2005, "design_year": 2016}, "later than the year of construction"),
        ({"year": 2016, "storeys": 2, "height": 70}, "does not fit"),
        ({"year": 2016, "storeys": 2, "period": 2.5}, "unusual"),
        ({"year": 2016, "storeys": 30}, "storeys of 3 m"),
        ({"year": 2016, "storeys": 900}, "number of storeys must be"),
        ({"year": 2003, "zone": 2}, "older code"),
    ],
)
def test_what_is_doubtful_is_said(cells, words):
    row = building(**OWN, **cells)
    assert row["demand_status"] == "ok"
    assert words in row["demand_note"]


@pytest.mark.parametrize("seed", range(6))
def test_the_range_is_that_of_a_search_over_both_maps(tmp_path, seed):
    """On soft soil SDS can fall as Ss rises, and at short periods Sa falls as S1 rises."""
    random = np.random.default_rng(seed)
    soil, period = random.choice(["SD", "SE", "SE", "unknown"]), random.choice([0.1, 0.2, 0.7, 1.5])
    packs, searched = [], []
    for year in ("2019", "2012"):
        ss, s1 = (np.sort(random.uniform(*span, 3)).round(2) for span in ((0.5, 1.4), (0.1, 0.7)))
        layers = {name: flat(v[1], v[0], v[2]) for name, v in (("ss", ss), ("s1", s1))}
        packs += atlas_of(tmp_path / year, year, layers).packs
        grid = np.meshgrid(np.arange(ss[0], ss[2] + 1e-9, 0.005), np.linspace(s1[0], s1[2], 200))
        searched.append(_sa(year, soil, *grid, period))
    lat, lon = PALEMBANG
    cells = {"lat": lat, "lon": lon, "site_class": soil, "year": 2016, "period": period}
    row, (now, then) = building({"atlas": Atlas(packs)}, **cells), searched
    assert row["demand_ratio_low"] == pytest.approx(now.min() / then.max(), abs=1e-3)
    assert row["demand_ratio_high"] == pytest.approx(now.max() / then.min(), abs=1e-3)
    worst = building({"atlas": Atlas(packs), "conservative": True}, **cells)
    assert worst["demand_ratio"] == row["demand_ratio_high"]


def _sa(year, soil, ss, s1, period):
    site = evaluate(edition=year, site_class=soil, ss=ss, s1=s1)
    sds, sd1, t0 = site["sds"], site["sd1"], site["t0"]
    return np.minimum(sds * np.minimum(0.4 + 0.6 * period / t0, 1), sd1 / period)


@pytest.mark.parametrize("facts", [{"year": 2006, "storeys": 3}, {"year": 2014}, {"year": 1990}])
def test_one_site_gives_what_its_row_gives(facts):
    site = {"lat": -3.7942, "lon": 102.2532, "site_class": "SE", "risk": "IV"}
    row, found = building(**site, **facts), compare(**site, **facts).to_dict()["existing"]
    assert " ".join(notice["message"] for notice in found.pop("notices")) == row["demand_note"]
    assert found.pop("caveat") == row["demand_caveat"]
    assert found.pop("edition") == row["edition"]
    assert found == {name: row[name] for name in found}


def test_one_site_agrees_with_the_spectra_of_two_lookups():
    now, then = (lookup(**BANDUNG, edition=year, site_class="SC") for year in (2019, 2012))
    found = compare(**BANDUNG, site_class="SC", year=2016, period=0.9, editions=[2019]).existing
    assert found.demand_ratio == pytest.approx(now.sa(0.9) / then.sa(0.9), abs=1e-4)


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        ({"storeys": 3}, "year"),
        ({"year": 15}, "year"),
        ({"year": 2010, "storeys": 0}, "storeys"),
        ({"design_edition": 2015}, "design_edition"),
        ({"year": 2010, "editions": [2002]}, "editions"),
    ],
)
def test_one_site_refuses_what_it_cannot_use(facts, field):
    with pytest.raises(InvalidInputError) as refusal:
        compare(**BANDUNG, **facts)
    assert refusal.value.field == field


def test_without_a_position_only_the_zone_is_lacking():
    values = {"2019": {"ss": 0.75, "s1": 0.25}}
    found = compare(site_class="SD", values=values, year=2008, storeys=3).existing
    assert (found.demand_status, found.exceeds_up_to_zone) == ("no_zone", 3)
